package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.Token.Kind;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.Glob;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a policy file's structure: its preamble, and its profiles with their blocks. */
final class FileParser {
  /**
   * A policy file as it was written; its variables are in the {@link Variables}.
   *
   * @param complete whether all its variables were read, so that a missing one is a fault of its
   *     own
   */
  record Result(
      List<ProfileSyntax> profiles, @Nullable Abi abi, List<Alias> aliases, boolean complete) {}

  /**
   * Where the statements of a pair of braces go.
   *
   * @param blocks the qualifiers of the blocks around them in their profile, outermost first
   * @param conditional whether they are in a branch of an {@code if}
   * @param used whether every such branch is taken
   */
  private record Scope(
      ProfileSyntax profile,
      int depth,
      List<Qualifiers> blocks,
      boolean conditional,
      boolean used) {
    Scope branch(boolean taken) {
      // The blocks around a branch that is not taken never see its rules.
      return new Scope(profile, depth + 1, taken ? blocks : List.of(), true, used && taken);
    }

    Scope block(Qualifiers qualifiers) {
      List<Qualifiers> inner = new ArrayList<>(blocks);
      inner.add(qualifiers);
      return new Scope(profile, depth + 1, inner, conditional, used);
    }
  }

  private final TokenStream tokens;
  private final Variables variables;
  private final ParseLimits budget;
  private final Problems problems;
  private final RuleParser rules;
  private final ExpressionParser expressions;
  private final List<ProfileSyntax> profiles = new ArrayList<>();
  private final List<Alias> aliases = new ArrayList<>();
  private @Nullable Abi abi;
  private boolean complete = true;

  FileParser(TokenStream tokens, Variables variables, ParseLimits budget, Problems problems) {
    this.tokens = tokens;
    this.variables = variables;
    this.budget = budget;
    this.problems = problems;
    this.rules = new RuleParser(tokens);
    this.expressions = new ExpressionParser(tokens, variables, budget);
  }

  Result parse() {
    for (Token first = peekAtTop(); first.kind() != Kind.END; first = peekAtTop()) {
      Place start = tokens.place();
      try {
        topLevel(first);
      } catch (SyntaxError fault) {
        complete = false;
        recover(fault, start, 0);
      }
    }
    return new Result(profiles, abi, aliases, complete && !tokens.isIncomplete());
  }

  private Token peekAtTop() {
    SharedPreamble preamble =
        variables.isEmpty() && profiles.isEmpty() ? tokens.skipPreamble() : null;
    if (preamble != null) {
      variables.startFrom(preamble.variables());
      aliases.addAll(preamble.aliases());
    }
    return tokens.peek();
  }

  private void topLevel(Token first) {
    if (first.is("profile") || first.is("hat") || first.kind() == Kind.WORD) {
      profiles.add(profile(1));
      return;
    }
    boolean assignment =
        first.kind() == Kind.LIST_VARIABLE || first.kind() == Kind.BOOLEAN_VARIABLE;
    if (!assignment && !first.is("alias") && !first.is("abi")) {
      throw tokens.unexpected("a profile (rules stand between a profile's braces)");
    }
    if (!profiles.isEmpty()) {
      throw new SyntaxError(
          first,
          "variables, aliases and abi rules must come before the first profile; move this up");
    }
    tokens.next();
    if (assignment) {
      assignment(first);
    } else if (first.is("alias")) {
      alias();
    } else {
      abi(abi == null);
    }
  }

  private void assignment(Token variable) {
    Token operator = tokens.acceptAny("=", "+=", "?=", ":=");
    if (operator == null) {
      throw tokens.unexpected("'=' and the variable's value");
    }
    if (variable.kind() == Kind.BOOLEAN_VARIABLE) {
      variables.assign(variable, operator, expressions.evaluate());
      return;
    }
    List<String> values = new ArrayList<>();
    while (tokens.peek().kind() == Kind.VALUE) {
      values.add(tokens.next().text());
    }
    if (values.isEmpty() && tokens.peek().kind() != Kind.ERROR) {
      throw new SyntaxError(operator, "this assignment has no value; write \"\" for an empty one");
    }
    variables.assign(variable, operator, values);
  }

  private void alias() {
    Token from = tokens.expect(Kind.WORD, "a path");
    tokens.expect("->", "'->'");
    Token to = tokens.expect(Kind.WORD, "a path");
    rules.comma();
    try {
      aliases.add(Alias.of(Glob.of(from.text()), Glob.of(to.text())));
    } catch (IllegalArgumentException refusal) {
      throw new SyntaxError(from, refusal);
    }
  }

  /** Every abi rule must name a file, but only the first before the profiles counts. */
  private void abi(boolean counts) {
    boolean searched = tokens.peek().kind() == Kind.SEARCHED_FILE;
    Token name = searched ? tokens.next() : tokens.expect(Kind.NAMED_FILE, "a features file");
    rules.comma();
    String text = name.text();
    if (searched && (text.equals("kernel") || text.equals("default"))) {
      abi = !counts ? abi : text.equals("kernel") ? Abi.kernel() : Abi.byDefault();
      return;
    }
    IncludeCache.Entry file = tokens.require(name);
    if (file.isDirectory()) {
      throw new SyntaxError(name, "an abi rule names one features file, such as <abi/4.0>");
    }
    try {
      if (counts) {
        boolean path = text.startsWith("/") || text.startsWith("./");
        abi = Abi.of(searched || path ? text : "./" + text, file.features());
      }
    } catch (PolicyTextException e) {
      throw new SyntaxError(name, "this is no features file: " + e.diagnostics().get(0).message());
    } catch (IllegalArgumentException refusal) {
      throw new SyntaxError(name, refusal);
    }
  }

