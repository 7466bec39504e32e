package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.forms.RequestForm;
import io.github.aamatch.analyze.input.Lazy;
import io.github.aamatch.analyze.wider.Transitions;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loaded policy as a gate judges it. Thread-safe. */
public final class GatePolicy {
  private static final int MOST_ADDITIONS = 64;

  /** The profiles of a label, as a request from a namespace names them, added to a policy. */
  private record Addition(Decider to, String namespace, Label named) {}

  public final Decider decider;

  /** Whether what is put to a prompting agent counts as going ahead. */
  final boolean prompts;

  final Transitions transitions;
  final boolean anyInUnconfinedMode;

  private final @Nullable Supplier<Decider> everyRule;
  private final Map<Addition, Decider> withAdded = new HashMap<>();

  /**
   * Takes a policy.
   *
   * @param everyRule if given, loads the same profiles with the rules that Linux 6.12 drops
   */
  public GatePolicy(Decider decider, boolean prompts, @Nullable Supplier<Decider> everyRule) {
    this.decider = decider;
    this.prompts = prompts;
    this.transitions = new Transitions(decider);
    this.anyInUnconfinedMode =
        decider.tree().profiles().stream().anyMatch(LoadedProfile::isUnconfined);
    this.everyRule = everyRule == null ? null : new Lazy<>(everyRule);
  }

  private GatePolicy(GatePolicy rest, Decider decider) {
    this.decider = decider;
    this.prompts = rest.prompts;
    this.transitions = rest.transitions.withRulesOf(decider);
    this.anyInUnconfinedMode = rest.anyInUnconfinedMode;
    this.everyRule = rest.everyRule;
  }

  /** Returns the same policy with other file rules, of which this one keeps nothing. */
  public GatePolicy withFileRulesOf(Decider other) {
    return new GatePolicy(this, other);
  }

  /** Returns the task that answers for requests of one form. */
  TaskState judging(RequestForm form, TaskState task) {
    ClassLayout type = ClassLayouts.named(form.kind());
    boolean dropped =
        form.words().equals(PermissionWords.SOCKET)
            || (type != null && type.has(ClassLayout.Trait.OUT_OF_TREE));
    if (everyRule == null || !dropped) {
      return task;
    }
    // A profile that complain mode made up refuses nothing, and neither does a built-in one.
    List<ProfileName> members =
        task.label().profiles().stream()
            .filter(one -> !isLearning(one) && !isHidden(one))
            .map(LoadedProfile::name)
            .toList();
    return members.isEmpty() ? task : TaskState.of(everyRule.get(), new Label(members));
  }

  /**
   * Returns a task in a policy that also has each profile which a request names, or the same task
   * if none is missing. Each such policy lists all profiles anew, and a result about each profile
   * keeps one, so those that are equal are shared.
   *
   * @throws MalformedPolicyException if no profile can have such a name
   */
  synchronized TaskState withNamedProfiles(TaskState task, Question request) {
    Label named = TaskState.named(request);
    if (named == null) {
      return task;
    }
    String home = request instanceof Question.OfClass ? "" : task.label().namespace();
    Addition addition = new Addition(task.decider(), home, named);
    Decider complete = withAdded.get(addition);
    if (complete == null) {
      complete = task.withProfiles(home, named);
      if (complete.equals(task.decider())) {
        return task;
      } else if (withAdded.size() == MOST_ADDITIONS) {
        withAdded.clear();
      }
      withAdded.put(addition, complete);
    }
    return new TaskState(complete, task.label());
  }

  /** Tells whether this is a built-in "unconfined" whose name a loaded profile has taken. */
  boolean isHidden(LoadedProfile profile) {
    return profile.isBuiltIn() && decider.tree().find(profile.name()) != null;
  }

  /** Tells whether complain mode made a profile up. */
  boolean isLearning(LoadedProfile profile) {
    return !profile.isBuiltIn() && decider.tree().find(profile.name()) == null;
  }
}
