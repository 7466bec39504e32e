package io.github.aamatch.pack.compile;

import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.Statement.Effect;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The qualifiers under which a rule is lowered, and the statement that it comes from.
 *
 * @param logged for a denial, that it is quiet; otherwise, that it is audited
 * @param implied as in {@link LoweredRule}
 */
record RuleQualifiers(
    Statement source, Effect effect, boolean logged, int priority, boolean implied) {
  private static final String ALLOW = "allow";

  /** The characters of the qualifiers that may precede it, which spell no class of rule. */
  private static final String BEFORE_ALLOW = "priority=+-0123456789 audit\t\r\n";

  static RuleQualifiers of(Statement source) {
    boolean denies = source.effect() == Effect.DENY;
    return new RuleQualifiers(
        source, source.effect(), source.isAudited() != denies, source.priority(), false);
  }

  boolean denies() {
    return effect == Effect.DENY;
  }

  /** Returns the qualifiers of a rule that the source brings along. */
  RuleQualifiers implying(boolean newLogged, int newPriority) {
    return new RuleQualifiers(source, effect, newLogged, newPriority, true);
  }

  /** Returns an entry that logs all its bits, if these qualifiers log. */
  LoweredRule entry(RequestPattern query, int bits) {
    return entry(query, bits, bits, null);
  }

  /** Returns an entry that logs {@code loggedBits}, if these qualifiers log. */
  LoweredRule entry(RequestPattern query, int bits, int loggedBits, @Nullable ExecTransition exec) {
    RulePermissions perms =
        RulePermissions.of(effect, priority, bits, logged ? loggedBits : 0, query.exact(), exec);
    return new LoweredRule(query.pattern(), perms, source, implied);
  }

  /** Returns a key that is equal for rules with these qualifiers and equal conditions. */
  List<?> key(List<?> conditions) {
    return List.of(effect, logged, priority, spellsAllow(), conditions);
  }

  /**
   * apparmor_parser does not join a rule that has the word {@code allow} with one that lacks it.
   */
  private boolean spellsAllow() {
    if (source.origin().isEmpty() || source.rule() instanceof ChangeProfileRule) {
      return false;
    }
    String text = source.origin().get().text();
    int at = text.indexOf(ALLOW);
    for (int i = 0; i < at; i++) {
      if (BEFORE_ALLOW.indexOf(text.charAt(i)) < 0) {
        return false;
      }
    }
    return at >= 0;
  }
}
