package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.pack.CompiledPolicy;
import java.util.List;

/** Archives, compressed files and compressed policy. */
public final class ContainersTarget {
  private ContainersTarget() {}

  /** Unpacks the input down to its packed streams. */
  public static void fuzzerTestOneInput(byte[] data) {
    List<CompiledPolicy> files =
        unlessRefused(() -> CompiledPolicy.of("input", data, Harness.LIMITS).files())
            .orElse(List.of());
    for (CompiledPolicy file : files) {
      unlessRefused(file::toBytes);
    }
  }
}
