package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.AddedRule;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.ExplanationPrinter;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.Statement;
import java.util.List;
import java.util.Optional;

/** The decision on one request, and why it falls as it does. Immutable. */
public final class Explanation {
  /** A rule to put at the end of a profile. Immutable. */
  public static final class Suggestion {
    private final AddedRule added;

    private Suggestion(AddedRule added) {
      this.added = added;
    }

    /** Returns the profile that needs the rule. */
    public ProfileName profile() {
      return added.profile();
    }

    /** Returns where that profile's head is written, unless it is compiled or was built in code. */
    public Optional<SourcePosition> profilePosition() {
      return Optional.ofNullable(added.head());
    }

    /** Returns the rule. */
    public Statement statement() {
      return added.rule();
    }

    /** Returns the rule as a line of policy text, which is safe on a terminal. */
    @Override
    public String toString() {
      return PolicyPrinter.print(added.rule());
    }
  }

  private final ExplainedDecision explained;

  Explanation(ExplainedDecision explained) {
    this.explained = explained;
  }

  /** Returns the label of the task. */
  public Label label() {
    return explained.label();
  }

  /** Returns the request. */
  public Request request() {
    return Request.parse(QuestionPrinter.print(explained.question()));
  }

  /** Returns what becomes of the request, as {@link Decision#outcome} does. */
  public Decision.Outcome outcome() {
    return explained.outcome();
  }

  /** Tells whether the request goes ahead, as it also does in complain mode. */
  public boolean isAllowed() {
    return outcome() == Decision.Outcome.ALLOWED || outcome() == Decision.Outcome.COMPLAINED;
  }

  /** Returns the decision in one line, not escaped. The wording may change. */
  public String summary() {
    return explained.summary();
  }

  /** Returns the rules that took part or came near, in the order of their roles. */
  public List<Citation> citations() {
    return explained.citations();
  }

  /** Returns sentences on what the rules alone do not show, not escaped. The wording may change. */
  public List<String> notes() {
    return explained.notes();
  }

  /**
   * Returns the narrowest rules that together allow a refused request: one, unless a stack or a
   * peer needs more. They have been compiled, and the request asked again. They hold no process id
   * or client's port. Empty if nothing refuses it, or if no added rule helps; the {@linkplain
   * #notes notes} then say why.
   */
  public List<Suggestion> suggestions() {
    return explained.additions().stream().map(Suggestion::new).toList();
  }

  /** Returns all of this as lines that are safe on a terminal. The wording may change. */
  @Override
  public String toString() {
    return String.join("\n", ExplanationPrinter.lines(explained));
  }
}
