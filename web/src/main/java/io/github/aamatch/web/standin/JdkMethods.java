package io.github.aamatch.web.standin;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Methods that TeaVM's class library lacks or, where a comment says so, gets wrong. */
public final class JdkMethods {
  private static final String ARRAYS = "java.util.Arrays";
  private static final String HORIZONTAL_SPACE =
      "[ \\t\\xA0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000]";

  private JdkMethods() {}

  @Replaces(value = "java.io.ByteArrayOutputStream", instance = true)
  public static void writeBytes(ByteArrayOutputStream out, byte[] bytes) {
    out.write(bytes, 0, bytes.length);
  }

  /** TeaVM's never returns once it has filled the range. */
  @Replaces(value = "java.io.InputStream", instance = true)
  public static int readNBytes(InputStream in, byte[] bytes, int offset, int length)
      throws IOException {
    int total = 0;
    while (total < length) {
      int count = in.read(bytes, offset + total, length - total);
      if (count < 0) {
        break;
      }
      total += count;
    }
    return total;
  }

  /** Messages then give a character's number alone. */
  @Replaces("java.lang.Character")
  public static @Nullable String getName(int codePoint) {
    return null;
  }

  @Replaces("java.lang.Character")
  public static String toString(int codePoint) {
    return new String(Character.toChars(codePoint));
  }

  @Replaces("java.lang.Long")
  public static long parseUnsignedLong(String text) {
    BigInteger value = text.matches("\\+?[0-9]+") ? new BigInteger(text.replace("+", "")) : null;
    if (value == null || value.bitLength() > Long.SIZE) {
      throw new NumberFormatException("not an unsigned long: " + text);
    }
    return value.longValue();
  }

  @Replaces(value = "java.lang.String", instance = true)
  public static Stream<String> lines(String text) {
    String[] lines = text.split("\r\n|\r|\n", -1);
    return Arrays.stream(lines, 0, lines.length - (lines[lines.length - 1].isEmpty() ? 1 : 0));
  }

  @Replaces(ARRAYS)
  public static int compare(byte[] a, byte[] b) {
    return inOrder(a.length, b.length, i -> a[i] - b[i]);
  }

  @Replaces(ARRAYS)
  public static int compare(int[] a, int[] b) {
    return inOrder(a.length, b.length, i -> Integer.compare(a[i], b[i]));
  }

  @Replaces(ARRAYS)
  public static int compare(long[] a, long[] b) {
    return inOrder(a.length, b.length, i -> Long.compare(a[i], b[i]));
  }

  @Replaces(ARRAYS)
  public static <T extends Comparable<? super T>> int compare(T[] a, T[] b) {
    return inOrder(a.length, b.length, i -> a[i].compareTo(b[i]));
  }

  @Replaces(ARRAYS)
  public static int compareUnsigned(byte[] a, byte[] b) {
    return inOrder(a.length, b.length, i -> (a[i] & 0xFF) - (b[i] & 0xFF));
  }

  private static int inOrder(int first, int second, IntUnaryOperator orderAt) {
    for (int i = 0; i < first && i < second; i++) {
      int order = orderAt.applyAsInt(i);
      if (order != 0) {
        return order;
      }
    }
    return first - second;
  }

  @Replaces(ARRAYS)
  public static void parallelPrefix(int[] values, IntBinaryOperator operator) {
    for (int i = 1; i < values.length; i++) {
      values[i] = operator.applyAsInt(values[i - 1], values[i]);
    }
  }

  /** TeaVM's gives a bit again after the stream has paused at it. */
  @Replaces(value = "java.util.BitSet", instance = true)
  public static IntStream stream(BitSet bits) {
    return IntStream.iterate(bits.nextSetBit(0), bit -> bit >= 0, bit -> bits.nextSetBit(bit + 1));
  }

  /** TeaVM's forgets what it has seen whenever its source pauses, as a flatMap does. */
  @Replaces(value = "java.util.stream.impl.SimpleStreamImpl", instance = true)
  public static <T> Stream<T> distinct(Stream<T> stream) {
    return stream.filter(new HashSet<T>()::add);
  }

  @Replaces(value = "java.util.stream.intimpl.SimpleIntStreamImpl", instance = true)
  public static IntStream distinct(IntStream stream) {
    return stream.filter(new HashSet<Integer>()::add);
  }

  /** TeaVM's lacks {@code \h}. What else it lacks must not pass for a fault in the user's input. */
  @Replaces("java.util.regex.Pattern")
  public static Pattern compile(String regex) {
    StringBuilder known = new StringBuilder();
    for (int at = 0, end; at < regex.length(); at = end) {
      if (regex.startsWith("\\Q", at)) {
        end = regex.indexOf("\\E", at) < 0 ? regex.length() : regex.indexOf("\\E", at);
      } else {
        end = Math.min(regex.length(), at + (regex.charAt(at) == '\\' ? 2 : 1));
      }
      known.append(regex.startsWith("\\h", at) ? HORIZONTAL_SPACE : regex.substring(at, end));
    }
    try {
      return Pattern.compile(known.toString(), 0);
    } catch (PatternSyntaxException e) {
      throw new IllegalStateException("TeaVM cannot compile the regular expression " + regex, e);
    }
  }

  @Replaces(value = "java.util.regex.Matcher", instance = true)
  @SuppressWarnings("JdkObsolete") // TeaVM's Matcher takes no StringBuilder
  public static String replaceAll(Matcher matcher, Function<MatchResult, String> replacer) {
    StringBuffer text = new StringBuffer();
    for (matcher.reset(); matcher.find(); ) {
      matcher.appendReplacement(text, replacer.apply(matcher));
    }
    return matcher.appendTail(text).toString();
  }
}
