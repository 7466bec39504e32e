package io.github.aamatch.analyze.learn;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SignalRule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Picks the abstraction that covers most for its size. This is only a guess from a sample of the
 * accesses; whether it covers them and is safe is found by compiling.
 */
final class AbstractionChooser {
  private static final String BASE = "abstractions/base";
  private static final int LEAST_COVERED = 3;
  private static final int SAMPLE = 300;
  private static final List<String> DOCUMENTS =
      List.of("/home/u/a", "/home/u/Documents/a", "/home/u/Downloads/a", "/tmp/a");

  /** An abstraction may have this many rules for each one that the log makes use of. */
  private static final int RULES_PER_HIT = 8;

  private final ProfileFile file;
  private final Collection<String> names;
  private final Limits limits;
  private final Map<String, Optional<Profile>> bodies = new HashMap<>();
  private final Map<String, Pattern> patterns = new HashMap<>();

  private record Candidate(Abstraction abstraction, double worth) {}

  AbstractionChooser(ProfileFile file, Collection<String> names, Limits limits) {
    this.file = file;
    this.names = names;
    this.limits = limits;
  }

  /** Tells whether a rule, whose variables are expanded, is about a path. */
  boolean matches(FileRule rule, String path) {
    return patterns
        .computeIfAbsent(rule.path().glob(), glob -> UnloggedGains.pattern(glob, limits))
        .matches(Bytes.encode(path));
  }

  /**
   * Returns the best abstraction for accesses that a profile lacks; null if none is worth it.
   *
   * @param present the statements that the profile has
   * @param tried the names to pass over
   * @param wanted tells whether the log has a request of the class of a network or D-Bus rule
   */
  @Nullable Abstraction best(
      List<LoggedAccess> missing,
      Set<Statement> present,
      Set<String> tried,
      Predicate<Rule> wanted) {
    if (missing.size() < LEAST_COVERED) {
      return null;
    }
    List<LoggedAccess> sample = new ArrayList<>();
    for (int i = 0; i < missing.size(); i += 1 + missing.size() / SAMPLE) {
      sample.add(missing.get(i));
    }
    Map<String, BitSet> matched = new HashMap<>();
    Candidate best = null;
    // Other abstractions take the base for granted, so it comes first.
    for (String name : tried.contains(BASE) ? names : List.of(BASE)) {
      Profile body =
          tried.contains(name)
              ? null
              : bodies
                  .computeIfAbsent(name, key -> file.probe("include <" + key + ">"))
                  .orElse(null);
      if (body == null || !body.children().isEmpty()) {
        continue;
      }
      List<Statement> added =
          body.statements().stream().filter(one -> !present.contains(one)).distinct().toList();
      try {
        Candidate candidate = weigh(name, added, sample, matched);
        if (candidate != null
            && (best == null || candidate.worth > best.worth)
            && added.stream().allMatch(one -> isModest(one, wanted))) {
          best = candidate;
        }
      } catch (GlobSyntaxException wouldNotCompile) {
        tried.add(name);
      }
    }
    if (best == null && tried.add(BASE)) {
      return best(missing, present, tried, wanted);
    }
    return best == null ? null : best.abstraction;
  }

  /** No capability, mount, way out of the profile or user's document comes as a side effect. */
  private boolean isModest(Statement statement, Predicate<Rule> wanted) {
    Rule rule = statement.rule();
    if (rule instanceof FileRule file) {
      return statement.effect() == Statement.Effect.DENY
          || (file.exec().orElse(Exec.inherit()).equals(Exec.inherit())
              && (!file.permissions().contains(FilePermission.LINK)
                  || (file.linkTarget().isEmpty() && file.ownership() == FileRule.Ownership.OWNER))
              && DOCUMENTS.stream().noneMatch(path -> matches(file, path)));
    }
    boolean local =
        rule instanceof SignalRule || rule instanceof PtraceRule || rule instanceof UnixRule;
    boolean remote = rule instanceof NetworkRule || rule instanceof DbusRule;
    return statement.effect() == Statement.Effect.ALLOW
        && statement.priority() == 0
        && (local || (remote && wanted.test(rule)));
  }

  private @Nullable Candidate weigh(
      String name, List<Statement> added, List<LoggedAccess> sample, Map<String, BitSet> matched) {
    int[] granted = new int[sample.size()];
    List<Statement> unused = new ArrayList<>();
    BitSet firstHits = new BitSet();
    for (int index = 0; index < added.size(); index++) {
      Statement statement = added.get(index);
      boolean used = false;
      if (statement.effect() == Statement.Effect.ALLOW
          && statement.rule() instanceof FileRule rule) {
        BitSet paths = matched.computeIfAbsent(rule.path().glob(), glob -> matching(rule, sample));
        int mask = LoggedAccess.maskOf(rule);
        for (int i = paths.nextSetBit(0); i >= 0; i = paths.nextSetBit(i + 1)) {
          LoggedAccess access = sample.get(i);
          if (access.owner || rule.ownership() == FileRule.Ownership.ANY) {
            used |= (mask & ~access.mask & (LoggedAccess.WRITES | Access.EXEC)) == 0;
            if ((mask & access.mask & ~granted[i]) != 0) {
              firstHits.set(index);
            }
            granted[i] |= mask;
          }
        }
      }
      if (!used) {
        unused.add(statement);
      }
    }
    int covered = 0;
    for (int i = 0; i < granted.length; i++) {
      covered += (sample.get(i).mask & ~granted[i]) == 0 ? 1 : 0;
    }
    // One wide rule that happens to match says little about what the abstraction is for.
    int hits = firstHits.cardinality();
    boolean apt = added.size() <= 3 || (hits > 1 && added.size() <= RULES_PER_HIT * hits);
    return covered >= LEAST_COVERED && (apt || name.equals(BASE))
        ? new Candidate(new Abstraction(name, added, unused), (double) covered / added.size())
        : null;
  }

  private BitSet matching(FileRule rule, List<LoggedAccess> sample) {
    String glob = rule.path().glob();
    int plain = 0;
    while (plain < glob.length() && "*?[{\\".indexOf(glob.charAt(plain)) < 0) {
      plain++;
    }
    String start = glob.substring(0, plain).replaceAll("//+", "/");
    BitSet paths = new BitSet();
    for (int i = 0; i < sample.size(); i++) {
      paths.set(i, sample.get(i).path.startsWith(start) && matches(rule, sample.get(i).path));
    }
    return paths;
  }
}
