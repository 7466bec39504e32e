package io.github.aamatch.match.table;

import org.jspecify.annotations.Nullable;

/**
 * Walks with the plain walker until that has cost about as much as deriving dense rows would, and
 * with dense rows from then on, if they fit their budget. Safe to share between threads.
 */
final class TunedWalker {
  /** The longest path. On usual tables, no single query up to this size derives rows. */
  private static final int ONE_QUERY = 4096;

  /** Compilers write shorter diff chains than this. A longer one makes plain steps dear. */
  private static final int USUAL_CHAIN = 64;

  private final Tables tables;
  private final PlainWalker plain;
  private final MemoryBudget budget;

  /** Bytes still to be walked plainly. Threads race on it, which only delays the change-over. */
  private int plainBytesLeft;

  /** Written once, under the lock. Read without it: the walker's fields are all final. */
  private @Nullable DenseWalker dense;

  /** Whether the rows were found not to fit. Written like {@link #dense}. */
  private boolean overBudget;

  TunedWalker(Tables tables, MemoryBudget budget) {
    this.tables = tables;
    this.plain = new PlainWalker(tables);
    this.budget = budget;
    long breakEven = ONE_QUERY + tables.next().length / 2 + 8L * tables.stateCount();
    int stepCost = 1 + DiffChains.longest(tables) / USUAL_CHAIN;
    this.plainBytesLeft = (int) Math.min(breakEven / stepCost, Integer.MAX_VALUE);
  }

  int walk(int state, byte[] input, int from, int to) {
    DenseWalker walker = dense;
    return walker != null
        ? walker.walk(state, input, from, to)
        : walkUnprepared(state, input, from, to);
  }

  int walkWithoutNul(int state, byte[] input) {
    DenseWalker walker = dense;
    return walker != null
        ? walker.walkWithoutNul(state, input)
        : walkUnprepared(state, input, 0, input.length);
  }

  void walkAll(int state, byte[][] inputs, int[] states) {
    DenseWalker walker = dense;
    for (int i = 0; walker == null && i < inputs.length; i++) {
      walker = afterCharging(inputs[i].length);
    }
    if (walker != null) {
      walker.walkAll(state, inputs, states);
      return;
    }
    for (int i = 0; i < inputs.length; i++) {
      states[i] = plain.walk(state, inputs[i], 0, inputs[i].length);
    }
  }

  /** Returns the size of the dense rows, derived or not, or 0 if they exceed the budget. */
  long derivedBytes() {
    long bytes = DenseRows.bytesFor(tables, ByteClasses.of(tables));
    return budget.couldHold(bytes) ? bytes : 0;
  }

  synchronized void derive() {
    if (dense == null && !overBudget) {
      ByteClasses classes = ByteClasses.of(tables);
      overBudget = !budget.claim(DenseRows.bytesFor(tables, classes));
      dense = overBudget ? null : new DenseWalker(new DenseRows(tables, classes));
    }
  }

  private int walkUnprepared(int state, byte[] input, int from, int to) {
    DenseWalker walker = afterCharging(to - from);
    return walker != null
        ? walker.walk(state, input, from, to)
        : plain.walk(state, input, from, to);
  }

  private @Nullable DenseWalker afterCharging(int bytes) {
    if (overBudget) {
      return null;
    }
    int left = plainBytesLeft;
    if (bytes <= left) {
      plainBytesLeft = left - bytes;
      return null;
    }
    derive();
    return dense;
  }
}
