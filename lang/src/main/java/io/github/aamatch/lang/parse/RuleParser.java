package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.Token.Kind;
import io.github.aamatch.rules.Statement.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads qualifiers, rules and conditions, without checking their values. */
final class RuleParser {
  private static final int MAX_PRIORITY = 1000;

  private final TokenStream tokens;

  RuleParser(TokenStream tokens) {
    this.tokens = tokens;
  }

  Qualifiers qualifiers() {
    if (tokens.peek().kind() != Kind.KEYWORD) {
      return Qualifiers.NONE;
    }
    int priority = tokens.accept("priority") ? priority() : 0;
    boolean audit = tokens.accept("audit");
    Token verb = tokens.acceptAny("allow", "deny", "prompt");
    Effect effect =
        verb == null ? Effect.ALLOW : Effect.valueOf(verb.text().toUpperCase(Locale.ROOT));
    Token owner = tokens.acceptAny("owner", "other");
    boolean none = priority == 0 && !audit && effect == Effect.ALLOW && owner == null;
    return none ? Qualifiers.NONE : new Qualifiers(priority, audit, effect, owner);
  }

  private int priority() {
    tokens.expect("=", "'=' and a number");
    Token number = tokens.expect(Kind.VALUE, "a number");
    long priority = Numbers.decimal(number.text()).value();
    if (priority < -MAX_PRIORITY || priority > MAX_PRIORITY) {
      throw new SyntaxError(number, "a priority lies between -1000 and 1000");
    }
    return (int) priority;
  }

  /** Reads the rule after the qualifiers that start at {@code first}. */
  RuleSyntax rule(Place place, Token first, Qualifiers qualifiers) {
    Token head = tokens.peek();
    boolean named = head.kind() == Kind.KEYWORD && !head.is("safe") && !head.is("unsafe");
    RuleSyntax rule =
        new RuleSyntax(place, first, qualifiers, named ? tokens.next().text() : "file");
    switch (rule.keyword) {
      case "file" -> {
        if (!named || !tokens.peek().is(",")) {
          file(rule);
        }
      }
      case "link" -> link(rule);
      case "capability" -> rule.operands = words(Integer.MAX_VALUE);
      case "change_profile" -> changeProfile(rule);
      case "network", "unix" -> socket(rule);
      case "mount", "remount", "umount", "pivot_root" -> mount(rule);
      case "set" -> limit(rule, head);
      case "all" -> {}
      default -> ofClass(rule, head);
    }
    rule.last = comma();
    return rule;
  }

  private static SyntaxError misplaced(Token keyword) {
    return SyntaxError.about(
        keyword,
        switch (keyword.text()) {
          case "priority", "audit", "allow", "deny", "prompt", "owner", "other" ->
              "is out of order; qualifiers go priority=N, audit, one of allow, deny and prompt, then owner, each once at most";
          case "alias" -> "can only stand before the first profile";
          case "profile", "hat", "if", "abi" -> "takes no qualifiers";
          default -> "cannot start a rule";
        });
  }

  @SuppressWarnings("ReferenceEquality") // one object stands for each file
  Token comma() {
    Token last = tokens.previous();
    Token found = tokens.peek();
    if (found.is(",")) {
      return tokens.next();
    }
    boolean laterLine = found.source() != last.source() || found.line() > last.line();
    if (found.kind() != Kind.ERROR
        && (found.is("}") || (laterLine && !found.written().startsWith("#")))) {
      throw new SyntaxError(
          last,
          "expected a comma after %s to end the rule, but found %s"
              .formatted(SyntaxError.quote(last), SyntaxError.quote(found)));
    }
    throw tokens.unexpected("a comma to end the rule");
  }

  private void file(RuleSyntax rule) {
    rule.safety = tokens.acceptAny("safe", "unsafe");
    Token letters = tokens.accept(Kind.LETTERS);
    rule.permissionsFirst = letters != null;
    rule.subset = letters != null && tokens.accept("subset");
    Token path = tokens.expectOperand(letters == null ? "a rule" : "a path after the permissions");
    if (letters == null && tokens.peek().kind() != Kind.LETTERS) {
      throw missingPermissions(path);
    }
    rule.permissions = List.of(letters == null ? tokens.next() : letters);
    rule.operands = List.of(path);
    rule.target = target();
  }

