package io.github.aamatch.match.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Walks dense rows. Immutable. Each step waits for the load of the step before, so the time goes
 * into that chain and into mispredicted branches; this class takes few of either.
 *
 * <p>Real paths spend most of their bytes under a {@code **} or {@code *}, in a state that only
 * NUL, a dot or a slash can leave. There the walker searches for such a byte, eight at a time, and
 * takes no steps.
 */
final class DenseWalker {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /**
   * Turns NUL and "." into zero. So it does with a few rare bytes, such as a space, and those are
   * then stepped on for nothing.
   */
  private static final long NOT_DOT = (~'.' & 0xFF) * LOW_BITS;

  // As in DenseRows, copied to save each walk a load.
  final int[] cells;
  private final int[] rowOf;
  private final int closedEnd;
  final int settledEnd;
  final int dotEnd;
  private final int loopingEnd;

  private final FirstWords firstWords;

  /** The row of state 1, from which {@link #firstWords} lead. */
  private final int firstRow;

  DenseWalker(DenseRows rows) {
    cells = rows.cells;
    rowOf = rows.rowOf;
    closedEnd = rows.closedEnd;
    settledEnd = rows.settledEnd;
    dotEnd = rows.dotEnd;
    loopingEnd = rows.loopingEnd;
    firstRow = rowOf[Math.min(TableSet.START, rowOf.length - 1)];
    firstWords = new FirstWords(cells, firstRow, rowOf.length);
  }

  int walk(int state, byte[] input, int from, int to) {
    return walk(state, input, from, to, true);
  }

  /** Walks bytes that hold no NUL, and so stops reading them at a final {@code **}. */
  int walkWithoutNul(int state, byte[] input) {
    return walk(state, input, 0, input.length, false);
  }

  private int walk(int state, byte[] input, int from, int to, boolean nulPossible) {
    int row = rowOf[state];
    int at = from;
    if (row == firstRow && to - from >= Long.BYTES) {
      int after = firstWords.rowAfter(word(input, from));
      if (after != FirstWords.ABSENT) {
        row = after;
        at += Long.BYTES;
      }
    }
    return cells[advance(row, input, at, to, nulPossible)];
  }

  /** Returns the row that the first eight bytes of an input reach. */
  int afterFirstWord(int row, byte[] input) {
    long word = word(input, 0);
    int after = row == firstRow ? firstWords.rowAfter(word) : FirstWords.ABSENT;
    return after != FirstWords.ABSENT ? after : eightSteps(cells, row, word);
  }

  void walkAll(int state, byte[][] inputs, int[] states) {
    if (inputs.length >= PrefixWalk.WORTHWHILE) {
      new PrefixWalk(this, rowOf[state], inputs, states).run();
      return;
    }
    for (int i = 0; i < inputs.length; i++) {
      states[i] = walk(state, inputs[i], 0, inputs[i].length);
    }
  }

  /** Walks a slice from a row, and returns the row in which it ends. */
  int advance(int startRow, byte[] input, int from, int to) {
    return advance(startRow, input, from, to, true);
  }

  private int advance(int startRow, byte[] input, int from, int to, boolean nulPossible) {
    int[] cells = this.cells;
    int lastWord = to - Long.BYTES;
    int row = startRow;
    int at = from;
    while (true) {
      // Branches choose the search, not a mask: it must not have to wait for the row.
      if (row < dotEnd && lastWord >= 0) {
        if (row < settledEnd) {
          return nulPossible ? settle(row, input, at, to) : row;
        }
        at = nextDot(input, at, to);
      } else if (row < loopingEnd) {
        at = nextDotOrSlash(input, at, lastWord);
      }
      if (at > lastWord) {
        return stepFew(cells, row, input, at, to - at);
      }
      row = eightSteps(cells, row, word(input, at));
      at = afterWord(at);
    }
  }

