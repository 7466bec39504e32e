package io.github.aamatch.analyze.cache;

import io.github.aamatch.core.internal.Bytes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** SHA-256 over a sequence of strings. Each has its length, so "a", "bc" is not "ab", "c". */
final class Digest {
  private final MessageDigest sha;

  Digest() {
    try {
      sha = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  Digest add(String text) {
    byte[] bytes = Bytes.encode(text);
    sha.update(ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
    sha.update(bytes);
    return this;
  }

  /** Ends the sequence, and returns 64 hexadecimal digits. */
  String finish() {
    return HexFormat.of().formatHex(sha.digest());
  }
}
