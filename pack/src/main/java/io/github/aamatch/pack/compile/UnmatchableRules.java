package io.github.aamatch.pack.compile;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.pack.automata.PathOverlap;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Warns of paths that no request can have, as in {@code deny etc/shadow} or {@code deny
 * /srv/../etc/shadow}. The kernel builds each path from the names of directory entries, in {@code
 * aa_path_name}, so it starts with a slash and no part of it is empty, "." or "..". A path outside
 * the namespace is refused before any rule is asked, or with {@code attach_disconnected} gets that
 * form too.
 */
final class UnmatchableRules {

  /** For one profile. Finding the position of a built statement takes a search. */
  private static final int MOST_WARNINGS = 1000;

  private final LoweringContext scope;
  private final List<Alias> aliases;

  /** What the profile's flags put before disconnected paths. */
  private final List<String> prefixes = new ArrayList<>();

  private int warnings;

  private UnmatchableRules(LoweringContext scope, List<Alias> aliases) {
    this.scope = scope;
    this.aliases = aliases;
    scope.member.profile().flags().disconnectedPath().ifPresent(prefixes::add);
    scope.member.profile().flags().disconnectedIpc().ifPresent(prefixes::add);
  }

  /** Checks the profile of {@code scope}, whose rules have been lowered. */
  static void warn(LoweringContext scope, List<Alias> aliases) {
    new UnmatchableRules(scope, aliases).checkProfile();
  }

  private void checkProfile() {
    for (String prefix : prefixes) {
      if (!PathOverlap.exists(Pattern.literal(prefix + "/"), true)) {
        return; // The kernel pastes a prefix such as /a/.. in as it is, so requests can hold it.
      }
    }
    Profile profile = scope.member.profile();
    check(null, "attachment", profile.attachment(), aliases);
    // Most file rules are settled by the pattern that was lowered, without reading the glob again.
    for (Statement statement : profile.statements()) {
      Rule rule = statement.rule();
      if (rule instanceof FileRule file
          && !scope.maybeUnmatchable.isEmpty()
          && scope.maybeUnmatchable.contains(statement)) {
        check(statement, "path", Optional.of(file.path()), aliases);
        check(statement, "link target", file.linkTarget(), aliases);
      } else if (rule instanceof ChangeProfileRule change) {
        check(statement, "program", change.program(), List.of());
      } else if (rule instanceof MountRule mount) {
        check(statement, "mount point", mount.mountPoint(), List.of());
      } else if (rule instanceof PivotRootRule pivot) {
        check(statement, "new root", pivot.newRoot(), List.of());
        check(statement, "old root", pivot.oldRoot(), List.of());
      }
    }
  }

  private void check(
      @Nullable Statement statement, String what, Optional<NamePattern> path, List<Alias> applied) {
    boolean directory = statement != null && statement.rule() instanceof PivotRootRule;
    if (path.isEmpty() || warnings == MOST_WARNINGS || canMatch(statement, path.get(), directory)) {
      return;
    }
    for (Alias alias : applied) {
      Optional<NamePattern> copy = alias.apply(path.get());
      if (copy.isPresent() && canMatch(statement, copy.get(), directory)) {
        return;
      }
    }
    warnings++;
    String reason =
        canMatch(statement, path.get(), false)
            ? "it is a directory, so end it with /"
            : "the kernel's paths start with / and have no part that is empty, . or ..";
    String glob = CompileDiagnostics.shorten(path.get().glob());
    scope.findings.warn(
        Warning.UNMATCHABLE,
        statement,
        "no request can match the %s '%s': %s".formatted(what, glob, reason));
  }

  private boolean canMatch(@Nullable Statement statement, NamePattern path, boolean directory) {
    // Only the program of a change_profile rule is lowered with its slashes as they stand.
    boolean asWritten = statement != null && statement.rule() instanceof ChangeProfileRule;
    Pattern pattern;
    try {
      pattern =
          scope.parse(asWritten ? path.glob() : Escapes.collapseSlashes(path.glob())).pattern();
    } catch (PolicyException faulty) {
      return true; // Lowering reports a faulty glob, if the target enforces its rule.
    }
    // A disconnected root directory is the prefix, its own slash, and the slash of a directory.
    for (String prefix : prefixes) {
      if (!prefix.isEmpty() && pattern.matches(Bytes.encode(prefix + "//"))) {
        return true;
      }
    }
    return PathOverlap.exists(pattern, directory);
  }
}
