package io.github.aamatch.analyze.explain;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.match.decide.Answer.Objection;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.compile.Entry;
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
 * @param obstacle where the search ended, if it failed
 * @param denials look-ups along the way that a deny rule decides
 */
record Remedy(List<Addition> additions, Trial.@Nullable Result obstacle, List<Lookup> denials) {
  /** Enough for both sides of a request between two stacks. */
  private static final int MOST_RULES = 32;

  private static final int HIGHEST_PRIORITY = 1000;

  /** Overcomes one objection after another, since a stack or a peer may raise several. */
  static Remedy find(TextPolicy policy, Trial trial, Question question, Trial.Result refused) {
    List<Addition> additions = new ArrayList<>();
    List<Lookup> denials = new ArrayList<>();
    trial.learn(refused.lookups());
    Trial.Result current = refused;
    while (current.answer().objection() != null) {
      Trial.Result next =
          additions.size() < MOST_RULES
              ? overcome(policy, trial, question, current, additions, denials)
              : null;
      if (next == null) {
        return new Remedy(List.of(), current, denials);
      }
      current = next;
    }
    return new Remedy(additions, null, denials);
  }

  /** Adds one rule that gets further, and returns the answer with it; null if there is none. */
  private static Trial.@Nullable Result overcome(
      TextPolicy policy,
      Trial trial,
      Question question,
      Trial.Result current,
      List<Addition> additions,
      List<Lookup> denials) {
    Objection objection = requireNonNull(current.answer().objection());
    if (!policy.defines(objection.profile())) {
      return null;
    }
    List<Lookup> failures = new ArrayList<>();
    for (Lookup lookup : Evidence.failures(current.answer(), current.lookups())) {
      // Look-ups replay the written rules, so they still fail where an addition has helped.
      List<String> missing = lookup.names(lookup.missing());
      if (missing.containsAll(objection.missing())) {
        failures.add(lookup);
      }
    }
    for (Statement rule : candidates(question, objection, failures)) {
      Addition addition = new Addition(objection.profile(), rule);
      if (additions.contains(addition)) {
        continue;
      }
      additions.add(addition);
      Trial.Result next = attempt(trial, additions);
      if (next != null) {
        next.lookups().stream().filter(lookup -> lookup.denied() != 0).forEach(denials::add);
        if (!stillObjects(objection, next.answer().objection())) {
          return next;
        }
      }
      additions.remove(additions.size() - 1);
    }
    return null;
  }

  private static boolean stillObjects(Objection before, @Nullable Objection after) {
    return after != null
        && after.profile().equals(before.profile())
        && !Collections.disjoint(after.missing(), before.missing());
  }

  private static Trial.@Nullable Result attempt(Trial trial, List<Addition> additions) {
    try {
      return trial.with(additions);
    } catch (PolicyTextException e) {
      return null;
    }
  }

  /** Returns plain rules first, and then the same at a priority above every rule that matches. */
  private static List<Statement> candidates(
      Question question, Objection objection, List<Lookup> failures) {
    int priority = 1;
    for (Lookup failure : failures) {
      for (Entry entry : failure.matches) {
        priority = Math.max(priority, requireNonNull(entry.source()).priority() + 1);
      }
    }
    List<Statement> candidates = new ArrayList<>();
    try {
      List<Rule> rules = Proposals.of(question, objection, failures);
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
