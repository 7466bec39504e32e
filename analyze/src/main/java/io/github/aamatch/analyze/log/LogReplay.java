package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.explain.AddedRule;
import io.github.aamatch.analyze.explain.EmptyProfiles;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.NearestAttachment;
import io.github.aamatch.analyze.explain.ProcessIds;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.Decision.Outcome;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.TaskFacts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Puts the requests of a log to a policy, or to none. For one thread and one log. */
public final class LogReplay {
  /**
   * What the policy makes of a group of lines.
   *
   * @param explained null if it cannot say
   * @param problem why it cannot, or empty
   */
  public record Result(LogGroup lines, @Nullable ExplainedDecision explained, String problem) {}

  private enum Purpose {
    EXACT,
    ADVICE,
    ADVICE_WITHOUT_POLICY
  }

  private final TextPolicy policy;
  private final boolean exact;
  private final boolean absent;
  private final LoggedLabels labels;
  private final UsernsRestriction userns;
  private final OtherKernels kernels;

  /** The requests come label by label, so only the last few empty profiles are kept. */
  private final Map<List<?>, TextPolicy> empty = new HashMap<>();

  private LogReplay(TextPolicy policy, Purpose purpose, List<LogGroup> log, WorkBudget work) {
    this.policy = policy;
    this.exact = purpose == Purpose.EXACT;
    this.absent = purpose == Purpose.ADVICE_WITHOUT_POLICY;
    this.labels = new LoggedLabels(log);
    this.userns = new UsernsRestriction(log);
    this.kernels = new OtherKernels(work);
  }

  /**
   * Returns a result for each group, in the log's order. Its rules are for just what was logged, so
   * a record with a guessed field has no answer.
   */
  public static List<Result> of(TextPolicy policy, List<LogGroup> log, WorkBudget work) {
    return new LogReplay(policy, Purpose.EXACT, log, work).askAll(log);
  }

  /**
   * Like {@link #of}, with rules for a person to review: they leave out process ids, and fields
   * that the record lacks.
   *
   * @param absent whether there is no policy, so that {@code policy} gives only kernel and limits
   */
  public static List<Result> advise(
      TextPolicy policy, boolean absent, List<LogGroup> log, WorkBudget work) {
    return new LogReplay(policy, absent ? Purpose.ADVICE_WITHOUT_POLICY : Purpose.ADVICE, log, work)
        .askAll(log);
  }

  private List<Result> askAll(List<LogGroup> log) {
    // Profile by profile, each file's rules are lowered once.
    Map<String, List<LogGroup>> byLabel = new TreeMap<>();
    for (LogGroup group : log) {
      byLabel.computeIfAbsent(String.valueOf(group.label), label -> new ArrayList<>()).add(group);
    }

    Map<LogGroup, Result> results = new HashMap<>();
    byLabel.values().forEach(groups -> groups.forEach(one -> results.put(one, ask(one))));
    return log.stream().map(results::get).toList();
  }

  /** Whatever throws has found that there is no answer, and says why. */
  private Result ask(LogGroup group) {
    if (group.label == null || group.question == null) {
      List<ProfileName> profiles =
          absent ? List.of(ProfileName.parse("PROFILE")) : policy.profiles();
      LogGroup assumed = profiles.size() == 1 ? group.asOf(profiles.get(0)) : null;
      String advice = LoggedCause.of(group).advice();
      return assumed != null
          ? ask(assumed)
          : new Result(group, null, group.problem + (advice.isEmpty() ? "" : ". " + advice));
    }
    if (exact && !group.guessed.isEmpty()) {
      return new Result(
          group, null, "the line lacks " + String.join("=, ", new TreeSet<>(group.guessed)) + "=");
    }
    try {
      LoggedLabels.Resolution found = labels.resolve(group, policy.decider());
      ExplainedDecision explained =
          UsernsRestriction.isAbout(
                  found.label(), UsernsRestriction.CREATION.equals(group.question))
              ? underRestriction(group, found)
              : answer(group, found);
      return new Result(
          group, explained.withNotes(found.assumptions()).withNotes(group.assumptions), "");
    } catch (LimitExceededException e) {
      throw e;
    } catch (PolicyException | IllegalArgumentException e) {
      return new Result(group, null, String.valueOf(e.getMessage()));
    }
  }

