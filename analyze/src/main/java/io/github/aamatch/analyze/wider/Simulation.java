package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.diff.Difference;
import io.github.aamatch.analyze.diff.RequestGains;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Works out which profiles of the second policy are within which of the first. A profile is within
 * another if the other lets each of its requests through, and each transition leads to labels of
 * which that is true again. The greatest such relation is Milner's simulation preorder. It is found
 * on the fly: a pair is assumed to hold while its own steps are checked, and a search that relied
 * on a pair which then fails is run again.
 *
 * <p>Profiles of one name are always assumed to hold, since each such pair is checked and reported
 * in its own right. A stack is within another if each member of the other has one within it.
 *
 * <p>Not thread-safe.
 */
final class Simulation {
  /** Bounds the depth of the search and, with the limit on each pair's work, its cost. */
  private static final int MOST_PAIRS = 500;

  static final String UNPROVED = "cannot be proved no wider: ";

  private static final String THERE = "; there, ";
  private static final String LATER = "after more steps, ";

  /** Two profiles with different names, one from each policy. */
  private static final class Pair {
    final LoadedProfile before;
    final LoadedProfile after;
    @Nullable List<LabelStep> steps;

    /** Why the pair does not hold, once that is known. It is never taken back. */
    @Nullable String failure;

    Pair(LoadedProfile before, LoadedProfile after) {
      this.before = before;
      this.after = after;
    }
  }

  final ComparedPolicies policies;
  private final Limits limits;
  private final Map<List<?>, Pair> pairs = new HashMap<>();
  private final Set<Pair> assumed = new HashSet<>();

  /** For a label and the stack that takes its place, what a task gains by the stack's name. */
  private final Map<List<Label>, Optional<String>> stacks = new HashMap<>();

  /** The new profiles that are within another only as its tasks under a new name. */
  private final Set<ProfileName> renamed = new HashSet<>();

  private int failures;

  Simulation(ComparedPolicies policies, Limits limits) {
    this.policies = policies;
    this.limits = limits;
  }

  /** Returns the transitions of two profiles that could lead to different places. */
  List<LabelStep> steps(LoadedProfile before, LoadedProfile after, WorkBudget work) {
    List<LabelStep> steps = new ArrayList<>();
    if (policies.now().outlines.hasFileRules()) {
      steps.addAll(ExecSteps.of(policies, before, after, work));
    }
    steps.addAll(ChangeSteps.of(policies, before, after, work));
    return steps;
  }

  /** Says why a step is wider, with the steps that follow it and the gain; null if it is not. */
  @Nullable String whyWider(LabelStep step) {
    while (true) {
      assumed.clear();
      int known = failures;
      String reason = check(step);
      if (reason != null || failures == known) {
        return reason;
      }
    }
  }

  /** Tells whether labels of different names were compared. */
  boolean comparedOthers() {
    return !pairs.isEmpty() || !stacks.isEmpty();
  }

  /**
   * Returns the profiles that the last step which was no wider has shown to be within others. If an
   * unconfined task took the step, being within an unconfined profile shows nothing.
   */
  List<ProfileName> proved(boolean byUnconfined) {
    return assumed.stream()
        .filter(pair -> !(byUnconfined && pair.before.isUnconfined()))
        .map(pair -> pair.after.name())
        .toList();
  }

  private @Nullable String check(LabelStep step) {
    if (step.fault() != null) {
      return QuestionPrinter.print(step.request()) + " " + step.fault();
    }
    ResolvedLabel before = step.before();
    if (before == null) {
      return step.toString();
    }
    for (LoadedProfile member : before.profiles()) {
      String reason = policies.was().isLearning(member) ? null : uncovered(member, step.after());
      if (reason != null) {
        return step + THERE + abridged(reason);
      }
    }
    if (before.profiles().size() > 1
        && step.after().confined().isEmpty()
        && !before.label().equals(step.after().label())) {
      return step + "; " + UNPROVED + "to some kernels, no stack counts as unconfined";
    }
    if (!isNewStack(before, step.after())) {
      return null;
    } else if (canLeave(before, step.after())) {
      return step + "; " + UNPROVED + "through a member in complain mode, a task can leave a stack";
    }
    return stacks
        .computeIfAbsent(
            List.of(before.label(), step.after().label()),
            unused -> gainByName(before, step.after()))
        .map(gain -> step + THERE + gain)
        .orElse(null);
  }

