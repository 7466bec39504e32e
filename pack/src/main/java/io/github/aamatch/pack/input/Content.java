package io.github.aamatch.pack.input;

import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.table.TableSet;
import java.util.Arrays;

/** What a file holds, as told by its first bytes. Names play no part. */
public enum Content {
  PACKED,
  /** Packed policy in zstd frames, each behind an 8-byte header. */
  ZSTD_POLICY,
  /** A bare YYTH table set. */
  TABLES,
  GZIP,
  BZIP2,
  XZ,
  ZSTD,
  ZIP,
  /** The outer layer of a Debian package. */
  AR,
  TAR,
  TEXT,
  OTHER;

  /** How many bytes {@link #of} looks at. */
  public static final int HEAD = 512;

  private static final int TAR_MAGIC_AT = 257;

  public static Content of(byte[] data) {
    if (PackedStream.looksPacked(data)) {
      return PACKED;
    } else if (ZstdPolicy.isHeader(data, 0)) {
      return ZSTD_POLICY;
    } else if (TableSet.hasMagic(data)) {
      return TABLES;
    } else if (has(data, 0, 0x1f, 0x8b)) {
      return GZIP;
    } else if (has(data, 0, 'B', 'Z', 'h') && has(data, 4, 0x31, 0x41, 0x59, 0x26)) {
      return BZIP2;
    } else if (has(data, 0, 0xfd, '7', 'z', 'X', 'Z', 0)) {
      return XZ;
    } else if (has(data, 0, 0x28, 0xb5, 0x2f, 0xfd)) {
      return ZSTD;
    } else if (has(data, 0, 'P', 'K', 3, 4) || has(data, 0, 'P', 'K', 5, 6)) {
      return ZIP;
    } else if (has(data, 0, '!', '<', 'a', 'r', 'c', 'h', '>', '\n')) {
      return AR;
    } else if (has(data, TAR_MAGIC_AT - 1, 0, 'u', 's', 't', 'a', 'r')) {
      return TAR;
    }
    String text = TextFiles.decode(Arrays.copyOf(data, Math.min(data.length, HEAD)));
    return text.indexOf('\0') < 0 ? TEXT : OTHER;
  }

  static boolean has(byte[] data, int offset, int... magic) {
    for (int i = 0; i < magic.length; i++) {
      if (offset + i >= data.length || (data[offset + i] & 0xFF) != magic[i]) {
        return false;
      }
    }
    return true;
  }

  boolean isCompression() {
    return this == GZIP || this == BZIP2 || this == XZ || this == ZSTD;
  }

  boolean isArchive() {
    return this == ZIP || this == AR || this == TAR;
  }

  /** Tells whether this is what a compiler writes. */
  public boolean isCompiled() {
    return this == PACKED || this == ZSTD_POLICY;
  }
}
