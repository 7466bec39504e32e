package io.github.aamatch.analyze.compat;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.lang.lexer.SavedForm;
import io.github.aamatch.lang.lexer.Token;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The words of one rule, assignment, include or head of a block, with its comma or brace.
 *
 * @param block the braces around it
 */
record RuleTokens(
    List<Token> tokens, List<SourcePosition> includedFrom, SavedForm form, Braces block) {
  private static final Set<String> QUALIFIERS =
      Set.of("audit", "allow", "deny", "prompt", "owner", "other");

  private static final Pattern PUNCTUATION = Pattern.compile("[@${}]");

  /** A pair of braces, or the outside of all. */
  static final class Braces {
    /** What a block's head makes it. */
    enum Role {
      OUTSIDE,
      PROFILE,
      BRANCH,
      QUALIFIERS
    }

    final Role role;
    final @Nullable RuleTokens head;

    /** Whether a network rule stands before it in the block around it. */
    final boolean followsNetworkRule;

    /** Whether a network rule stands directly in it; until the outline is complete, so far. */
    boolean hasNetworkRule;

    Braces(Role role, @Nullable RuleTokens head) {
      this.role = role;
      this.head = head;
      this.followsNetworkRule = head != null && head.block.hasNetworkRule;
    }
  }

  Token first() {
    return tokens.get(0);
  }

  Token last() {
    return tokens.get(tokens.size() - 1);
  }

  /** Returns the index of the first token after the qualifiers. */
  int body() {
    int at = first().is("priority") ? 3 : 0;
    while (at < tokens.size() - 1
        && tokens.get(at).kind() == Token.Kind.KEYWORD
        && QUALIFIERS.contains(tokens.get(at).text())) {
      at++;
    }
    return Math.min(at, tokens.size() - 1);
  }

  /** Returns the keyword after the qualifiers, or "" if there is none. */
  String keyword() {
    Token token = tokens.get(body());
    return token.kind() == Token.Kind.KEYWORD ? token.text() : "";
  }

  boolean hasQualifier(String qualifier) {
    return tokens.subList(0, body()).stream().anyMatch(token -> token.is(qualifier));
  }

  boolean isAssignment() {
    return isAssignment(tokens);
  }

  static boolean isAssignment(List<Token> tokens) {
    return tokens.size() > 1
        && (tokens.get(0).kind() == Token.Kind.LIST_VARIABLE
            || tokens.get(0).kind() == Token.Kind.BOOLEAN_VARIABLE)
        && tokens.get(1).kind() == Token.Kind.MARK
        && tokens.get(1).text().endsWith("=");
  }

  /** Returns the kind of block that this opens, if it is a head. */
  Braces.@Nullable Role opens() {
    if (!last().is("{")) {
      return null;
    }
    if (first().is("if") || first().is("else")) {
      return Braces.Role.BRANCH;
    }
    return body() == tokens.size() - 1 ? Braces.Role.QUALIFIERS : Braces.Role.PROFILE;
  }

  /** Returns the name of the variable that a token refers to, without its punctuation. */
  static String variableName(Token reference) {
    return PUNCTUATION.matcher(reference.text()).replaceAll("");
  }

  /** Returns what follows a token on its line. */
  static String restOfLine(Token token) {
    String text = token.source().text();
    return text.substring(
        token.end(), text.indexOf('\n', Math.min(token.end(), text.length() - 1)));
  }

  SourcePosition positionOf(Token token) {
    return new SourcePosition(token.source().name(), token.line(), token.column(), includedFrom);
  }

  Site site() {
    return site(first());
  }

  /** Returns the whole rule's text, at the position of one of its tokens. */
  Site site(Token token) {
    return new Site(positionOf(token), text());
  }

  /** Returns the rule as it is written. */
  String text() {
    return edited(Map.of());
  }

  /**
   * Returns the rule with some tokens replaced; one that is replaced by nothing takes the space
   * after it along.
   */
  String edited(Map<Token, String> replacements) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      String word =
          replacements.isEmpty()
              ? token.written()
              : replacements.getOrDefault(token, token.written());
      text.append(word);
      if (i + 1 < tokens.size() && !word.isEmpty()) {
        Token next = tokens.get(i + 1);
        boolean follows =
            next.source().name().equals(token.source().name()) && next.start() >= token.end();
        String gap = follows ? token.source().text().substring(token.end(), next.start()) : " ";
        text.append(gap.indexOf('\n') < 0 ? gap : " ");
      }
    }
    return replacements.isEmpty()
        ? text.toString()
        : text.toString().replaceAll("(?<![ ,])[ ,]+\\)", ")").replaceAll("(?<! ) +,$", ",");
  }

  /** Returns the target of a rule of the form {@code PATH PERMISSIONS -> TARGET,}. */
  @Nullable Token trailingTarget() {
    int size = tokens.size();
    return size >= 5
            && tokens.get(size - 3).is("->")
            && tokens.get(size - 4).kind() == Token.Kind.LETTERS
        ? tokens.get(size - 2)
        : null;
  }
}
