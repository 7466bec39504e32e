package io.github.aamatch.match.decide;

import static io.github.aamatch.match.question.Vocabulary.FILE;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.Labels;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides on change_profile and stacking, now or at the next exec. */
final class ChangeProfileRules {
  /** A label that a task has asked for, in place of its own or on top of it. */
  record Target(Confinement label, boolean stack) {
    /** Returns what takes the place of one profile of the task's own namespace. */
    Confinement from(LoadedProfile profile) {
      return stack ? label.stack(Confinement.of(profile)) : label;
    }
  }

  private ChangeProfileRules() {}

  static void change(Hearing hearing, String text) {
    Target target = request(hearing, text, false);
    if (target != null) {
      hearing.moveTo(result(hearing.subject, target));
    }
  }

  /** Profiles of outer namespaces stay, whatever the task asks for. */
  private static Confinement result(Confinement subject, Target target) {
    List<LoadedProfile> result = new ArrayList<>(target.label.profiles());
    for (LoadedProfile profile : subject.profiles()) {
      if (target.stack || !profile.namespace().equals(subject.namespace())) {
        result.add(profile);
      }
    }
    return new Confinement(result);
  }

  /** Finds the target and asks the task's profiles. Returns null after failing the hearing. */
  static @Nullable Target request(Hearing hearing, String given, boolean onExec) {
    String text = Names.stripLeading(Names.stripTrailing(given));
    boolean stack = text.startsWith("&");
    String name = stack ? text.substring(1) : text;
    String operation = onExec ? "change_onexec" : "change_profile";
    int request = onExec ? Access.ON_EXEC : Access.CHANGE_PROFILE;
    Confinement subject = hearing.subject;
    if (text.isEmpty()) {
      hearing.object(subject.last(), List.of(), "no label given");
      hearing.fail(Errno.EINVAL);
      return null;
    }
    Confinement label = name.isEmpty() ? null : Labels.parse(hearing.tree(), subject, name);
    if (label == null && subject.last().mode() == Mode.COMPLAIN) {
      hearing.object(subject.last(), FILE.names(request), "label not found");
      return new Target(Confinement.of(hearing.learn(subject.last(), name, false)), stack);
    }
    if (label == null) {
      Errno errno = name.isEmpty() ? Errno.EINVAL : Errno.ENOENT;
      for (LoadedProfile profile : subject.inOwnNamespace()) {
        AuditRecord record = FileRecords.of(operation, text, null).info("label not found");
        hearing.fail(hearing.rule(profile, Perms.NONE, request, FILE, errno, record));
      }
      return null;
    }

    Target target = new Target(label, stack);
    Perms perms = Perms.NONE;
    for (LoadedProfile profile : subject.inOwnNamespace()) {
      perms =
          profile.isUnconfined()
              ? Perms.of(request, 0, 0, 0)
              : match(hearing, Walk.files(profile), target, request);
      if ((request & ~perms.allow()) != 0) {
        AuditRecord record = FileRecords.toward(operation, text, profile, label);
        hearing.fail(hearing.rule(profile, perms, request, FILE, Errno.EACCES, record));
      }
    }
    if (hearing.hasFailed()) {
      return null;
    }
    // Whether success is logged depends on the last profile's rule, for all of them.
    Confinement shown = onExec ? label : result(subject, target);
    for (LoadedProfile profile : subject.inOwnNamespace()) {
      AuditRecord record = FileRecords.toward(operation, text, profile, shown);
      hearing.rule(profile, perms, request, FILE, null, record);
    }
    return target;
  }

  static Perms match(Hearing hearing, Walk start, Target target, int request) {
    return LabelMatch.target(hearing, start, target.label, target.stack, request);
  }
}
