package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.lint.LintSource;
import io.github.aamatch.analyze.lint.PolicyWalk;
import io.github.aamatch.analyze.report.ProfileFacts;
import io.github.aamatch.analyze.report.RankedProfile;
import io.github.aamatch.analyze.report.ReportPage;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An audit of a policy as one web page that needs no network: the profiles ranked by what they can
 * reach, every {@link Finding}, and each profile's rules and transitions. Immutable.
 *
 * <pre>{@code
 * PolicyInput input = PolicyReader.create().read(Path.of("/etc/apparmor.d"));
 * Files.writeString(Path.of("report.html"), HtmlReport.of(input, SensitivePaths.standard()).toHtml());
 * }</pre>
 *
 * <p>Files are examined side by side, and let go one by one. One that is broken is left out, and
 * named among the {@link #notices}. The rules of compiled policy are shown decompiled.
 */
public final class HtmlReport {
  private final PolicyInput input;
  private final Linter linter;
  private final ReportPage page;

  private HtmlReport(PolicyInput input, Linter linter, ReportPage page) {
    this.input = input;
    this.linter = linter;
    this.page = page;
  }

  /**
   * Examines a policy, within its reader's limits.
   *
   * @throws io.github.aamatch.core.PolicyException if none of it can be examined
   */
  public static HtmlReport of(PolicyInput policy, SensitivePaths sensitive) {
    List<String> notices = Collections.synchronizedList(new ArrayList<>());
    PolicyInput input = noting(policy, notices);
    Linter linter =
        Linter.create()
            .withLimits(input.limits())
            .withKinds(EnumSet.allOf(Finding.Kind.class))
            .withSensitivePaths(sensitive)
            .withSilenced(true);
    ProfileFacts.Gatherer facts = new ProfileFacts.Gatherer();
    List<Finding> findings = linter.lint(input, input.isText() ? facts::add : file -> {});
    if (!input.isText()) {
      List<LintSource> texts =
          Workers.map(input.sources(), (source, threads) -> asText(source, input, notices));
      PolicyWalk walk = new PolicyWalk(texts, input.kernel(), input.limits());
      walk.map(
          file -> {
            facts.add(file);
            return file.profiles;
          });
      walk.failures()
          .forEach(
              failure ->
                  notices.add(
                      "no rules are shown for " + failure.diagnostics().get(0).position().file()));
    }
    List<String> all =
        Stream.concat(notices.stream().sorted().distinct(), input.warnings().stream()).toList();
    ReportPage page =
        new ReportPage(
            input.toString(),
            input.kernel(),
            all,
            RankedProfile.of(facts.all(), findings),
            List.copyOf(findings),
            null);
    return new HtmlReport(input, linter, page);
  }

  private static PolicyInput noting(PolicyInput policy, List<String> notices) {
    return policy.skippingProblems(
        problem -> {
          Diagnostic first = problem.diagnostics().get(0);
          notices.add("reported despite " + first.position() + ": " + first.message());
        });
  }

  private static LintSource asText(PolicySource source, PolicyInput input, List<String> notices) {
    if (source.isText()) {
      return LintSource.of(source, source.heads());
    } else if (source.profiles().isEmpty()) {
      return LintSource.of(ProfileSet.of());
    }
    Decompilation result =
        Decompilation.of(source.compile(PolicyCompiler.create()), input.limits());
    result
        .inexactParts()
        .forEach(part -> notices.add(source + ": the rules shown are not exact: " + part));
    String text = result.text();
    PolicyParser parser = PolicyParser.create().withLimits(input.limits());
    return LintSource.of(() -> parser.parse(source + " (decompiled)", text));
  }

  /**
   * Returns a report that leads with what this policy allows and {@code old} did not, and with the
   * findings that are new.
   */
  public HtmlReport against(PolicyInput old) {
    List<String> notices = Collections.synchronizedList(new ArrayList<>());
    PolicyInput before = noting(old, notices);
    List<Finding> known = linter.withKernel(input.kernel()).lint(before);
    List<Finding> fresh;
    if (before.isText() == input.isText()) {
      fresh = Baseline.of(known).newAmong(findings());
    } else {
      // Compiled policy has no rules to compare findings by.
      Set<List<?>> had = new HashSet<>();
      known.forEach(one -> one.profiles().forEach(name -> had.add(List.of(one.kind(), name))));
      fresh =
          findings().stream()
              .filter(
                  one ->
                      one.kind().isSecurity()
                          && !one.profiles().stream()
                              .allMatch(name -> had.contains(List.of(one.kind(), name))))
              .toList();
    }
    ReportPage.Gains gains =
        new ReportPage.Gains(old.toString(), TreeGains.between(before, input, notices::add), fresh);
    List<String> all =
        Stream.concat(notices.stream().sorted(), notices().stream()).distinct().toList();
    return new HtmlReport(
        input,
        linter,
        new ReportPage(page.input(), page.kernel(), all, page.profiles(), findings(), gains));
  }

  /** Returns the profiles by what they can reach, most first. The order may change in a release. */
  public List<ProfileName> ranking() {
    return page.profiles().stream().map(one -> one.facts().name()).toList();
  }

  /** Returns the findings of every kind, also those that a comment silences. */
  public List<Finding> findings() {
    return page.findings();
  }

  /** Returns what the page leaves out or cannot show exactly, not escaped. */
  public List<String> notices() {
    return page.notices();
  }

  /** Returns the page, to be saved as UTF-8. Its layout may change in any release. */
  public String toHtml() {
    return page.toHtml();
  }
}
