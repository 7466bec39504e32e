package io.github.aamatch.pack;

import io.github.aamatch.match.table.ByteClasses;
import io.github.aamatch.match.table.TableSet;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the accepting state of an input, up to eight bytes at a step. Most states of a glob set
 * accept nothing and have one way on; a chain of those is one comparison here, and needs no row.
 */
final class RunWalker {
  /** The shortest input that {@link #walk} takes. */
  static final int MIN_INPUT = Long.BYTES;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int RUN_INTS = 4;

  /**
   * The nodes, each named by its index. Node 0 is dead. A positive one is a row of nodes by byte
   * class, after its state. A negative one is minus the index of a run: the length, the low and
   * high four bytes, and the node that follows.
   */
  private final int[] code;

  private final byte[] classOf = new byte[256];
  private final int start;

  private RunWalker(int[] code, ByteClasses classes, int start) {
    this.code = code;
    this.start = start;
    for (int b = 0; b < classOf.length; b++) {
      classOf[b] = (byte) classes.classOf(b);
    }
  }

  /** Returns a walker for {@code tables}, or null if it would take more than {@code maxBytes}. */
  static @Nullable RunWalker of(TableSet tables, long maxBytes) {
    return new Layout(tables).build(Math.min(maxBytes / Integer.BYTES, 1 << 30));
  }

  /** Returns the state in which {@code input} ends; if that accepts nothing, maybe the dead one. */
  int walk(byte[] input) {
    int node = start;
    int at = 0;
    while (at < input.length && node != 0) {
      if (node > 0) {
        // While a state loops, no step waits for the one before it.
        int row = node;
        do {
          node = code[row + (classOf[input[at++] & 0xFF] & 0xFF)];
        } while (node == row && at < input.length);
      } else {
        int length = code[-node];
        int from = Math.min(at, input.length - Long.BYTES);
        long seen = (long) WORDS.get(input, from) >>> (Byte.SIZE * (at - from));
        long wanted =
            (long) code[2 - node] << Integer.SIZE | Integer.toUnsignedLong(code[1 - node]);
        at += length;
        if (at > input.length || (seen ^ wanted) << (Long.SIZE - Byte.SIZE * length) != 0) {
          return TableSet.DEAD;
        }
        node = code[3 - node];
      }
    }
    return node > 0 ? code[node - 1] : TableSet.DEAD;
  }

  /** Gives a node to the start and to each state that a node leads to. */
  private static final class Layout {
    private static final int BRANCHES = 256;

    private final TableSet tables;
    private final ByteClasses classes;

    /** How many bytes each class has. */
    private final int[] members;

    /** For each state 0, or one more than its {@link #onlyByte}. */
    private final short[] knownOnlyByte;

    private final int[] nodeOf;

    /** The states whose nodes are still to be written. Taking the last keeps a path together. */
    private final int[] unwritten;

    private int unwrittenCount;
    private long size = 1;
    private int[] code = new int[1024];

    Layout(TableSet tables) {
      this.tables = tables;
      this.classes = tables.byteClasses();
      this.members = new int[classes.count()];
      this.knownOnlyByte = new short[tables.stateCount() + 1];
      this.nodeOf = new int[tables.stateCount() + 1];
      this.unwritten = new int[tables.stateCount() + 1];
      for (int b = 0; b < 256; b++) {
        members[classes.classOf(b)]++;
      }
    }

    @Nullable RunWalker build(long maxInts) {
      int start = node(TableSet.START);
      while (unwrittenCount > 0) {
        if (size > maxInts) {
          return null;
        }
        if (size > code.length) {
          code = Arrays.copyOf(code, (int) Math.min(maxInts, 2 * size));
        }
        int state = unwritten[--unwrittenCount];
        if (nodeOf[state] > 0) {
          writeRow(state, nodeOf[state]);
        } else {
          writeRun(state, -nodeOf[state]);
        }
      }
      return new RunWalker(Arrays.copyOf(code, (int) size), classes, start);
    }

    private int node(int state) {
      if (state != TableSet.DEAD && nodeOf[state] == 0) {
        boolean run = onlyByte(state) != BRANCHES;
        nodeOf[state] = (int) (run ? -size : size + 1);
        size += run ? RUN_INTS : members.length + 1;
        unwritten[unwrittenCount++] = state;
      }
      return nodeOf[state];
    }

    private void writeRow(int state, int row) {
      code[row - 1] = state;
      for (int column = 0; column < members.length; column++) {
        code[row + column] = node(tables.next(state, classes.representative(column)));
      }
    }

    private void writeRun(int first, int run) {
      long bytes = 0;
      int length = 0;
      int state = first;
      for (; length < Long.BYTES && onlyByte(state) != BRANCHES; length++) {
        bytes |= (long) onlyByte(state) << (Byte.SIZE * length);
        state = tables.next(state, onlyByte(state));
      }
      code[run] = length;
      code[run + 1] = (int) bytes;
      code[run + 2] = (int) (bytes >>> Integer.SIZE);
      code[run + 3] = node(state);
    }

    /** Returns the one byte that leads on from a state that accepts nothing, or BRANCHES. */
    private int onlyByte(int state) {
      if (knownOnlyByte[state] == 0) {
        int found = BRANCHES;
        int ways = tables.accept(state) == 0 ? 0 : 2;
        for (int column = 0; column < members.length && ways < 2; column++) {
          if (tables.next(state, classes.representative(column)) != TableSet.DEAD) {
            found = classes.representative(column);
            ways += members[column];
          }
        }
        knownOnlyByte[state] = (short) (1 + (ways == 1 ? found : BRANCHES));
      }
      return knownOnlyByte[state] - 1;
    }
  }
}
