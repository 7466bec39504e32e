package io.github.aamatch.web.standin;

import io.github.aamatch.core.internal.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.Objects;

/**
 * Converts between bytes and strings for {@link Bytes}. TeaVM's decoder takes overlong forms, so
 * that C0 AF would be a slash, and its encoder loses a surrogate pair at the end of its buffer.
 */
public final class Utf8 {
  /** By the number of bytes after the first: the marks on that, and the least code point. */
  private static final int[] LEAD = {0, 0xC0, 0xE0, 0xF0};

  private static final int[] LEAST = {0, 0x80, 0x800, 0x10000};

  private Utf8() {}

  @Replaces("io.github.aamatch.core.internal.Bytes")
  public static byte[] encode(String text) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(text.length());
    for (int i = 0; i < text.length(); i++) {
      int c = text.charAt(i);
      if (c >= 0x80) {
        c = text.codePointAt(i);
        i += Character.charCount(c) - 1;
      }
      if (c < 0x80 || (c >= 0xDC80 && c <= 0xDCFF)) {
        out.write(c);
      } else if (isSurrogate(c)) {
        out.write('?');
      } else {
        int more = c < LEAST[2] ? 1 : c < LEAST[3] ? 2 : 3;
        out.write(LEAD[more] | (c >> (6 * more)));
        while (more-- > 0) {
          out.write(0x80 | ((c >> (6 * more)) & 0x3F));
        }
      }
    }
    return out.toByteArray();
  }

  @Replaces("io.github.aamatch.core.internal.Bytes")
  public static String decode(byte[] bytes, int offset, int length) {
    int end = Objects.checkFromIndexSize(offset, length, bytes.length) + length;
    StringBuilder text = new StringBuilder(length);
    for (int at = offset; at < end; at++) {
      int first = bytes[at] & 0xFF;
      int more =
          first < LEAD[1] || first > 0xF4 ? 0 : first < LEAD[2] ? 1 : first < LEAD[3] ? 2 : 3;
      int c = more > 0 && at + more < end ? sequence(bytes, at, more) : -1;
      if (c < 0) {
        text.append(Bytes.character(first));
      } else {
        text.appendCodePoint(c);
        at += more;
      }
    }
    return text.toString();
  }

  /** Returns the code point that starts here, or -1 if the bytes are not its one right form. */
  private static int sequence(byte[] bytes, int at, int more) {
    int c = (bytes[at] & 0xFF) - LEAD[more];
    for (int i = 1; i <= more; i++) {
      if ((bytes[at + i] & 0xC0) != 0x80) {
        return -1;
      }
      c = (c << 6) | (bytes[at + i] & 0x3F);
    }
    return c < LEAST[more] || c > Character.MAX_CODE_POINT || isSurrogate(c) ? -1 : c;
  }

  private static boolean isSurrogate(int c) {
    return c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
  }
}
