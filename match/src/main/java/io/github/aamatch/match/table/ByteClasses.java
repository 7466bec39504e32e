package io.github.aamatch.match.table;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToLongFunction;

/**
 * A partition of the 256 byte values such that two bytes of one class lead from every state to the
 * same state. Classes are numbered in the order of their lowest bytes. Immutable.
 *
 * <p>Bytes that behave alike can still be told apart where diff encoding stores them differently.
 */
public final class ByteClasses {
  private final int[] classOf = new int[Format.ALPHABET];
  private final int[] lowest = new int[Format.ALPHABET];
  private final int count;

  /** Puts bytes with equal keys in one class. */
  private ByteClasses(IntToLongFunction key) {
    Map<Long, Integer> classes = new HashMap<>();
    for (int value = 0; value < Format.ALPHABET; value++) {
      int fresh = classes.size();
      Integer known = classes.putIfAbsent(key.applyAsLong(value), fresh);
      classOf[value] = known == null ? fresh : known;
      if (known == null) {
        lowest[fresh] = value;
      }
    }
    count = classes.size();
  }

  /** Groups the columns of verified tables by a fingerprint, in two passes over the slots. */
  static ByteClasses of(Tables tables) {
    long[] fingerprints = new long[Format.ALPHABET];
    int[] entries = new int[Format.ALPHABET];
    for (int slot = 0; slot < tables.next().length; slot++) {
      int column = tables.columnAt(slot);
      if (column >= 0) {
        fingerprints[column] += mix(tables.check().get(slot), tables.next().get(slot));
        entries[column]++;
      }
    }
    ByteClasses columns = new ByteClasses(column -> fingerprints[column]);
    // Whoever wrote the tables could have made fingerprints collide.
    return columns.holdFor(tables, entries)
        ? new ByteClasses(value -> columns.classOf(tables.columnOf(value)))
        : new ByteClasses(tables::columnOf);
  }

  /** Returns the number of classes, from 1 to 256. */
  public int count() {
    return count;
  }

  /** Returns the class of a byte value from 0 to 255. */
  public int classOf(int value) {
    return classOf[value];
  }

  /** Returns the lowest byte value in a class. */
  public int representative(int byteClass) {
    return lowest[byteClass];
  }

  /** Returns whether every column has exactly the entries of its class's first column. */
  private boolean holdFor(Tables tables, int[] entries) {
    for (int column = 0; column < Format.ALPHABET; column++) {
      if (entries[column] != entries[lowest[classOf[column]]]) {
        return false;
      }
    }
    for (int slot = 0; slot < tables.next().length; slot++) {
      int column = tables.columnAt(slot);
      int twin = column < 0 ? slot : slot - column + lowest[classOf[column]];
      if (tables.check().get(twin) != tables.check().get(slot)
          || tables.next().get(twin) != tables.next().get(slot)) {
        return false;
      }
    }
    return true;
  }

  private static long mix(int state, int target) {
    long mixed = (((long) state << 32 | target) + 1) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 32) * 0xD6E8FEB86659FD93L;
    return mixed ^ mixed >>> 29;
  }
}
