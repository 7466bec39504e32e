package io.github.aamatch.lang.parse;

import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayout.Trait;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestField.Kind;
import io.github.aamatch.core.layout.RequestField.Place;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Gives their meaning to the rules of the classes that {@link ClassLayouts} describes. */
final class ClassRuleParser {
  private static final String REAL_TIME = "rtmin+";

  private ClassRuleParser() {}

  static Rule interpret(RuleSyntax syntax, Expander expander, Problems problems) {
    ClassLayout type = Objects.requireNonNull(ClassLayouts.named(syntax.keyword));

    Rule rule =
        type.rule(
            type.has(Trait.LEXED_LIKE_PROFILE_BODY)
                ? knownPermissions(type, syntax, problems)
                : permissions(type, syntax));
    for (Condition condition : syntax.conditions) {
      rule = narrow(type, rule, condition, Place.CONDITION, expander);
    }
    for (Condition condition : syntax.peerConditions) {
      rule = narrow(type, rule, condition, Place.PEER, expander);
    }
    Token operand = syntax.operand();
    if (operand != null) {
      // The word must be valid before any variable is expanded, too.
      RequestField field = type.fieldsAt(Place.OPERAND).get(0);
      rule = field.add(field.add(rule, Glob.of(operand.text())), expander.pattern(operand));
    }
    return rule;
  }

  private static int permissions(ClassLayout type, RuleSyntax syntax) {
    PermissionWords words = type.permissions();
    List<? extends Enum<?>> constants = type.model().constants();
    return Permissions.bits(
        syntax, words, constants.isEmpty() ? words.words() : Permissions.words(constants));
  }

  private static Rule narrow(
      ClassLayout type, Rule rule, Condition condition, Place place, Expander expander) {
    RequestField field = field(type, condition, place);
    if (field.kind() == Kind.CHOICE) {
      Rule named = rule;
      for (Token value : condition.assigned()) {
        named = field.add(named, Literal.of(signalName(value.text())));
      }
      return named;
    }
    boolean lenient = type.has(Trait.TAKES_FIRST_VALUE);
    Token value = lenient ? condition.assigned().get(0) : condition.onlyValue();
    if (field.kind() == Kind.VARIANT) {
      if (!field.choices().contains(value.text())) {
        throw new SyntaxError(value, field.hint());
      }
      return field.add(rule, Literal.of(value.text()));
    }
    condition.requireFirst(field.in(rule).stream().findAny());
    return field.add(
        rule, type.has(Trait.KEEPS_VARIABLES) ? Glob.of(value.text()) : expander.pattern(value));
  }

  /** apparmor_parser also takes a rule's own conditions inside {@code peer=(...)}. */
  private static RequestField field(ClassLayout type, Condition condition, Place place) {
    String key = condition.name().text();
    for (Place where : List.of(place, Place.CONDITION, Place.PEER)) {
      for (RequestField field : type.fieldsAt(where)) {
        if (field.key().equals(key) && where == Place.PEER && place != Place.PEER) {
          throw condition.unknown("write peer=(" + key + "=...)");
        } else if (field.key().equals(key)) {
          return field;
        }
      }
    }
    throw unknown(type, condition);
  }

  private static SyntaxError unknown(ClassLayout type, Condition condition) {
    List<String> keys = keys(type, Place.CONDITION);
    if (!type.fieldsAt(Place.PEER).isEmpty()) {
      keys.add("peer=(" + String.join(", ", keys(type, Place.PEER)) + ")");
    }
    String last = keys.isEmpty() ? "their permissions" : keys.remove(keys.size() - 1);
    String others = keys.isEmpty() ? "only " : String.join(", ", keys) + " and ";
    return condition.unknown(type.keyword() + " rules have " + others + last);
  }

  private static List<String> keys(ClassLayout type, Place place) {
    return new ArrayList<>(type.fieldsAt(place).stream().map(RequestField::key).toList());
  }

  /** A real-time signal's number is whatever number its text starts with, or 0. */
  static String signalName(String word) {
    return word.startsWith(REAL_TIME)
        ? REAL_TIME + Numbers.decimal(word.substring(REAL_TIME.length())).value()
        : word;
  }

  private static int knownPermissions(ClassLayout type, RuleSyntax syntax, Problems problems) {
    int bits = 0;
    for (Token word : syntax.permissions) {
      if (type.permissions().words().contains(word.text())) {
        bits |= type.permissions().bit(word.text());
      } else {
        problems.warn(
            syntax.place,
            word,
            "this is ignored, and a rule left without permissions has all; use "
                + String.join(" or ", type.permissions().words()));
      }
    }
    return bits;
  }
}
