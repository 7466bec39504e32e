package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.forms.AttachmentPerms;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.ExecTarget.Fallback;
import io.github.aamatch.analyze.forms.ExecTarget.Lookup;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one profile says about running some programs.
 *
 * @param target null if no rule allows it
 * @param child whether an attachment is looked for among the profile's children
 * @param candidates the profiles that can attach to those programs, if the rule looks for one
 */
public record ExecRule(@Nullable ExecTarget target, boolean child, List<LoadedProfile> candidates) {
  /** An unconfined task runs every program as if by {@code pix}. */
  private static final ExecRule UNCONFINED =
      new ExecRule(
          new ExecTarget(Lookup.ATTACHMENT, "", Fallback.INHERIT, false), false, List.of());

  private static final ExecRule NONE = new ExecRule(null, false, List.of());

  /** Returns the rule for one program, without candidates. */
  public static ExecRule of(LoadedProfile profile, String program, boolean owner) {
    RuleTable files = profile.rules().file();
    byte[] path = Bytes.encode(program);
    return of(
        profile,
        files == null
            ? Perms.NONE
            : files.perms(files.tables().match(files.start(), path, 0, path.length), owner));
  }

  /** Returns the rule for the programs that have these permissions, without candidates. */
  public static ExecRule of(LoadedProfile profile, Perms perms) {
    if (profile.isUnconfined()) {
      return UNCONFINED;
    }
    boolean child = (perms.exec() & ExecIndex.CHILD) != 0;
    return (perms.allow() & Access.EXEC) == 0
        ? NONE
        : new ExecRule(ExecTarget.of(profile.rules(), perms.exec()), child, List.of());
  }

  /**
   * Tells whether a target is found by attachment. One that stacks goes on top of such a target.
   */
  static boolean attaches(ExecTarget target) {
    return target.lookup() == Lookup.NAME
        ? target.name().startsWith("&")
        : target.lookup() != Lookup.NONE;
  }

  public boolean attaches() {
    return target != null && attaches(target);
  }

  ExecRule among(List<LoadedProfile> top, List<LoadedProfile> children) {
    return attaches() ? new ExecRule(target, child, child ? children : top) : this;
  }

  /** Returns the label that the rule names, without a leading &amp;; empty if it names none. */
  String named() {
    return target == null ? "" : target.name().substring(target.name().startsWith("&") ? 1 : 0);
  }

  /**
   * Tells whether the path alone says which candidate attaches. Otherwise that depends on extended
   * attributes, or on a rank that differs between paths which the automata treat alike.
   */
  boolean isSettled() {
    return candidates.size() < 2 && candidates.stream().noneMatch(ExecRule::needsAttributes);
  }

  public static boolean needsAttributes(LoadedProfile candidate) {
    return !AttachmentPerms.attributes(candidate.rules()).isEmpty();
  }

  List<ProfileName> candidateNames() {
    return candidates.stream().map(LoadedProfile::name).toList();
  }
}
