package io.github.aamatch.match.table;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** One table, read in place from the bytes of its set. */
final class Table {
  private static final VarHandle U16 =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle U32 =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private static final VarHandle U64 =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final long EACH_U16 = 0x0001_0001_0001_0001L;

  final TableKind kind;

  /** Bytes per entry: 1, 2 or 4. */
  final int width;

  /** The number of entries, all of which lie inside {@link #bytes}. */
  final int length;

  private final byte[] bytes;

  /** Where in {@link #bytes} the table set starts, and where this table's entries do. */
  private final int firstOfSet;

  private final int firstEntry;

  Table(TableKind kind, ByteBuffer set, int header, int width, int length) {
    this.kind = kind;
    this.bytes = set.array();
    this.firstOfSet = set.arrayOffset();
    this.firstEntry = firstOfSet + header + Format.TABLE_HEADER_SIZE;
    this.width = width;
    this.length = length;
  }

  /** Returns a table of zeros. */
  static Table blank(TableKind kind, int length) {
    return new Table(kind, ByteBuffer.allocate(Format.TABLE_HEADER_SIZE + length), 0, 1, length);
  }

  /** Returns an entry. The caller keeps {@code index} below {@link #length}. */
  int get(int index) {
    if (width == 2) {
      return (char) U16.get(bytes, firstEntry + 2 * index);
    }
    return width == 4
        ? (int) U32.get(bytes, firstEntry + 4 * index)
        : bytes[firstEntry + index] & 0xFF;
  }

  /**
   * Returns the index of the first entry from {@code from} on that is {@code bound} or more,
   * unsigned, or -1.
   */
  int firstAtLeast(int bound, int from) {
    for (int i = skipBelow(bound, from); i < length; i++) {
      int entry = get(i);
      if (entry < 0 || entry >= bound) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Passes over 16-bit entries, four at a time, while all four are below a bound of at most 2^15.
   * Adding 2^15 - bound sets the top bit of any other entry, unless it has that bit already.
   */
  private int skipBelow(int bound, int from) {
    int i = from;
    if (width == 2 && bound >= 0 && bound <= 0x8000) {
      long addend = (0x8000 - bound) * EACH_U16;
      for (; i <= length - 4; i += 4) {
        long four = (long) U64.get(bytes, firstEntry + 2 * i);
        if (((four | (four + addend)) & (EACH_U16 << 15)) != 0) {
          break;
        }
      }
    }
    return i;
  }

  /** Returns where an entry lies in the table set. */
  int positionOf(int index) {
    return firstEntry - firstOfSet + index * width;
  }

  /** Returns where the header's count of entries lies in the table set. */
  int positionOfLength() {
    return positionOf(0) - Format.TABLE_HEADER_SIZE + Format.TABLE_LENGTH_FIELD;
  }
}
