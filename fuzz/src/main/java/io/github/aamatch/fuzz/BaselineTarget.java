package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Baseline;
import io.github.aamatch.core.internal.Bytes;
import java.nio.file.Path;

/** Baselines of {@code lint}. */
public final class BaselineTarget {

  private BaselineTarget() {}

  /** Reads the input, and writes what is accepted. */
  public static void fuzzerTestOneInput(byte[] data) {
    unlessRefused(() -> Baseline.read(Harness.asFile(data), Harness.LIMITS).toString())
        .ifPresent(BaselineTarget::readBack);
  }

  private static void readBack(String written) {
    Path file = Harness.asFile(Bytes.encode(written));
    requireEqual(
        written,
        unlessRefused(() -> Baseline.read(file).toString()).orElse("refused"),
        "a written baseline reads back");
  }
}
