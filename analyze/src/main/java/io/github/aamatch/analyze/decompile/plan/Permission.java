package io.github.aamatch.analyze.decompile.plan;

import io.github.aamatch.rules.Exec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a rule can name, and how it acts on the bits of a {@link Grant}.
 *
 * @param bit the bit that it stands for
 * @param allowable whether an allow rule can name it
 * @param denies the bits that a deny rule for it takes away; 0 if there is no such rule
 * @param implies what an allow rule for it grants besides
 * @param exec the transition that goes with it
 */
public record Permission(
    int bit, boolean allowable, int denies, @Nullable Permission implies, @Nullable Exec exec) {
  /** Returns a permission that acts on one bit alone. */
  public static Permission of(int bit) {
    return new Permission(bit, true, bit, null, null);
  }

  /** Returns such a permission for each bit of a mask. */
  public static List<Permission> each(int mask) {
    List<Permission> permissions = new ArrayList<>();
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      permissions.add(of(Integer.lowestOneBit(rest)));
    }
    return permissions;
  }

  boolean isAllowedIn(Grant grant) {
    return grant.allows(bit) && (exec == null || exec.equals(grant.exec()));
  }

  /** Tells whether a deny rule for this permission would take nothing from a grant. */
  boolean canBeDeniedIn(Grant grant) {
    return denies != 0 && ((grant.allow() | grant.prompt()) & denies) == 0;
  }
}
