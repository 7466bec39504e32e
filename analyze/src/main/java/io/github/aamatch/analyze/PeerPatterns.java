package io.github.aamatch.analyze;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.compile.QualifiedProfile;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Tells from a profile's text that it treats one peer no better than another, which saves compiling
 * it. Not thread-safe.
 */
final class PeerPatterns {
  /**
   * A glob that a peer's name is matched against.
   *
   * @param onlyAllows whether matching it can do nothing but add permissions
   */
  private record PeerGlob(String glob, boolean onlyAllows) {}

  private final Limits limits;
  private final Map<TextSource, Set<PeerGlob>> globs = new HashMap<>();
  private final Map<String, Optional<Pattern>> patterns = new HashMap<>();
  private final Map<PeerGlob, Boolean> answers = new HashMap<>();
  private List<String> names = List.of();

  PeerPatterns(Limits limits) {
    this.limits = limits;
  }

  /** Returns false only if no profile of a file allows the new name more than the old one. */
  boolean mayFavour(TextSource file, String oldName, String newName) {
    if (!names.equals(List.of(oldName, newName))) {
      names = List.of(oldName, newName);
      answers.clear();
    }
    for (PeerGlob one : globs.computeIfAbsent(file, PeerPatterns::globsIn)) {
      if (answers.computeIfAbsent(one, glob -> mayFavour(glob, oldName, newName))) {
        return true;
      }
    }
    return false;
  }

  private boolean mayFavour(PeerGlob one, String oldName, String newName) {
    Pattern pattern = patterns.computeIfAbsent(one.glob, this::parse).orElse(null);
    if (pattern == null) {
      return true;
    }
    boolean was = pattern.matches(Bytes.encode(oldName));
    boolean now = pattern.matches(Bytes.encode(newName));
    return was != now && (now || !one.onlyAllows);
  }

  private Optional<Pattern> parse(String glob) {
    try {
      return Optional.of(Globs.parse(glob, limits).pattern());
    } catch (PolicyException e) {
      return Optional.empty(); // Compiling passes over a rule that the kernel lacks.
    }
  }

  private static Set<PeerGlob> globsIn(TextSource file) {
    Set<PeerGlob> all = new HashSet<>();
    for (QualifiedProfile member : QualifiedProfile.all(file.sharedRules())) {
      for (Statement statement : member.profile().statements()) {
        // The tables of D-Bus rules are not compared past the name, so any difference counts.
        boolean onlyAllows =
            statement.effect() == Statement.Effect.ALLOW && !(statement.rule() instanceof DbusRule);
        patternsOf(statement.rule()).forEach(one -> all.add(new PeerGlob(one.glob(), onlyAllows)));
      }
    }
    return Set.copyOf(all);
  }

  private static List<NamePattern> patternsOf(Rule rule) {
    if (rule instanceof FileRule) {
      return List.of();
    } else if (rule instanceof UnixRule unix) {
      return unix.peerLabel().stream().toList();
    } else if (rule instanceof NetworkRule network) {
      return Stream.concat(network.local().label().stream(), network.peer().label().stream())
          .toList();
    }
    ClassLayout type = ClassLayouts.of(rule);
    List<NamePattern> all = new ArrayList<>();
    for (RequestField field : type == null ? List.<RequestField>of() : type.fields()) {
      all.addAll(field.in(rule));
    }
    return all;
  }
}
