package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;

import io.github.aamatch.analyze.cache.CacheEntry;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** The entries of compile's cache. */
public final class CacheTarget {
  private CacheTarget() {}

  /** Reads the input as it is, and with its checksum put right, which no mutation would do. */
  public static void fuzzerTestOneInput(byte[] data) {
    read(data);
    int end = data.length - Integer.BYTES;
    if (end >= 0) {
      CRC32 sum = new CRC32();
      sum.update(data, 0, end);
      read(ByteBuffer.wrap(data.clone()).putInt(end, (int) sum.getValue()).array());
    }
  }

  private static void read(byte[] data) {
    CacheEntry.read(data)
        .ifPresent(entry -> requireEqual(data, entry.toBytes(), "writing undoes reading"));
  }
}
