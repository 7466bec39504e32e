package io.github.aamatch.pack.input;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.github.aamatch.core.PolicyException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.ArchiveInputStream;
import org.apache.commons.compress.archivers.ar.ArArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/**
 * The only class that touches the optional libraries. Each has a nested class of its own, which the
 * JVM links only when it is first used, so the rest works without them.
 */
final class Codecs {
  private static final String ZSTD_LIBRARY = "com.github.luben:zstd-jni";
  private static final String COMPRESS_LIBRARY = "org.apache.commons:commons-compress";

  /** Enough for the strongest preset of xz, whose dictionary is 64 MiB. */
  private static final int XZ_MEMORY_KIB = 80 << 10;

  private Codecs() {}

  /** The entries of an archive, in turn. */
  interface Entries {
    /** Moves to the next entry and returns its name; null at the end. */
    @Nullable String next() throws IOException;

    /** Returns a stream that ends with the current entry. */
    InputStream content();
  }

  static InputStream decompress(Content format, InputStream in) throws IOException {
    try {
      return switch (format) {
        case XZ -> Xz.open(in);
        case ZSTD -> Zstandard.open(in);
        case BZIP2 -> Commons.bzip2(in);
        default -> new GZIPInputStream(in, 1 << 16);
      };
    } catch (LinkageError e) {
      String library = format == Content.XZ ? "org.tukaani:xz" : COMPRESS_LIBRARY;
      throw missing(format == Content.ZSTD ? ZSTD_LIBRARY : library, e);
    }
  }

  static Entries entries(Content format, InputStream in) {
    try {
      return new Commons(format, in);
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

  private static PolicyException missing(String library, LinkageError cause) {
    return new PolicyException(
        "this format needs the optional library " + library + ", which is missing or cannot load",
        cause);
  }

  private static final class Xz {
    static InputStream open(InputStream in) throws IOException {
      return new XZInputStream(in, XZ_MEMORY_KIB);
    }
  }

  private static final class Zstandard {
    static InputStream open(InputStream in) throws IOException {
      return new ZstdInputStreamNoFinalizer(in);
    }

    static byte[] compress(byte[] data, int level) {
      return Zstd.compress(data, level);
    }
  }

  private static final class Commons implements Entries {
    private final ArchiveInputStream<?> archive;

    Commons(Content format, InputStream in) {
      archive =
          switch (format) {
            case ZIP -> new ZipArchiveInputStream(in, "UTF-8", true, true);
            case AR -> new ArArchiveInputStream(in);
            default -> new TarArchiveInputStream(in, "UTF-8");
          };
    }

    static InputStream bzip2(InputStream in) throws IOException {
      return new BZip2CompressorInputStream(in, true);
    }

    @Override
    public @Nullable String next() throws IOException {
      ArchiveEntry entry = archive.getNextEntry();
      return entry == null ? null : entry.getName();
    }

    @Override
    public InputStream content() {
      return archive;
    }
  }
}
