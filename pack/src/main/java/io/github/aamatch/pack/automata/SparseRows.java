package io.github.aamatch.pack.automata;

import java.util.Arrays;

/** The transitions that each state stores, in the order of their columns. */
final class SparseRows {
  /** The kernel looks for the out-of-band step just before a row. */
  static final int OUT_OF_BAND_COLUMN = -1;

  /** A base has 24 bits. */
  static final int MAX_SLOTS = 1 << 24;

  private static final int OFFSET_BITS = 9;

  /** The row of state s is from {@code start[s]} up to {@code start[s + 1]}. */
  final int[] start;

  private int[] entries;
  private int size;
  private int rows;

  SparseRows(int states) {
    start = new int[states + 1];
    entries = new int[2 * states];
  }

  static AutomatonTooLargeException tooManySlots() {
    return new AutomatonTooLargeException(
        "the rules need more than the " + MAX_SLOTS + " transitions that a table holds");
  }

  void add(int column, int target) {
    if (size == entries.length) {
      if (size >= MAX_SLOTS) {
        throw tooManySlots();
      }
      entries = Arrays.copyOf(entries, Math.min(2 * size, MAX_SLOTS));
    }
    entries[size++] = target << OFFSET_BITS | (column - OUT_OF_BAND_COLUMN);
  }

  void endRow() {
    start[++rows] = size;
  }

  int rowCount() {
    return rows;
  }

  int entryCount() {
    return size;
  }

  int length(int row) {
    return start[row + 1] - start[row];
  }

  /** Returns an entry's column, counted from the out-of-band one. */
  int offset(int entry) {
    return entries[entry] & ((1 << OFFSET_BITS) - 1);
  }

  int target(int entry) {
    return entries[entry] >>> OFFSET_BITS;
  }
}
