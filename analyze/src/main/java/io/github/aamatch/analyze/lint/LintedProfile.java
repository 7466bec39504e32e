package io.github.aamatch.analyze.lint;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Citation.Role;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.explain.Citations;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.pack.compile.LoweredProfile;
import io.github.aamatch.pack.compile.QualifiedProfile;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A profile that is being linted: which of its rules are checked, and the findings so far. */
final class LintedProfile {
  /** One rule as it was written, with the copies that aliases make of it. Equal only to itself. */
  static final class WrittenRule {
    final Statement statement;

    private WrittenRule(Statement statement) {
      this.statement = statement;
    }
  }

  final LoadedFile file;
  final ProfileName name;
  final LoweredProfile rules;
  WorkBudget work;
  final Limits limits;
  final Kernel kernel;
  final ProfileTree tree;
  final List<Occurrence> findings = new ArrayList<>();

  /** The rules to be checked, in the order of the text. */
  final List<WrittenRule> checked = new ArrayList<>();

  /** Those that have no effect, which count as deleted while the rest are checked. */
  final Set<WrittenRule> deleted = new HashSet<>();

  /** How many includes deep a rule may lie and still be checked. */
  private final int checkedDepth;

  private final Map<SourcePosition, WrittenRule> byPosition = new HashMap<>();
  private final IdentityHashMap<Statement, WrittenRule> builtInCode = new IdentityHashMap<>();

  /** Without a position, what an alias makes of a rule can be told only by its value. */
  private final Map<Statement, WrittenRule> aliasCopies = new HashMap<>();

  LintedProfile(LoadedFile file, ProfileName name, boolean withIncludes) {
    TextPolicy policy = requireNonNull(file.text);
    this.file = file;
    this.name = name;
    this.rules = policy.rules(name);
    this.checkedDepth = withIncludes ? Integer.MAX_VALUE : depthOfOutermost(rules.member());
    this.limits = policy.decider().limits();
    this.kernel = policy.decider().kernel();
    this.tree = policy.decider().tree();
    this.work = WorkBudget.forAnalysis(limits, toString());
    for (Statement statement : profile().statements()) {
      Origin origin = statement.origin().orElse(null);
      if (isChecked(origin) && (origin == null || !byPosition.containsKey(origin.position()))) {
        WrittenRule written = new WrittenRule(statement);
        checked.add(written);
        if (origin == null) {
          builtInCode.put(statement, written);
          List<Statement> forms = policy.fileOf(name).applyAliases(List.of(statement));
          forms.subList(1, forms.size()).forEach(copy -> aliasCopies.putIfAbsent(copy, written));
        } else {
          byPosition.put(origin.position(), written);
        }
      }
    }
  }

  /** A child profile that an abstraction brings along is as shared as the abstraction's rules. */
  private static int depthOfOutermost(QualifiedProfile member) {
    QualifiedProfile outermost = member;
    while (outermost.parent() != null) {
      outermost = outermost.parent();
    }
    Optional<Origin> head = outermost.profile().origin();
    return head.isEmpty() ? 0 : head.get().position().includedFrom().size();
  }

  /**
   * Returns deny rules first: of {@code /a r} and {@code deny /a r}, the deny rule must be checked
   * while the other still counts. Otherwise last to first, so that of equal rules the first stays.
   */
  List<WrittenRule> inCheckingOrder() {
    List<WrittenRule> ordered = new ArrayList<>(checked);
    Collections.reverse(ordered);
    ordered.sort(Comparator.comparing(rule -> rule.statement.effect() != Statement.Effect.DENY));
    return ordered;
  }

  /** Starts a new count of work, for a check that must not depend on what the others left. */
  LintedProfile withFreshBudget() {
    work = WorkBudget.forAnalysis(limits, toString());
    return this;
  }

  Profile profile() {
    return rules.member().profile();
  }

  /** Included rules are checked only on request, since other profiles may need them. */
  boolean isChecked(@Nullable Origin origin) {
    return origin == null || origin.position().includedFrom().size() <= checkedDepth;
  }