  private ProfileSyntax profile(int depth) {
    Place place = tokens.place();
    Token first = tokens.next();
    boolean named = first.kind() == Kind.KEYWORD;
    ProfileSyntax profile =
        new ProfileSyntax(place, first, named ? tokens.expect(Kind.WORD, "a name") : first);
    if (!named && !profile.name.startsWith("/") && profile.namespace.isEmpty()) {
      throw new SyntaxError(
          first,
          first.text().startsWith("@") && first.text().contains("=")
              ? "put a blank between the variable and its operator"
              : "a profile whose name is no path needs the keyword 'profile' before it");
    }
    profile.attachment = tokens.acceptOperand();
    profile.xattrs = rules.group("xattrs");
    while (tokens.accept("+")) {
      tokens.expect("identities", "identities=(...)");
      tokens.expect("=", "'='");
      profile.identities.addAll(rules.list());
    }
    if (tokens.accept("flags")) {
      tokens.expect("=", "'='");
      profile.flags = rules.list();
    } else if (tokens.peek().is("(")) {
      profile.flags = rules.list();
    }
    profile.last = tokens.previous();
    Token open =
        tokens.expect(
            "{",
            tokens.peek().kind() == Kind.LETTERS
                ? "'{' to open a profile (rules stand between a profile's braces)"
                : "'{' to open the profile");
    Set<String> outer = tokens.enter();
    try {
      body(open, new Scope(profile, depth, List.of(), false, true));
    } finally {
      tokens.leave(outer);
    }
    return profile;
  }

  private void body(Token open, Scope scope) {
    budget.checkDepth(Limit.NESTING, scope.depth(), open, "blocks within blocks");
    Place opening = tokens.place();
    for (Token first = tokens.peek(); !first.is("}"); first = tokens.peek()) {
      if (first.kind() == Kind.END) {
        // After another error, the closing brace may just have been skipped.
        if (!problems.hasErrors()) {
          problems.error(opening, new SyntaxError(open, "this brace is never closed; add the '}'"));
        }
        return;
      }
      Place start = tokens.place();
      try {
        statement(first, start, scope);
      } catch (SyntaxError fault) {
        recover(fault, start, scope.depth());
      }
    }
    tokens.next();
  }

  private void statement(Token first, Place place, Scope scope) {
    RuleSyntax known = tokens.skipRule(place);
    if (known != null) {
      add(known, scope);
    } else if (first.is("profile") || first.is("hat")) {
      ProfileSyntax child = profile(scope.depth() + 1);
      child.used = scope.used() && survivesBlocks(scope, place, first);
      scope.profile().children.add(child);
    } else if (tokens.accept("if")) {
      conditional(scope);
    } else if (tokens.accept("abi")) {
      abi(false);
    } else {
      TokenStream.Mark start = tokens.mark();
      Qualifiers qualifiers = rules.qualifiers();
      if (!tokens.accept("{")) {
        RuleSyntax rule = rules.rule(place, first, qualifiers);
        tokens.share(rule, start);
        add(rule, scope);
        return;
      }
      if (qualifiers.priority() != 0) {
        problems.error(
            place,
            new SyntaxError(first, "a block takes no priority; give it to each rule instead"));
      }
      body(tokens.previous(), scope.block(qualifiers));
    }
  }

  private void add(RuleSyntax rule, Scope scope) {
    rule.blocks = scope.blocks();
    rule.used = scope.used();
    if (!rule.blocks.isEmpty()) {
      budget.spendTokens(rule.blocks.size(), "the rules with their blocks' qualifiers");
      rule.used =
          rule.used
              && switch (rule.keyword) {
                case "file", "link", "change_profile" -> true;
                default -> survivesBlocks(scope, rule.place, rule.first);
              };
    }
    if (rule.used && scope.conditional() && rule.keyword.equals("set")) {
      rule.used = false;
      problems.warn(
          rule.place, rule.first, "a resource limit inside 'if' has no effect; move it out");
    }
    scope.profile().rules.add(rule);
  }

  private boolean survivesBlocks(Scope scope, Place place, Token first) {
    if (!scope.blocks().isEmpty()) {
      problems.warn(
          place,
          first,
          "this has no effect, as a block keeps only file, link and change_profile rules; move it out");
    }
    return scope.blocks().isEmpty();
  }

  private void conditional(Scope scope) {
    boolean decided = false;
    do {
      boolean holds = expressions.evaluate();
      body(tokens.expect("{", "'{', with a blank on either side"), scope.branch(holds && !decided));
      decided |= holds;
      if (!tokens.accept("else")) {
        return;
      }
    } while (tokens.accept("if"));
    body(tokens.expect("{", "'{' or 'if'"), scope.branch(!decided));
  }

  /** Reports a fault and skips to the next line that can start a statement. */
  @SuppressWarnings("ReferenceEquality") // one object stands for each file
  private void recover(SyntaxError fault, Place start, int depth) {
    boolean moved = tokens.place().order() > start.order();
    boolean ahead = fault.token() == tokens.peek();
    problems.error(ahead ? new Place(tokens.place().includedFrom(), start.order()) : start, fault);
    for (Token next = tokens.peek(); next.kind() != Kind.END; next = tokens.peek()) {
      if ((moved && next.resumable()) || (depth > 0 && next.is("}"))) {
        return;
      }
      moved = true;
      if (tokens.next().is("{")) {
        skipBody(next, depth + 1);
      }
    }
  }

  /** Reads the braces after a faulty head, for the faults of syntax in them. */
  private void skipBody(Token open, int depth) {
    body(
        open,
        new Scope(new ProfileSyntax(tokens.place(), open, open), depth, List.of(), false, false));
  }
}
