package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.LearnedPolicy;
import io.github.aamatch.analyze.Learner;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.analyze.log.LogReader;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.ProfileSet;
import java.io.ByteArrayInputStream;
import java.util.List;

/** Logs in all their forms, through {@code explain} and {@code learn}. */
public final class LogsTarget {
  private static final ProfileSet POLICY =
      Harness.parser()
          .parse(
              "policy",
              "profile service { /etc/* r, deny /etc/shadow r, signal send, ^upload {} }");
  private static final List<Explainer> EXPLAINERS =
      Harness.KERNELS.stream()
          .map(kernel -> Explainer.of(List.of(POLICY), kernel, Harness.LIMITS))
          .toList();
  private static final Learner LEARNER =
      Learner.create().withLimits(Harness.LIMITS).withBaseDirectory(Harness.NO_DIRECTORY);

  /** Explaining and learning compile policy, so only one length in so many gets each. */
  private static final int COSTLY_LENGTHS = 16;

  private LogsTarget() {}

  /** Reads the input as a log. Some inputs are also explained, or have profiles learned. */
  public static void fuzzerTestOneInput(byte[] data) {
    List<LogGroup> log =
        unlessRefused(() -> LogReader.read("input", new ByteArrayInputStream(data), Harness.LIMITS))
            .orElse(List.of());
    for (LogGroup group : log) {
      if (group.question != null) {
        String request = QuestionPrinter.print(group.question);
        requireEqual(request, Request.parse(request).toString(), "a logged request can be typed");
      }
    }
    Kernel kernel = Harness.pick(Harness.KERNELS, data);
    switch (log.isEmpty() ? -1 : data.length % COSTLY_LENGTHS) {
      case 0 -> learn(LEARNER.withKernel(kernel), data);
      case 1 -> explain(Explainer.withoutPolicy(kernel, Harness.LIMITS), data);
      case 2 -> explain(Harness.pick(EXPLAINERS, data), data);
      default -> {}
    }
  }

  private static void explain(Explainer explainer, byte[] data) {
    unlessRefused(() -> explainer.explainLog("input", new ByteArrayInputStream(data)))
        .ifPresent(entries -> entries.forEach(LogsTarget::check));
  }

  private static void learn(Learner learner, byte[] data) {
    unlessRefused(() -> learner.start("input", new ByteArrayInputStream(data)))
        .ifPresent(LogsTarget::check);
  }

  private static void check(LogEntry entry) {
    entry.explanation().ifPresent(Harness::requirePrintable);
    require(
        entry.explanation().isPresent()
            ? entry.request().isPresent() && entry.label().isPresent()
            : !entry.problem().orElseThrow().isBlank(),
        "an entry is a request with its explanation, or says why not");
  }

  private static void check(LearnedPolicy learned) {
    String text = learned.toString();
    ProfileSet profiles = Harness.parser().parse("learned", text);
    requireEqual(
        learned.isChanged(), !profiles.profiles().isEmpty(), "what is learned is policy text");
  }
}