  /** Returns the rule that a statement stands for, if that is checked. */
  @Nullable WrittenRule written(@Nullable Statement statement) {
    if (statement == null) {
      return null;
    }
    Optional<Origin> origin = statement.origin();
    if (origin.isEmpty()) {
      return builtInCode.getOrDefault(statement, aliasCopies.get(statement));
    }
    // Most rules are included, and the hash of a position takes in its whole chain of includes.
    return isChecked(origin.get()) ? byPosition.get(origin.get().position()) : null;
  }

  /** Decides a request of a task in this profile. */
  ExplainedDecision decide(Question question) {
    return file.explain(name, question, work);
  }

  /** Compiles a profile of this name and abi that allows one rule. */
  CompiledProfile compileAlone(Rule rule) {
    return file.compileAlone(name, rule);
  }

  Citation cite(WrittenRule rule) {
    return Citations.of(Role.GRANTED, name, rule.statement, List.of(), "");
  }

  /** Returns an occurrence at a rule, with a request that shows it if there is one. */
  Occurrence occurrence(
      Finding.Kind kind, WrittenRule rule, String message, @Nullable ExplainedDecision example) {
    return Occurrence.of(
        kind, cite(rule), message, example == null ? List.of() : List.of(example), List.of());
  }

  void report(
      Finding.Kind kind, WrittenRule rule, String message, @Nullable ExplainedDecision example) {
    findings.add(occurrence(kind, rule, message, example));
  }

  /** Reports a rule that decides nothing. It can go, unless the profile would then gain lock. */
  void reportRemovable(
      Finding.Kind kind, WrittenRule rule, String message, @Nullable ExplainedDecision example) {
    if (isLastFileRule(rule) && grantsLockWithoutFileRules()) {
      report(kind, rule, message + "; but a profile with no file rule may lock any file", example);
    } else {
      findings.add(occurrence(kind, rule, message, example).asRemovable());
    }
  }

  private boolean isLastFileRule(WrittenRule rule) {
    return rules.files().stream().allMatch(entry -> deleted.contains(written(entry.source())))
        && rules.files().stream().anyMatch(entry -> rule.equals(written(entry.source())));
  }

  private boolean grantsLockWithoutFileRules() {
    PermsAutomaton files = new ProfileAutomata(compileAlone(CapabilityRule.of()), work).files();
    return (files.perms(files.walk(files.start(), "/a"), false).allow() & Access.LOCK) != 0;
  }

  /**
   * Returns the findings, each with the rule that causes it: of the rules that decide its example
   * and that stay, the one that does so for most findings of the kind.
   */
  List<Occurrence> withCauses() {
    Set<String> gone = new HashSet<>();
    deleted.forEach(rule -> gone.add(Citations.place(cite(rule))));
    Map<List<?>, Integer> counts = new HashMap<>();
    for (Occurrence one : findings) {
      causes(one, gone)
          .map(Citations::place)
          .distinct()
          .forEach(place -> counts.merge(List.of(one.kind(), place), 1, Integer::sum));
    }
    List<Occurrence> all = new ArrayList<>();
    for (Occurrence one : findings) {
      all.add(
          causes(one, gone)
              .max(
                  Comparator.comparing(
                      rule ->
                          requireNonNull(counts.get(List.of(one.kind(), Citations.place(rule))))))
              .map(
                  rule ->
                      one.causedBy(new Occurrence.Cause(name + " " + Citations.place(rule), rule)))
              .orElse(one));
    }
    return all;
  }

  private static Stream<Citation> causes(Occurrence one, Set<String> gone) {
    Set<Role> roles =
        switch (one.kind()) {
          case NO_EFFECT -> Set.of(Role.GRANTED, Role.DENIED);
          case CANCELLED, PARTLY_CANCELLED -> Set.of(Role.DENIED);
          case WRITABLE_AND_EXECUTABLE -> Set.of(Role.GRANTED);
          default -> Set.of();
        };
    return one.related().stream()
        .filter(rule -> roles.contains(rule.role()) && !gone.contains(Citations.place(rule)));
  }

  @Override
  public String toString() {
    return profile().origin().map(head -> head.position() + ": ").orElse("") + "profile " + name;
  }
}
