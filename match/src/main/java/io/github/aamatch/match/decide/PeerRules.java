package io.github.aamatch.match.decide;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Vocabulary;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.List;

/** Decides on signals and ptrace. The profiles of both tasks are asked, the acting task's first. */
final class PeerRules {
  private static final int SYS_PTRACE = Linux.CAPABILITIES.indexOf("sys_ptrace");

  private PeerRules() {}

  static void signal(Hearing hearing, int permission, int signal, Confinement peer) {
    Confinement sender = permission == Access.SEND ? hearing.subject : peer;
    Confinement receiver = permission == Access.SEND ? peer : hearing.subject;
    signalSide(hearing, sender, receiver, Access.SEND, signal);
    signalSide(hearing, receiver, sender, Access.RECEIVE, signal);
  }

  private static void signalSide(
      Hearing hearing, Confinement side, Confinement other, int request, int signal) {
    for (LoadedProfile profile : side.confined()) {
      Walk start = Walk.inClass(profile, MediationClass.SIGNAL);
      if (!start.isDead()) {
        Perms perms = LabelMatch.peer(hearing, start.step(signal), other, request);
        String name = " signal=" + Linux.signalName(signal);
        AuditRecord record = record(Vocabulary.SIGNAL, name, profile, other);
        hearing.ruleByMask(profile, perms, request, Vocabulary.SIGNAL, record);
      }
    }
  }

  static void ptrace(Hearing hearing, int permission, Confinement peer) {
    boolean acting = permission == Access.TRACE || permission == Access.READ;
    boolean reading = permission == Access.READ || permission == Access.READ_BY;
    Confinement tracer = acting ? hearing.subject : peer;
    Confinement tracee = acting ? peer : hearing.subject;
    for (LoadedProfile profile : tracer.confined()) {
      if (mediatesPtrace(profile)) {
        ptraceSide(hearing, profile, tracee, reading ? Access.READ : Access.TRACE);
      } else if (!tracee.label().profiles().equals(List.of(profile.name()))) {
        // Policy from before ptrace rules needs the capability instead.
        Errno errno = PrivilegeRules.capability(hearing, profile, SYS_PTRACE);
        AuditRecord record = record(Vocabulary.PTRACE, "", profile, tracee);
        hearing.fail(hearing.rule(profile, errno, false, record));
      }
    }
    // An unconfined tracer needs no consent.
    for (LoadedProfile profile : tracee.confined()) {
      if (mediatesPtrace(profile) && !tracer.isUnconfined()) {
        ptraceSide(hearing, profile, tracer, reading ? Access.READ_BY : Access.TRACED_BY);
      }
    }
  }

  private static boolean mediatesPtrace(LoadedProfile profile) {
    return profile.rules().classStart(MediationClass.PTRACE) != 0;
  }

  private static void ptraceSide(
      Hearing hearing, LoadedProfile profile, Confinement other, int request) {
    Walk start = Walk.inClass(profile, MediationClass.LABEL).step(MediationClass.PTRACE);
    Perms perms = LabelMatch.peer(hearing, start, other, request);
    AuditRecord record = record(Vocabulary.PTRACE, "", profile, other);
    hearing.ruleByMask(profile, perms, request, Vocabulary.PTRACE, record);
  }

  private static AuditRecord record(
      Vocabulary words, String detail, LoadedProfile profile, Confinement peer) {
    return new AuditRecord(
        words.kind(),
        words.kind(),
        (line, requested, denied) -> {
          if (requested != 0) {
            line.word("requested_mask", words.name(requested));
          }
          if (denied != 0) {
            line.word("denied_mask", words.name(denied));
          }
          line.raw(detail).text("peer", peer.textFor(profile.namespace(), false));
        });
  }
}
