package io.github.aamatch.analyze.input;

import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.compile.CompileOptions;
import io.github.aamatch.pack.compile.ProfileBytes;
import io.github.aamatch.pack.compile.ProfileCompiler;
import io.github.aamatch.pack.compile.QualifiedProfile;
import io.github.aamatch.pack.compile.Warning;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * {@linkplain ProfileCompiler#outline Outlines} the files of a tree one after another. Most of
 * their rules come from the same includes, and a rule that has passed once is not checked again; so
 * a warning about it may come only with the first file. Not thread-safe.
 */
public final class Outliner {
  /**
   * The profiles of one file, with their heads and exec rules.
   *
   * @param checked its rules, less those that have passed in an earlier file
   * @param changesProfile whether one has a change_profile rule, which its outline lacks
   */
  public record FileOutline(
      Map<ProfileName, CompiledProfile> profiles, ProfileSet checked, boolean changesProfile) {}

  /** The rules that have passed. Most are met again as the same object, which is quick to find. */
  private static final class PassedRules {
    final Set<Statement> included = Collections.newSetFromMap(new IdentityHashMap<>());
    final Set<Statement> all = new HashSet<>();
  }

  /** Past this many the rules that have passed are forgotten, since they take memory. */
  private static final int MOST_REMEMBERED = 100_000;

  private final CompileOptions settings;

  /** The rules that have passed, by what else their lowering depends on. */
  private final Map<List<?>, PassedRules> passed = new HashMap<>();

  public Outliner(Kernel kernel, Limits limits) {
    CompileOptions.Builder options =
        new CompileOptions.Builder(CompileOptions.defaults(kernel, limits));
    options.executor = Runnable::run;
    this.settings = options.build();
  }

  /**
   * Returns a file's outline.
   *
   * @throws PolicyTextException if it does not compile
   */
  public FileOutline outline(ProfileSet rules, boolean forcedComplain) {
    // Only the whole automaton shows whether it has more states than such a kernel takes.
    if (!settings.kernel().has("policy/state32")) {
      ProfileCompiler.compile(rules, options(forcedComplain));
    }
    List<Statement> fresh = new ArrayList<>();
    ProfileSet rest = unchecked(rules, fresh);
    List<ProfileBytes> members = ProfileCompiler.outline(rest, options(forcedComplain));
    pass(rules, fresh);
    byte[] stream = Bytes.join(members.stream().map(ProfileBytes::bytes).toList());
    return new FileOutline(
        CompiledProfiles.named(PackedStream.read(stream, Dialect.ANY, settings.limits())),
        rest,
        QualifiedProfile.all(rest).stream().anyMatch(one -> changesProfile(one.profile())));
  }

  /**
   * Returns the warnings about a file, without building its attachments.
   *
   * @throws PolicyTextException if it does not compile
   */
  public List<Warning> warnings(ProfileSet rules, boolean forcedComplain) {
    List<Statement> fresh = new ArrayList<>();
    ProfileSet rest = RuleFilter.withoutPlainAttachments(unchecked(rules, fresh));
    List<ProfileBytes> members = ProfileCompiler.outline(rest, options(forcedComplain));
    pass(rules, fresh);
    return members.stream().flatMap(member -> member.warnings().stream()).toList();
  }

  private CompileOptions options(boolean forcedComplain) {
    CompileOptions.Builder options = new CompileOptions.Builder(settings);
    options.forceComplain = forcedComplain;
    return options.build();
  }

  private PassedRules passedLike(ProfileSet rules) {
    return passed.computeIfAbsent(List.of(rules.abi(), rules.aliases()), key -> new PassedRules());
  }

  /**
   * Leaves out the rules that have passed, and adds to {@code fresh} those that may be next time.
   */
  private ProfileSet unchecked(ProfileSet rules, List<Statement> fresh) {
    PassedRules known = passedLike(rules);
    Predicate<Statement> needed =
        one -> {
          if (known.included.contains(one)) {
            return false;
          }
          return !standsAlone(one.rule()) || (fresh.add(one) && !known.all.contains(one));
        };
    // A change_profile rule can change what becomes of the file rules beside it.
    return RuleFilter.apply(rules, profile -> changesProfile(profile) ? one -> true : needed);
  }

  private void pass(ProfileSet rules, List<Statement> fresh) {
    PassedRules known = passedLike(rules);
    if (known.all.size() + known.included.size() > MOST_REMEMBERED) {
      known.all.clear();
      known.included.clear();
    }
    known.all.addAll(fresh);
    for (Statement one : fresh) {
      if (one.origin().isPresent() && !one.origin().get().position().includedFrom().isEmpty()) {
        known.included.add(one);
      }
    }
  }

  private static boolean changesProfile(Profile profile) {
    for (Statement statement : profile.statements()) {
      if (statement.rule() instanceof ChangeProfileRule) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether a rule has no part in an exec, and can conflict with no other. */
  private static boolean standsAlone(Rule rule) {
    return rule instanceof FileRule file
        ? file.exec().isEmpty()
        : !(rule instanceof AllRule
            || rule instanceof ChangeProfileRule
            || rule instanceof RlimitRule);
  }
}
