package io.github.aamatch.lang.parse;

import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.FileRule.Ownership;
import io.github.aamatch.rules.Statement.Effect;
import org.jspecify.annotations.Nullable;

/**
 * What is written before a rule or a block.
 *
 * @param owner the {@code owner} or {@code other} keyword
 */
record Qualifiers(int priority, boolean audit, Effect effect, @Nullable Token owner) {
  static final Qualifiers NONE = new Qualifiers(0, false, Effect.ALLOW, null);

  boolean denies() {
    return effect == Effect.DENY;
  }

  /**
   * Returns whether logging is not the default: on for what is allowed, or off for what is denied.
   */
  boolean changesLogging() {
    return audit != denies();
  }

  Ownership ownership() {
    return owner == null ? Ownership.ANY : owner.is("owner") ? Ownership.OWNER : Ownership.OTHER;
  }
}
