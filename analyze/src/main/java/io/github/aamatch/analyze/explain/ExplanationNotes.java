package io.github.aamatch.analyze.explain;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Citation.Role;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Answer.Refusal;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.compile.ExecTransition;
import io.github.aamatch.rules.Origin;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;

/** Says in sentences what the cited rules alone do not show. */
public final class ExplanationNotes {

  public static final String USERNS_RESTRICTION =
      "Ubuntu restricts the user namespaces of programs that have no profile. The cure is a small"
          + " profile for this program. Leave "
          + Names.UNPRIVILEGED_USERNS
          + " as it is, since every such program shares it.";

  private static final String LOOKUP_FAILED = "Failed name lookup";

  private final ResolvedLabel task;
  private final Question question;
  private final Set<String> sentences = new LinkedHashSet<>();

  ExplanationNotes(ResolvedLabel task, Question question) {
    this.task = task;
    this.question = question;
  }

  List<String> sentences() {
    return List.copyOf(sentences);
  }

  void add(String sentence) {
    sentences.add(sentence);
  }

  /** Notes why a request goes ahead without any rule. */
  void onAllowedWithoutRules(Answer answer, Kernel kernel, boolean mediated) {
    List<ProfileName> own = task.label().profiles();
    if (answer.probes().stream().anyMatch(probe -> own.contains(probe.profile()))
        && task.confined().isEmpty()) {
      add("On this kernel such a request takes a rule even in unconfined mode.");
    } else if (task.confined().isEmpty()) {
      add("The task is unconfined, so no rule of its own applies.");
    } else if (!mediated) {
      add(
          "No rule is consulted: the kernel "
              + kernel
              + ", or the policy's abi, lacks the feature for this kind of request.");
    }
  }

  /** Notes what stands in the way, apart from a lack of rules. */
  void onRefusal(Answer answer, List<RuleLookup> lookups) {
    Refusal refusal = requireNonNull(answer.refusal());
    String reason = Objects.requireNonNullElse(refusal.reason(), "");
    String profile = refusal.profile().toString();
    if (reason.startsWith(LOOKUP_FAILED)) {
      add(
          "The file has no name that a rule could match, so no rule can allow this."
              + flagAdvice(reason));
    } else if (reason.equals("profile transition not found") && answer.rivals().isEmpty()) {
      onMissingTarget(refusal, lookups);
    } else if (reason.equals(Refusal.NO_NEW_PRIVS)) {
      add(noNewPrivs(profile));
    } else if (reason.equals(Refusal.UNCONFINED_HAT)) {
      add("The task is unconfined, so it has no hats. Load its profile and start it again.");
    } else if (question instanceof Question.OfClass of
        && refusal.profile().name().equals(Names.UNCONFINED)) {
      add(
          "The kernel restricts unconfined tasks. Give the program a profile that allows this, such"
              + " as one with flags=(unconfined) and the rule `"
              + of.type().keyword()
              + ",`.");
    } else if (reason.equals("label not found")) {
      add("The policy has no such target profile, so no rule can allow this: load one.");
    } else if (question instanceof Question.ChangeHat change) {
      add(
          "Entering a hat takes no rule, but a hat of that name in the task's profile or beside"
              + " the task's hat, as in: ^"
              + change.hats().get(0)
              + " { ... }");
    }
    List<RuleLookup> failures = DecidingRules.failures(answer, lookups);
    for (RuleLookup failure : failures) {
      String label = DecidingRules.label(question, failure);
      if (label != null && label.contains(Names.STACK)) {
        add(
            "The label "
                + label
                + " is a stack. "
                + profile
                + " needs a rule for that whole label or for each profile in it, and has none for "
                + uncovered(failures)
                + ".");
      } else if (question instanceof Question.Link && failure.probe.request() != Access.LINK) {
        add(
            "A link may not grant more than its target, and the target lacks "
                + String.join(", ", failure.names(failure.missing()))
                + ".");
      }
    }
    if (!task.label().profiles().contains(refusal.profile())) {
      add("It is the peer that refuses: the profiles of both tasks must agree.");
    }
  }

  /** Says what a task can do that may not leave {@code profile}. */
  public static String noNewPrivs(String profile) {
    return "Under no_new_privs the task may not leave "
        + profile
        + ", whatever the rules say. It can keep it, as with ix, or stack another profile on it, as"
        + " with a target that starts with &. Or start it without no_new_privs, which systemd's"
        + " NoNewPrivileges= and sandboxing settings, bwrap and container engines set.";
  }

