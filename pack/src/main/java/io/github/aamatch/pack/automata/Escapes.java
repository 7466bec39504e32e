package io.github.aamatch.pack.automata;

/** The backslash escapes that stand for a byte: octal, {@code \d}, {@code \x} and the letters. */
final class Escapes {
  /** What {@link #read} returns when no such escape begins at the offset. */
  static final int NONE = -1;

  private static final String NAMES = "\\\"aefnrt";
  private static final String NAMED_BYTES = "\\\"\007\033\f\n\r\t";

  private Escapes() {}

  /** Reads the escape whose backslash is just before {@code at}, for {@link #value} and length. */
  static int read(byte[] text, int at, int end) {
    int first = text[at];
    int named = NAMES.indexOf(first);
    if (named >= 0) {
      return 1 << 8 | NAMED_BYTES.charAt(named);
    }
    int radix = first == 'x' ? 16 : first == 'd' ? 10 : 8;
    int from = radix == 8 ? at : at + 1;
    int stop = Math.min(end, from + (radix == 16 ? 2 : 3));
    int value = 0;
    int next = from;
    for (; next < stop; next++) {
      int digit = Character.digit(text[next], radix);
      if (digit < 0 || value * radix + digit > 255) {
        break;
      }
      value = value * radix + digit;
    }
    return next == from ? NONE : (next - at) << 8 | value;
  }

  static int value(int escape) {
    return escape & 0xFF;
  }

  /** Returns how many bytes follow the backslash. */
  static int length(int escape) {
    return escape >>> 8;
  }
}
