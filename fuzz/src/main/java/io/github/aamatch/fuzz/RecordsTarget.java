package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Expectations;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.manifest.Manifest;
import io.github.aamatch.lang.manifest.Templates;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.SecurityContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;

/** The small formats: features, labels, contexts, requests, expectations and manifests. */
public final class RecordsTarget {
  private RecordsTarget() {}

  /** Gives the input to each reader. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    unlessRefused(() -> Kernel.parse("input", text));
    unlessRefused(() -> Expectations.parse("input", text));
    unlessIllegal(() -> Label.parse(text));
    unlessIllegal(() -> SecurityContext.parse(text));
    unlessIllegal(() -> Request.parse(text).toString());
    unlessRefused(() -> SecurityContext.decode(data))
        .ifPresent(
            contexts ->
                requireEqual(
                    contexts.size(),
                    SecurityContext.decode(SecurityContext.encode(contexts)).size(),
                    "encoded contexts decode"));
    unlessRefused(() -> profilesOf(Manifest.parse("input", text, Harness.LIMITS)));
  }

  private static List<?> profilesOf(Manifest manifest) {
    try {
      manifest.review(Templates.builtIn());
      return manifest.toRules(Templates.builtIn(), Harness.parser()).profiles();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Readers of a single argument document that they refuse with IllegalArgumentException. */
  private static void unlessIllegal(Supplier<?> reader) {
    try {
      unlessRefused(reader);
    } catch (IllegalArgumentException refusal) {
      if (!refusal.getStackTrace()[0].getClassName().startsWith("io.github.aamatch.")) {
        throw refusal; // not ours, so it does not say what is wrong with the input
      }
    }
  }
}
