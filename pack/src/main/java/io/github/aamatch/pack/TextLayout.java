package io.github.aamatch.pack;

import io.github.aamatch.match.table.ByteClasses;
import io.github.aamatch.match.table.TableSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Spells tables out in one array for a {@link TextWalker}. The first 128 cells give each ASCII
 * character its column, from 1. Nodes follow, each named by the index of its first cell:
 *
 * <ul>
 *   <li>A row has a state's accept word, and then the next node for each column. The rows of states
 *       that only a NUL can leave come first.
 *   <li>A run, whose name is negated, stands for a chain of states that accept nothing and have one
 *       way on. It has its length, the node that follows, and its characters, four to a cell.
 * </ul>
 */
final class TextLayout {
  static final int ASCII = 128;

  /** The row of the dead state. */
  static final int DEAD = ASCII;

  /** Chains that join are spelled out again, so runs are kept short. */
  private static final int LONGEST_RUN = 24;

  private final TableSet tables;

  private final ByteClasses classes;
  final boolean runs;

  /** As {@link TableSet#onlyBytes} gives them; empty without {@link #runs}. */
  private final int[] onlyByte;

  private final int[] nodeOf;

  /** The states whose nodes are still to be written. Taking the last keeps a path together. */
  private final int[] unwritten;

  private int unwrittenCount;
  private long size = ASCII;

  /** The end of the rows that only a NUL can leave. */
  final int settledEnd;

  private int[] code = new int[ASCII];

  TextLayout(TableSet tables, boolean runs) {
    this.tables = tables;
    this.classes = tables.byteClasses();
    this.runs = runs;
    this.onlyByte = runs ? tables.onlyBytes() : new int[0];
    this.nodeOf = new int[tables.stateCount() + 1];
    this.unwritten = new int[tables.stateCount() + 1];

    Arrays.setAll(code, c -> classes.classOf(c) + 1);
    for (int state = TableSet.DEAD; state < tables.stateCount(); state++) {
      if (state == TableSet.DEAD || isSettled(state)) {
        addNode(state, 0);
      }
    }
    this.settledEnd = (int) size;
  }

  /** Returns the array, or null if it would have more than {@code maxCells}. */
  int @Nullable [] write(long maxCells) {
    long most = Math.min(maxCells, 1 << 30);
    node(TableSet.START);
    while (unwrittenCount > 0) {
      if (size > most) {
        return null;
      }
      if (size > code.length) {
        code = Arrays.copyOf(code, (int) Math.min(most, 2 * size));
      }
      int state = unwritten[--unwrittenCount];
      if (nodeOf[state] > 0) {
        writeRow(state, nodeOf[state]);
      } else {
        writeRun(state, -nodeOf[state]);
      }
    }
    return Arrays.copyOf(code, (int) size);
  }

  /** Returns the node of a state, giving it one if it has none. */
  int node(int state) {
    if (nodeOf[state] == 0) {
      int length = 0;
      for (int at = state; length < LONGEST_RUN && isInRun(at); length++) {
        at = tables.next(at, onlyByte[at]);
      }
      addNode(state, length);
    }
    return nodeOf[state];
  }

  private void addNode(int state, int runLength) {
    nodeOf[state] = (int) (runLength > 0 ? -size : size);
    size += runLength > 0 ? 2 + (runLength + 3) / 4 : 1 + classes.count();
    unwritten[unwrittenCount++] = state;
  }

  private void writeRow(int state, int row) {
    code[row] = tables.accept(state);
    for (int column = 0; column < classes.count(); column++) {
      int next = tables.next(state, classes.representative(column));
      code[row + 1 + column] = state == TableSet.DEAD ? DEAD : node(next);
    }
  }

  private void writeRun(int first, int run) {
    int length = 0;
    int state = first;
    for (; length < LONGEST_RUN && isInRun(state); length++) {
      code[run + 2 + length / 4] |= onlyByte[state] << (Byte.SIZE * (length % 4));
      state = tables.next(state, onlyByte[state]);
    }
    code[run] = length;
    code[run + 1] = node(state);
  }

  /** Returns whether a state accepts, and leads to itself on every byte but NUL. */
  private boolean isSettled(int state) {
    boolean settled = tables.accept(state) != 0;
    for (int b = 1; settled && b < 256; b++) {
      settled = tables.next(state, b) == state;
    }
    return settled;
  }

  /** Tells whether a state accepts nothing and has one way on, by an ASCII character. */
  private boolean isInRun(int state) {
    return runs && tables.accept(state) == 0 && onlyByte[state] >= 0 && onlyByte[state] < ASCII;
  }
}
