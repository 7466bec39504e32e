package io.github.aamatch.web.standin;

import java.util.Locale;
import java.util.Objects;

/** What the engine uses of {@code HexFormat}. */
public final class HexFormatStandIn {
  private static final String DIGITS = "0123456789abcdef";

  private final String prefix;
  private final String digits;

  private HexFormatStandIn(String prefix, String digits) {
    this.prefix = prefix;
    this.digits = digits;
  }

  public static HexFormatStandIn of() {
    return new HexFormatStandIn("", DIGITS);
  }

  public HexFormatStandIn withPrefix(String other) {
    return new HexFormatStandIn(other, digits);
  }

  public HexFormatStandIn withUpperCase() {
    return new HexFormatStandIn(prefix, digits.toUpperCase(Locale.ROOT));
  }

  public String toHexDigits(byte value) {
    return "" + digits.charAt((value >> 4) & 0xF) + digits.charAt(value & 0xF);
  }

  public String formatHex(byte[] bytes) {
    StringBuilder text = new StringBuilder();
    for (byte value : bytes) {
      text.append(prefix).append(toHexDigits(value));
    }
    return text.toString();
  }

  public byte[] parseHex(CharSequence text) {
    if (!prefix.isEmpty() || text.length() % 2 != 0) {
      throw new IllegalArgumentException("not pairs of hexadecimal digits: " + text);
    }
    byte[] bytes = new byte[text.length() / 2];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) ((digit(text.charAt(2 * i)) << 4) | digit(text.charAt(2 * i + 1)));
    }
    return bytes;
  }

  public static int fromHexDigits(CharSequence text, int from, int to) {
    Objects.checkFromToIndex(from, to, text.length());
    if (to - from > 2 * Integer.BYTES) {
      throw new IllegalArgumentException("too many hexadecimal digits for an int: " + (to - from));
    }
    int value = 0;
    for (int i = from; i < to; i++) {
      value = (value << 4) | digit(text.charAt(i));
    }
    return value;
  }

  public static boolean isHexDigit(int c) {
    return c >= 0 && c < 0x80 && Character.digit(c, 16) >= 0;
  }

  private static int digit(char c) {
    if (!isHexDigit(c)) {
      throw new NumberFormatException("not a hexadecimal digit: " + c);
    }
    return Character.digit(c, 16);
  }
}
