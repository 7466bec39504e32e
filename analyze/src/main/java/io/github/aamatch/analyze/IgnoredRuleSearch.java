package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.Outliner;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.compile.Warning;
import io.github.aamatch.rules.ProfileSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds the first rule of each kind that a kernel ignores, file by file. Not thread-safe. */
final class IgnoredRuleSearch {
  private final Kernel kernel;
  private final Limits limits;
  private final Outliner outliner;
  private final Map<String, Diagnostic> byMessage = new LinkedHashMap<>();

  IgnoredRuleSearch(Kernel kernel, Limits limits) {
    this.kernel = kernel;
    this.limits = limits;
    this.outliner = new Outliner(kernel, limits);
  }

  /** Returns {@link PolicyInput#ignoredRules}. */
  static List<Diagnostic> in(PolicyInput input) {
    Kernel kernel = EveryRule.appliesTo(input) ? EveryRule.KERNEL : input.kernel();
    IgnoredRuleSearch search = new IgnoredRuleSearch(kernel, input.limits());
    search.addAll(input);
    if (!KernelBehaviour.PROMPTS.holdsOn(kernel)) {
      String message = "prompt denies: the kernel asks no agent";
      EveryRule.firstPrompt(input)
          .ifPresent(
              at ->
                  search.byMessage.put(message, new Diagnostic(at.position(), message, at.text())));
    }
    return search.found();
  }

  /**
   * Looks through an input's text.
   *
   * @throws PolicyTextException if the rules of a file, other than its file rules, do not compile
   */
  void addAll(PolicyInput input) {
    for (TextSource source : input.texts()) {
      source.withRules(rules -> add(source, rules));
    }
  }

  /**
   * Takes a file, and tells whether it had a new kind of rule.
   *
   * @param rules its {@link TextSource#sharedRules}, or those that no earlier file had
   */
  boolean add(PolicySource source, ProfileSet rules) {
    boolean fresh =
        ignoredIn(rules, source, outliner).stream()
            .anyMatch(rule -> !byMessage.containsKey(rule.message()));
    if (fresh) {
      // Only the file's own rules have the includes that led to them.
      ignoredIn(source.rules().orElseThrow(), source, new Outliner(kernel, limits))
          .forEach(rule -> byMessage.putIfAbsent(rule.message(), rule));
    }
    return fresh;
  }

  private static List<Diagnostic> ignoredIn(ProfileSet rules, PolicySource source, Outliner with) {
    return with.warnings(EveryRule.withoutFiles(rules), source.isForcedComplain()).stream()
        .filter(IgnoredRuleSearch::isIgnored)
        .map(Warning::diagnostic)
        .toList();
  }

  /** Of the rules that are downgraded, some lose a condition, and others only change their form. */
  private static boolean isIgnored(Warning warning) {
    return warning.kind().equals("rule-not-enforced")
        || (warning.kind().equals("rule-downgraded")
            && warning.diagnostic().message().contains("lacks the feature"));
  }

  List<Diagnostic> found() {
    return List.copyOf(byMessage.values());
  }
}