  private boolean isNewStack(ResolvedLabel before, ResolvedLabel after) {
    return after.profiles().size() > 1
        && !before.label().equals(after.label())
        && !before.profiles().stream().allMatch(policies.was()::isLearning);
  }

  /** A peer's rule can name a stack as a whole, and then covers none of its members alone. */
  private Optional<String> gainByName(ResolvedLabel before, ResolvedLabel after) {
    WorkBudget work = WorkBudget.forAnalysis(limits, after.label() + " against " + before.label());
    try {
      return Optional.ofNullable(
          new PeerConsent(policies, policies.was().whole(before), policies.now().whole(after), work)
              .firstGain());
    } catch (LimitExceededException e) {
      return Optional.of(unproved(e));
    }
  }

  /** The search is depth first, so a chain of steps can be long. Its end is what matters. */
  private static String abridged(String reason) {
    List<String> parts = List.of(reason.split(THERE, -1));
    String end = String.join(THERE, parts.subList(Math.max(0, parts.size() - 2), parts.size()));
    return parts.size() <= 2 || end.startsWith(LATER) ? end : LATER + end;
  }

  /** A loaded profile may be named "unconfined", and is another than the built-in one. */
  private static boolean areNamesakes(LoadedProfile before, LoadedProfile after) {
    return before.name().equals(after.name()) && before.isBuiltIn() == after.isBuiltIn();
  }

  /** Says why no member of a label is within a profile; null if one is. */
  private @Nullable String uncovered(LoadedProfile before, ResolvedLabel after) {
    if (after.profiles().stream().anyMatch(member -> areNamesakes(before, member))) {
      return null;
    }
    String reason = UNPROVED + "the label is of another namespace";
    for (LoadedProfile member : after.profiles()) {
      if (member.namespace().equals(before.namespace())) {
        reason = failureOf(before, member);
        if (reason == null) {
          break;
        }
      }
    }
    return reason;
  }

  /**
   * If the last member of a stack is in complain mode, {@code aa_change_profile} asks none of the
   * others about a label that does not exist, and the task leaves them all. So a new stack is only
   * as strict as its members if none of them is or can become such a profile. A member of an inner
   * namespace likewise takes that request out of the others' hands.
   */
  private boolean canLeave(ResolvedLabel before, ResolvedLabel after) {
    return policies.now().tree().profiles().stream().anyMatch(one -> one.mode() == Mode.COMPLAIN)
        && after.profiles().stream().anyMatch(member -> canComplain(member, before));
  }

  private boolean canComplain(LoadedProfile member, ResolvedLabel before) {
    if (member.mode() == Mode.COMPLAIN) {
      return true;
    }
    boolean moves =
        member.isUnconfined()
            || member.rules().isHat()
            || !policies.now().tree().children(member.id()).isEmpty()
            || ExecTarget.allOf(member.rules()).stream()
                .anyMatch(target -> !target.mode().equals("ix"));
    return moves && !before.label().profiles().contains(member.name());
  }

  private @Nullable String failureOf(LoadedProfile before, LoadedProfile after) {
    List<?> key = List.of(before.id(), identity(after));
    if (pairs.size() >= MOST_PAIRS && !pairs.containsKey(key)) {
      return UNPROVED + "it takes more than " + MOST_PAIRS + " pairs of profiles";
    }
    Pair pair = pairs.computeIfAbsent(key, unused -> new Pair(before, after));
    if (pair.failure == null && assumed.add(pair)) {
      pair.failure = examine(pair);
      failures += pair.failure == null ? 0 : 1;
    }
    return pair.failure;
  }

