package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.lang.manifest.Manifest;
import io.github.aamatch.lang.manifest.Templates;
import java.io.IOException;
import java.util.List;

/** Manifests of an application's permissions. */
public final class ManifestTarget {

  private ManifestTarget() {}

  /** Reads the input, and makes profiles of what is accepted. */
  public static void fuzzerTestOneInput(byte[] data) {
    unlessRefused(
        () -> profilesOf(Manifest.parse("input", TextFiles.decode(data), Harness.LIMITS)));
  }

  private static List<?> profilesOf(Manifest manifest) throws IOException {
    manifest.review(Templates.builtIn());
    return manifest.toRules(Templates.builtIn(), Harness.parser()).profiles();
  }
}
