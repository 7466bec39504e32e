package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.reach.RequestSet.Destination;
import io.github.aamatch.analyze.reach.RequestSet.Slice;
import io.github.aamatch.analyze.wider.PathSet;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Finds an exec that ends unconfined although its rule does not say so, because the profile that
 * attaches to the program is in unconfined mode.
 */
final class UnconfinedAttachments {
  private UnconfinedAttachments() {}

  static Optional<Witness> find(
      RequestSet asked, List<RequestSet> excepted, GatePolicy policy, TaskState task) {
    Slice slice = asked.slice(RequestSet.FILES).orElse(null);
    if (slice == null
        || !asked.destinations.contains(Destination.UNCONFINED)
        || !policy.anyInUnconfinedMode) {
      return Optional.empty();
    }
    WorkBudget work =
        WorkBudget.forAnalysis(policy.decider.limits(), "profile " + task.label().label());
    for (LoadedProfile member : task.label().confined()) {
      PermsAutomaton rules = new ProfileAutomata(member.rules(), work).files();
      for (boolean owner : new boolean[] {false, true}) {
        List<PathSet> sets = programs(slice, excepted, owner);
        sets.add(new PathSet(rules, state -> attaches(member, rules.perms(state, owner))));
        for (Question one : policy.transitions.execs(task.label(), sets)) {
          Question.Exec any = (Question.Exec) one;
          Question exec = new Question.Exec(any.program(), owner, any.xattrs(), null);
          Answer answer = task.decide(exec);
          if (answer.error() == null && answer.label().confined().isEmpty()) {
            String note = answer.label().label() + " attaches, and is in unconfined mode";
            return Optional.of(new Witness(task, exec, true, true, note));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** Returns the sets that a program is in if it is asked about and no exception excuses it. */
  private static List<PathSet> programs(Slice asked, List<RequestSet> excepted, boolean owner) {
    List<PathSet> sets = new ArrayList<>();
    sets.add(new PathSet(asked.automaton(), state -> runs(asked, state, owner)));
    for (RequestSet exception : excepted) {
      Slice own = exception.slice(RequestSet.FILES).orElse(null);
      if (own != null
          && (exception.destinations.isEmpty()
              || exception.destinations.contains(Destination.UNCONFINED))) {
        sets.add(PathSet.withDeadState(own.automaton(), state -> !runs(own, state, owner)));
      }
    }
    return sets;
  }

  private static boolean runs(Slice slice, int state, boolean owner) {
    return (slice.bits(state, owner) & Access.EXEC) != 0;
  }

  private static boolean attaches(LoadedProfile member, Perms perms) {
    ExecTarget target = ExecTarget.of(member.rules(), perms.exec());
    return (perms.allow() & Access.EXEC) != 0
        && target.lookup() != ExecTarget.Lookup.NONE
        && (target.lookup() != ExecTarget.Lookup.NAME || target.name().startsWith("&"));
  }
}
