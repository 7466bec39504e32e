package io.github.aamatch.analyze.explain;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.rules.Statement;
import org.jspecify.annotations.Nullable;

/**
 * A rule to put at the end of a profile.
 *
 * @param head where the profile is defined; null if it has no text
 */
public record AddedRule(ProfileName profile, @Nullable SourcePosition head, Statement rule) {
  /** Returns another rule for the same profile. */
  public AddedRule withRule(Statement other) {
    return new AddedRule(profile, head, other);
  }
}
