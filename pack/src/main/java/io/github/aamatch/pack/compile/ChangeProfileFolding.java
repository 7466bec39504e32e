package io.github.aamatch.pack.compile;

import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Reproduces, with a warning, how apparmor_parser 5.0.2 loses rules beside change_profile rules. It
 * folds rules with equal qualifiers whose names differ at most in their first character, and does
 * not tell a label from a path. The last name written survives, and only as a label: of {@code
 * change_profile -> a1} and {@code change_profile -> b1}, only the second holds.
 */
final class ChangeProfileFolding {
  private ChangeProfileFolding() {}

  /** Returns {@code accesses} with the folded ones last. */
  static List<FileRuleParts> apply(List<FileRuleParts> accesses, LoweringContext scope) {
    Set<List<?>> ofChanges = new HashSet<>();
    for (FileRuleParts access : accesses) {
      if (access.changesProfile()) {
        ofChanges.add(key(access));
      }
    }
    List<FileRuleParts> result = new ArrayList<>();
    Map<List<?>, List<FileRuleParts>> groups = new LinkedHashMap<>();
    for (FileRuleParts access : accesses) {
      List<?> key = key(access);
      if (ofChanges.contains(key)) {
        groups.computeIfAbsent(key, unseen -> new ArrayList<>()).add(access);
      } else {
        result.add(access);
      }
    }
    for (List<FileRuleParts> group : groups.values()) {
      fold(group, scope, result);
    }
    return result;
  }

  private static String tail(String name) {
    return !name.isEmpty() && name.charAt(0) < 0x80 ? name.substring(1) : name;
  }

  private static List<?> key(FileRuleParts access) {
    String name = tail(access.name());
    String second = access.second();
    return access
        .qualifiers()
        .key(second == null ? List.of(name) : List.of(name, tail(second), access.subset()));
  }

  /** Each member keeps its own source and exec mode, so conflicts among them are still found. */
  private static void fold(
      List<FileRuleParts> group, LoweringContext scope, List<FileRuleParts> result) {
    FileRuleParts last = group.get(group.size() - 1);
    Statement change = last.qualifiers().source();
    for (FileRuleParts access : group) {
      change = access.changesProfile() ? access.qualifiers().source() : change;
    }
    for (FileRuleParts access : group) {
      boolean renamed =
          !access.name().equals(last.name()) || !Objects.equals(access.second(), last.second());
      if (renamed || !access.changesProfile()) {
        scope.findings.warn(
            Warning.UNEXPECTED,
            access.qualifiers().source(),
            "as in apparmor_parser 5.0.2, the rule for "
                + access.name()
                + " is lost in "
                + scope.member.describe(renamed ? last.qualifiers().source() : change)
                + "; to keep both, end one name with {,}");
      }
      result.add(
          new FileRuleParts(
              access.qualifiers(),
              last.name(),
              last.second(),
              access.subset(),
              access.bits() | AcceptBits.CHANGE_PROFILE,
              access.exec()));
    }
  }
}
