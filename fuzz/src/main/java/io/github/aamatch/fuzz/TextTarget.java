package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.TextFiles;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.rules.ProfileSet;
import java.util.Optional;

/** Policy text. */
public final class TextTarget {
  private TextTarget() {}

  /** Parses the input, in which no include is found, and prints what is accepted. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    PolicyParser parser =
        PolicyParser.create()
            .withResolver((name, searched, limits) -> Optional.empty())
            .withLimits(Harness.LIMITS);
    unlessRefused(() -> parser.preprocess("input", text));
    unlessRefused(() -> parser.parse("input", text, warning -> {}))
        .flatMap(profiles -> unlessRefused(() -> PolicyPrinter.print(profiles)))
        .ifPresent(
            printed -> {
              ProfileSet again = parser.withLimits(Limits.defaults()).parse("printed", printed);
              requireEqual(printed, PolicyPrinter.print(again), "printed text reads back");
            });
  }
}
