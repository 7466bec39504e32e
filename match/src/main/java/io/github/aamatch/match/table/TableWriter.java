package io.github.aamatch.match.table;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lays raw arrays out as a YYTH table set, in the order and with the header that {@code
 * apparmor_parser} uses. It does not verify them, and reads them only in {@link #toBytes}.
 */
public final class TableWriter {
  private static final byte[] VERSION = "notflex".getBytes(StandardCharsets.US_ASCII);
  private static final int HEADER_SIZE = 24;

  private final int[] accept;
  private final int[] base;
  private final int[] defaults;
  private final int[] next;
  private final int[] check;
  private int @Nullable [] accept2;
  private int @Nullable [] equivalence;
  private int stateWidth = 2;

  /**
   * Starts a 16-bit table set. Base entries carry {@link Format#DIFF_ENCODED} and {@link
   * Format#OUT_OF_BAND}, from which the header's flags follow.
   */
  public TableWriter(int[] accept, int[] base, int[] defaults, int[] next, int[] check) {
    this.accept = accept;
    this.base = base;
    this.defaults = defaults;
    this.next = next;
    this.check = check;
  }

  /** Sets the second accept table; null leaves it out. */
  public TableWriter accept2(int @Nullable [] entries) {
    accept2 = entries;
    return this;
  }

  /** Sets the column of each of the 256 byte values; null leaves the table out. */
  public TableWriter equivalenceClasses(int @Nullable [] entries) {
    equivalence = entries;
    return this;
  }

  /** Chooses 32-bit or 16-bit entries for the default, next and check tables. */
  public TableWriter wideStates(boolean wide) {
    stateWidth = wide ? 4 : 2;
    return this;
  }

  /**
   * Returns the table set, whose length is a multiple of eight.
   *
   * @throws IllegalArgumentException if an entry does not fit the width of its table
   */
  public byte[] toBytes() {
    List<Part> parts = new ArrayList<>();
    parts.add(new Part(TableKind.ACCEPT, 4, accept));
    if (accept2 != null) {
      parts.add(new Part(TableKind.ACCEPT2, 4, accept2));
    }
    if (equivalence != null) {
      parts.add(new Part(TableKind.EQUIVALENCE, 1, equivalence));
    }
    parts.add(new Part(TableKind.BASE, 4, base));
    parts.add(new Part(TableKind.DEFAULT, stateWidth, defaults));
    parts.add(new Part(TableKind.NEXT, stateWidth, next));
    parts.add(new Part(TableKind.CHECK, stateWidth, check));

    int size = Math.toIntExact(HEADER_SIZE + parts.stream().mapToLong(Part::size).sum());
    ByteBuffer out = ByteBuffer.allocate(size);
    out.putInt(Format.MAGIC).putInt(HEADER_SIZE).putInt(size).putShort(headerFlags()).put(VERSION);
    out.position(HEADER_SIZE);
    for (Part part : parts) {
      part.writeTo(out);
    }
    return out.array();
  }

  private short headerFlags() {
    int used = 0;
    for (int entry : base) {
      used |= entry;
    }
    return (short)
        (((used & Format.DIFF_ENCODED) != 0 ? Format.HEADER_DIFF_ENCODED : 0)
            | ((used & Format.OUT_OF_BAND) != 0 ? Format.HEADER_OUT_OF_BAND : 0));
  }

  private static final class Part {
    private final TableKind kind;
    private final int width;
    private final int[] entries;

    Part(TableKind kind, int width, int[] entries) {
      this.kind = kind;
      this.width = width;
      this.entries = entries;
    }

    long size() {
      return Format.tableSize(entries.length, width);
    }

    void writeTo(ByteBuffer out) {
      int end = (int) (out.position() + size());
      out.putShort((short) kind.id).putShort((short) width).putInt(0).putInt(entries.length);
      if (width == 4) {
        out.asIntBuffer().put(entries);
      } else {
        writeNarrow(out.array(), out.arrayOffset() + out.position());
      }
      out.position(end);
    }

    /** Writes to the array, since a buffer's calls cost several times as much in a short run. */
    private void writeNarrow(byte[] out, int first) {
      int bits = Byte.SIZE * width;
      int at = first;
      for (int index = 0; index < entries.length; index++) {
        int entry = entries[index];
        if (entry >>> bits != 0) {
          throw new IllegalArgumentException(
              "%s, entry %s: %s does not fit in %s bits".formatted(kind, index, entry, bits));
        }
        if (width == 2) {
          out[at++] = (byte) (entry >>> Byte.SIZE);
        }
        out[at++] = (byte) entry;
      }
    }
  }
}
