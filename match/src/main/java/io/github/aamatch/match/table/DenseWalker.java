package io.github.aamatch.match.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Walks dense rows. Immutable. Each step waits for the load of the step before, so the time goes
 * into that chain and into mispredicted branches; this class takes few of either.
 */
final class DenseWalker {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private final int[] cells;
  private final int[] rowOf;
  private final int closedEnd;
  private final int settledEnd;

  DenseWalker(DenseRows rows) {
    cells = rows.cells;
    rowOf = rows.rowOf;
    closedEnd = rows.closedEnd;
    settledEnd = rows.settledEnd;
  }

  int walk(int state, byte[] input, int from, int to) {
    return cells[advance(rowOf[state], input, from, to)];
  }

  void walkAll(int state, byte[][] inputs, int[] states) {
    if (inputs.length >= BatchWalk.WORTHWHILE) {
      new BatchWalk(this, cells, rowOf[state], inputs, states).run();
      return;
    }
    for (int i = 0; i < inputs.length; i++) {
      states[i] = walk(state, inputs[i], 0, inputs[i].length);
    }
  }

  /** Walks a slice from a row, and returns the row in which it ends. */
  int advance(int startRow, byte[] input, int from, int to) {
    int[] cells = this.cells;
    int row = startRow;
    int at = from;
    int length = to - from;
    // The odd bytes go first, so that whole words remain.
    if ((length & 4) != 0) {
      row = step(cells, step(cells, row, input[at]), input[at + 1]);
      row = step(cells, step(cells, row, input[at + 2]), input[at + 3]);
      at += 4;
    }
    if ((length & 2) != 0) {
      row = step(cells, step(cells, row, input[at]), input[at + 1]);
      at += 2;
    }
    if ((length & 1) != 0) {
      row = step(cells, row, input[at++]);
    }
    while (at < to) {
      if (row < settledEnd) {
        return settle(row, input, at, to);
      }
      long word = (long) WORD.get(input, at);
      row = fourSteps(cells, fourSteps(cells, row, (int) word), (int) (word >>> 32));
      at = afterWord(at);
    }
    return row;
  }

  /** Ends a walk that only a NUL could still change. A whole number of words remains. */
  private int settle(int settledRow, byte[] input, int from, int to) {
    int row = settledRow;
    if (row >= closedEnd && hasNul(input, from, to)) {
      for (int at = from; at < to; at++) {
        row = step(cells, row, input[at]);
      }
    }
    return row;
  }

  private static boolean hasNul(byte[] input, int from, int to) {
    long borrows = 0;
    for (int at = from; at < to; at = afterWord(at)) {
      long word = (long) WORD.get(input, at);
      borrows |= (word - LOW_BITS) & ~word;
    }
    return (borrows & HIGH_BITS) != 0;
  }

  /**
   * The mask changes no value. It keeps HotSpot from treating a loop of some four rounds as a
   * counted one, which it would split into three loops, each with an exit to mispredict.
   */
  private static int afterWord(int at) {
    return (at + Long.BYTES) & Integer.MAX_VALUE;
  }

  private static int fourSteps(int[] cells, int row, int bytes) {
    int half = step(cells, step(cells, row, bytes), bytes >>> 8);
    return step(cells, step(cells, half, bytes >>> 16), bytes >>> 24);
  }

  /** Steps on the low eight bits of {@code value}. */
  static int step(int[] cells, int row, int value) {
    return cells[row + cells[value & 0xFF]];
  }
}