  /**
   * Ends a walk that only a NUL could still change. The array must have a word before {@code to}.
   */
  int settle(int row, byte[] input, int from, int to) {
    return row >= closedEnd && mayHaveNul(input, from, to) ? stepEach(row, input, from, to) : row;
  }

  /**
   * Returns an index from {@code from} to {@code to} before which the slice has no NUL and no dot.
   * The array must have a word before {@code to}.
   */
  private static int nextDot(byte[] input, int from, int to) {
    int lastWord = to - Long.BYTES;
    int at = from;
    for (; at < lastWord; at = afterWord(at)) {
      long found = dots(word(input, at));
      if (found != 0) {
        return at + firstMarked(found);
      }
    }
    // The last word overlaps what was searched. If that is all of it, the shift does not matter.
    long found = dots(word(input, lastWord)) >>> ((at - lastWord) * Byte.SIZE);
    return at + Math.min(to - at, firstMarked(found));
  }

  /** Passes over bytes that are not NUL, a dot or a slash, as long as a whole word remains. */
  private static int nextDotOrSlash(byte[] input, int from, int lastWord) {
    int at = from;
    for (; at <= lastWord; at = afterWord(at)) {
      long word = word(input, at);
      // "/" is "." with the low bit set.
      long found = zeroBytes(word) | zeroBytes((word | LOW_BITS) ^ ('/' * LOW_BITS));
      if (found != 0) {
        return at + firstMarked(found);
      }
    }
    return at;
  }

  /**
   * Searches a slice, or the word before {@code to} if that is more. Four words a round, which may
   * overlap, make the number of rounds easy to predict.
   */
  private static boolean mayHaveNul(byte[] input, int from, int to) {
    int at = to - Long.BYTES;
    int lowest = Math.min(from, at);
    long found = 0;
    while (true) {
      found |=
          zeroBytes(word(input, at))
              | zeroBytes(word(input, Math.max(at - 8, lowest)))
              | zeroBytes(word(input, Math.max(at - 16, lowest)))
              | zeroBytes(word(input, Math.max(at - 24, lowest)));
      if (at - 24 <= lowest) {
        return found != 0;
      }
      at = Math.max(at - 32, lowest);
    }
  }

  private static long dots(long word) {
    return zeroBytes(word & NOT_DOT);
  }

  private static int firstMarked(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }

  /** Sets the high bit of each zero byte, and perhaps of bytes above one (Mycroft's test). */
  private static long zeroBytes(long word) {
    return (word - LOW_BITS) & ~word & HIGH_BITS;
  }

  private int stepEach(int startRow, byte[] input, int from, int to) {
    int row = startRow;
    for (int at = from; at < to; at++) {
      row = step(cells, row, input[at]);
    }
    return row;
  }

  /** Steps on fewer than eight bytes. */
  private static int stepFew(int[] cells, int startRow, byte[] input, int from, int count) {
    int row = startRow;
    int at = from;
    if ((count & 4) != 0) {
      row = step(cells, step(cells, row, input[at]), input[at + 1]);
      row = step(cells, step(cells, row, input[at + 2]), input[at + 3]);
      at += 4;
    }
    if ((count & 2) != 0) {
      row = step(cells, step(cells, row, input[at]), input[at + 1]);
      at += 2;
    }
    return (count & 1) != 0 ? step(cells, row, input[at]) : row;
  }

  /** Returns eight bytes, the first of them lowest. */
  static long word(byte[] input, int at) {
    return (long) WORD.get(input, at);
  }

  /**
   * The mask changes no value. It keeps HotSpot from treating a loop of some four rounds as a
   * counted one, which it would split into three loops, each with an exit to mispredict.
   */
  static int afterWord(int at) {
    return (at + Long.BYTES) & Integer.MAX_VALUE;
  }

  static int eightSteps(int[] cells, int row, long word) {
    return fourSteps(cells, fourSteps(cells, row, (int) word), (int) (word >>> 32));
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
