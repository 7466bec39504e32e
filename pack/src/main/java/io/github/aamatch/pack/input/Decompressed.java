package io.github.aamatch.pack.input;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.io.BoundedInput;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The content of a compressed file: that of each of its members in turn. Zeros may lie between and
 * after them, as on a tape. Anything else there is an error, since it may be a damaged member.
 */
public final class Decompressed extends BlockInput {
  private static final int MAGIC_BYTES = 10;

  private final Content format;
  private final InputStream in;
  private @Nullable InputStream member;

  /** {@code in} must support marks. Zstd's decoder reads ahead, so it gets all frames at once. */
  Decompressed(Content format, InputStream in, String name, Limits limits) throws IOException {
    this.format = format;
    this.in = in;
    InputStream first = in;
    if (format == Content.ZSTD) {
      byte[] data = BoundedInput.read(in, name, Limit.FILE_BYTES, limits);
      first = new ByteArrayInputStream(data, 0, ZstdPolicy.lengthOfFrames(data));
    }
    this.member = Codecs.decompress(format, first);
  }

  /** Returns the content of a gzip file of any size. Closing it leaves {@code in} open. */
  public static InputStream gzip(InputStream in) throws IOException {
    return new Decompressed(Content.GZIP, new BufferedInputStream(in), "", Limits.defaults());
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    while (member != null && length > 0) {
      int count = member.read(buffer, offset, length);
      if (count >= 0) {
        return count;
      }
      close();
      member = hasNextMember() ? Codecs.decompress(format, in) : null;
    }
    return length == 0 ? 0 : -1;
  }

  private boolean hasNextMember() throws IOException {
    do {
      in.mark(MAGIC_BYTES);
    } while (in.read() == 0);
    in.reset();
    byte[] magic = in.readNBytes(MAGIC_BYTES);
    in.reset();
    if (magic.length > 0 && Content.of(magic) != format) {
      throw new ZipException("other data follows the compressed stream");
    }
    return magic.length > 0;
  }

  @Override
  public void close() throws IOException {
    if (member != null) {
      member.close();
      member = null;
    }
  }
}