  /** Names the members of a stack that no rule covers; the first look-up is for all together. */
  private String uncovered(List<RuleLookup> failures) {
    StringJoiner names = new StringJoiner(", ").setEmptyValue("the whole");
    for (RuleLookup failure : failures.subList(1, failures.size())) {
      names.add(DecidingRules.label(question, failure));
    }
    return names.toString();
  }

  private static String flagAdvice(String reason) {
    if (reason.endsWith("disconnected path")) {
      return " It lies outside the task's mount namespace or root; flags=(attach_disconnected) on"
          + " the profile has it matched as if it lay under /.";
    }
    return reason.endsWith("deleted entry")
        ? " It is deleted; flags=(mediate_deleted) on the profile has it matched by its old name."
        : " Its path is too long for the kernel.";
  }

  private void onMissingTarget(Refusal refusal, List<RuleLookup> lookups) {
    for (RuleLookup lookup : lookups) {
      ExecTransition transition = lookup.transition();
      if (transition != null && lookup.probe.profile().equals(refusal.profile())) {
        String kind = (transition.mode() & ExecIndex.CHILD) != 0 ? "child profile" : "profile";
        add(
            "The exec mode is "
                + transition
                + ", but "
                + (transition.target() == null
                    ? "no single " + kind + " attaches to the program"
                    : "the policy has no profile " + transition.target())
                + ". Load that profile, or change the mode of the rule that is there.");
      }
    }
  }

  /** Notes a capability without which the whole call fails. */
  void onNeededCapability(Refusal lack) {
    add(
        "Linux checks a capability for this call too, so it fails until "
            + lack.profile()
            + " also allows `capability "
            + lack.missing().get(0)
            + ",`.");
  }

  /** Notes attachments that tie. */
  void onTie(Answer answer) {
    if (!answer.rivals().isEmpty()) {
      add(
          "These profiles' attachments are equally specific, so the kernel picks none of them"
              + (answer.label().confined().isEmpty() && answer.error() == null
                  ? " and the program runs unconfined"
                      + (answer.log().isEmpty() ? ", with nothing in the log" : "")
                  : ", as if no profile attached")
              + ". Keep one attachment, or make one more specific.");
    }
  }

  /** Notes what follows from the kinds of rule that are cited. */
  void onRules(Answer answer, List<Citation> citations) {
    boolean denied = false;
    boolean granted = false;
    for (Citation citation : citations) {
      denied |= citation.role() == Role.DENIED;
      granted |= citation.role() == Role.GRANTED;
      citation.origin().ifPresent(this::onDoubleSlash);
    }
    if (denied && !(question instanceof Question.Rlimit)) {
      add(
          "No allow rule of the same priority is an exception to a deny rule: narrow the deny rule"
              + " or remove it.");
      if (answer.error() != null && answer.log().isEmpty()) {
        add("A deny rule also keeps the denial out of the log, unless it says `audit deny`.");
      }
    }
    boolean implied = answer.refusal() == null && !granted && !task.confined().isEmpty();
    if (implied && question instanceof Question.File file) {
      add(
          (file.mask() & Access.LOCK) == 0
              ? "Compiled policy grants getattr without any rule for it."
              : "A profile without any file rule is compiled to a table that grants lock.");
    }
  }

  /** Finds a path that starts with a variable, which ends in a slash, and then a slash. */
  private void onDoubleSlash(Origin origin) {
    for (Map.Entry<String, List<String>> variable : origin.variables().entrySet()) {
      String start = "@{" + variable.getKey() + "}/";
      int at = origin.text().indexOf(start);
      boolean leads = at == 0 || (at > 0 && " \t\"".indexOf(origin.text().charAt(at - 1)) >= 0);
      if (leads && variable.getValue().contains("/")) {
        add(
            "@{"
                + variable.getKey()
                + "} makes the path at "
                + origin.position()
                + " start with //. aamatch and apparmor_parser 5.0.2 read that as /, but 3.0.8"
                + " keeps both slashes, and then the rule matches no file. Make the value \"\".");
      }
    }
  }

  /** Notes the outcome of the search for rules. */
  void onSuggestions(SuggestedRules suggested) {
    for (AddedRule addition : suggested.additions()) {
      if (addition.rule().priority() != 0) {
        add("Only a rule of higher priority can outrank it, and older compilers lack `priority=`.");
      }
    }
    if (suggested.lastRefusal() != null && sentences.isEmpty()) {
      add("No rule is suggested: the narrowest rule for this request does not allow it.");
    }
  }
}
