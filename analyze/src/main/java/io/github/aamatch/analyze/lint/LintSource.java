package io.github.aamatch.analyze.lint;

import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One file of a policy, as text or else compiled.
 *
 * @param rules may parse the file anew at each call; null if it is compiled
 * @param heads gives the same profiles sooner, and may leave out their rules; null if it is
 *     compiled
 * @param forcedComplain whether {@code force-complain} lists it
 */
public record LintSource(
    @Nullable Supplier<ProfileSet> rules,
    @Nullable Supplier<ProfileSet> heads,
    boolean forcedComplain,
    @Nullable CompiledPolicy compiled) {
  public static LintSource of(ProfileSet rules) {
    return of(() -> rules);
  }

  public static LintSource of(Supplier<ProfileSet> rules) {
    return new LintSource(rules, rules, false, null);
  }

  /** {@code heads} is the same text without its rules, or null if {@code source} is compiled. */
  public static LintSource of(PolicySource source, @Nullable PolicySource heads) {
    return heads != null
        ? new LintSource(
            () -> source.rules().orElseThrow(),
            () -> heads.rules().orElseThrow(),
            source.isForcedComplain(),
            null)
        : new LintSource(null, null, false, source.compile(PolicyCompiler.create()));
  }
}
