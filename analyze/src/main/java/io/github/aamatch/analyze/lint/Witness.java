package io.github.aamatch.analyze.lint;

import io.github.aamatch.analyze.explain.Account;
import io.github.aamatch.analyze.explain.Cited;
import io.github.aamatch.core.Label;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.question.Question;
import java.util.List;

/**
 * A request that has been decided.
 *
 * @param summary the decision in one line
 * @param rules those that took part in it
 */
public record Witness(
    Label label, Question question, Decision.Outcome outcome, String summary, List<Cited> rules) {

  static Witness of(Account account) {
    return new Witness(
        account.label(),
        account.question(),
        account.outcome(),
        account.summary(),
        account.citations());
  }
}
