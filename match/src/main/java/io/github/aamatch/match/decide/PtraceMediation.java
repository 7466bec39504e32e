package io.github.aamatch.match.decide;

import static io.github.aamatch.core.internal.KernelBehaviour.NULL_PROFILE_INHERITS_PTRACE;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.List;

/** Decides on tracing or reading another task, as {@code aa_may_ptrace} does. */
final class PtraceMediation {
  private static final int SYS_PTRACE = Linux.CAPABILITIES.indexOf("sys_ptrace");

  private PtraceMediation() {}

  /** Takes the tracer's own permission in {@code request}. */
  static void decide(
      Enforcement enforcement,
      Question.OfClass question,
      ResolvedLabel tracer,
      ResolvedLabel tracee,
      int request) {
    for (LoadedProfile profile : tracer.confined()) {
      if (mediates(enforcement, profile, question)) {
        ClassMediation.ask(enforcement, question, profile, tracee, request);
      } else if (!tracee.label().profiles().equals(List.of(profile.name()))) {
        // Policy from before ptrace rules needs the capability instead.
        Errno errno = CapabilityMediation.capability(enforcement, profile, SYS_PTRACE);
        AuditRecord record = ClassMediation.record(question, profile, tracee);
        enforcement.fail(enforcement.audit(profile, errno, false, record));
      }
    }
    // An unconfined tracer needs no consent.
    for (LoadedProfile profile : tracee.confined()) {
      if (mediates(enforcement, profile, question) && !enforcement.isUnconfined(tracer)) {
        ClassMediation.ask(
            enforcement, question, profile, tracer, question.type().opposite(request));
      }
    }
  }

  /**
   * A profile that complain mode made up has no rules, but may count as having its parent's class.
   */
  private static boolean mediates(
      Enforcement enforcement, LoadedProfile profile, Question.OfClass question) {
    LoadedProfile source = profile;
    while (source.origin() == 0
        && source.base().startsWith(Names.LEARNING)
        && enforcement.has(NULL_PROFILE_INHERITS_PTRACE)) {
      int parent = source.parent();
      source =
          enforcement.tree().profiles().stream()
              .filter(one -> one.id() == parent)
              .findFirst()
              .orElse(null);
      if (source == null) {
        return false;
      }
    }
    return ClassMediation.mediates(source, question);
  }
}
