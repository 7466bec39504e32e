package io.github.aamatch.pack.tables;

import io.github.aamatch.pack.automata.AutomatonTooLargeException;
import java.util.Arrays;

/** The transitions that each state stores. */
final class SparseRows {
  /** The kernel looks for the out-of-band step just before a row. */
  static final int OUT_OF_BAND_COLUMN = -1;

  /** A base has 24 bits. */
  static final int MAX_SLOTS = 1 << 24;

  private static final int OFFSET_BITS = 9;
  private static final int OFFSET_MASK = (1 << OFFSET_BITS) - 1;

  /** With more entries than this, parting long rows costs more than the last slots give. */
  private static final int FILLING_PAYS_BELOW = 8192;

  /** The row of state s is from {@code start[s]} up to {@code start[s + 1]}. */
  final int[] start;

  private int[] entries;
  private int size;
  private int rows;

  SparseRows(int states, long expectedEntries) {
    if (expectedEntries > MAX_SLOTS) {
      throw tooManySlots();
    }
    start = new int[states + 1];
    entries = new int[(int) Math.max(1, expectedEntries)];
  }

  static AutomatonTooLargeException tooManySlots() {
    return new AutomatonTooLargeException(
        "the rules need more than the " + MAX_SLOTS + " transitions that a table holds");
  }

  void add(int column, int target) {
    if (size == entries.length) {
      grow();
    }
    entries[size++] = target << OFFSET_BITS | (column - OUT_OF_BAND_COLUMN);
  }

  private void grow() {
    if (size >= MAX_SLOTS) {
      throw tooManySlots();
    }
    entries = Arrays.copyOf(entries, Math.min(2 * size, MAX_SLOTS));
  }

  void endRow() {
    start[++rows] = size;
  }

  /**
   * Renumbers the columns, the most used in long rows first. Long rows then have few gaps, and pack
   * tightly. The least used move to the far end, so that their single entries can fill the 256
   * slots that must follow the highest base.
   *
   * @param classes the column of each byte, which is rewritten
   */
  void gatherColumns(int[] classes) {
    int count = classes[classes.length - 1] + 1;
    long[] use = new long[count + 1];
    int[] singles = new int[count + 1];
    for (int row = 0; row < rows; row++) {
      int length = length(row);
      if (length == 1) {
        singles[offset(start[row])]++;
      } else {
        for (int entry = start[row], end = entry + length; entry < end; entry++) {
          use[offset(entry)] += length;
        }
      }
    }
    long[] ranked = new long[count];
    for (int offset = 1; offset <= count; offset++) {
      ranked[offset - 1] = use[offset] << OFFSET_BITS | offset;
    }
    Arrays.sort(ranked);
    int[] newOffset = new int[count + 1];
    int unfilled = size < FILLING_PAYS_BELOW ? classes.length - count : 0;
    for (int rank = 0; rank < count; rank++) {
      int offset = (int) ranked[rank] & OFFSET_MASK;
      newOffset[offset] = (unfilled > 0 ? classes.length : count) - rank;
      unfilled -= singles[offset];
    }
    for (int entry = 0; entry < size; entry++) {
      entries[entry] += newOffset[offset(entry)] - offset(entry);
    }
    for (int b = 0; b < classes.length; b++) {
      classes[b] = newOffset[classes[b] - OUT_OF_BAND_COLUMN] + OUT_OF_BAND_COLUMN;
    }
  }

  int entryCount() {
    return size;
  }

  int length(int row) {
    return start[row + 1] - start[row];
  }

  int hashOfColumns(int row) {
    int hash = 0;
    for (int entry = start[row], end = start[row + 1]; entry < end; entry++) {
      hash = (hash + offset(entry)) * 0x9E3779B1;
    }
    return hash;
  }

  boolean haveSameColumns(int row, int other) {
    int length = length(row);
    int differing = length ^ length(other);
    for (int i = 0; i < length && differing == 0; i++) {
      differing = offset(start[row] + i) ^ offset(start[other] + i);
    }
    return differing == 0;
  }

  /** Returns an entry's column, counted from the out-of-band one. */
  int offset(int entry) {
    return entries[entry] & OFFSET_MASK;
  }

  int target(int entry) {
    return entries[entry] >>> OFFSET_BITS;
  }
}
