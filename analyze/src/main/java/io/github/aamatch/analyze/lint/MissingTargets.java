package io.github.aamatch.analyze.lint;

import static io.github.aamatch.analyze.Finding.Kind.MISSING_TARGET;
import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.lint.LintedProfile.WrittenRule;
import io.github.aamatch.analyze.lint.Regions.Region;
import io.github.aamatch.analyze.lint.Regions.Shape;
import io.github.aamatch.core.Label;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.compile.ExecTransition;
import io.github.aamatch.pack.compile.LoweredRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Statement.Effect;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds exec and change_profile rules that lead to a profile which the policy lacks. */
final class MissingTargets {
  private final LintedProfile linted;

  private final ResolvedLabel task;
  private final Set<WrittenRule> done = new HashSet<>();

  private MissingTargets(LintedProfile linted) {
    this.linted = linted;

    this.task = LabelResolver.require(linted.tree, new Label(List.of(linted.name)));
  }

  static void findExecs(RuleOverlaps files, List<Region> paths) {
    MissingTargets check = new MissingTargets(files.linted);
    for (Region region : paths) {
      if (region.shape() == Shape.FILE) {
        check.checkExec(files, region, false);
        check.checkExec(files, region, true);
      }
    }
  }

  static void findChanges(LintedProfile linted) {
    linted.checked.forEach(new MissingTargets(linted)::checkChangeProfile);
  }

  private void checkExec(RuleOverlaps files, Region region, boolean owner) {
    ExecTransition transition = files.outcome(region.overlap(), rule -> true).transition(owner);
    if (transition == null || !mayLackTarget(transition)) {
      return;
    }
    Location program = Location.of(requireNonNull(region.input()).text(0));
    for (WrittenRule rule : files.rules(region.overlap())) {
      for (LoweredRule entry : files.entries(region.overlap().checked, rule)) {
        if (transition.equals(entry.perms().finish().transition(owner)) && done.add(rule)) {
          report(files, rule, transition, new Question.Exec(program, owner, Map.of(), null));
        }
      }
    }
  }

  /** {@code /bin/* pix} is written for programs without a profile, so it lacks nothing. */
  private boolean mayLackTarget(ExecTransition transition) {
    String target = transition.target();
    if (target != null) {
      return isMissing(target);
    }
    return (transition.mode() & ExecIndex.TYPE_MASK) == ExecIndex.BY_ATTACHMENT
        && (transition.mode() & (ExecIndex.INHERIT | ExecIndex.UNCONFINED)) == 0;
  }

  private boolean isMissing(String label) {
    return LabelResolver.parse(linted.tree, task, label) == null;
  }

  private void report(
      RuleOverlaps files, WrittenRule rule, ExecTransition transition, Question.Exec exec) {
    if (transition.target() != null) {
      ExplainedDecision example = linted.decide(exec);
      String result = "so the exec fails";
      if (example.outcome() == Decision.Outcome.ALLOWED) {
        boolean inherits = (transition.mode() & ExecIndex.INHERIT) != 0;
        result = inherits ? "so the program stays in this one" : "so the program runs unconfined";
      }
      String message = "the policy has no profile " + transition.target() + ", " + result;
      reportNamed(rule, message, example);
      return;
    }
    boolean child = (transition.mode() & ExecIndex.CHILD) != 0;
    if (!child && !linted.file.walk.isText()) {
      return;
    }
    Automaton<?> attached =
        linted.file.walk.attachments(child ? linted.name : PolicyWalk.unconfinedFor(linted.name));
    // One walk settles most rules, where a decision would try every profile of the tree.
    int state = attached.walk(attached.start(), exec.program().path());
    if (attached.labelIndex(state) == 0 && !meets(attached, files.pattern(rule))) {
      ExplainedDecision example = linted.decide(exec);
      String message =
          (child ? "no child profile" : "no profile in the policy")
              + " attaches to any program of this rule, so the exec fails";
      if (example.outcome() != Decision.Outcome.ALLOWED) {
        linted.report(MISSING_TARGET, rule, message, example);
      }
    }
  }

  /** One profile that is missing is one cause, however many rules name it. */
  private void reportNamed(WrittenRule rule, String message, ExplainedDecision example) {
    Occurrence.Cause cause = new Occurrence.Cause(linted.name.namespace() + ":" + message, null);
    linted.findings.add(linted.occurrence(MISSING_TARGET, rule, message, example).causedBy(cause));
  }

  /** Tells whether any profile attaches to any of the programs. */
  private boolean meets(Automaton<?> attached, Pattern programs) {
    Automaton<Overlap> asked = OverlapBuilder.of(programs, linted.toString(), linted.limits);
    ProductSearch both =
        new ProductSearch(List.of(Field.NON_DIRECTORY), linted.work, asked, attached).ledByAll(2);
    return both.nextEnd(
            end ->
                asked.labelIndex(both.state(end, 0)) != 0
                    && attached.labelIndex(both.state(end, 1)) != 0)
        >= 0;
  }

  /** A target with wildcards stands for profiles that come and go, and is left alone. */
  private void checkChangeProfile(WrittenRule rule) {
    if (rule.statement.rule() instanceof ChangeProfileRule change
        && rule.statement.effect() == Effect.ALLOW) {
      String target = change.target().glob();
      if (Literal.of(target).equals(change.target()) && isMissing(target)) {
        ExplainedDecision example = linted.decide(new Question.ChangeProfile(target));
        reportNamed(rule, "the policy has no profile " + target, example);
      }
    }
  }
}
