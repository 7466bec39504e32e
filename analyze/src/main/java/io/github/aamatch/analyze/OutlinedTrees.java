package io.github.aamatch.analyze;

import io.github.aamatch.analyze.diff.Outlines;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.input.Outliner;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Two trees of text as {@linkplain Outliner outlines}, which is all that a diff holds of them. Two
 * files with the same expanded rules share theirs.
 */
final class OutlinedTrees {
  /** How many compiled files are kept, in case they are asked for again. */
  private static final int KEPT_FILES = 32;

  /** A profile's name, and the file that it comes from. */
  private record Member(ProfileName name, TextSource file, boolean changesProfile) {}

  final SortedMap<ProfileName, CompiledProfile> was = new TreeMap<>();
  final SortedMap<ProfileName, CompiledProfile> now = new TreeMap<>();

  /** The files that do not compile. */
  final Set<TextSource> broken = new HashSet<>();

  /** For a file of the second tree, the first's that differs at most in its file rules. */
  private final Map<TextSource, TextSource> sameClasses = new HashMap<>();

  private final IdentityHashMap<CompiledProfile, Member> members = new IdentityHashMap<>();
  private final Limits limits;
  private final PolicyCompiler compiler;
  private final PeerPatterns peers;

  /** Outlines every file, and shows {@code visitor} those of its rules that no earlier file had. */
  OutlinedTrees(
      PolicyInput before,
      PolicyInput after,
      Kernel kernel,
      BiConsumer<TextSource, ProfileSet> visitor) {
    this.limits = after.limits();
    this.compiler = EveryRule.compiler(after, kernel);
    this.peers = new PeerPatterns(limits);
    Map<List<ProfileName>, TextSource> earlier = new HashMap<>();
    before.texts().forEach(source -> earlier.put(source.profiles(), source));
    Map<TextSource, Map<ProfileName, CompiledProfile>> shared = new HashMap<>();
    Outliner outliner = new Outliner(kernel, limits);
    for (TextSource source : after.texts()) {
      ProfileSet rules = source.sharedRules();
      Map<ProfileName, CompiledProfile> profiles = outline(source, rules, outliner, visitor);
      now.putAll(profiles);
      TextSource old = earlier.remove(source.profiles());
      if (old != null && old.isForcedComplain() == source.isForcedComplain()) {
        ProfileSet oldRules = source.repeats(old) ? null : old.sharedRules();
        boolean same = oldRules == null || oldRules.equals(rules);
        if (same && !broken.contains(source)) {
          shared.put(old, profiles);
        }
        if (oldRules == null
            || same
            || EveryRule.withoutFiles(oldRules).equals(EveryRule.withoutFiles(rules))) {
          sameClasses.put(source, old);
        }
      }
    }
    for (TextSource source : before.texts()) {
      Map<ProfileName, CompiledProfile> same = shared.get(source);
      was.putAll(same != null ? same : outline(source, source.sharedRules(), outliner, visitor));
    }
    if (broken.isEmpty()) {
      completeThoseLookedUp(compiledFor(kernel, true));
    }
  }

  private Map<ProfileName, CompiledProfile> outline(
      TextSource source,
      ProfileSet rules,
      Outliner outliner,
      BiConsumer<TextSource, ProfileSet> visitor) {
    try {
      Outliner.FileOutline file = outliner.outline(rules, source.isForcedComplain());
      visitor.accept(source, file.checked());
      file.profiles()
          .forEach(
              (name, one) -> members.put(one, new Member(name, source, file.changesProfile())));
      return file.profiles();
    } catch (PolicyException e) {
      broken.add(source);
      return Map.of();
    }
  }

  /**
   * The decider reads the rules of two kinds of profile that are neither task nor peer: the one for
   * user namespaces, and the parents of one that is named as if complain mode had made it up.
   */
  private void completeThoseLookedUp(Outlines outlines) {
    for (SortedMap<ProfileName, CompiledProfile> side : List.of(was, now)) {
      for (ProfileName name : List.copyOf(side.keySet())) {
        Optional<ProfileName> needed =
            name.name().equals(Names.UNPRIVILEGED_USERNS)
                ? Optional.of(name)
                : name.parent()
                    .filter(parent -> Names.base(name.name()).startsWith(Names.LEARNING));
        needed.ifPresent(
            one -> side.computeIfPresent(one, (key, rules) -> complete(rules, outlines)));
      }
    }
  }

  private CompiledProfile complete(CompiledProfile outline, Outlines outlines) {
    CompiledProfile whole = outlines.whole(outline);
    members.put(whole, members.get(outline));
    return whole;
  }

  /** Tells whether the two trees differ at most in their file rules. */
  boolean haveSameClasses() {
    return was.keySet().equals(now.keySet())
        && was.keySet().stream().allMatch(name -> haveSameClasses(was.get(name), now.get(name)));
  }

  private boolean haveSameClasses(
      @Nullable CompiledProfile before, @Nullable CompiledProfile after) {
    Member old = members.get(before);
    Member member = members.get(after);
    return old != null
        && member != null
        && (member.file.equals(old.file) || old.file.equals(sameClasses.get(member.file)));
  }

  /** Returns what compiles the outlined files for a kernel, with or without their file rules. */
  Outlines compiledFor(Kernel target, boolean withFiles) {
    CompiledFiles classes = new CompiledFiles(target, EveryRule::withoutFiles);
    CompiledFiles whole = withFiles ? new CompiledFiles(target, rules -> rules) : classes;
    return new Outlines() {
      @Override
      public CompiledProfile whole(CompiledProfile profile) {
        return whole.of(profile);
      }

      @Override
      public CompiledProfile withProfileChanges(CompiledProfile profile) {
        Member member = members.get(profile);
        return member != null && member.changesProfile ? whole.of(profile) : profile;
      }

      @Override
      public CompiledProfile withPeerRules(CompiledProfile profile) {
        return classes.of(profile);
      }

      @Override
      public boolean mayFavour(
          CompiledProfile before, CompiledProfile after, String oldName, String newName) {
        return !haveSameClasses(before, after)
            || peers.mayFavour(Objects.requireNonNull(members.get(after)).file, oldName, newName);
      }

      @Override
      public boolean hasFileRules() {
        return withFiles;
      }
    };
  }

  /** Compiles files on demand, and keeps the last few. Thread-safe. */
  private final class CompiledFiles {
    private final Kernel target;
    private final UnaryOperator<ProfileSet> filter;
    private final Map<TextSource, Map<ProfileName, CompiledProfile>> kept =
        new LinkedHashMap<>(2 * KEPT_FILES, 1, true);

    CompiledFiles(Kernel target, UnaryOperator<ProfileSet> filter) {
      this.target = target;
      this.filter = filter;
    }

    CompiledProfile of(CompiledProfile outline) {
      Member member = members.get(outline);
      return member == null ? outline : Objects.requireNonNull(of(member.file).get(member.name));
    }

    private Map<ProfileName, CompiledProfile> of(TextSource file) {
      synchronized (kept) {
        Map<ProfileName, CompiledProfile> known = kept.get(file);
        if (known != null) {
          return known;
        }
      }
      PolicyCompiler own = compiler.withKernel(target).withForcedComplain(file.isForcedComplain());
      Map<ProfileName, CompiledProfile> profiles =
          CompiledProfiles.of(
              file.withRules(rules -> own.compile(filter.apply(rules)).policy()), limits);
      synchronized (kept) {
        kept.put(file, profiles);
        if (kept.size() > KEPT_FILES) {
          kept.remove(kept.keySet().iterator().next());
        }
      }
      return profiles;
    }
  }
}
