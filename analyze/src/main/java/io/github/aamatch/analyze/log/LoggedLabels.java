package io.github.aamatch.analyze.log;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the labels of a log in a policy that does not have them by those names.
 *
 * <ul>
 *   <li>A host logs a container's profile with the container's namespace, which the container's own
 *       policy does not name: {@code :guest:svc} is {@code svc}.
 *   <li>Complain mode makes up a profile for a program or hat that has no rule ({@code
 *       aa_new_learning_profile}). Once {@code app} has {@code /helper ix}, {@code
 *       app//null-/helper} is {@code app}.
 * </ul>
 *
 * <p>Immutable. One serves a log for any number of policies.
 */
public final class LoggedLabels {
  private static final String MADE_UP = Names.CHILD + Names.LEARNING;

  /**
   * A group's request in the names of a policy. The policy may still lack the label.
   *
   * @param label where the task now runs or, if a step is pending, the label that must take it
   * @param question with its peer's label found in the same way
   * @param pending whether the policy has no rule yet for a step on the way to the logged label
   * @param step that exec or change of hat; null if none is pending, or the log does not tell it
   * @param assumptions sentences on each name that was changed
   */
  public record Resolution(
      Label label,
      Question question,
      boolean pending,
      @Nullable Question step,
      List<String> assumptions) {}

  /** The logged execs, by the last name of the profile that was made up for them. */
  private final Map<String, Question> execs = new HashMap<>();

  /** Takes all of a log, since older kernels only number their profiles, as in null-2d. */
  public LoggedLabels(List<LogGroup> log) {
    for (LogGroup group : log) {
      if (group.question != null && group.question.plain() instanceof Question.Exec exec) {
        String target = group.field("target");
        int last = target.lastIndexOf(MADE_UP);
        if (last >= 0) {
          String name = target.substring(last + MADE_UP.length());
          execs.putIfAbsent(name.contains("@{") ? exec.program().path() : name, exec);
        }
      }
    }
  }

  /** Resolves a group that could be read, so has a label and a question. */
  public Resolution resolve(LogGroup group, Decider policy) {
    Label logged = Objects.requireNonNull(group.label);
    Search own = new Search(policy, logged.namespace());
    Label label = own.find(logged);
    Question question = Objects.requireNonNull(group.question);
    Search peer = new Search(policy, logged.namespace());
    if (question instanceof Question.OfClass q && q.task() != null) {
      question = new Question.OfClass(q.type(), q.permission(), q.values(), peer.find(q.task()));
    } else if (question instanceof Question.Socket q && q.peerLabel() != null) {
      question = q.withPeerLabel(peer.find(Label.parse(q.peerLabel())).toString());
    }
    own.assumptions.addAll(peer.assumptions);
    return new Resolution(label, question, own.pending, own.step, List.copyOf(own.assumptions));
  }

  /** The way from one logged label to the policy's. */
  private final class Search {
    private final Decider policy;

    /** The part of the task's namespace that lies outside the policy. */
    private final String outside;

    private final Set<String> assumptions = new LinkedHashSet<>();
    private boolean pending;
    private @Nullable Question step;

    Search(Decider policy, String namespace) {
      this.policy = policy;
      String outer = "";
      for (String part : Names.path(namespace)) {
        if (policy.tree().unconfined(inside(outer, namespace)) == null) {
          outer = Names.nest(outer, part);
        }
      }
      this.outside = outer;
    }

    Label find(Label logged) {
      List<ProfileName> found = new ArrayList<>();
      for (ProfileName profile : logged.profiles()) {
        ProfileName name = new ProfileName(inside(outside, profile.namespace()), profile.name());
        if (!name.equals(profile)) {
          assumptions.add(
              "The log is a host's, and the profile is taken to be the container's own, in the namespace "
                  + outside
                  + ".");
        }
        boolean madeUp = name.name().contains(MADE_UP) && policy.tree().find(name) == null;
        found.addAll(madeUp ? follow(name).profiles() : List.of(name));
      }
      return new Label(found);
    }

    private Label follow(ProfileName madeUp) {
      String[] names = madeUp.name().split(MADE_UP, -1);
      ProfileName first = new ProfileName(madeUp.namespace(), names[0]);
      Label label = new Label(List.of(first));
      for (int i = 1; i < names.length; i++) {
        Question next = stepTo(names[i]);
        Label after = next == null ? null : after(label, next);
        if (after == null) {
          pending = true;
          step =
              next != null && (next instanceof Question.Exec || !isNumber(names[i])) ? next : null;
          return label;
        }
        label = after;
      }
      assumptions.add("Complain mode made up " + madeUp + ". The rules now lead to " + label + ".");
      return label;
    }

    private @Nullable Label after(Label before, Question next) {
      try {
        Answer answer = policy.decide(LabelResolver.require(policy.tree(), before), next);
        return answer.refusal() == null ? answer.label().label() : null;
      } catch (PolicyException lacksTheLabel) {
        return null;
      }
    }
  }

  private @Nullable Question stepTo(String name) {
    if (execs.containsKey(name) || name.isEmpty()) {
      return execs.get(name);
    }
    return name.startsWith("/")
        ? new Question.Exec(Location.of(name), false, Map.of(), null)
        : new Question.ChangeHat(List.of(name));
  }

  /** Says where a label such as {@code app//null-/bin/a} comes from. */
  static String madeUp(LogGroup group) {
    return "Complain mode made up " + group.label + " for a program or hat that has no rule yet";
  }

  private static boolean isNumber(String name) {
    return name.chars().allMatch(HexFormat::isHexDigit);
  }

  private static String inside(String outer, String namespace) {
    return Objects.requireNonNullElse(Names.relative(outer, namespace), namespace);
  }
}
