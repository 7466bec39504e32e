package io.github.aamatch.match.context;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Lists of {@code lsm_ctx} records. Each is four 64-bit numbers (module, flags, the record's
 * length, the context's length), then the context, then padding to a multiple of 8 bytes.
 */
public final class LsmRecords {
  private static final long APPARMOR = 104;
  private static final int HEADER = 32;
  private static final int LENGTH_AT = 16;
  private static final int CONTEXT_LENGTH_AT = 24;
  private static final int ALIGNMENT = 8;

  private LsmRecords() {}

  /** Like the kernel, this neither counts nor guarantees a NUL after the text. */
  public static byte[] encode(List<String> contexts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (String context : contexts) {
      byte[] text = Bytes.encode(context);
      int length = (HEADER + text.length + ALIGNMENT - 1) & -ALIGNMENT;
      ByteBuffer record = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
      record.putLong(APPARMOR).putLong(0).putLong(length).putLong(text.length).put(text);
      out.writeBytes(record.array());
    }
    return out.toByteArray();
  }

  /** Parses the text of each of AppArmor's records, which may or may not count a final NUL. */
  public static <T> List<T> decode(byte[] data, Function<String, T> parser) {
    ByteBuffer in = ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
    List<T> contexts = new ArrayList<>();
    for (int at = 0; at < data.length; ) {
      if (data.length - at < HEADER) {
        throw malformed(at, "its header is cut short");
      }
      long length = in.getLong(at + LENGTH_AT);
      long textLength = in.getLong(at + CONTEXT_LENGTH_AT);
      if (length < HEADER || length > data.length - at || length % ALIGNMENT != 0) {
        throw malformed(
            at + LENGTH_AT,
            "its length, "
                + Long.toUnsignedString(length)
                + ", is not a multiple of 8 from 32 to the "
                + (data.length - at)
                + " bytes left");
      }
      if (textLength < 0 || textLength > length - HEADER) {
        throw malformed(at + CONTEXT_LENGTH_AT, "its context is longer than the record");
      }
      if (in.getLong(at) == APPARMOR) {
        try {
          contexts.add(parser.apply(text(data, at + HEADER, (int) textLength, at + (int) length)));
        } catch (IllegalArgumentException e) {
          throw malformed(at + HEADER, String.valueOf(e.getMessage()));
        }
      }
      at += (int) length;
    }
    return List.copyOf(contexts);
  }

  private static String text(byte[] data, int from, int length, int recordEnd) {
    int end = from;
    while (end < from + length && data[end] != 0) {
      end++;
    }
    for (int i = end; i < recordEnd; i++) {
      if (data[i] != 0) {
        throw malformed(i, "the padding after its context is not zero");
      }
    }
    return Bytes.decode(data, from, end - from);
  }

  private static MalformedPolicyException malformed(int offset, String why) {
    return new MalformedPolicyException(offset, "lsm_ctx record: " + why, Errno.EINVAL);
  }
}
