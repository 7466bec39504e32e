package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.RequestExplainer;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.List;
import java.util.function.Predicate;

/**
 * Takes a second look where the policy allows what the kernel denied. The rules may have been
 * mended since. But the kernel may also be another than the one asked, or the cause one that no
 * rule cures, such as no_new_privs.
 */
final class CauseCheck {
  private final TextPolicy policy;
  private final OtherKernels kernels;

  CauseCheck(TextPolicy policy, OtherKernels kernels) {
    this.policy = policy;
    this.kernels = kernels;
  }

  /**
   * Returns the policy's answer if the logged cause is gone, and otherwise the denial that remains.
   *
   * @throws PolicyException if the policy cannot show which it is
   */
  ExplainedDecision check(
      LogGroup group,
      LoggedLabels.Resolution found,
      ExplainedDecision explained,
      LoggedCause cause) {
    Label label = found.label();
    Kernel kernel = policy.decider().kernel();
    Predicate<Kernel> plausible = OtherKernels.couldHaveWritten(group);
    OtherKernels.Denial denial = kernels.denial(policy, label, found.question(), plausible);
    if (denial != null && !plausible.test(kernel) && explained.mediated()) {
      return denial
          .explained()
          .withNote(
              "The kernel %s allows this, but does not write such a record. This is the answer of %s."
                  .formatted(kernel, denial.where()));
    }
    String elsewhere = denial == null ? "" : " This policy denies it on " + denial.where() + ".";
    if (!explained.mediated()) {
      throw new PolicyException(
          "the kernel "
              + kernel
              + ", or the policy's abi, lacks the feature for this request; give the features of the"
              + " kernel that wrote the log."
              + elsewhere);
    } else if (found.pending()) {
      Question step = found.step();
      if (step == null) {
        throw new PolicyException(LoggedLabels.madeUp(group) + ", and the log does not say which");
      }
      return kernels
          .explain(policy, label, step)
          .withNote(LoggedLabels.madeUp(group) + "; add that first.");
    } else if (group.cause.equals(LoggedCause.NO_NEW_PRIVS)
        && leadsWhereItDid(group, label, found.question())) {
      return group
          .asLogged(label, explained.question(), explained.citations())
          .withNote(
              "The rule still leads where it did. The task's label may hold more than the record shows, as in a container.")
          .withNote(cause.advice());
    } else if (group.cause.equals(LoggedCause.NO_NEW_PRIVS)
        && fallsBackForWantOfTarget(group, label, found.question())) {
      return group
          .asLogged(label, explained.question(), explained.citations())
          .withNote(
              "The rule falls back only because this policy lacks "
                  + group.field("target")
                  + ", which the kernel had.")
          .withNote(cause.advice());
    } else if (group.cause.endsWith(LoggedCause.DELETED)
        && !hasFlag(label, PackedProfile.Flags.PATH_DELEGATE_DELETED)) {
      // The known kernels name a deleted file for most requests, so an older one wrote this.
      return group
          .asLogged(label, explained.question(), explained.citations())
          .withNote(cause.advice());
    } else if (group.cause.endsWith(LoggedCause.DISCONNECTED)
        && !hasFlag(label, PackedProfile.Flags.PATH_ATTACH_DISCONNECTED)) {
      return group
          .asLogged(label, explained.question(), explained.citations())
          .withNote(
              "The record leaves out the path that is disconnected. It needs flags=(attach_disconnected).");
    } else if (cause.kind() == LoggedCause.Kind.OTHER) {
      throw new PolicyException("the rules allow it. " + cause.advice());
    } else if (!group.guessed.isEmpty()) {
      throw new PolicyException(
          "the rules allow it, but only by a guess. " + String.join(" ", group.assumptions));
    }
    return explained.withNote(
        "If the kernel goes on denying it, it has not loaded this policy (apparmor_parser -r)"
            + (RequestExplainer.dependsOnFeatures(found.question())
                ? ", or has it compiled for other features or another abi."
                : ".")
            + elsewhere);
  }

  private boolean hasFlag(Label label, int pathFlag) {
    return LabelResolver.require(policy.decider().tree(), label).confined().stream()
        .allMatch(one -> (one.rules().pathFlags() & pathFlag) != 0);
  }

  private boolean leadsWhereItDid(LogGroup group, Label label, Question question) {
    Decider decider = policy.decider();
    Label after =
        decider.decide(LabelResolver.require(decider.tree(), label), question).label().label();
    String target = group.field("target");
    return !target.isEmpty() && names(Label.parse(target)).containsAll(names(after));
  }

  /** Tells whether a rule such as Pix could still find a logged target that is in another file. */
  private boolean fallsBackForWantOfTarget(LogGroup group, Label label, Question question) {
    String target = group.field("target");
    if (!(question.plain() instanceof Question.Exec exec)
        || target.isEmpty()
        || Label.parse(target).profiles().stream()
            .allMatch(name -> policy.loads(name) || name.name().equals(Names.UNCONFINED))) {
      return false;
    }
    for (LoadedProfile profile : LabelResolver.require(policy.decider().tree(), label).confined()) {
      RuleTable files = profile.rules().file();
      if (files != null) {
        byte[] path = Bytes.encode(exec.program().path());
        int state = files.tables().match(files.start(), path, 0, path.length);
        int mode = files.exec(state, exec.owner());
        // A child would be in this file.
        if ((mode & ExecIndex.TYPE_MASK) != 0
            && (mode & ExecIndex.CHILD) == 0
            && (mode & (ExecIndex.INHERIT | ExecIndex.UNCONFINED)) != 0) {
          return true;
        }
      }
    }
    return false;
  }

  private static List<String> names(Label label) {
    return label.profiles().stream().map(ProfileName::name).toList();
  }
}
