package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Citation.Role;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.compile.ExecTransition;
import io.github.aamatch.rules.Profile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** Explains one request. The decision is the decider's; all else here is commentary on it. */
public final class RequestExplainer {
  private final TextPolicy policy;
  private final PlaceholderPeers placeholders;
  private final ResolvedLabel task;
  private final Question asked;

  /** What was asked, without any facts about the task. */
  private final Question question;

  private final WorkBudget work;
  private final Answer answer;
  private final ExplanationNotes notes;
  private final List<Citation> citations = new ArrayList<>();

  private RequestExplainer(TextPolicy policy, Label label, Question asked, WorkBudget work) {
    this.asked = asked;
    this.question = asked.plain();
    this.policy = policy;
    this.task = LabelResolver.require(policy.decider().tree(), label);
    this.placeholders = PlaceholderPeers.of(policy, question);

    this.work = work;
    this.answer = placeholders.decider().decide(task, asked);
    this.notes = new ExplanationNotes(task, question);
  }

  /**
   * Explains the answer to a task labelled {@code label}.
   *
   * @throws PolicyException if the policy lacks a profile of the label
   */
  public static ExplainedDecision explain(
      TextPolicy policy, Label label, Question question, WorkBudget work) {
    return new RequestExplainer(policy, label, question, work).explainAnswer(true);
  }

  /** Like {@link #explain}, without the search for near misses and for rules to add. */
  public static ExplainedDecision decide(
      TextPolicy policy, Label label, Question question, WorkBudget work) {
    return new RequestExplainer(policy, label, question, work).explainAnswer(false);
  }

  private ExplainedDecision explainAnswer(boolean suggests) {
    List<RuleLookup> lookups = RuleLookup.of(policy, question, answer, work);
    citations.addAll(DecidingRules.of(policy, task, question, answer, lookups, work));
    citeAttachments();
    notes.onTie(answer);
    if (suggests && question instanceof Question.Exec exec && answer.rivals().isEmpty()) {
      explainLackOfAttachment(exec, lookups);
    }
    Answer.Refusal refusal = suggests ? answer.refusal() : null;
    List<AddedRule> additions = List.of();
    if (refusal == null) {
      if (!policy.files().isEmpty()) {
        notes.onRules(answer, citations);
      }
      notes.onAllowedWithoutRules(answer, policy.decider().kernel(), isMediated());
    } else if (refusal.profile().name().equals(Names.UNPRIVILEGED_USERNS)) {
      notes.add(
          ExplanationNotes.USERNS_RESTRICTION
              + " It needs flags=(unconfined) and the rule `userns,`.");
    } else if (policy.loads(refusal.profile()) && !policy.defines(refusal.profile())) {
      additions = explainCompiledRefusal();
    } else {
      SuggestedRules suggested = explainRefusal(lookups);
      notes.onRules(answer, citations);
      notes.onSuggestions(suggested);
      additions = suggested.additions();
    }
    if (refusal != null && question instanceof Question.File file && !file.file().isOrdinary()) {
      explainOnceNamed(file, refusal);
    }
    answer.alsoLacks().forEach(this::explainCapability);
    for (ProfileName peer : placeholders.names()) {
      notes.add("The policy has no profile " + peer + "; that peer's own rules must agree too.");
    }
    citations.sort(Comparator.comparing(Citation::role));
    return new ExplainedDecision(
        task.label(),
        asked,
        outcome(answer),
        answer.describe(task),
        isMediated(),
        Citations.distinct(citations),
        notes.sentences(),
        List.copyOf(additions));
  }

  private List<AddedRule> explainCompiledRefusal() {
    notes.onRefusal(answer, List.of());
    if (answer.error() != null && answer.log().isEmpty()) {
      notes.add(
          "The policy is compiled. It keeps this denial out of the log, as a deny rule does.");
      return List.of();
    }
    List<AddedRule> rules =
        EmptyProfiles.rulesFor(policy.decider(), task.label(), question, answer, work);
    if (!rules.isEmpty()) {
      notes.add(
          "The policy is compiled, so the rule was tried in an empty profile. A deny rule in the text would override it.");
    }
    return rules;
  }

  /** The flag that gives a file its name does not allow it yet. */
  private void explainOnceNamed(Question.File file, Answer.Refusal refusal) {
    if (String.valueOf(refusal.reason()).matches(".* - (disconnected path|deleted entry)")) {
      Question named =
          new Question.File(Location.of(file.file().path()), file.mask(), file.owner());
      for (AddedRule added : explain(policy, task.label(), named, work).additions()) {
        notes.add(
            "With that flag "
                + added.profile()
                + " also needs: "
                + PolicyPrinter.print(added.rule()));
      }
    }
  }

