package io.github.aamatch.analyze.reach;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.match.tree.TreeEditor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A label, and the policy that has it. Complain mode can add profiles to the policy on the way. */
public record TaskState(Decider decider, ResolvedLabel label) {
  /** Returns the task of a loaded label. */
  public static TaskState of(Decider decider, Label label) {
    return new TaskState(decider, LabelResolver.require(decider.tree(), label));
  }

  public Answer decide(Question question) {
    return decider.decide(label, question);
  }

  TaskState after(Answer answer) {
    return new TaskState(decider.with(answer.tree()), answer.label());
  }

  /** Returns the same task as the exported API has it. */
  public Task toTask() {
    return PolicyAccess.POLICY.of(decider).task(label.label());
  }

  /** Returns the label that a request names and that must be loaded for it to be made, if any. */
  static @Nullable Label named(Question question) {
    if (question instanceof Question.OfClass q) {
      return q.task();
    }
    String target =
        question instanceof Question.ChangeProfile q
            ? q.target()
            : question instanceof Question.Exec q ? q.onExec() : null;
    return target == null ? null : Label.parse(target.replaceFirst("^&", ""));
  }

  /**
   * Returns this task's policy with the profiles of a label that is named from the namespace {@code
   * home}. One that is added agrees to everything.
   *
   * @throws MalformedPolicyException if no profile can have such a name
   */
  Decider withProfiles(String home, Label named) {
    ProfileTree tree = decider.tree();
    for (ProfileName name : named.profiles()) {
      String namespace = name.namespace().isEmpty() ? home : Names.nest(home, name.namespace());
      if (!name.name().equals(Names.UNCONFINED) || tree.unconfined(namespace) == null) {
        tree = with(tree, new ProfileName(namespace, name.name()));
      }
    }
    return tree == decider.tree() ? decider : decider.with(tree);
  }

  private static ProfileTree with(ProfileTree tree, ProfileName name) {
    if (tree.find(name) != null) {
      return tree;
    }
    ProfileTree above = name.parent().map(parent -> with(tree, parent)).orElse(tree);
    CompiledProfile empty = CompiledProfile.empty(name.name(), Mode.COMPLAIN, false, 0);
    return TreeEditor.load(
        above, name.namespace(), new PackedStream(List.of(empty), List.of(), 0), true);
  }
}
