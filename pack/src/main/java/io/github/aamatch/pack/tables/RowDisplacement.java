package io.github.aamatch.pack.tables;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.Arrays;

/**
 * Overlays sparse rows in one array so that no two entries meet: row displacement, first fit and
 * longest first (Tarjan and Yao, "Storing a sparse table", 1979). Rows {@code a.b} and {@code c.d}
 * become {@code acbd}, with the bases 0 and 1. A bit set of the taken slots lets one pass try 64
 * bases.
 */
final class RowDisplacement {
  /** The kernel wants this many slots from every base on. */
  private static final int ROW_SLOTS = 256;

  /** How far behind the last row of the same length the search for a base begins. */
  private static final int LOOK_BACK = 512;

  private static final int LONGEST_ROW = ROW_SLOTS + 1;

  private static final int SHAPE_BITS = 8;

  private final SparseRows rows;

  /**
   * By a hash of its columns, the last row that was placed; at first the dead state's, with none.
   */
  private final int[] lastOfShape = new int[1 << SHAPE_BITS];

  /** The three tables of the format, which the caller takes over. */
  final int[] bases;

  final int[] next;
  final int[] check;

  /** Bit n is slot n - 1, so a row's offsets count from its base. There is no slot -1. */
  private long[] taken;

  RowDisplacement(SparseRows rows) {
    this.rows = rows;
    this.bases = new int[rows.start.length - 1];
    this.taken = new long[rows.entryCount() / Long.SIZE + 16];
    taken[0] = 1;
    int slots = placeRows() + ROW_SLOTS;
    next = new int[slots];
    check = new int[slots];
    for (int row = 0; row < bases.length; row++) {
      fill(row);
    }
  }

  /** Returns the highest base. */
  private int placeRows() {
    int highest = 0;
    int length = 0;
    int from = 0;
    int lastSingle = 0;
    for (int row : placingOrder()) {
      if (rows.length(row) != length) {
        WorkBudget.stopIfInterrupted();
        length = rows.length(row);
        from = 0;
      }
      int offset = rows.offset(rows.start[row]);
      int base = place(row, length == 1 ? Math.max(0, lastSingle - offset) : pastTwin(row, from));
      bases[row] = base;
      from = Math.max(from, base - LOOK_BACK);
      lastSingle = length == 1 ? base + offset : 0;
      highest = Math.max(highest, base);
    }
    return highest;
  }

  /** A row fits nowhere that an earlier one with the same columns did not, so it starts past it. */
  private int pastTwin(int row, int from) {
    int shape = rows.hashOfColumns(row) >>> (Integer.SIZE - SHAPE_BITS);
    int twin = lastOfShape[shape];
    lastOfShape[shape] = row;
    return bases[twin] > from && rows.haveSameColumns(row, twin) ? bases[twin] : from;
  }

  /** Returns the rows that have entries, in the order of their {@link #turn}. */
  private int[] placingOrder() {
    int[] place = new int[2 * LONGEST_ROW + 1];
    for (int row = 0; row < bases.length; row++) {
      if (rows.length(row) > 0) {
        place[turn(row) + 1]++;
      }
    }
    for (int turn = 1; turn < place.length; turn++) {
      place[turn] += place[turn - 1];
    }
    int[] order = new int[place[place.length - 1]];
    for (int row = 0; row < bases.length; row++) {
      if (rows.length(row) > 0) {
        order[place[turn(row)]++] = row;
      }
    }
    return order;
  }

  /** Long rows go first, then single entries by column, as only low ones fit the first slots. */
  private int turn(int row) {
    int length = rows.length(row);
    return length > 1 ? LONGEST_ROW - length : LONGEST_ROW + rows.offset(rows.start[row]);
  }

  /** Takes the slots of a row at the first base from {@code from} on where all are free. */
  private int place(int row, int from) {
    int first = rows.start[row];
    int end = rows.start[row + 1];
    int base = from;
    long free;
    while ((free = freeBases(first, end, base)) == 0) {
      base += Long.SIZE;
    }
    base += Long.numberOfTrailingZeros(free);
    if (base >= SparseRows.MAX_SLOTS) {
      throw SparseRows.tooManySlots();
    }
    for (int entry = first; entry < end; entry++) {
      int bit = base + rows.offset(entry);
      taken[bit >>> 6] |= 1L << bit;
    }
    // Beyond the last taken slot any row fits, so no search reads further than two rows past it.
    if ((base + 3 * LONGEST_ROW) / Long.SIZE >= taken.length) {
      taken = Arrays.copyOf(taken, taken.length * 2);
    }
    return base;
  }

  /** Returns a bit for each of the 64 bases from {@code base} on at which the entries fit. */
  private long freeBases(int first, int end, int base) {
    long clashes = 0;
    for (int entry = first; entry < end && clashes != -1; entry++) {
      int bit = base + rows.offset(entry);
      int word = bit >>> 6;
      clashes |= taken[word] >>> bit | taken[word + 1] << 1 << ~bit;
    }
    return ~clashes;
  }

  private void fill(int row) {
    for (int entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      int slot = bases[row] + rows.offset(entry) + SparseRows.OUT_OF_BAND_COLUMN;
      next[slot] = rows.target(entry);
      check[slot] = row;
    }
  }
}