  /** Says so if the exec looked for a profile that attaches to the program, and found none. */
  private void explainLackOfAttachment(Question.Exec exec, List<RuleLookup> lookups) {
    String program = Objects.requireNonNullElse(answer.name(), exec.program().path());
    if (task.last().isBuiltIn()
        && answer.label().label().equals(task.label())
        && exec.onExec() == null) {
      notes.add("No profile attaches to " + program + ", so it runs unconfined.");
      citations.addAll(NearestAttachment.of(policy, null, program).citations());
    }
    for (RuleLookup lookup : lookups) {
      ExecTransition transition = lookup.transition();
      if (transition != null
          && transition.target() == null
          && (transition.mode() & ExecIndex.TYPE_MASK) == ExecIndex.BY_ATTACHMENT) {
        boolean child = (transition.mode() & ExecIndex.CHILD) != 0;
        NearestAttachment nearest =
            NearestAttachment.of(policy, child ? lookup.probe.profile() : null, program);
        citations.addAll(nearest.citations());
        if (!nearest.attaches() && answer.refusal() == null && exec.xattrs().isEmpty()) {
          notes.add("No profile attaches to " + program + ", so " + transition + " falls back.");
        }
      }
    }
  }

  private SuggestedRules explainRefusal(List<RuleLookup> lookups) {
    notes.onRefusal(answer, lookups);
    List<RuleLookup> failures = DecidingRules.failures(answer, lookups);
    if (!failures.isEmpty()) {
      RuleLookup first = failures.get(0);
      work.spend((long) first.entries.size() * first.input.length);
      citations.addAll(NearMisses.of(question, first, policy.decider().limits()));
    }
    SuggestionCheck check =
        new SuggestionCheck(policy, placeholders.decider(), task.label(), asked, work);
    SuggestedRules suggested =
        SuggestedRules.find(policy, check, question, new SuggestionCheck.Result(answer, lookups));
    for (RuleLookup later : suggested.denials()) {
      if (lookups.stream().noneMatch(lookup -> lookup.probe.equals(later.probe))) {
        later.citations("").stream().filter(c -> c.role() == Role.DENIED).forEach(citations::add);
      }
    }
    if (suggested.lastRefusal() != null) {
      notes.onTie(suggested.lastRefusal().answer());
      notes.onRefusal(suggested.lastRefusal().answer(), suggested.lastRefusal().lookups());
    }
    return suggested;
  }

  private void explainCapability(Answer.Refusal lack) {
    notes.onNeededCapability(lack);
    if (policy.defines(lack.profile())) {
      Profile profile = policy.rules(lack.profile()).member().profile();
      citations.addAll(FieldRules.capability(lack.profile(), profile, lack.missing().get(0)));
    }
  }

  /** Cites the profiles that tie for a program, or else those that it is run under. */
  private void citeAttachments() {
    for (ProfileName rival : answer.rivals()) {
      citeHead(rival, "it ties with another profile, so it does not attach");
    }
    boolean runs = question instanceof Question.Exec || question instanceof Question.File;
    for (ProfileName profile : answer.label().label().profiles()) {
      if (runs && !task.label().profiles().contains(profile)) {
        citeHead(profile, "the program runs under this profile");
      } else if (question instanceof Question.OfClass
          && !task.label().profiles().contains(profile)) {
        citeHead(profile, "the task moves to this profile");
      }
    }
  }

  private void citeHead(ProfileName name, String detail) {
    if (policy.defines(name)) {
      citations.add(
          Citations.head(
              Citation.Role.ATTACHED, name, policy.rules(name).member().profile(), detail));
    }
  }

  /** Tells whether a kernel or an abi may lack the feature for a request. */
  public static boolean dependsOnFeatures(Question question) {
    return !(question instanceof Question.File
        || question instanceof Question.Link
        || question instanceof Question.Exec
        || question instanceof Question.ChangeHat
        || question instanceof Question.ChangeProfile
        || question instanceof Question.Capability
        || question instanceof Question.Rlimit);
  }

  /** A class of request that is not mediated goes ahead without a look-up. */
  private boolean isMediated() {
    boolean optional =
        dependsOnFeatures(question) && !DecidingRules.fallsBackToSysAdmin(policy, question);
    if (!optional || answer.refusal() != null || task.confined().isEmpty()) {
      return true;
    }
    // Ubuntu's kernels look sockets up in a table of their own.
    boolean tabled =
        question instanceof Question.Socket
            && policy.decider().kernel().has("network")
            && task.last().rules().packed().extras().sockets() != null;
    List<ProfileName> own = task.label().profiles();
    return tabled || answer.probes().stream().anyMatch(probe -> own.contains(probe.profile()));
  }

  /** Returns what an answer comes to. */
  public static Decision.Outcome outcome(Answer answer) {
    if (answer.error() == null) {
      return answer.refusal() == null ? Decision.Outcome.ALLOWED : Decision.Outcome.COMPLAINED;
    }
    return answer.killed() ? Decision.Outcome.KILLED : Decision.Outcome.DENIED;
  }
}
