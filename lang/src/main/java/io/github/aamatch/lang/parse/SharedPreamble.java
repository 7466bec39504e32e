package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.Alias;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What an include such as {@code <tunables/global>} does to a file that has defined and included
 * nothing yet. Nearly every file of a tree starts so, and it is worked out once. Immutable.
 *
 * @param variables never assigned to or expanded; each file takes copies
 * @param files the names of the files that it reads
 * @param trace the names that it looks for
 * @param consumed how many tokens it has
 * @param cost what it counts for against a file's limits
 */
record SharedPreamble(
    Variables variables,
    List<Alias> aliases,
    Set<String> files,
    IncludeTrace trace,
    long consumed,
    ParseLimits.Cost cost) {

  /**
   * Reads an include alone. Returns nothing unless it is whole assignments and aliases, of which
   * there is nothing to report.
   *
   * @param include the include's two tokens and an end
   */
  static Optional<SharedPreamble> read(List<Token> include, IncludeCache includes, Limits limits) {
    Problems problems = new Problems(null);
    ParseLimits budget = new ParseLimits("", limits);
    Variables variables = new Variables(budget, problems);
    try {
      IncludeTrace trace = new IncludeTrace();
      TokenStream tokens = new TokenStream(include, includes, trace, budget, problems, null);
      ParseLimits.Cost before = budget.cost();
      tokens.peek(); // Once inside the include, the parser does not ask for this again.
      FileParser.Result file = new FileParser(tokens, variables, budget, problems).parse();
      // What follows the include could go on with an expression, but not with these.
      boolean ended = tokens.previous().kind() == Token.Kind.VALUE || tokens.previous().is(",");
      if (!ended
          || problems.count() > 0
          || !file.profiles().isEmpty()
          || file.abi() != null
          || variables.hasExpanded()) {
        return Optional.empty();
      }
      return Optional.of(
          new SharedPreamble(
              variables,
              List.copyOf(file.aliases()),
              Set.copyOf(tokens.enter()),
              trace,
              tokens.place().order(),
              budget.cost().minus(before)));
    } catch (PolicyException e) {
      return Optional.empty();
    }
  }
}
