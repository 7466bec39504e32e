package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;

/** Policy text, through the printer and the compiler. */
public final class TextTarget {
  private TextTarget() {}

  /** Parses the input, then prints and compiles what is accepted. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    unlessRefused(() -> Harness.parser().preprocess("input", text));
    unlessRefused(() -> Harness.parser().parse("input", text, warning -> {}))
        .ifPresent(
            profiles -> {
              unlessRefused(() -> PolicyPrinter.print(profiles)).ifPresent(TextTarget::readBack);
              compile(profiles, Harness.KERNELS.get(data.length % Harness.KERNELS.size()));
            });
  }

  private static void readBack(String printed) {
    ProfileSet again = Harness.parser().withLimits(Limits.defaults()).parse("printed", printed);
    requireEqual(printed, PolicyPrinter.print(again), "printed text reads back");
  }

  /** The compiler verifies its own output. */
  private static void compile(ProfileSet profiles, Kernel kernel) {
    unlessRefused(
        () ->
            PolicyCompiler.create()
                .withKernel(kernel)
                .withLimits(Harness.LIMITS)
                .compile(profiles));
  }
}
