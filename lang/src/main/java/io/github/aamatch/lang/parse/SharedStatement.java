package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.OriginAccess;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Statement;
import java.util.List;

/**
 * What a rule of an included file came to when it was last interpreted. It comes to the same in any
 * profile in which its variables have the same values. Thread-safe.
 */
final class SharedStatement {
  final Statement statement;

  /** Whether the parse that made it has succeeded. A thread may see that late. */
  boolean returned;

  /** Its references to variables, in the order in which they were expanded. */
  private final Variables.Use[] uses;

  /** How much text the expansion made, which counts against each file's limit. */
  private final long expandedText;

  SharedStatement(Statement statement, List<Variables.Use> uses, long expandedText) {
    this.statement = statement;
    this.uses = uses.toArray(new Variables.Use[0]);
    this.expandedText = expandedText;
  }

  /** Tells whether its variables have the same values where {@code syntax} stands. */
  boolean holdsAt(RuleSyntax syntax, Variables variables) {
    return uses.length == 0 || variables.expandAlike(uses, expandedText, syntax.place);
  }

  /** Returns the statement with the includes that led to {@code syntax}. */
  Statement at(RuleSyntax syntax) {
    Origin first = statement.origin().orElseThrow();
    Origin here =
        Origin.of(syntax.place.of(syntax.first), first.text()).withVariables(first.variables());
    return statement.withOrigin(Directives.attach(here, OriginAccess.DIRECTIVES.of(first)));
  }
}
