package io.github.aamatch.match.decide;

import static io.github.aamatch.match.question.Vocabulary.FILE;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.Labels;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides whether one profile lets a task run a program, and where the task ends up. */
final class ExecRules {
  private final Hearing hearing;
  private final LoadedProfile profile;
  private final Question.Exec question;
  private final PathName path;

  /** The kernel's note for the log, and the name of the target that it looked for. */
  private @Nullable String info;

  private @Nullable String sought;

  private ExecRules(Hearing hearing, LoadedProfile profile, Question.Exec question) {
    this.hearing = hearing;
    this.profile = profile;
    this.question = question;
    this.path = PathName.of(profile.rules(), question.program(), 0);
  }

  /** Each profile of a stack moves on its own, and the first to refuse ends the matter. */
  static void exec(Hearing hearing, Question.Exec question) {
    ChangeProfileRules.Target requested = null;
    if (question.onExec() != null) {
      requested = ChangeProfileRules.request(hearing, question.onExec(), true);
      if (requested == null) {
        return;
      }
      for (LoadedProfile profile : hearing.subject.inOwnNamespace()) {
        hearing.fail(new ExecRules(hearing, profile, question).permitRequested(requested));
      }
    }
    List<LoadedProfile> result = new ArrayList<>();
    for (LoadedProfile profile : hearing.subject.profiles()) {
      if (hearing.hasFailed()) {
        return;
      }
      Confinement next =
          requested != null && profile.namespace().equals(hearing.subject.namespace())
              ? requested.from(profile)
              : new ExecRules(hearing, profile, question).transition();
      result.addAll(next == null ? List.of(profile) : next.profiles());
    }
    hearing.moveTo(new Confinement(result));
  }

  /**
   * If any rule allows a change on running this program, one must pair it with this target. If none
   * does, the kernel notes that, yet lets the change go ahead.
   */
  private @Nullable Errno permitRequested(ChangeProfileRules.Target target) {
    if (profile.isUnconfined()) {
      return null;
    }
    Perms perms = Perms.NONE;
    Errno errno = path.error();
    info = path.info();
    if (errno == null) {
      hearing.named(path.name());
      Walk atProgram = Walk.files(profile).then(path.name());
      perms = hearing.perms(atProgram, Access.ON_EXEC, question.owner());
      info = "no change_onexec valid for executable";
      if ((perms.allow() & Access.ON_EXEC) != 0) {
        info = "change_profile onexec";
        perms = ChangeProfileRules.match(hearing, atProgram.separator(), target, Access.ON_EXEC);
        if ((perms.allow() & Access.ON_EXEC) == 0) {
          errno = Errno.EACCES;
        } else {
          scrubUnless(perms.exec());
        }
      }
    }
    AuditRecord record = FileRecords.toward("exec", loggedName(), profile, target.label());
    return hearing.rule(profile, perms, Access.ON_EXEC, FILE, errno, record.info(info));
  }

  private String loggedName() {
    return path.error() == null ? path.name() : question.program().path();
  }

  private void scrubUnless(int exec) {
    if ((exec & ExecIndex.UNSAFE) == 0) {
      hearing.scrubEnvironment();
    }
  }

  /** Returns the label that takes this profile's place, or null after failing the hearing. */
  private @Nullable Confinement transition() {
    Confinement self = Confinement.of(profile);
    if (path.error() != null) {
      info = path.info();
      return profile.isUnconfined()
          ? conclude(Perms.NONE, self, null)
          : conclude(Perms.NONE, null, path.error());
    }
    hearing.named(path.name());
    if (profile.isUnconfined()) {
      return Objects.requireNonNullElse(attach(false), self);
    }
    Perms perms =
        hearing.perms(Walk.files(profile).then(path.name()), Access.EXEC, question.owner());
    if ((perms.allow() & Access.EXEC) == 0) {
      // Complain mode goes ahead even where a deny rule forbids it.
      boolean learns = profile.mode() == Mode.COMPLAIN;
      Confinement next = learns ? Confinement.of(hearing.learn(profile, path.name(), false)) : null;
      return conclude(perms, next, Errno.EACCES);
    }
    Confinement next = target(perms.exec());
    if (next == null) {
      info = "profile transition not found";
      return conclude(perms.withAllow(perms.allow() & ~Access.EXEC), null, Errno.EACCES);
    }
    boolean inherited = info != null && next.label().equals(self.label());
    if (!inherited) {
      scrubUnless(perms.exec());
    }
    return conclude(perms, next, null);
  }

  /** Only the lack of a label stops an exec; what the log makes of the error does not matter. */
  private @Nullable Confinement conclude(
      Perms perms, @Nullable Confinement next, @Nullable Errno errno) {
    AuditRecord record =
        next == null
            ? FileRecords.of("exec", loggedName(), sought)
            : FileRecords.toward("exec", loggedName(), profile, next);
    hearing.rule(profile, perms, Access.EXEC, FILE, errno, record.info(info));
    hearing.fail(next == null ? errno : null);
    return next;
  }

  private @Nullable Confinement target(int exec) {
    boolean child = (exec & ExecIndex.CHILD) != 0;
    int index = ExecIndex.tableIndex(exec);
    if (index < 0) {
      boolean attaches = (exec & ExecIndex.TYPE_MASK) == ExecIndex.BY_ATTACHMENT;
      return orFallback(attaches ? attach(child) : null, exec);
    }
    String name = Objects.requireNonNull(profile.rules().file()).transitions().get(index);
    sought = hearing.isModern() ? name : null;
    if (!name.startsWith("&")) {
      return orFallback(lookUp(name, child), exec);
    }
    // A leading & stacks the name on wherever the task would have gone without it.
    if (!hearing.isModern()) {
      Confinement base = orFallback(attach(child), exec);
      return base == null ? null : Labels.parse(hearing.tree(), base, name);
    }
    Confinement top = lookUp(name.substring(1), child);
    Confinement base = orFallback(top == null ? null : attach(child), exec);
    return base == null || top == null ? base : base.stack(top);
  }

  private @Nullable Confinement lookUp(String name, boolean child) {
    if (child) {
      LoadedProfile found = hearing.tree().child(profile.id(), name);
      return found == null ? null : Confinement.of(found);
    }
    return Names.stripLeading(name).isEmpty()
        ? null
        : Labels.parse(hearing.tree(), Confinement.of(profile), name);
  }

  private @Nullable Confinement attach(boolean child) {
    List<LoadedProfile> candidates =
        child
            ? hearing.tree().children(profile.id())
            : hearing.tree().topLevel(profile.namespace());
    List<LoadedProfile> best =
        Attachments.find(candidates, path.name(), question.xattrs(), hearing.isModern());
    sought = path.name();
    if (best.size() > 1) {
      info = "conflicting profile attachments";
      hearing.tie(Attachments.names(best));
    }
    return best.size() == 1 ? Confinement.of(best.get(0)) : null;
  }

  private @Nullable Confinement orFallback(@Nullable Confinement found, int exec) {
    if (found != null || (exec & (ExecIndex.INHERIT | ExecIndex.UNCONFINED)) == 0) {
      return found;
    }
    boolean inherit = (exec & ExecIndex.INHERIT) != 0;
    info = inherit ? "ix fallback" : "ux fallback";
    return Confinement.of(
        inherit ? profile : Objects.requireNonNull(hearing.tree().unconfined(profile.namespace())));
  }
}
