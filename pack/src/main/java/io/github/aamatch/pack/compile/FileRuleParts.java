package io.github.aamatch.pack.compile;

import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import org.jspecify.annotations.Nullable;

/**
 * A file, link or change_profile rule in the one form that they share.
 *
 * @param name the glob of the path or, with {@link AcceptBits#CHANGE_PROFILE}, of the new label
 * @param second the glob of a link's target, or of the program that a change at exec is for
 * @param subset whether a link with a target must not widen its permissions
 */
record FileRuleParts(
    RuleQualifiers qualifiers,
    String name,
    @Nullable String second,
    boolean subset,
    int bits,
    @Nullable ExecTransition exec) {

  /** Returns the parts of a rule in the profile with the local name {@code profile}. */
  static FileRuleParts of(RuleQualifiers qualifiers, FileRule rule, String profile) {
    int half = rule.exec().isPresent() ? AcceptBits.EXEC : 0;
    for (FilePermission permission : rule.permissions()) {
      half |= bits(permission);
    }
    int bits =
        switch (rule.ownership()) {
          case ANY -> AcceptBits.forAnyOwner(half);
          case OWNER -> half;
          case OTHER -> half << AcceptBits.OTHER_SHIFT;
        };
    return new FileRuleParts(
        qualifiers,
        rule.path().glob(),
        rule.linkTarget().isPresent() ? rule.linkTarget().get().glob() : null,
        rule.isSubset(),
        bits,
        rule.exec().isPresent() ? ExecTransition.of(rule.exec().get(), profile) : null);
  }

  /** With a program, the exec bits make safe and unsafe rules for it conflict. */
  static FileRuleParts of(RuleQualifiers qualifiers, ChangeProfileRule rule) {
    if (rule.program().isEmpty()) {
      return of(qualifiers, rule.target().glob(), AcceptBits.CHANGE_PROFILE, null);
    }
    return new FileRuleParts(
        qualifiers,
        rule.target().glob(),
        rule.program().get().glob(),
        false,
        AcceptBits.CHANGE_PROFILE | AcceptBits.forAnyOwner(AcceptBits.EXEC),
        new ExecTransition(rule.isUnsafe() ? ExecIndex.UNSAFE : 0, null));
  }

  static FileRuleParts of(
      RuleQualifiers qualifiers, String name, int bits, @Nullable ExecTransition exec) {
    return new FileRuleParts(qualifiers, name, null, false, bits, exec);
  }

  private static int bits(FilePermission permission) {
    return switch (permission) {
      case READ -> AcceptBits.READ;
      case WRITE -> AcceptBits.WRITE | AcceptBits.APPEND;
      case APPEND -> AcceptBits.APPEND;
      case LINK -> AcceptBits.LINK;
      case LOCK -> AcceptBits.LOCK;
      case MMAP -> AcceptBits.MMAP;
    };
  }

  boolean changesProfile() {
    return (bits & AcceptBits.CHANGE_PROFILE) != 0;
  }
}
