package io.github.aamatch.match.stream;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes the stream's little-endian elements. A null name writes none; a null value, nothing. */
final class ElementWriter {
  private static final int LARGEST_COUNT = 0xFFFF;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  /** A number on its way out, since each call of the stream takes a lock. */
  private final byte[] digits = new byte[Long.BYTES];

  byte[] toBytes() {
    return out.toByteArray();
  }

  void tag(int tag, @Nullable String name) {
    if (name != null) {
      out.write(Tag.NAME);
      text(name);
    }
    out.write(tag);
  }

  void number(int tag, long value) {
    out.write(tag);
    raw(value, Tag.width(tag));
  }

  void u32(@Nullable String name, @Nullable Integer value) {
    if (value != null) {
      tag(Tag.U32, name);
      raw(value, 4);
    }
  }

  void string(@Nullable String name, @Nullable String value) {
    if (value != null) {
      tag(Tag.STRING, name);
      text(value);
    }
  }

  void array(@Nullable String name, int length) {
    tag(Tag.ARRAY, name);
    count(length, "entries in one table");
  }

  /** Ends an array and the structure around it. */
  void endArray() {
    out.write(Tag.ARRAY_END);
    out.write(Tag.STRUCT_END);
  }

  /** Writes a blob; if {@code aligned}, with zeros before its content up to an 8-byte boundary. */
  void blob(@Nullable String name, byte[] content, boolean aligned) {
    tag(Tag.BLOB, name);
    int padding = aligned ? -(out.size() + 4) & 7 : 0;
    raw((long) padding + content.length, 4);
    raw(0, padding);
    out.writeBytes(content);
  }

  private void text(String text) {
    byte[] bytes = Bytes.encode(text);
    count(bytes.length + 1, "bytes in one name");
    out.writeBytes(bytes);
    out.write(0);
  }

  private void count(int count, String what) {
    if (count > LARGEST_COUNT) {
      throw new PolicyException(
          count + " " + what + "; the packed format holds at most " + LARGEST_COUNT);
    }
    raw(count, 2);
  }

  private void raw(long value, int width) {
    for (int i = 0; i < width; i++) {
      digits[i] = (byte) (value >>> (8 * i));
    }
    out.write(digits, 0, width);
  }
}
