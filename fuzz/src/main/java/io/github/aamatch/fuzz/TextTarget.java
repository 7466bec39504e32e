package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.aamatch.analyze.Baseline;
import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.Linter;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Policy text, through the printer, the compiler, {@code lint} and {@code compat}. */
public final class TextTarget {
  /** What follows parsing costs far more, so only one length in so many gets each stage. */
  private static final int COSTLY_LENGTHS = 7;

  private TextTarget() {}

  /** Parses the input, and prints what is accepted. Some of that goes further. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    unlessRefused(() -> Harness.parser().preprocess("input", text));
    unlessRefused(() -> Harness.parser().parse("input", text, warning -> {}))
        .ifPresent(
            profiles -> {
              unlessRefused(() -> PolicyPrinter.print(profiles)).ifPresent(TextTarget::readBack);
              Kernel kernel = Harness.pick(Harness.KERNELS, data);
              switch (data.length % COSTLY_LENGTHS) {
                case 0 -> compile(profiles, kernel);
                case 1 -> lint(profiles, kernel);
                case 2 -> compare(data);
                default -> {}
              }
            });
  }

  private static void lint(ProfileSet profiles, Kernel kernel) {
    Linter linter = Linter.create().withKernel(kernel).withLimits(Harness.LIMITS);
    List<Finding> findings = unlessRefused(() -> linter.lint(profiles)).orElse(List.of());
    Path file = Harness.asFile(Bytes.encode(Baseline.of(findings).toString()));
    requireEqual(
        Optional.of(List.of()),
        unlessRefused(() -> Baseline.read(file).newAmong(findings)),
        "a saved baseline holds its findings");
  }

  private static void compare(byte[] data) {
    byte[] tree = Archives.tar(Map.of("policy", new String(data, ISO_8859_1)));
    unlessRefused(
            () -> Compatibility.check(Harness.READER.read("input", tree), TargetSystem.known()))
        .ifPresent(result -> result.findings().forEach(Harness::requirePrintable));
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
