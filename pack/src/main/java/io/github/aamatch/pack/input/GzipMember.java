package io.github.aamatch.pack.input;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * Decompresses one gzip member, as RFC 1952 lays it out, and reads nothing after it. The JDK's
 * stream goes on by itself, and takes a damaged member for the end of the data.
 */
final class GzipMember extends BlockInput {
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;

  private final InputStream in;
  private final Inflater inflater;
  private final CRC32 crc = new CRC32();
  private final byte[] input = new byte[1 << 13];
  private int filled;

  /** {@code in} must support marks. */
  GzipMember(InputStream in) throws IOException {
    this.in = in;
    int flags = (int) number(4) >>> 24;
    in.skipNBytes(6);
    in.skipNBytes((flags & EXTRA) == 0 ? 0 : number(2));
    for (int strings = Integer.bitCount(flags & (NAME | COMMENT)); strings > 0; ) {
      strings -= number(1) == 0 ? 1 : 0;
    }
    in.skipNBytes(flags & HEADER_CRC);
    this.inflater = new Inflater(true);
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    while (!inflater.finished()) {
      if (inflater.needsInput()) {
        in.mark(input.length);
        filled = in.read(input);
        if (filled < 0) {
          throw new EOFException();
        }
        inflater.setInput(input, 0, filled);
      }
      try {
        int count = inflater.inflate(buffer, offset, length);
        crc.update(buffer, offset, count);
        if (count > 0) {
          return count;
        }
      } catch (DataFormatException e) {
        throw (ZipException) new ZipException(e.getMessage()).initCause(e);
      }
    }
    in.reset();
    in.skipNBytes((long) filled - inflater.getRemaining());
    if (number(4) != crc.getValue() || number(4) != (inflater.getBytesWritten() & 0xFFFFFFFFL)) {
      throw new ZipException("its checksum is wrong");
    }
    return -1;
  }

  private long number(int width) throws IOException {
    long value = 0;
    for (int i = 0; i < width; i++) {
      long next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      value |= next << (8 * i);
    }
    return value;
  }

  @Override
  public void close() {
    inflater.end();
  }
}
