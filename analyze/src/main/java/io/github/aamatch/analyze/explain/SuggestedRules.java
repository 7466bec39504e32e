package io.github.aamatch.analyze.explain;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.compat.ParserRelease;
import io.github.aamatch.analyze.compat.SystemModel;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Answer.Refusal;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.compile.LoweredRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rules that make a refused request go ahead, each proved by compiling it and asking again.
 *
 * @param additions none if no rules do
 * @param lastRefusal where the search ended, if it failed
 * @param denials look-ups along the way that a deny rule decides
 */
record SuggestedRules(
    List<AddedRule> additions,
    SuggestionCheck.@Nullable Result lastRefusal,
    List<RuleLookup> denials) {
  /** Enough for both sides of a request between two stacks. */
  private static final int MOST_RULES = 32;

  private static final int HIGHEST_PRIORITY = 1000;

  /** Adds a rule for each profile that refuses in turn: in {@code a//&b}, first a and then b. */
  static SuggestedRules find(
      TextPolicy policy, SuggestionCheck check, Question question, SuggestionCheck.Result refused) {
    List<AddedRule> additions = new ArrayList<>();
    List<RuleLookup> denials = new ArrayList<>();
    check.keepMatchingRules(refused.lookups());
    SuggestionCheck.Result current = refused;
    while (current.answer().refusal() != null) {
      SuggestionCheck.Result next =
          additions.size() < MOST_RULES
              ? addRule(policy, check, question, current, additions, denials)
              : null;
      if (next == null) {
        return new SuggestedRules(List.of(), current, denials);
      }
      current = next;
    }
    return new SuggestedRules(additions, null, denials);
  }

  /** Adds one rule that gets further, and returns the answer with it; null if there is none. */
  private static SuggestionCheck.@Nullable Result addRule(
      TextPolicy policy,
      SuggestionCheck check,
      Question question,
      SuggestionCheck.Result current,
      List<AddedRule> additions,
      List<RuleLookup> denials) {
    Refusal refusal = requireNonNull(current.answer().refusal());
    if (!policy.defines(refusal.profile())) {
      return null;
    }
    List<RuleLookup> failures = new ArrayList<>();
    for (RuleLookup lookup : DecidingRules.failures(current.answer(), current.lookups())) {
      // Look-ups replay the written rules, so they still fail where an addition has helped.
      List<String> missing = lookup.names(lookup.missing());
      if (question instanceof Question.Socket
          ? SocketSuggester.fails(lookup, current.answer())
          : missing.containsAll(refusal.missing())) {
        failures.add(lookup);
      }
    }
    SourcePosition head =
        policy
            .rules(refusal.profile())
            .member()
            .profile()
            .origin()
            .map(Origin::position)
            .orElse(null);
    for (Statement rule : candidates(question, refusal, failures)) {
      AddedRule addition = new AddedRule(refusal.profile(), head, rule);
      if (additions.contains(addition) || !suits(rule, policy.decider().kernel())) {
        continue;
      }
      additions.add(addition);
      SuggestionCheck.Result next = decideWith(check, additions);
      if (next != null) {
        next.lookups().stream().filter(lookup -> lookup.denied() != 0).forEach(denials::add);
        // A profile can refuse a socket more than once: at each end, or for each peer in a stack.
        boolean helped =
            question instanceof Question.Socket
                && !failures.isEmpty()
                && !SocketSuggester.fails(failures.get(0), next.answer());
        if (helped || !stillRefuses(refusal, next.answer().refusal())) {
          return next;
        }
      }
      additions.remove(additions.size() - 1);
    }
    return null;
  }

  /**
   * Tells whether a rule has only what the kernel enforces, and what the compiler reads that a
   * known system ships with it.
   */
  private static boolean suits(Statement statement, Kernel kernel) {
    if (statement.rule() instanceof NetworkRule rule
        && !rule.permissions().isEmpty()
        && !kernel.has("network_v8/af_inet")) {
      return false;
    }
    return statement.priority() == 0
        || SystemModel.KNOWN.stream()
            .noneMatch(
                system ->
                    system.kernel().follows().equals(kernel.follows())
                        && system.release().compareTo(ParserRelease.V4_1) < 0);
  }

  private static boolean stillRefuses(Refusal before, @Nullable Refusal after) {
    return after != null
        && after.profile().equals(before.profile())
        && !Collections.disjoint(after.missing(), before.missing());
  }

  private static SuggestionCheck.@Nullable Result decideWith(
      SuggestionCheck check, List<AddedRule> additions) {
    try {
      return check.with(additions);
    } catch (PolicyTextException e) {
      return null;
    }
  }

  /** Returns plain rules first, and then the same at a priority above every rule that matches. */
  private static List<Statement> candidates(
      Question question, Refusal refusal, List<RuleLookup> failures) {
    int priority = 1;
    for (RuleLookup failure : failures) {
      for (LoweredRule entry : failure.matches) {
        priority = Math.max(priority, requireNonNull(entry.source()).priority() + 1);
      }
    }
    List<Statement> candidates = new ArrayList<>();
    try {
      List<Rule> rules = RuleSuggester.of(question, refusal, failures);
      rules.forEach(rule -> candidates.add(Statement.allow(rule)));
      for (Rule rule : rules) {
        candidates.add(Statement.allow(rule).withPriority(Math.min(priority, HIGHEST_PRIORITY)));
      }
      return candidates;
    } catch (IllegalArgumentException e) {
      // The rule model refuses what policy cannot say, such as a capability with a priority.
      return candidates;
    }
  }
}
