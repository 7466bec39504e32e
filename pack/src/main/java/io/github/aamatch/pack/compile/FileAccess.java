package io.github.aamatch.pack.compile;

import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import org.jspecify.annotations.Nullable;

/**
 * A file, link or change_profile rule in the one form that they share.
 *
 * @param name the glob of the path or, with {@link Bits#CHANGE_PROFILE}, of the new label
 * @param second the glob of a link's target, or of the program that a change at exec is for
 * @param subset whether a link with a target must not widen its permissions
 */
record FileAccess(
    Clause clause,
    String name,
    @Nullable String second,
    boolean subset,
    int bits,
    @Nullable Transition exec) {

  /** Returns the access of a rule in the profile with the local name {@code profile}. */
  static FileAccess of(Clause clause, FileRule rule, String profile) {
    int half = Bits.of(rule.permissions(), FileAccess::bits, 0);
    half |= rule.exec().isPresent() ? Bits.EXEC : 0;
    int bits =
        switch (rule.ownership()) {
          case ANY -> Bits.forAnyOwner(half);
          case OWNER -> half;
          case OTHER -> half << Bits.OTHER_SHIFT;
        };
    return new FileAccess(
        clause,
        rule.path().glob(),
        rule.linkTarget().isPresent() ? rule.linkTarget().get().glob() : null,
        rule.isSubset(),
        bits,
        rule.exec().isPresent() ? Transition.of(rule.exec().get(), profile) : null);
  }

  /** With a program, the exec bits make safe and unsafe rules for it conflict. */
  static FileAccess of(Clause clause, ChangeProfileRule rule) {
    if (rule.program().isEmpty()) {
      return of(clause, rule.target().glob(), Bits.CHANGE_PROFILE, null);
    }
    return new FileAccess(
        clause,
        rule.target().glob(),
        rule.program().get().glob(),
        false,
        Bits.CHANGE_PROFILE | Bits.forAnyOwner(Bits.EXEC),
        new Transition(rule.isUnsafe() ? ExecIndex.UNSAFE : 0, null));
  }

  static FileAccess of(Clause clause, String name, int bits, @Nullable Transition exec) {
    return new FileAccess(clause, name, null, false, bits, exec);
  }

  private static int bits(FilePermission permission) {
    return switch (permission) {
      case READ -> Bits.READ;
      case WRITE -> Bits.WRITE | Bits.APPEND;
      case APPEND -> Bits.APPEND;
      case LINK -> Bits.LINK;
      case LOCK -> Bits.LOCK;
      case MMAP -> Bits.MMAP;
    };
  }

  boolean changesProfile() {
    return (bits & Bits.CHANGE_PROFILE) != 0;
  }
}
