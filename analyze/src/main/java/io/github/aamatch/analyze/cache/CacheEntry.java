package io.github.aamatch.analyze.cache;

import io.github.aamatch.analyze.cache.CompiledFile.Notice;
import io.github.aamatch.core.internal.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * One file of a cache. It starts with the line {@code aamatch-cache 1} and ends with the CRC-32 of
 * all before. Between them stand the components in order: a string or the policy is a length and
 * bytes, a list is a count and its items, and each number has 32 bits, the highest first.
 *
 * @param build the {@link BuildIdentity} of what wrote it
 * @param source a digest of the settings, and of the file's name and text
 * @param includes in an order in which each is named by the text or by one before it
 */
public record CacheEntry(
    String build, String source, List<Dependency> includes, CompiledFile compiled) {
  private static final byte[] HEADER = Bytes.encode("aamatch-cache 1\n");

  /**
   * What an include or abi rule found.
   *
   * @param written its name with the brackets or quotes, such as {@code <local/web>}
   */
  public record Dependency(String written, String digest) {}

  public CacheEntry {
    includes = List.copyOf(includes);
  }

  /** Returns nothing for data that is damaged or of another version. Takes linear time. */
  public static Optional<CacheEntry> read(byte[] data) {
    int end = data.length - Integer.BYTES;
    if (end < HEADER.length
        || !Arrays.equals(data, 0, HEADER.length, HEADER, 0, HEADER.length)
        || ByteBuffer.wrap(data).getInt(end) != checksum(data, end)) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(data, HEADER.length, end - HEADER.length);
    try {
      String build = string(in);
      String source = string(in);
      List<Dependency> includes = new ArrayList<>();
      for (int left = count(in); left > 0; left--) {
        includes.add(new Dependency(string(in), string(in)));
      }
      List<Notice> warnings = new ArrayList<>();
      for (int left = count(in); left > 0; left--) {
        warnings.add(new Notice(string(in), string(in), string(in)));
      }
      List<String> profiles = new ArrayList<>();
      for (int left = count(in); left > 0; left--) {
        profiles.add(string(in));
      }
      CompiledFile compiled = new CompiledFile(warnings, profiles, ByteBuffer.wrap(bytes(in)));
      return in.hasRemaining()
          ? Optional.empty()
          : Optional.of(new CacheEntry(build, source, includes, compiled));
    } catch (BufferUnderflowException cutShort) {
      return Optional.empty();
    }
  }

  private static int count(ByteBuffer in) {
    int count = in.getInt();
    if (count < 0 || count > in.remaining()) {
      throw new BufferUnderflowException();
    }
    return count;
  }

  private static byte[] bytes(ByteBuffer in) {
    byte[] bytes = new byte[count(in)];
    in.get(bytes);
    return bytes;
  }

  private static String string(ByteBuffer in) {
    return Bytes.decode(bytes(in));
  }

  public byte[] toBytes() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(HEADER);
    put(out, build, source);
    put(out, includes.size());
    for (Dependency include : includes) {
      put(out, include.written, include.digest);
    }
    put(out, compiled.warnings().size());
    for (Notice warning : compiled.warnings()) {
      put(out, warning.kind(), warning.position(), warning.message());
    }
    put(out, compiled.profiles().size());
    put(out, compiled.profiles().toArray(new String[0]));
    put(out, compiled.policy().remaining());
    out.writeBytes(compiled.bytes());
    byte[] data = Arrays.copyOf(out.toByteArray(), out.size() + Integer.BYTES);
    ByteBuffer.wrap(data).putInt(out.size(), checksum(data, out.size()));
    return data;
  }

  private static void put(ByteArrayOutputStream out, int number) {
    out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
  }

  private static void put(ByteArrayOutputStream out, String... strings) {
    for (String string : strings) {
      byte[] bytes = Bytes.encode(string);
      put(out, bytes.length);
      out.writeBytes(bytes);
    }
  }

  private static int checksum(byte[] data, int length) {
    CRC32 sum = new CRC32();
    sum.update(data, 0, length);
    return (int) sum.getValue();
  }
}
