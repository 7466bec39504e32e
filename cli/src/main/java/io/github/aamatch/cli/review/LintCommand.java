package io.github.aamatch.cli.review;

import io.github.aamatch.analyze.Baseline;
import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.Linter;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.SensitiveOption;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.ExplanationReports;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.Sarif;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Find rules that do not do what they seem to and, with --security, what a task can reach.",
    footer = {
      "",
      "Exit status 1 if a finding fails the run or the text does not compile. Without --fail-on,"
          + " all fail but the kinds misleading-mount, bad-comment, strong-capability and most of"
          + " partly-cancelled. The"
          + " files are judged as if they, and no others, were loaded together.",
      "",
      "To silence one finding, put this behind or above its rule:",
      "  # aamatch: ignore KIND: REASON",
      "",
      "Examples:",
      "  aamatch lint /etc/apparmor.d",
      "  aamatch lint --security --write-baseline lint.baseline policy/",
      "  aamatch lint --security --baseline lint.baseline --fail-on warning policy/",
      "  aamatch lint --ignore missing-target --sarif web.profile > lint.sarif"
    })
public final class LintCommand extends Subcommand {
  private static final int CITATIONS_SHOWN = 4;
  private static final int PROFILES_SHOWN = 3;

  @Mixin PolicyOptions options;

  @Mixin SensitiveOption sensitive;

  @Option(names = "--json", description = "Report as JSON.")
  boolean json;

  @Option(names = "--sarif", description = "Report as SARIF 2.1.0.")
  boolean sarif;

  @Option(
      names = "--security",
      description =
          "Also find ways out of confinement, secrets in reach, dangerous capabilities, broad mounts and lax modes. Takes compiled policy too.")
  boolean security;

  @Option(
      names = "--fail-on",
      paramLabel = "LEVEL",
      description = "The least level that gives exit status 1: note, warning or error.")
  @Nullable String failOn;

  @Option(
      names = "--baseline",
      paramLabel = "FILE",
      description = "Report only what FILE does not hold.")
  @Nullable Path baseline;

  @Option(
      names = "--write-baseline",
      paramLabel = "FILE",
      description = "Accept all findings, and write them to FILE.")
  @Nullable Path newBaseline;

  @Option(
      names = "--no-silencing",
      description = "Let no comment silence a finding, as for policy from others.")
  boolean noSilencing;

  @Option(
      names = "--included-rules",
      description = "Judge the rules that profiles include as their own are judged.")
  boolean includedRules;

  @Option(
      names = "--ignore",
      paramLabel = "KIND",
      split = ",",
      description = "Leave out kinds of finding, such as no-effect or missing-target.")
  List<String> ignored = new ArrayList<>();

  @Parameters(
      arity = "1..*",
      paramLabel = "POLICY",
      description = "Policy text: a file, a directory or an archive.")
  List<Path> policies = new ArrayList<>();

  @Override
  public int statusOfBadPolicy() {
    return NO;
  }