  private SyntaxError missingPermissions(Token path) {
    Token found = tokens.peek();
    boolean assigned = found.kind() == Kind.MARK && found.text().endsWith("=");
    if (path.kind() == Kind.LIST_VARIABLE && assigned) {
      return new SyntaxError(path, "a variable can only be assigned before the first profile");
    }
    if (Escapes.nameLength(path.written(), 0) > 0) {
      return SyntaxError.about(
          path, "is no rule's keyword, valid permissions or absolute path; check its spelling");
    }
    if (found.is(",")) {
      return new SyntaxError(
          found,
          "the comma after %s ends the rule before any permissions were given; put them between the path and the comma"
              .formatted(SyntaxError.quote(path)));
    }
    if (found.kind() != Kind.WORD && found.kind() != Kind.KEYWORD) {
      return tokens.unexpected("permissions such as r or rw after the path");
    }
    String text = found.source().text();
    int end = found.end();
    while (" \t\n,".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return new SyntaxError(
        found,
        "found '"
            + text.substring(found.start(), end)
            + "' where permissions were expected (r, w, a, l, k, m, or an exec mode such as ix or Px)");
  }

  private void link(RuleSyntax rule) {
    rule.subset = tokens.accept("subset");
    rule.operands = List.of(tokens.expectOperand("the link's path"));
    rule.target = target();
    if (rule.target == null) {
      throw tokens.unexpected("'->' and the link's target");
    }
  }

  private void changeProfile(RuleSyntax rule) {
    rule.safety = tokens.acceptAny("safe", "unsafe");
    rule.operands = words(1);
    rule.target = target();
  }

  private void socket(RuleSyntax rule) {
    permissions(rule, isPermission(tokens.peek()));
    if (rule.keyword.equals("network")) {
      rule.operands = words(2);
    }
    rule.conditions = conditions();
    rule.peerConditions = group("peer");
  }

  private void ofClass(RuleSyntax rule, Token head) {
    ClassLayout type = ClassLayouts.named(rule.keyword);
    if (type == null) {
      throw misplaced(head);
    }
    // A profile's body has many more keywords than a class has permissions.
    boolean plain = type.has(ClassLayout.Trait.LEXED_LIKE_PROFILE_BODY);
    Token next = tokens.peek();
    permissions(
        rule, plain ? type.permissions().words().stream().anyMatch(next::is) : isPermission(next));
    rule.conditions = conditions();
    if (!type.fieldsAt(RequestField.Place.OPERAND).isEmpty()) {
      rule.operands = words(1);
    } else if (plain || !type.fieldsAt(RequestField.Place.PEER).isEmpty()) {
      rule.peerConditions = group(plain ? tokens.peek().text() : "peer");
    } else if (tokens.peek().kind() == Kind.GROUP) {
      throw new SyntaxError(
          tokens.peek(), "a " + rule.keyword + " rule takes peer=label, without parentheses");
    }
  }

  private void permissions(RuleSyntax rule, boolean oneIsNext) {
    if (tokens.accept("(")) {
      rule.permissions = valuesToClose();
    } else if (oneIsNext) {
      rule.permissions = List.of(tokens.next());
    }
  }

  /** Within a rule, the only keywords that the lexer knows are the class's permissions. */
  private static boolean isPermission(Token token) {
    return token.kind() == Kind.KEYWORD || token.kind() == Kind.LETTERS;
  }

  private void mount(RuleSyntax rule) {
    rule.conditions = conditions();
    rule.operands = words(1);
    if (rule.keyword.equals("mount") || rule.keyword.equals("pivot_root")) {
      rule.target = target();
    }
  }

  private void limit(RuleSyntax rule, Token set) {
    if (rule.first.start() != set.start()) {
      throw new SyntaxError(rule.first, "a resource limit takes no qualifiers");
    }
    tokens.expect("rlimit", "'rlimit'");
    Token resource = tokens.expect(Kind.WORD, "a resource such as nofile");
    tokens.expect("<=", "'<='");
    Token value = tokens.expect(Kind.VALUE, "a number or 'infinity'");
    Token unit = tokens.accept(Kind.WORD);
    rule.operands = unit == null ? List.of(resource, value) : List.of(resource, value, unit);
  }

  private @Nullable Token target() {
    return tokens.accept("->") ? tokens.expect(Kind.WORD, "a target after '->'") : null;
  }

  private List<Token> words(int most) {
    List<Token> words = new ArrayList<>();
    while (words.size() < most && tokens.peek().kind() == Kind.WORD) {
      words.add(tokens.next());
    }
    return List.copyOf(words);
  }

  private List<Token> valuesToClose() {
    List<Token> values = new ArrayList<>();
    while (!tokens.accept(")")) {
      values.add(tokens.expect(Kind.VALUE, "a value or ')'"));
    }
    return values;
  }

  /** Reads at least one value in parentheses. */
  List<Token> list() {
    tokens.expect("(", "a list in parentheses");
    List<Token> values = valuesToClose();
    if (values.isEmpty()) {
      throw new SyntaxError(
          tokens.previous(), "this list cannot be empty; add a value or remove it");
    }
    return values;
  }

  private List<Condition> conditions() {
    List<Condition> conditions = new ArrayList<>();
    while (tokens.peek().kind() == Kind.CONDITION) {
      Token name = tokens.next();
      Token operator = tokens.acceptAny("=", ":=", "in");
      if (operator != null) {
        List<Token> values =
            tokens.peek().is("(") ? list() : List.of(tokens.expect(Kind.VALUE, "a value"));
        conditions.add(new Condition(name, operator.text(), values));
      } else {
        conditions.add(new Condition(name, "", List.of()));
      }
    }
    return List.copyOf(conditions);
  }

  /** Reads {@code name=(conditions)} if a group is next. */
  List<Condition> group(String name) {
    Token group = tokens.accept(Kind.GROUP);
    if (group == null) {
      return List.of();
    }
    if (!group.text().equals(name)) {
      throw new SyntaxError(group, "only " + name + "=(...) can stand here");
    }
    tokens.expect("=", "'='");
    tokens.expect("(", "'('");
    List<Condition> conditions = conditions();
    tokens.expect(")", "a condition or ')'");
    return conditions;
  }
}
