package io.github.aamatch.analyze.lint;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.RequestExplainer;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One file of a {@link PolicyWalk}, loaded in full among the heads of all others. */
public final class LoadedFile {
  public final PolicyWalk walk;

  /** Its profiles, less those that a later file replaces. */
  public final List<ProfileName> profiles;

  public final Decider decider;

  /** Null if the file is compiled. */
  public final @Nullable TextPolicy text;

  private final @Nullable ProfileSet rules;
  private final boolean forcedComplain;

  LoadedFile(
      PolicyWalk walk,
      List<ProfileName> profiles,
      Decider decider,
      @Nullable ProfileSet rules,
      boolean forcedComplain) {
    this.walk = walk;
    this.profiles = profiles;
    this.decider = decider;
    this.rules = rules;
    this.forcedComplain = forcedComplain;
    this.text = rules == null ? null : textOver(rules, decider);
  }

  /** One load fills one namespace, whatever the text says of each profile. */
  private TextPolicy textOver(ProfileSet file, Decider loaded) {
    String namespace = profiles.isEmpty() ? "" : profiles.get(0).namespace();
    return new TextPolicy(file, forcedComplain, loaded, namespace, walk.settings);
  }

  /** Returns a task in one profile. */
  public ResolvedLabel task(ProfileName name) {
    return LabelResolver.require(decider.tree(), new Label(List.of(name)));
  }

  /** Decides a request, and cites the rules that take part if the file is text. */
  public ExplainedDecision explain(ProfileName name, Question question, WorkBudget work) {
    if (text == null || rules == null) {
      return decide(decider, name, question);
    }
    Decider withPeers = decider;
    for (ProfileName peer : peers(question)) {
      withPeers = profiles.contains(peer) ? withPeers : walk.withRulesOf(peer, withPeers);
    }
    TextPolicy policy = withPeers.equals(decider) ? text : textOver(rules, withPeers);
    return RequestExplainer.decide(policy, new Label(List.of(name)), question, work);
  }

  /** The profiles whose own rules must agree to a request. */
  private static List<ProfileName> peers(Question question) {
    if (question instanceof Question.Socket socket && socket.peerLabel() != null) {
      return Label.parse(socket.peerLabel()).profiles();
    }
    return question instanceof Question.OfClass q && q.task() != null
        ? q.task().profiles()
        : List.of();
  }

  /** Decides a request, and cites nothing. */
  public static ExplainedDecision decide(Decider decider, ProfileName name, Question question) {
    ResolvedLabel task = LabelResolver.require(decider.tree(), new Label(List.of(name)));
    Answer answer = decider.decide(task, question);
    return new ExplainedDecision(
        task.label(),
        question,
        RequestExplainer.outcome(answer),
        answer.describe(task),
        true,
        List.of(),
        List.of(),
        List.of());
  }

  /** Compiles a profile of this name and abi that allows one rule. The file must be text. */
  public CompiledProfile compileAlone(ProfileName name, Rule rule) {
    Profile alone = Profile.builder(name.name()).attach(Literal.of("/")).allow(rule).build();
    return requireNonNull(requireNonNull(text).replace(decider, name, alone).tree().find(name))
        .rules();
  }
}