  @Override
  public int run(Console console) throws IOException {
    checkOptions();
    Limits limits = limits();
    Set<Finding.Kind> kinds = EnumSet.allOf(Finding.Kind.class);
    kinds.removeIf(kind -> kind.isSecurity() && !security);
    Linter linter =
        Linter.create()
            .withLimits(limits)
            .withIncludedRules(includedRules)
            .withKinds(kinds)
            .withSilenced(true);
    Baseline known;
    try {
      linter = linter.withSensitivePaths(sensitive.get(limits));
      known = baseline == null ? Baseline.of(List.of()) : Baseline.read(baseline, limits);
    } catch (PolicyTextException e) {
      // A fault in these files is no verdict on the policy.
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    Map<String, Diagnostic> errors = new LinkedHashMap<>();
    List<Finding> all = new ArrayList<>();
    try {
      all.addAll(
          linter.lint(
              options
                  .read(policies, limits)
                  .skippingProblems(problem -> report(problem, errors, console))));
    } catch (PolicyTextException e) {
      report(e, errors, console);
    }
    all.removeIf(finding -> ignored.contains(Messages.word(finding.kind())));
    List<Finding> unsilenced =
        all.stream().filter(finding -> noSilencing || finding.silenced().isEmpty()).toList();
    if (newBaseline != null && errors.isEmpty()) {
      known = Baseline.of(unsilenced);
      console.write(newBaseline, Bytes.encode(known.toString()));
    } else if (newBaseline != null) {
      console.warn(newBaseline + " is not written, since some of the policy could not be examined");
    }
    List<Finding> findings = known.newAmong(unsilenced);
    int silenced = all.size() - unsilenced.size();
    int old = unsilenced.size() - findings.size();
    if (sarif) {
      Sarif.log(List.copyOf(errors.values()), findings).print(console.out);
    } else if (json) {
      Iterable<JsonObject> each =
          () ->
              Stream.concat(
                      errors.values().stream().map(ExplanationReports::finding),
                      findings.stream().map(ExplanationReports::finding))
                  .iterator();
      console.json(
          new JsonObject().put("findings", each).put("silenced", silenced).put("inBaseline", old));
    } else if (errors.isEmpty() || !findings.isEmpty()) {
      print(findings, console);
      if (silenced + old > 0) {
        console.line(
            "Not shown: " + old + " in the baseline, " + silenced + " silenced by comments.");
      }
    }
    return errors.isEmpty() && findings.stream().noneMatch(this::fails) ? YES : NO;
  }

  /**
   * Unless a level is named, only the kinds of {@link Linter#create} and of {@code --security}
   * fail, less strong-capability, which most daemons have. A removable rule counts as no-effect.
   */
  private boolean fails(Finding finding) {
    if (failOn != null) {
      return finding.level().compareTo(Finding.Level.valueOf(failOn.toUpperCase(Locale.ROOT))) >= 0;
    }
    return switch (finding.kind()) {
      case MISLEADING_MOUNT, BAD_COMMENT, STRONG_CAPABILITY -> false;
      case PARTLY_CANCELLED ->
          finding.isRemovable() && !ignored.contains(Messages.word(Finding.Kind.NO_EFFECT));
      default -> true;
    };
  }

  private static List<String> words(Enum<?>[] constants) {
    return Stream.of(constants).map(Messages::word).toList();
  }

  /** A fault in a file that many profiles include is reported once. */
  private static void report(
      PolicyTextException problem, Map<String, Diagnostic> errors, Console console) {
    for (Diagnostic error : problem.diagnostics()) {
      if (errors.putIfAbsent(error.position() + error.message(), error) == null) {
        console.err.print(error + "\n");
      }
    }
  }

  private void checkOptions() {
    if (json && sarif) {
      throw new IllegalArgumentException("give --json or --sarif, not both");
    }
    if (baseline != null && newBaseline != null) {
      throw new IllegalArgumentException("give --baseline or --write-baseline, not both");
    }
    if (failOn != null && !words(Finding.Level.values()).contains(failOn)) {
      throw new IllegalArgumentException("--fail-on: " + failOn + " is not note, warning or error");
    }
    List<String> kinds = words(Finding.Kind.values());
    for (String kind : ignored) {
      if (!kinds.contains(kind)) {
        throw new IllegalArgumentException("--ignore: " + kind + " is not one of " + kinds);
      }
    }
  }

  private static void print(List<Finding> findings, Console console) {
    Map<Finding.Kind, Integer> counts = new EnumMap<>(Finding.Kind.class);
    for (Finding finding : findings) {
      counts.merge(finding.kind(), 1, Integer::sum);
      print(finding, console);
    }
    StringJoiner total = new StringJoiner(", ", "Findings: ", "").setEmptyValue("No findings.");
    counts.forEach((kind, count) -> total.add(count + " " + Messages.word(kind)));
    console.line(total.toString());
  }

  private static void print(Finding finding, Console console) {
    String kind = Messages.word(finding.kind());
    String place = finding.origin().map(origin -> origin.position() + ": ").orElse("");
    console.line(Bytes.printable(place + kind + ": " + finding.message()));
    console.line(Bytes.printable("    " + finding.text()));
    List<String> profiles = finding.profiles().stream().map(String::valueOf).toList();
    if (profiles.size() > 1 && finding.kind() != Finding.Kind.ATTACHMENT_TIE) {
      console.line(Bytes.printable("  in " + Messages.firstFew(profiles, PROFILES_SHOWN, ", ")));
    }
    for (Finding.Example example : finding.examples()) {
      console.line("  example: " + example);
    }
    print(finding.citations(), rule -> verb(rule.role()), console);
    print(finding.sameCause(), rule -> "likewise", console);
    console.line("");
  }

  private static void print(
      List<Citation> rules, Function<Citation, String> verb, Console console) {
    Set<String> citations = new LinkedHashSet<>();
    for (Citation rule : rules) {
      String at = rule.origin().map(origin -> " at " + origin.position()).orElse("");
      citations.add(Bytes.printable("  " + verb.apply(rule) + at + ":  " + rule.text()));
    }
    citations.stream().limit(CITATIONS_SHOWN).forEach(console::line);
    if (citations.size() > CITATIONS_SHOWN) {
      console.line("  and " + (citations.size() - CITATIONS_SHOWN) + " more rules");
    }
  }

  private static String verb(Citation.Role role) {
    return switch (role) {
      case DENIED -> "denied";
      case GRANTED -> "granted";
      case ATTACHED -> "profile";
      default -> "overridden";
    };
  }
}
