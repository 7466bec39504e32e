package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.Arrays;

/** A table in which no two states have the same label and row. */
public class HashedStateTable extends StateTable {
  /**
   * Open addressing over the first {@code mask + 1} entries. 0 is free. The low bits hold a state
   * plus one and the high bits part of its hash, which saves most comparisons of rows.
   */
  private int[] slots = new int[16];

  private static final int STATE_MASK = 2 * MAX_STATES - 1;

  private int mask = slots.length - 1;
  private int used;

  public HashedStateTable(WorkBudget budget) {
    super(budget);
  }

  /** Empties the table, in time that follows the {@code expected} states and not earlier ones. */
  final void reset(int expected) {
    truncate(0);
    used = 0;
    resize(Integer.highestOneBit(expected) * 4);
  }

  /** Ends the open state and returns its number, or drops it and returns that of its twin. */
  public int intern(int label) {
    int from = rowStart[size];
    int hash = hash(label, from, rangeCount);
    int tag = hash & ~STATE_MASK;
    int slot = hash & mask;
    for (int entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask) {
      int state = (entry & STATE_MASK) - 1;
      if ((entry & ~STATE_MASK) == tag && dropIfTwin(state, label)) {
        return state;
      }
    }
    int state = close(label);
    slots[slot] = tag | (state + 1);
    if (++used * 3 > mask * 2) {
      rehash();
    }
    return state;
  }

  /** Drops the open state if, with this label, it equals {@code state}. */
  final boolean dropIfTwin(int state, int label) {
    int[] all = ranges;
    int from = rowStart[size];
    int at = rowStart[state];
    int length = rangeCount - from;
    if (labels[state] != label || rowStart[state + 1] - at != length) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      if (all[at + i] != all[from + i]) {
        return false;
      }
    }
    budget.spend(length);
    rangeCount = from;
    return true;
  }

  /** Tells whether a state was added by this class's {@link #intern}. */
  boolean isHashed(int state) {
    return true;
  }

  private int hash(int label, int from, int to) {
    int hash = label;
    for (int at = from; at < to; at++) {
      hash = mix(hash, ranges[at]);
    }
    return mix(hash, 0);
  }

  static int mix(int hash, int value) {
    int product = (hash + value) * 0x9E3779B1;
    return product ^ (product >>> 15);
  }

  private void resize(int length) {
    slots = IntArrays.atLeast(slots, length, budget);
    Arrays.fill(slots, 0, length, 0);
    mask = length - 1;
  }

  private void rehash() {
    resize((mask + 1) * (mask < 1 << 16 ? 4 : 2));
    for (int state = 0; state < size; state++) {
      if (!isHashed(state)) {
        continue;
      }
      int hash = hash(labels[state], rowStart[state], rowStart[state + 1]);
      int slot = hash & mask;
      while (slots[slot] != 0) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = (hash & ~STATE_MASK) | (state + 1);
    }
  }
}
