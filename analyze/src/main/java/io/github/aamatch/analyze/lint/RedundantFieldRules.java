package io.github.aamatch.analyze.lint;

import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.FieldRules;
import io.github.aamatch.analyze.lint.LintedProfile.WrittenRule;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.Statement.Effect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Like {@link RedundantRules}, for capabilities and resource limits, which no automaton holds. */
final class RedundantFieldRules {
  /** What the rules for one capability come to. */
  private enum Verdict {
    ALLOWED,
    AUDITED,
    DENIED,
    DENIED_QUIETLY
  }

  private final LintedProfile linted;
  private final List<Statement> capabilities = new ArrayList<>();
  private final Map<String, Statement> lastLimits = new HashMap<>();

  private RedundantFieldRules(LintedProfile linted) {
    this.linted = linted;
    for (Statement statement : linted.profile().statements()) {
      if (statement.rule() instanceof CapabilityRule || statement.rule() instanceof AllRule) {
        capabilities.add(statement);
      } else if (statement.rule() instanceof RlimitRule limit) {
        lastLimits.put(limit.resource(), statement);
      }
    }
  }

  static void find(LintedProfile linted) {
    RedundantFieldRules fields = new RedundantFieldRules(linted);
    for (WrittenRule rule : linted.inCheckingOrder()) {
      if (rule.statement.rule() instanceof CapabilityRule) {
        fields.checkCapabilities(rule);
      } else if (rule.statement.rule() instanceof RlimitRule limit) {
        fields.checkLimit(rule, limit);
      }
    }
  }

  private void checkLimit(WrittenRule rule, RlimitRule limit) {
    if (!rule.equals(linted.written(lastLimits.get(limit.resource())))) {
      int resource = Linux.RLIMITS.indexOf(limit.resource());
      Question question = new Question.Rlimit(resource, Math.max(0, limit.value().orElse(0)));
      String message = "a later limit on the resource replaces this one";
      linted.reportRemovable(Finding.Kind.NO_EFFECT, rule, message, linted.decide(question));
    }
  }

  private void checkCapabilities(WrittenRule rule) {
    boolean removable = true;
    List<String> named = new ArrayList<>();
    List<String> denied = new ArrayList<>();
    for (String name : Linux.CAPABILITIES) {
      if (FieldRules.names(rule.statement, name)) {
        // A capability that this kernel lacks is compiled as another.
        if (!linted.kernel.has("caps/mask/" + name)) {
          return;
        }
        Verdict with = verdict(name, null);
        removable &= with == verdict(name, rule);
        named.add(name);
        if (rule.statement.effect() != Effect.DENY
            && (with == Verdict.DENIED || with == Verdict.DENIED_QUIETLY)) {
          denied.add(name);
        }
      }
    }
    if (removable) {
      linted.deleted.add(rule);
    }
    boolean partly =
        !denied.isEmpty()
            && denied.size() < named.size()
            && named.size() < Linux.CAPABILITIES.size();
    if (partly) {
      String what = "the " + Messages.firstFew(denied, 3, ", ");
      RedundantRules.reportPartlyCancelled(linted, rule, what, removable, ask(denied.get(0)));
    } else if (removable) {
      RedundantRules.report(linted, rule, denied.equals(named), ask(named.get(0)));
    }
  }

  private ExplainedDecision ask(String capability) {
    return linted.decide(new Question.Capability(Linux.CAPABILITIES.indexOf(capability)));
  }

  private Verdict verdict(String name, @Nullable WrittenRule without) {
    linted.work.spend(16L * capabilities.size());
    boolean allowed = false;
    boolean audited = false;
    boolean denied = false;
    boolean quiet = false;
    for (Statement statement : capabilities) {
      WrittenRule rule = linted.written(statement);
      boolean gone = rule != null && (rule.equals(without) || linted.deleted.contains(rule));
      if (gone || !FieldRules.names(statement, name)) {
        continue;
      }
      boolean denies = statement.effect() == Effect.DENY;
      allowed |= !denies;
      audited |= !denies && statement.isAudited();
      denied |= denies;
      // For "all", the compiler takes audit to mean quiet.
      quiet |= denies && statement.isAudited() == (statement.rule() instanceof AllRule);
    }
    if (allowed && !denied) {
      return audited ? Verdict.AUDITED : Verdict.ALLOWED;
    }
    return quiet ? Verdict.DENIED_QUIETLY : Verdict.DENIED;
  }
}
