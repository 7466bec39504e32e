package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.explain.Cited.Role;
import io.github.aamatch.analyze.search.Work;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.Labels;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Explains one request. The decision is the decider's; all else here is commentary on it. */
public final class Inquiry {
  private final TextPolicy policy;
  private final StandIns standIns;
  private final Confinement task;
  private final Question question;
  private final Work work;
  private final Answer answer;
  private final Notes notes;
  private final List<Cited> citations = new ArrayList<>();

  private Inquiry(TextPolicy policy, Label label, Question question, Work work) {
    this.policy = policy;
    this.task = Labels.require(policy.decider().tree(), label);
    this.standIns = StandIns.of(policy, question);
    this.question = question;
    this.work = work;
    this.answer = standIns.decider().decide(task, question);
    this.notes = new Notes(task, question);
  }

  /**
   * Explains the answer to a task labelled {@code label}.
   *
   * @throws PolicyException if the policy lacks a profile of the label
   */
  public static Account explain(TextPolicy policy, Label label, Question question, Work work) {
    return new Inquiry(policy, label, question, work).account(true);
  }

  /** Like {@link #explain}, without the search for near misses and for rules to add. */
  public static Account decide(TextPolicy policy, Label label, Question question, Work work) {
    return new Inquiry(policy, label, question, work).account(false);
  }

  private Account account(boolean advises) {
    List<Lookup> lookups = Lookup.of(policy, question, answer, work);
    citations.addAll(Evidence.of(policy, task, question, answer, lookups, work));
    citeAttachments();
    notes.onTie(answer);
    Remedy remedy = advises && answer.objection() != null ? refusal(lookups) : null;
    notes.onRules(answer, citations);
    if (remedy == null) {
      notes.onFreedom(policy.decider().kernel(), isMediated());
    } else {
      notes.onRemedy(remedy);
    }
    for (ProfileName peer : standIns.names()) {
      notes.add("The policy has no profile " + peer + "; that peer's own rules must agree too.");
    }
    citations.sort(Comparator.comparing(Cited::role));
    return new Account(
        task.label(),
        question,
        outcome(),
        answer.describe(task),
        isMediated(),
        Cited.distinct(citations),
        notes.sentences(),
        remedy == null ? List.of() : List.copyOf(remedy.additions()));
  }

  private Remedy refusal(List<Lookup> lookups) {
    notes.onRefusal(answer, lookups);
    List<Lookup> failures = Evidence.failures(answer, lookups);
    if (!failures.isEmpty()) {
      Lookup first = failures.get(0);
      work.spend((long) first.entries.size() * first.input.length);
      citations.addAll(NearMisses.of(question, first, policy.decider().limits()));
    }
    Trial trial = new Trial(policy, standIns.decider(), task.label(), question, work);
    Remedy remedy = Remedy.find(policy, trial, question, new Trial.Result(answer, lookups));
    for (Lookup later : remedy.denials()) {
      if (lookups.stream().noneMatch(lookup -> lookup.probe.equals(later.probe))) {
        later.citations("").stream().filter(c -> c.role() == Role.DENIED).forEach(citations::add);
      }
    }
    if (remedy.obstacle() != null) {
      notes.onTie(remedy.obstacle().answer());
      notes.onRefusal(remedy.obstacle().answer(), remedy.obstacle().lookups());
    }
    return remedy;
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
      }
    }
  }

  private void citeHead(ProfileName name, String detail) {
    if (policy.defines(name)) {
      citations.add(Cited.head(name, policy.rules(name).member().profile(), detail));
    }
  }

  /** A class of request that is not mediated goes ahead without a look-up. */
  private boolean isMediated() {
    boolean optional =
        !(question instanceof Question.File
            || question instanceof Question.Link
            || question instanceof Question.Exec
            || question instanceof Question.ChangeHat
            || question instanceof Question.ChangeProfile
            || question instanceof Question.Capability
            || question instanceof Question.Rlimit);
    if (!optional || answer.objection() != null || task.confined().isEmpty()) {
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

  private Decision.Outcome outcome() {
    if (answer.error() == null) {
      return answer.objection() == null ? Decision.Outcome.ALLOWED : Decision.Outcome.COMPLAINED;
    }
    return answer.killed() ? Decision.Outcome.KILLED : Decision.Outcome.DENIED;
  }
}
