package io.github.aamatch.lang.parse;

import io.github.aamatch.lang.lexer.Token;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A rule as it was written. The parser fills in the parts that the rule's class has. */
final class RuleSyntax {
  final Place place;
  final Token first;
  final Qualifiers qualifiers;

  /** The keyword of the rule's class; {@code file} also where that was left out. */
  final String keyword;

  /** The final comma. */
  Token last;

  List<Token> permissions = List.of();
  List<Condition> conditions = List.of();

  /** Those in {@code peer=(...)}. */
  List<Condition> peerConditions = List.of();

  /** Paths and other bare words, before any arrow. */
  List<Token> operands = List.of();

  /** What follows the arrow. */
  @Nullable Token target;

  /** The {@code safe} or {@code unsafe} keyword. */
  @Nullable Token safety;

  boolean subset;

  /** Whether a file rule's permissions stand before its path. */
  boolean permissionsFirst;

  /** The qualifiers of the blocks around the rule, outermost first. */
  List<Qualifiers> blocks = List.of();

  /** False for a rule that is checked but has no effect, as in a branch that is not taken. */
  boolean used = true;

  /** For a rule of an included file: where what it comes to is kept for other profiles. */
  @Nullable SharedSyntax shared;

  RuleSyntax(Place place, Token first, Qualifiers qualifiers, String keyword) {
    this.place = place;
    this.first = first;
    this.qualifiers = qualifiers;
    this.keyword = keyword;
    this.last = first;
  }

  /** Returns the same words in another place, outside any block or branch. */
  RuleSyntax at(Place other) {
    RuleSyntax copy = new RuleSyntax(other, first, qualifiers, keyword);
    copy.last = last;
    copy.permissions = permissions;
    copy.conditions = conditions;
    copy.peerConditions = peerConditions;
    copy.operands = operands;
    copy.target = target;
    copy.safety = safety;
    copy.subset = subset;
    copy.permissionsFirst = permissionsFirst;
    return copy;
  }

  @Nullable Token operand() {
    return operands.isEmpty() ? null : operands.get(0);
  }
}