  private ExplainedDecision answer(LogGroup group, LoggedLabels.Resolution found) {
    Label label = found.label();
    Question question = found.question();
    LoggedCause cause = LoggedCause.of(group);
    if (group.cause.equals(LoggedCause.NO_NEW_PRIVS)) {
      question = TaskFacts.NO_NEW_PRIVS.asking(question);
    }
    if (!absent) {
      requireProfiles(group, label, question, cause);
    }
    ExplainedDecision explained =
        absent
            ? fromLogAlone(group, label, question, cause)
            : kernels.explain(withTarget(group, label, question), label, question);
    if (!explained.mediated() || (isAllowed(explained) && !group.logged.equals("AUDIT"))) {
      explained = new CauseCheck(policy, kernels).check(group, found, explained, cause);
    }
    if (!absent && question.plain() instanceof Question.Exec && question.facts().noNewPrivs()) {
      explained =
          explained.withNote(
              "The kernel logs this exec by the name that the caller gave. If that is a link, the rule that counts is that of its target.");
      explained = explained.additions().isEmpty() ? explained : explained.withNote(cause.advice());
    }
    if (isAllowed(explained)) {
      return explained;
    }
    if (found.pending() && explained.question().equals(question)) {
      explained =
          explained.withNote(
              LoggedLabels.madeUp(group)
                  + ". This is the answer if it stays in "
                  + label
                  + ", as with ix.");
    }
    if (explained.outcome() == Outcome.COMPLAINED && group.logged.equals("DENIED")) {
      explained =
          explained.withNote(
              "The kernel enforced this profile, though this policy has it in complain mode.");
    }
    String advice = cause.kind() == LoggedCause.Kind.POLICY ? "" : cause.advice();
    explained =
        exact
            ? explained
            : ProcessIds.removeFrom(GuessedFields.leaveOut(group, explained), group.field("pid"));
    return explained.withNotes(List.of(advice, GeneratedProfiles.advice(label)));
  }

  /** Unless the record says otherwise, the kernel had the profile that the task asked for. */
  private TextPolicy withTarget(LogGroup group, Label label, Question question) {
    return question instanceof Question.ChangeProfile
            && group.cause.isEmpty()
            && group.logged.equals("DENIED")
        ? policy.withPlaceholders(EmptyProfiles.needed(label, question))
        : policy;
  }

  private static boolean isAllowed(ExplainedDecision explained) {
    return explained.outcome() == Outcome.ALLOWED;
  }

  private void requireProfiles(LogGroup group, Label label, Question question, LoggedCause cause) {
    for (ProfileName name : label.profiles()) {
      if (!policy.loads(name) && !name.name().equals(Names.UNCONFINED)) {
        StringBuilder why = new StringBuilder("the policy has no profile " + name + ".");
        try {
          for (AddedRule added :
              GuessedFields.leaveOut(group, fromLogAlone(group, label, question, cause))
                  .additions()) {
            if (added.profile().equals(name)) {
              why.append(" By the log alone it lacks `" + PolicyPrinter.print(added.rule()) + "`.");
            }
          }
        } catch (LimitExceededException e) {
          throw e;
        } catch (PolicyException | IllegalArgumentException noProfileHasThatName) {
          // That it is missing is all there is to say.
        }
        throw new PolicyException((why + " " + GeneratedProfiles.advice(label)).strip());
      }
    }
  }

  /** Takes the log's word for what was denied, and asks an empty profile what that needs. */
  private ExplainedDecision fromLogAlone(
      LogGroup group, Label label, Question question, LoggedCause cause) {
    if (group.logged.equals("AUDIT") || cause.kind() == LoggedCause.Kind.POLICY) {
      return group.asLogged(label, question, List.of()).withNotes(List.of(cause.advice()));
    }
    Question denied = question;
    if (question instanceof Question.File file) {
      int mask = file.mask() & LoggedRequests.fileMask(group.field("denied_mask"));
      denied = mask == 0 ? file : new Question.File(file.file(), mask, file.owner());
    }
    List<ProfileName> names = EmptyProfiles.needed(label, denied);
    if (empty.size() > 4) {
      empty.clear();
    }
    Decider decider = policy.decider();
    TextPolicy standIn =
        empty.computeIfAbsent(
            List.of(names, EmptyProfiles.isCapability(denied)),
            key -> EmptyProfiles.named(names, question, decider.kernel(), decider.limits()));
    ExplainedDecision explained = kernels.explain(standIn, label, denied);
    if (!explained.mediated()) {
      return explained;
    }
    // Its reasons are not the real profile's, and there is no policy to lack a peer.
    return group
        .asLogged(label, question, List.of())
        .withAdditions(explained.additions())
        .withNotes(
            explained.notes().stream()
                .filter(note -> !note.startsWith("The policy has no profile"))
                .toList());
  }

  private ExplainedDecision underRestriction(LogGroup group, LoggedLabels.Resolution found) {
    String program = userns.program(group);
    Label own = UsernsRestriction.attached(policy.decider(), program);
    if (own != null) {
      ExplainedDecision explained = kernels.explain(policy, own, UsernsRestriction.CREATION);
      return (isAllowed(explained) ? kernels.explain(policy, own, found.question()) : explained)
          .withNote(
              program
                  + " now runs under "
                  + own
                  + ", once that is loaded and the program started again.");
    }
    List<Citation> near =
        program.isEmpty() ? List.of() : NearestAttachment.of(policy, null, program).citations();
    ExplainedDecision explained = group.asLogged(found.label(), found.question(), near);
    if (found.label().profiles().stream().allMatch(policy::loads)) {
      ExplainedDecision weakened = kernels.explain(policy, found.label(), found.question());
      explained = isAllowed(weakened) && weakened.mediated() ? weakened : explained;
    }
    return explained.withNotes(userns.cure(group));
  }
}
