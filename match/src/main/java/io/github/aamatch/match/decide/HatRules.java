package io.github.aamatch.match.decide;

import static io.github.aamatch.match.question.Vocabulary.FILE;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.tree.Confinement;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides on change_hat. Every profile of the task's own namespace must have the hat. */
final class HatRules {
  private static final String OPERATION = "change_hat";

  private final Hearing hearing;
  private final List<LoadedProfile> profiles;

  /** A task that wears a hat chooses among that hat's siblings. */
  private final boolean inHat;

  private HatRules(Hearing hearing) {
    this.hearing = hearing;
    this.profiles = hearing.subject.inOwnNamespace();
    this.inHat = hearing.subject.last().rules().isHat();
  }

  static void change(Hearing hearing, List<String> hats) {
    new HatRules(hearing).change(hats);
  }

  private void change(List<String> hats) {
    if (hearing.subject.isUnconfined()) {
      refuse(Errno.EPERM, "unconfined can not change_hat", null, true);
      return;
    }
    boolean logged = hats.size() > 1;
    for (String name : hats) {
      if (tryHat(name, logged)) {
        return;
      }
    }
    // This looks at the profiles' own children, so from within a hat it says that there are none.
    boolean any = false;
    for (LoadedProfile profile : profiles) {
      any |= !hearing.tree().children(profile.id()).isEmpty();
    }
    refuse(
        any ? Errno.ENOENT : Errno.ECHILD, any ? "hat not found" : "no hats defined", null, logged);
  }

  /** Returns whether this name settles the request, one way or the other. */
  private boolean tryHat(String name, boolean logged) {
    for (LoadedProfile profile : profiles) {
      if (profile.rules().isHat() != inHat) {
        refuse(Errno.EPERM, "conflicting targets types", name, logged);
        return true;
      }
      LoadedProfile hat = find(profile, name);
      if (hat == null && profile.mode() != Mode.COMPLAIN) {
        return false;
      }
      if (hat != null && !hat.rules().isHat()) {
        refuse(Errno.EPERM, "target not hat", name, logged);
        return true;
      }
    }
    List<LoadedProfile> result = new ArrayList<>();
    for (LoadedProfile profile : hearing.subject.profiles()) {
      boolean own = profile.namespace().equals(hearing.subject.namespace());
      result.add(own ? enter(profile, name) : profile);
    }
    hearing.moveTo(new Confinement(result));
    return true;
  }

  private @Nullable LoadedProfile find(LoadedProfile profile, String name) {
    return hearing.tree().child(inHat ? profile.parent() : profile.id(), name);
  }

  /** In complain mode a missing hat is made up. */
  private LoadedProfile enter(LoadedProfile profile, String name) {
    LoadedProfile hat = find(profile, name);
    if (hat == null) {
      hat = hearing.learn(profile, name, true);
      AuditRecord record = FileRecords.toward(OPERATION, name, profile, Confinement.of(hat));
      hearing.rule(profile, Perms.NONE, Access.CHANGE_HAT, FILE, Errno.ENOENT, record);
    }
    return hat;
  }

  /** Programs probe for single hats, so that failure is logged in complain mode only. */
  private void refuse(Errno errno, String info, @Nullable String name, boolean logged) {
    for (LoadedProfile profile : profiles) {
      hearing.object(profile, FILE.names(Access.CHANGE_HAT), info);
      if (logged || profile.mode() == Mode.COMPLAIN) {
        AuditRecord record = FileRecords.of(OPERATION, name, null).info(info);
        hearing.rule(profile, Perms.NONE, Access.CHANGE_HAT, FILE, errno, record);
      }
    }
    hearing.fail(errno);
  }
}