  /**
   * Learning profiles get longer names without end, and differ only in their flags and siblings.
   */
  private Object identity(LoadedProfile profile) {
    if (!policies.now().isLearning(profile)) {
      return profile.id();
    }
    boolean hat = profile.rules().isHat();
    boolean hasSiblings = hat && !policies.now().tree().children(profile.parent()).isEmpty();
    return List.of(hat, hasSiblings ? profile.parent() : -1, profile.rules().pathFlags());
  }

  private @Nullable String examine(Pair pair) {
    if (pair.steps == null) {
      WorkBudget work =
          WorkBudget.forAnalysis(limits, pair.after.name() + " against " + pair.before.name());
      try {
        String gain =
            gainInPlace(policies.was().whole(pair.before), policies.now().whole(pair.after), work);
        if (gain != null) {
          return gain;
        }
        pair.steps = steps(pair.before, pair.after, work);
      } catch (LimitExceededException e) {
        return unproved(e);
      }
    }
    for (LabelStep step : pair.steps) {
      String reason = check(step);
      if (reason != null) {
        return reason;
      }
    }
    return null;
  }

  /** Tells whether a reason is only the lack of a proof. */
  static boolean isDoubt(String reason) {
    return reason.contains(UNPROVED);
  }

  static String unproved(LimitExceededException e) {
    return UNPROVED + e.getMessage();
  }

  private @Nullable String gainInPlace(LoadedProfile before, LoadedProfile after, WorkBudget work) {
    if (policies.was().isPlaceholder(before) || policies.now().isPlaceholder(after)) {
      return UNPROVED + "the policy holds only the profile's children";
    }
    if (renamed.contains(after.name())) {
      return UNPROVED + "tasks of several profiles become each other's peers in " + after.name();
    }
    Optional<Difference> gain = RequestGains.first(before.rules(), after.rules(), work);
    if (gain.isPresent() && isOnlySuccessor(after)) {
      gain = RequestGains.firstIfRenamed(before.rules(), after.rules(), work);
      if (gain.isEmpty()) {
        renamed.add(after.name());
      }
    }
    return gain.map(Simulation::describe)
        .or(() -> Optional.ofNullable(otherNames(before, after)))
        .orElseGet(
            () ->
                new PeerConsent(policies, ResolvedLabel.of(before), ResolvedLabel.of(after), work)
                    .firstGain());
  }

  /**
   * Tells whether a profile is new and so far in one pair. Its tasks would then all have been in
   * the pair's other profile, so {@code peer=@{profile_name}} means the same tasks in both.
   */
  private boolean isOnlySuccessor(LoadedProfile after) {
    return policies.oneSided().contains(after.name())
        && pairs.values().stream().filter(pair -> pair.after.name().equals(after.name())).count()
            == 1;
  }

  /** In unconfined mode the flags still decide by which name, if any, a program attaches. */
  static @Nullable String otherNames(LoadedProfile before, LoadedProfile after) {
    int was = before.rules().pathFlags();
    int now = after.rules().pathFlags();
    boolean prefixed =
        !Objects.equals(
            before.rules().packed().flags().disconnected(),
            after.rules().packed().flags().disconnected());
    boolean renamed = ((was ^ now) & Flags.PATH_CHROOT_RELATIVE) != 0;
    boolean differs = after.isUnconfined() ? was != now || prefixed : renamed;
    return before.isUnconfined() && differs
        ? UNPROVED + "the flags give programs other names, so other profiles attach"
        : null;
  }

  static String describe(Difference gain) {
    String what = (gain.topic() + " " + gain.detail()).strip();
    return (gain.kind() == Difference.Kind.GAINED ? "a task gains " + what : what)
        + gain.examples().stream()
            .findFirst()
            .map(one -> ", as in: " + QuestionPrinter.print(one))
            .orElse("");
  }
}
