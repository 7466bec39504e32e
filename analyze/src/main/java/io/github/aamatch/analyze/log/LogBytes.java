package io.github.aamatch.analyze.log;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.pack.input.Decompressed;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;

/** Undoes, as a stream, the ways in which a log is saved: gzip and UTF-16. */
final class LogBytes {
  private static final int CHUNK = 1 << 16;

  private LogBytes() {}

  /**
   * Returns the log in UTF-8, or in its own bytes. Closing the result leaves {@code saved} open.
   */
  static InputStream open(InputStream saved) throws IOException {
    PushbackInputStream in =
        new PushbackInputStream(saved, 4) {
          @Override
          public void close() {}
        };
    byte[] head = peek(in);
    if (head.length >= 2 && head[0] == 0x1f && head[1] == (byte) 0x8b) {
      in = new PushbackInputStream(Decompressed.gzip(in), 4);
      head = peek(in);
    }
    if (TextFiles.isUtf16(head, 0) || TextFiles.isUtf16(head, 1)) {
      return utf8(new InputStreamReader(in, TextFiles.isUtf16(head, 0) ? UTF_16LE : UTF_16BE));
    }
    return in;
  }

  private static byte[] peek(PushbackInputStream in) throws IOException {
    byte[] head = in.readNBytes(4);
    in.unread(head);
    return head;
  }

  private static InputStream utf8(Reader text) {
    return new InputStream() {
      private final char[] chars = new char[CHUNK];
      private ByteBuffer bytes = ByteBuffer.allocate(0);

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int from, int length) throws IOException {
        if (!bytes.hasRemaining()) {
          int count = text.read(chars);
          if (count < 0) {
            return -1;
          }
          bytes = UTF_8.encode(CharBuffer.wrap(chars, 0, count));
        }
        int count = Math.min(length, bytes.remaining());
        bytes.get(into, from, count);
        return count;
      }

      @Override
      public void close() throws IOException {
        text.close();
      }
    };
  }
}
