package io.github.aamatch.core.internal;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads numeric IP addresses in the strict forms of inet_pton(3), with no name lookup. */
public final class IpAddresses {
  private static final int V4_BYTES = 4;
  private static final int V6_BYTES = 16;

  private IpAddresses() {}

  /** Returns 4 or 16 bytes, or nothing if the text is not an address. */
  public static Optional<byte[]> parse(String text) {
    return Optional.ofNullable(text.indexOf(':') < 0 ? v4(text) : v6(text));
  }

  private static byte @Nullable [] v4(String text) {
    String[] parts = text.split("\\.", -1);
    if (parts.length != V4_BYTES) {
      return null;
    }
    byte[] address = new byte[V4_BYTES];
    for (int i = 0; i < V4_BYTES; i++) {
      int value = number(parts[i], 10, 3);
      if (value < 0 || value > 255 || (parts[i].length() > 1 && parts[i].charAt(0) == '0')) {
        return null;
      }
      address[i] = (byte) value;
    }
    return address;
  }

  private static byte @Nullable [] v6(String text) {
    int gap = text.indexOf("::");
    if (gap < 0) {
      byte[] whole = groups(text, true);
      return whole != null && whole.length == V6_BYTES ? whole : null;
    }
    byte[] head = groups(text.substring(0, gap), false);
    byte[] tail = groups(text.substring(gap + 2), true);
    if (head == null || tail == null || head.length + tail.length >= V6_BYTES) {
      return null;
    }
    byte[] address = Arrays.copyOf(head, V6_BYTES);
    System.arraycopy(tail, 0, address, V6_BYTES - tail.length, tail.length);
    return address;
  }

  /** Reads hexadecimal groups; the end of an address may be in IPv4 notation. */
  private static byte @Nullable [] groups(String text, boolean endsAddress) {
    String[] parts = text.isEmpty() ? new String[0] : text.split(":", -1);
    byte[] bytes = new byte[2 * parts.length + 2];
    for (int i = 0; i < parts.length; i++) {
      byte[] dotted = endsAddress && i == parts.length - 1 ? v4(parts[i]) : null;
      if (dotted != null) {
        System.arraycopy(dotted, 0, bytes, 2 * i, V4_BYTES);
        return bytes;
      }
      int value = number(parts[i], 16, 4);
      if (value < 0) {
        return null;
      }
      bytes[2 * i] = (byte) (value >> 8);
      bytes[2 * i + 1] = (byte) value;
    }
    return Arrays.copyOf(bytes, 2 * parts.length);
  }

  /** Returns the value of one to {@code maxDigits} ASCII digits, or -1. */
  private static int number(String digits, int radix, int maxDigits) {
    if (digits.isEmpty() || digits.length() > maxDigits) {
      return -1;
    }
    int value = 0;
    for (int i = 0; i < digits.length(); i++) {
      int digit = Escapes.digit(digits.charAt(i), radix);
      if (digit < 0) {
        return -1;
      }
      value = value * radix + digit;
    }
    return value;
  }
}
