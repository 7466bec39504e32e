package io.github.aamatch.analyze.reach;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.question.RequestWords;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.List;
import java.util.Optional;

/** Reads a question that is written as a rule, with the parser of policy text. */
public final class RuleText {
  private RuleText() {}

  /**
   * Parses the rule that starts at index {@code from} of a line. Its final comma is optional, and
   * exec may be a plain {@code x}.
   *
   * @param at where the line is; errors get their own column
   * @throws PolicyTextException if it is not one rule, or covers no request
   */
  public static Rule parse(String line, int from, SourcePosition at, Limits limits) {
    String text = line.substring(from, endOfRule(line, from)).stripTrailing();
    try {
      refuseUnless(text.length() <= RequestWords.LONGEST, "this is longer than a question may be");
      refuseUnless(!text.isBlank(), "expected a rule, such as /etc/** w or capability sys_admin");
      refuseUnless(!text.contains("@{"), "a question has no variables; write out their values");
      refuseUnless(text.lines().count() == 1, "a question is one rule, on one line");
      refuseUnless(!text.matches("/\\S*"), "expected permissions after the path, such as r or w");
      Rule rule = rule(text.endsWith(",") ? text : text + ",", limits);
      AccessSearch.of(RequestSet.of(rule, limits), List.of(), limits);
      return rule;
    } catch (PolicyTextException e) {
      Diagnostic first = e.diagnostics().get(0);
      int column = first.position().line() == 2 ? first.position().column() : 1;
      throw error(line, from + Math.min(column, text.length() + 1), at, first.message());
    } catch (IllegalArgumentException | GlobSyntaxException e) {
      throw error(line, from + 1, at, String.valueOf(e.getMessage()));
    }
  }

  private static PolicyTextException error(String line, int column, SourcePosition at, String why) {
    SourcePosition position = new SourcePosition(at.file(), at.line(), column);
    return new PolicyTextException(List.of(new Diagnostic(position, why, line)));
  }

  /** A comment starts at a # that follows a space or the comma, outside quotes. */
  private static int endOfRule(String line, int from) {
    boolean quoted = false;
    int lastBrace = line.lastIndexOf('}');
    for (int i = from; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '#'
          && !quoted
          && (i == from
              || " \t\n\u000b\f\r".indexOf(line.charAt(i - 1)) >= 0
              || (line.charAt(i - 1) == ',' && lastBrace < i))) {
        return i;
      }
      quoted ^= c == '"';
      i += c == '\\' ? 1 : 0;
    }
    return line.length();
  }

  /** Only a deny rule takes a plain x, and only an allow rule an exec mode. */
  private static Rule rule(String text, Limits limits) {
    ProfileSet set;
    Statement.Effect effect = Statement.Effect.DENY;
    try {
      set = parse("deny", text, limits);
    } catch (PolicyTextException e) {
      effect = Statement.Effect.ALLOW;
      set = parse("", text, limits);
    }
    Profile profile = set.profiles().get(0);
    List<Statement> statements = profile.statements();
    refuseUnless(
        set.profiles().size() == 1 && profile.children().isEmpty() && statements.size() == 1,
        "a question is one rule");
    Statement only = statements.get(0);
    refuseUnless(
        only.effect() == effect && !only.isAudited() && only.priority() == 0,
        "a question takes no qualifier but owner or other");
    return only.rule();
  }

  private static ProfileSet parse(String qualifier, String text, Limits limits) {
    return PolicyParser.create()
        .withResolver((name, searched, unused) -> Optional.empty())
        .withLimits(limits)
        .parse("the question", "profile question { " + qualifier + "\n" + text + "\n}");
  }

  private static void refuseUnless(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
