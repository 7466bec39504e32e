package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.Escapes;

/** Reads numbers as C's strtol(3) does, from which policy text takes its notation. */
final class Numbers {
  /**
   * The number at the start of a text.
   *
   * @param value 0 if there are no digits; the nearest {@code long} if it is too large
   * @param whole whether there are digits, and nothing after them
   */
  record Prefix(long value, boolean whole, boolean overflowed) {}

  private Numbers() {}

  static Prefix decimal(String text) {
    return read(text, false);
  }

  /** A leading 0 makes the number octal, and 0x hexadecimal. */
  static Prefix anyRadix(String text) {
    return read(text, true);
  }

  private static Prefix read(String text, boolean anyRadix) {
    int at = 0;
    while (at < text.length() && " \t\n\r\f\013".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    boolean negative = text.startsWith("-", at);
    at += negative || text.startsWith("+", at) ? 1 : 0;
    int radix = 10;
    if (anyRadix && text.startsWith("0", at)) {
      radix = text.startsWith("x", at + 1) || text.startsWith("X", at + 1) ? 16 : 8;
      at += radix == 16 ? 2 : 0;
    }
    int start = at;
    while (at < text.length() && Escapes.digit(text.charAt(at), radix) >= 0) {
      at++;
    }
    if (at == start) {
      return new Prefix(0, false, false);
    }
    try {
      return new Prefix(
          Long.parseLong((negative ? "-" : "") + text.substring(start, at), radix),
          at == text.length(),
          false);
    } catch (NumberFormatException tooLarge) {
      return new Prefix(negative ? Long.MIN_VALUE : Long.MAX_VALUE, at == text.length(), true);
    }
  }
}
