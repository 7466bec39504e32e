package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.unlessIllegal;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.kernel.Kernel;

/** What describes a kernel: its feature tree, or its name or release. */
public final class FeaturesTarget {

  private FeaturesTarget() {}

  /** Reads the input as either. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    unlessRefused(() -> Kernel.parse("input", text)).ifPresent(FeaturesTarget::readBack);
    unlessIllegal(() -> TargetSystem.named(text).kernel())
        .ifPresent(kernel -> require(Kernel.names().contains(kernel.follows()), "a name is known"));
  }

  private static void readBack(Kernel kernel) {
    Kernel again = Kernel.parse("printed", FeatureTrees.print(kernel.features()));
    require(kernel.features().keySet().stream().allMatch(again::has), "printed features read back");
  }
}
