package io.github.aamatch.analyze.compat;

import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds what passes a fixed bound of apparmor_parser's, which aamatch does not have. */
final class CompilerBounds {
  /** The exec bits of an accept word tell this many named targets apart. */
  private static final int MOST_TARGETS = 12;

  private static final int DEEPEST_BRACES = 49;

  private CompilerBounds() {}

  /** Returns what passes a bound that every apparmor_parser has, and aamatch does not. */
  static List<CompatFinding> beyondEveryCompiler(Profile profile) {
    List<CompatFinding> found = new ArrayList<>();
    Set<String> targets = new HashSet<>();
    for (Statement statement : profile.statements()) {
      if (statement.rule() instanceof FileRule file) {
        if (addsTarget(file, profile, targets) && targets.size() == MOST_TARGETS + 1) {
          found.add(
              Site.of(statement.origin())
                  .refused(
                      SystemModel.EVERY,
                      "apparmor_parser takes at most 12 named exec targets in a profile, and this is the 13th"));
        }
        if (depthOfBraces(file.path().glob()) > DEEPEST_BRACES) {
          found.add(
              Site.of(statement.origin())
                  .refused(SystemModel.EVERY, "apparmor_parser takes braces only 49 deep"));
        }
      }
    }
    return found;
  }

  private static boolean addsTarget(FileRule file, Profile profile, Set<String> targets) {
    Exec exec = file.exec().orElse(null);
    return exec != null
        && exec.target().isPresent()
        && targets.add(ExecDifferences.target(exec, profile));
  }

  private static int depthOfBraces(String glob) {
    int opened = 0;
    int first = glob.length() > 2 * DEEPEST_BRACES ? glob.indexOf('{') : -1;
    for (int at = first; at >= 0; at = glob.indexOf('{', at + 1)) {
      opened++;
    }
    int deepest = 0;
    int depth = 0;
    for (int i = 0; opened > DEEPEST_BRACES && i < glob.length(); i++) {
      char c = glob.charAt(i);
      if ((c == '{' || c == '}') && !Escapes.endsInEscape(glob, i)) {
        depth += c == '{' ? 1 : -1;
        deepest = Math.max(deepest, depth);
      }
    }
    return deepest;
  }

  /**
   * Before 5.0, whatever follows the arrow of a pivot_root or after trailing permissions is a
   * target too.
   */
  static List<CompatFinding> beyondOlderCompilers(Profile profile, Outline outline) {
    Set<String> named = new HashSet<>();
    Set<String> all = new HashSet<>();
    Statement thirteenth = null;
    for (Statement statement : profile.statements()) {
      if (statement.rule() instanceof FileRule file && addsTarget(file, profile, named)) {
        all.addAll(named);
      } else if (statement.rule() instanceof PivotRootRule pivot) {
        pivot.target().ifPresent(target -> all.add(target.glob()));
      } else if (statement.rule() instanceof FileRule file && file.exec().isEmpty()) {
        outline
            .find(statement.origin())
            .map(RuleTokens::trailingTarget)
            .ifPresent(target -> all.add(target.text()));
      }
      thirteenth = thirteenth == null && all.size() > MOST_TARGETS ? statement : thirteenth;
    }
    if (thirteenth != null && named.size() <= MOST_TARGETS) {
      return List.of(
          Site.of(thirteenth.origin())
              .refused(
                  ParserRelease.V5_0.older(),
                  "compilers before 5.0 count the targets of 'l ->' and pivot_root among a profile's 12 named exec targets, and this is the 13th"));
    }
    return List.of();
  }
}
