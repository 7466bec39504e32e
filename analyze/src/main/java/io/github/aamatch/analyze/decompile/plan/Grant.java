package io.github.aamatch.analyze.decompile.plan;

import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.rules.Exec;
import org.jspecify.annotations.Nullable;

/**
 * What one request gets, in bits that its class of rule picks.
 *
 * @param audit among the allowed bits
 * @param quiet among the others
 * @param exec the transition, if executing is allowed
 */
public record Grant(int allow, int audit, int quiet, int prompt, @Nullable Exec exec) {
  public static final Grant NONE = new Grant(0, 0, 0, 0, null);

  /** Returns what a row of a table says about the bits in {@code mask}. */
  public static Grant of(Perms perms, int mask) {
    int allow = perms.allow() & ~perms.deny() & mask;
    int prompt = perms.prompt() & ~perms.deny() & ~allow & mask;
    return new Grant(allow, perms.audit() & allow, perms.quiet() & ~allow & mask, prompt, null);
  }

  /** Returns the bits of both grants, with this one's transition. */
  public Grant plus(Grant other) {
    return new Grant(
        allow | other.allow, audit | other.audit, quiet | other.quiet, prompt | other.prompt, exec);
  }

  public Grant withExec(@Nullable Exec transition) {
    return new Grant(allow, audit, quiet, prompt, transition);
  }

  public boolean allows(int bits) {
    return (allow & bits) == bits;
  }
}
