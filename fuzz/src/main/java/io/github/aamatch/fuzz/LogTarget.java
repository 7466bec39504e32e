package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.core.Kernel;
import io.github.aamatch.lang.PolicyParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;

/** System logs. */
public final class LogTarget {
  private static final String POLICY =
      "profile service { owner /var/** rw, deny /etc/* wl, /bin/* Px, signal, ^hat { mount, } }";

  private static final Explainer EXPLAINER =
      Explainer.of(
          List.of(PolicyParser.create().parse("policy", POLICY)), Kernel.newest(), Harness.LIMITS);

  private LogTarget() {}

  /** Explains the input, and words each explanation. */
  public static void fuzzerTestOneInput(byte[] data) {
    for (LogEntry entry : unlessRefused(() -> explain(data)).orElse(List.of())) {
      String text = entry.request() + " " + entry.explanation();
      requireEqual(false, text.chars().anyMatch(c -> c < ' ' && c != '\n'), "output is escaped");
    }
  }

  private static List<LogEntry> explain(byte[] data) {
    try {
      return EXPLAINER.explainLog("input", new ByteArrayInputStream(data));
    } catch (IOException damagedGzip) {
      return List.of();
    }
  }
}
