package io.github.aamatch.analyze.cache;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * All that comes of compiling one file.
 *
 * @param warnings of every kind, whether or not a run shows them
 * @param profiles the full names
 * @param policy what is put out, compressed if that was asked for
 */
public record CompiledFile(List<Notice> warnings, List<String> profiles, ByteBuffer policy) {
  /** A warning, with its position as it is printed. */
  public record Notice(String kind, String position, String message) {}

  public CompiledFile {
    warnings = List.copyOf(warnings);
    profiles = List.copyOf(profiles);
    policy = policy.asReadOnlyBuffer();
  }

  /** Returns a copy of the policy. */
  public byte[] bytes() {
    byte[] bytes = new byte[policy.remaining()];
    policy.get(policy.position(), bytes);
    return bytes;
  }
}
