package io.github.aamatch.match.decide;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.Restriction;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides on creating a user namespace as Ubuntu's {@code aa_profile_ns_perm} does. Each profile of
 * the label gives way to another or stays, and the first to refuse ends the matter. Under the
 * restriction, "unconfined" gives way to "unprivileged_userns", in which the task then lacks the
 * capabilities that the new namespace would give it.
 */
final class UsernsMediation {
  private final Enforcement enforcement;
  private final Question.OfClass question;

  /** The profiles of a stack share one audit record, so these carry over from one to the next. */
  private @Nullable String info;

  private @Nullable ResolvedLabel target;

  private UsernsMediation(Enforcement enforcement, Question.OfClass question) {
    this.enforcement = enforcement;
    this.question = question;
  }

  static void create(Enforcement enforcement, Question.OfClass question) {
    UsernsMediation mediation = new UsernsMediation(enforcement, question);
    List<LoadedProfile> result = new ArrayList<>();
    for (LoadedProfile profile : enforcement.subject.profiles()) {
      ResolvedLabel next = mediation.ask(profile);
      if (enforcement.hasFailed()) {
        return;
      }
      result.addAll(next == null ? List.of(profile) : next.profiles());
    }
    enforcement.moveTo(new ResolvedLabel(result));
  }

  /** Returns the label that takes the profile's place, if any does. */
  private @Nullable ResolvedLabel ask(LoadedProfile profile) {
    if (ClassMediation.mediates(profile, question)) {
      checkRules(profile);
      return null;
    }
    boolean restricted =
        profile.isBuiltIn()
            && enforcement.isOn(Restriction.USERNS)
            && !CapabilityMediation.isUsable(enforcement, CapabilityMediation.SYS_ADMIN);
    return restricted ? byRestriction(profile) : null;
  }

  private @Nullable ResolvedLabel byRestriction(LoadedProfile profile) {
    enforcement.noteRestriction(Restriction.USERNS, "sys_admin");
    target =
        LabelResolver.parse(
            enforcement.tree(), ResolvedLabel.of(profile), Names.UNPRIVILEGED_USERNS);
    if (target == null) {
      info = "Userns create restricted - failed to find " + Names.UNPRIVILEGED_USERNS + " profile";

      check(profile, Perms.NONE);
    } else {
      info = "Userns create - transitioning profile";
      check(profile, Perms.of(question.permission(), question.permission(), 0, 0));
    }
    return target;
  }

  /** A permission table can name a target as it does for an exec, though no rule can say so yet. */
  private void checkRules(LoadedProfile profile) {
    Walk walk = Walk.inClass(profile, question.layout().number());
    Perms perms = enforcement.perms(walk, question.permission(), true);

    if ((perms.exec() & ExecIndex.TYPE_MASK) != 0) {
      throw new PolicyException(
          Bytes.printable(
              "profile "
                  + profile.name()
                  + " changes label on creating a user namespace, which aamatch does not model"));
    }
    check(profile, perms);
  }

  private void check(LoadedProfile profile, Perms perms) {
    String shown =
        target != null
            ? target.textFor(profile.namespace(), true)
            : info != null ? Names.UNPRIVILEGED_USERNS : null;
    AuditRecord record = ClassMediation.record(question, profile, null).info(info);
    record.then(line -> line.text("target", shown));
    enforcement.checkPerms(
        profile, perms, question.permission(), question.type().permissions(), record);
  }
}
