package io.github.aamatch.match.table;

import java.util.Arrays;

/**
 * The transitions of verified tables, spelled out as one row per state. Not written after
 * construction.
 *
 * <p>A walker holds a row's offset in {@link #cells} rather than a state number, so a step is
 * {@code row = cells[row + cells[value]]}. Rows that a walk cannot leave come first, so that one
 * comparison finds them.
 */
final class DenseRows {
  /**
   * The first 256 cells give each byte value its column, from 1. Rows follow: a state's number in
   * the kernel, then for each byte class the offset of the row that it leads to. One array serves
   * all three jobs because interleaved walks have no register to spare for a second.
   */
  final int[] cells;

  /** The offset of each state's row. */
  final int[] rowOf;

  /** Rows before this offset lead to themselves on every byte. */
  final int closedEnd;

  /** Rows before this offset lead to themselves on every byte but NUL, as after a final "**". */
  final int settledEnd;

  private final int width;

  /** Takes time in proportion to {@link #bytesFor}, which must be below 8 GiB. */
  DenseRows(Tables tables, ByteClasses classes) {
    width = classes.count() + 1;
    rowOf = new int[tables.stateCount()];
    cells = new int[Format.ALPHABET + rowOf.length * width];
    int[] columns = new int[classes.count()];
    for (int value = 0; value < Format.ALPHABET; value++) {
      cells[value] = classes.classOf(value) + 1;
      columns[classes.classOf(value)] = tables.columnOf(value);
    }

    int nulAlone = sharesClassWithNul(classes) ? 0 : 1;
    closedEnd = placeLooping(tables, columns, 0, Format.ALPHABET);
    settledEnd = placeLooping(tables, columns, nulAlone, closedEnd);
    for (int state = 0, row = settledEnd; state < rowOf.length; state++) {
      if (rowOf[state] == 0) {
        rowOf[state] = row;
        row += width;
      }
    }
    for (int state : DiffChains.defaultsFirst(tables)) {
      fillRow(tables, columns, state);
    }
  }

  /** Returns the memory that the rows of these tables take. */
  static long bytesFor(Tables tables, ByteClasses classes) {
    return Integer.BYTES * (Format.ALPHABET + tables.stateCount() * (classes.count() + 2L));
  }

  private static boolean sharesClassWithNul(ByteClasses classes) {
    for (int value = 1; value < Format.ALPHABET; value++) {
      if (classes.classOf(value) == classes.classOf(0)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Gives rows from {@code firstRow} on to the unplaced states that loop on all classes from {@code
   * firstClass} on, and returns the end of those rows.
   */
  private int placeLooping(Tables tables, int[] columns, int firstClass, int firstRow) {
    int row = firstRow;
    for (int state = 0; state < rowOf.length; state++) {
      if (rowOf[state] == 0 && loops(tables, columns, firstClass, state)) {
        rowOf[state] = row;
        row += width;
      }
    }
    return row;
  }

  /** May miss a loop that a state inherits by diff encoding, which costs only the early exit. */
  private static boolean loops(Tables tables, int[] columns, int firstClass, int state) {
    for (int byteClass = firstClass; byteClass < columns.length; byteClass++) {
      int slot = tables.firstSlot(state) + columns[byteClass];
      // A diff-encoded state is never its own default.
      int target =
          tables.check().get(slot) == state
              ? tables.next().get(slot)
              : tables.defaults().get(state);
      if (target != state) {
        return false;
      }
    }
    return true;
  }

  /** The row of a diff-encoded state's default must be filled already. */
  private void fillRow(Tables tables, int[] columns, int state) {
    int row = rowOf[state];
    int defaultRow = rowOf[tables.defaults().get(state)];
    if (tables.isDiffEncoded(state)) {
      System.arraycopy(cells, defaultRow, cells, row, width);
    } else {
      Arrays.fill(cells, row, row + width, defaultRow);
    }
    cells[row] = state;
    int firstSlot = tables.firstSlot(state);
    for (int byteClass = 0; byteClass < columns.length; byteClass++) {
      int slot = firstSlot + columns[byteClass];
      if (tables.check().get(slot) == state) {
        cells[row + 1 + byteClass] = rowOf[tables.next().get(slot)];
      }
    }
  }
}
