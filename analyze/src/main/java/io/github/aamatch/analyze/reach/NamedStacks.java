package io.github.aamatch.analyze.reach;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds stacks that a peer agrees to although it refuses their members, since {@code
 * aa_label_match} tries a label as a whole first. So {@code signal receive peer=a//*} lets in
 * {@code a//&b}, and neither {@code a} nor {@code b}.
 *
 * <p>There are too many stacks to follow them all. This tries those of one more profile, up to a
 * fixed number, and {@link #caveat} says that others may remain. It serves one question. Not
 * thread-safe.
 */
final class NamedStacks {
  private static final int MOST_TRIES = 5_000;

  private final GatePolicy policy;
  private final AccessSearch access;
  private final Predicate<ProfileName> excluded;

  /** The profiles whose own rules would let a stack make the request; null until needed. */
  private @Nullable List<ProfileName> partners;

  private int tries;

  NamedStacks(GatePolicy policy, AccessSearch access, Predicate<ProfileName> excluded) {
    this.excluded = excluded;
    this.policy = policy;
    this.access = access;
  }

  /** Returns a request by which a task comes to a stack that can make the question's request. */
  Optional<Question> find(TaskState task) {
    if (tries == MOST_TRIES
        || !access.leavesToPeer(policy, task)
        || !policy.transitions.mayChange(task.label())) {
      return Optional.empty();
    }
    for (Iterator<ProfileName> each = partners().iterator();
        each.hasNext() && tries < MOST_TRIES; ) {
      Question request = new Question.ChangeProfile("&" + each.next());
      Answer answer = task.decide(request);
      if (answer.error() == null) {
        tries++;
        if (access.find(policy, task.after(answer)).isPresent()) {
          return Optional.of(request);
        }
      }
    }
    return Optional.empty();
  }

  private List<ProfileName> partners() {
    if (partners == null) {
      partners =
          policy.decider.tree().profiles().stream()
              .filter(
                  one ->
                      access.leavesToPeer(
                          policy, new TaskState(policy.decider, ResolvedLabel.of(one))))
              .map(LoadedProfile::name)
              .filter(excluded.negate())
              .toList();
    }
    return partners;
  }

  /** Says what a "no" for some tasks leaves open, if they are all that its starts lead to. */
  Optional<String> caveat(List<TaskState> tasks) {
    return tasks.stream()
        .filter(task -> access.leavesToPeer(policy, task))
        .findFirst()
        .filter(task -> tasks.stream().anyMatch(one -> policy.transitions.mayChange(one.label())))
        .map(
            task ->
                "only its peer refuses "
                    + task.label().label()
                    + ", and a peer's rule can name a stack as a whole; not every stack was followed");
  }
}
