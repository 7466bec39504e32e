package io.github.aamatch.pack.input;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.ar.ArArchiveEntry;
import org.apache.commons.compress.archivers.ar.ArArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.tukaani.xz.SingleXZInputStream;

/**
 * The only class that touches the optional archive libraries. Each has a nested class of its own,
 * which the JVM links only when it is first used, so the rest works without them.
 */
public final class Codecs {
  private static final String ZSTD_LIBRARY = "com.github.luben:zstd-jni";
  private static final String COMPRESS_LIBRARY = "org.apache.commons:commons-compress";

  /** Enough for the strongest preset of xz, whose dictionary is 64 MiB. */
  private static final int XZ_MEMORY_KIB = 80 << 10;

  private Codecs() {}

  /** Returns the content of one member, or for zstd of all that {@code in} holds. */
  static InputStream decompress(Content format, InputStream in) throws IOException {
    try {
      return switch (format) {
        case XZ -> Xz.open(in);
        case ZSTD -> Zstandard.open(in);
        case BZIP2 -> Commons.bzip2(in);
        default -> new GzipMember(in);
      };
    } catch (LinkageError e) {
      String library = format == Content.XZ ? "org.tukaani:xz" : COMPRESS_LIBRARY;
      throw missing(format == Content.ZSTD ? ZSTD_LIBRARY : library, e);
    }
  }

  /** Unpacks a zip file. Each member's content is read through {@code counted}. */
  static void extractZip(byte[] data, Extraction out, UnaryOperator<InputStream> counted)
      throws IOException {
    try {
      Commons.zip(data, out, counted);
    } catch (LinkageError e) {
      throw missing(COMPRESS_LIBRARY, e);
    }
  }

  static void extractAr(InputStream in, Extraction out) throws IOException {
    try {
      Commons.ar(in, out);
    } catch (LinkageError e) {
      throw missing(COMPRESS_LIBRARY, e);
    }
  }

  static byte[] zstd(byte[] data, int level) {
    try {
      return Zstandard.compress(data, level);
    } catch (LinkageError e) {
      throw missing(ZSTD_LIBRARY, e);
    }
  }

  /** Returns the error for an optional library that is not there. */
  public static PolicyException missing(String library, LinkageError cause) {
    return new PolicyException(
        "this format needs the optional library " + library + ", which is missing or cannot load",
        cause);
  }

  private static final class Xz {
    static InputStream open(InputStream in) throws IOException {
      return new SingleXZInputStream(in, XZ_MEMORY_KIB);
    }
  }

  private static final class Zstandard {
    static InputStream open(InputStream in) throws IOException {
      load();
      return new ZstdInputStreamNoFinalizer(in);
    }

    static byte[] compress(byte[] data, int level) {
      load();
      return Zstd.compress(data, level);
    }

    /** Left to a class's initialiser, a failure would lose its cause, and could not be retried. */
    private static void load() {
      try {
        Native.load();
      } catch (UnsatisfiedLinkError | ExceptionInInitializerError e) {
        String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
        if (System.getProperty("ZstdNativePath") != null) {
          throw new PolicyException("zstd cannot load its native library: " + reason, e);
        }
        throw new PolicyException(
            "zstd cannot unpack and run its native library in the temporary folder "
                + System.getProperty("ZstdTempFolder", System.getProperty("java.io.tmpdir"))
                + ", which may be read-only or mounted noexec; name another with Java's option"
                + " -DZstdTempFolder=DIR, as in JAVA_TOOL_OPTIONS ("
                + reason
                + ")",
            e);
      }
    }
  }

  private static final class Commons {
    private static final int LOCAL_NAME_AT = 30;

    static InputStream bzip2(InputStream in) throws IOException {
      return new BZip2CompressorInputStream(in, false);
    }

    static void ar(InputStream in, Extraction out) throws IOException {
      ArArchiveInputStream archive = new ArArchiveInputStream(in);
      for (ArArchiveEntry entry = archive.getNextEntry();
          entry != null;
          entry = archive.getNextEntry()) {
        long start = archive.getBytesRead();
        // "/" is the symbol table of a library.
        if (!InstalledTree.split(entry.getName()).isEmpty()) {
          out.file(entry.getName(), archive);
        }
        archive.transferTo(OutputStream.nullOutputStream());
        if (archive.getBytesRead() - start < entry.getLength()) {
          throw new EOFException();
        }
      }
    }

    /** Goes by the central directory, as unzip does. The library checks no checksum or count. */
    static void zip(byte[] data, Extraction out, UnaryOperator<InputStream> counted)
        throws IOException {
      int listed = listedMembers(data);
      int found = 0;
      Set<String> names = new HashSet<>();
      try (ZipFile zip =
          ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(data)).get()) {
        for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
          found++;
          String written = name(entry, data);
          String name = written.replaceAll("(?<![^/])\\.\\./", "");
          if (!name.equals(written)) {
            out.warn(written + " is read without its '../', as unzip does");
          }
          if (!names.add(name) && !name.endsWith("/")) {
            out.warn(name + " is there twice; the later is read, as by unzip -o");
          }
          try (CheckedInputStream content =
              new CheckedInputStream(counted.apply(zip.getInputStream(entry)), new CRC32())) {
            if (name.endsWith("/")) {
              out.add(name, FileNode.Kind.DIRECTORY);
            } else if (entry.isUnixSymlink()) {
              out.link(name, Bytes.decode(content.readNBytes(Extraction.LONGEST_PATH + 1)));
            } else {
              out.file(name, content);
            }
            content.transferTo(OutputStream.nullOutputStream());
            if (content.getChecksum().getValue() != entry.getCrc()) {
              throw new IOException(name + " has a wrong checksum");
            }
          }
        }
      }
      if (listed != (found & 0xFFFF) && listed != 0xFFFF) {
        throw new IOException("its directory lists " + listed + " members, but holds " + found);
      }
    }

    /** Reads the count in the end record; 0xFFFF means that it is in a ZIP64 record. */
    private static int listedMembers(byte[] data) throws IOException {
      for (int at = data.length - 22; at >= 0; at--) {
        if (Content.has(data, at, 'P', 'K', 5, 6)) {
          return (data[at + 10] & 0xFF) | (data[at + 11] & 0xFF) << 8;
        }
      }
      throw new EOFException();
    }

    /** No checksum covers a name, but it is stored twice. */
    private static String name(ZipArchiveEntry entry, byte[] data) throws IOException {
      byte[] raw = entry.getRawName();
      int local = Math.toIntExact(entry.getLocalHeaderOffset()) + LOCAL_NAME_AT;
      if (!Content.has(data, local - LOCAL_NAME_AT, 'P', 'K', 3, 4)
          || !Arrays.equals(raw, Arrays.copyOfRange(data, local, local + raw.length))) {
        throw new IOException("the two headers of " + Bytes.decode(raw) + " disagree");
      }
      boolean unicode = entry.getNameSource() == ZipArchiveEntry.NameSource.UNICODE_EXTRA_FIELD;
      String name = unicode ? entry.getName() : Bytes.decode(raw);
      boolean dos = entry.getPlatform() == ZipArchiveEntry.PLATFORM_FAT && !name.contains("/");
      return dos ? name.replace('\\', '/') : name;
    }
  }
}
