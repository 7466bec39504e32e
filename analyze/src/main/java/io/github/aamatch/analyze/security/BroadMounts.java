package io.github.aamatch.analyze.security;

import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.forms.RequestForm;
import io.github.aamatch.analyze.forms.RequestForms;
import io.github.aamatch.analyze.sensitive.SensitiveKind;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds mounts that defeat rules about paths: one over a directory that holds programs or policy,
 * and a bind or move of a directory that holds secrets, disks or the like, which then have another
 * name.
 */
final class BroadMounts {
  private static final int SYS_ADMIN = Linux.CAPABILITIES.indexOf("sys_admin");

  /** Which paths count, in the mount point or else in the source. */
  private record Check(SensitiveKind paths, boolean ofSource, String words) {}

  private static final List<Check> CHECKS =
      List.of(
          new Check(SensitiveKind.AUTOSTART, false, "over what runs at login or boot"),
          new Check(SensitiveKind.POLICY, false, "over AppArmor's own policy"),
          new Check(SensitiveKind.SECRET, true, "secrets under another name"),
          new Check(SensitiveKind.RAW_DISK, true, "disks or memory under another name"),
          new Check(SensitiveKind.KERNEL_HELPER, true, "what the kernel runs under another name"),
          new Check(SensitiveKind.ENGINE_SOCKET, true, "an engine's socket under another name"));

  private BroadMounts() {}

  static void check(AuditedProfile profile, SensitiveList sensitive) {
    if (profile.granted(new Question.Capability(SYS_ADMIN)) == null) {
      return;
    }
    if (profile.text == null || profile.rules.classStart(MediationClass.MOUNT) == 0) {
      search(profile, sensitive, null, profile.automata);
      return;
    }
    for (Statement rule : profile.text.member().profile().statements()) {
      boolean mounts =
          rule.rule() instanceof AllRule
              || (rule.rule() instanceof MountRule mount
                  && mount.operation() == MountRule.Operation.MOUNT);
      if (mounts && rule.effect() == Statement.Effect.ALLOW) {
        CompiledProfile alone = profile.file.compileAlone(profile.name, rule.rule());
        search(profile, sensitive, rule, new ProfileAutomata(alone, profile.work));
      }
    }
  }

  /** Searches the mounts that both the profile and {@code alone} allow. */
  private static void search(
      AuditedProfile profile,
      SensitiveList sensitive,
      @Nullable Statement rule,
      ProfileAutomata alone) {
    for (RequestForm form : RequestForms.between(alone, alone)) {
      if (!form.kind().equals("mount")) {
        continue;
      }
      PermsAutomaton own = form.automaton().apply(alone);
      PermsAutomaton all = form.automaton().apply(profile.automata);
      for (Check check : CHECKS) {
        Holds holds = new Holds(sensitive.paths(check.paths), check.ofSource);
        // State 0 is dead only in a table that is read as it is.
        boolean table =
            form.coarser() == null && alone.profile().classStart(MediationClass.MOUNT) != 0;
        ProductSearch product =
            new ProductSearch(form.fields(), profile.work, holds, own, all).ledByAll(table ? 2 : 1);
        int end =
            product.nextEnd(
                at ->
                    product.state(at, 0) == Holds.FOUND
                        && (own.perms(product.state(at, 1), true).allow()
                                & all.perms(product.state(at, 2), true).allow()
                                & Access.MOUNT)
                            != 0);
        if (end >= 0
            && form.request(product.input(end), Access.MOUNT, false).orElse(null)
                instanceof Question.Mount mount
            && counts(mount.flags(), check)
            && profile.granted(mount) != null) {
          profile.add(
              Finding.Kind.BROAD_MOUNT,
              profile.cite(rule),
              mount,
              "mount",
              check.words,
              check.paths.toString());
          if (check.ofSource) {
            break; // these come last, and a bind of / would otherwise be one finding for each
          }
        }
      }
    }
  }

  /** All requests of a form are one kind of call, so its first tells whether the form counts. */
  private static boolean counts(int flags, Check check) {
    return (flags & (MountFlags.REMOUNT | MountFlags.PROPAGATION)) == 0
        && (!check.ofSource || (flags & (MountFlags.BIND | MountFlags.MOVE)) != 0);
  }

  /**
   * Tells whether a mount's point or source is one of some paths, or a directory above one. While
   * that is read, a state is twice the paths' own, plus one after a slash.
   */
  private record Holds(SensitiveList.Paths paths, boolean ofSource) implements RunAutomaton {
    static final int FOUND = -1;
    static final int BEFORE = -2;

    @Override
    public int start() {
      return ofSource ? BEFORE : 2 * paths.run().start();
    }

    @Override
    public int next(int state, int value) {
      if (state < 0) {
        return state == BEFORE && value == 0 ? 2 * paths.run().start() : state;
      } else if (value == 0) {
        return state % 2 == 1 || paths.entryAt(state / 2) != null ? FOUND : 0;
      }
      int after = paths.run().next(state / 2, value);
      return after == 0 ? 0 : 2 * after + (value == '/' ? 1 : 0);
    }

    /** A class is named by its first byte; NUL and the slash are classes of their own. */
    @Override
    public int classOf(int value) {
      int first = 1;
      while (value != 0
          && value != '/'
          && (first == '/' || paths.run().classOf(first) != paths.run().classOf(value))) {
        first++;
      }
      return value == 0 || value == '/' ? value : first;
    }
  }
}
