package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.log.LogReplay;
import io.github.aamatch.core.Label;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionPrinter;
import java.util.List;
import java.util.Optional;

/** The lines of a log that are about one request, and what a policy makes of it. Immutable. */
public final class LogEntry {
  /** How the policy answers the request. */
  public enum Status {
    /** Its rules do not allow it, although complain mode may let it go ahead. */
    DENIED,
    /** The log has a denial or a complaint, but this policy allows the request. */
    NO_LONGER_DENIED,
    /** The log has an audited access, and this policy allows it too. */
    ALLOWED,
    /**
     * The lines cannot be read, the policy lacks their profile or their class of request, or it
     * cannot show that the logged cause is gone.
     */
    UNANSWERED
  }

  private final LogReplay.Result result;

  LogEntry(LogReplay.Result result) {
    this.result = result;
  }

  /** Returns how the policy answers. */
  public Status status() {
    ExplainedDecision explained = result.explained();
    if (explained == null) {
      return Status.UNANSWERED;
    }
    if (explained.outcome() != Decision.Outcome.ALLOWED) {
      return Status.DENIED;
    }
    return logged().equals("AUDIT") ? Status.ALLOWED : Status.NO_LONGER_DENIED;
  }

  /** Returns the log's word for what happened: DENIED, ALLOWED (complain mode), KILLED or AUDIT. */
  public String logged() {
    return result.lines().logged;
  }

  /** Returns the number of the first of the lines, counted from 1. */
  public int firstLine() {
    return result.lines().firstLine;
  }

  /** Returns how many lines there are. */
  public int count() {
    return result.lines().count();
  }

  /** Returns the first few distinct command names in the lines, not escaped. */
  public List<String> commands() {
    return result.lines().commands();
  }

  /** Returns the label of the task, unless the lines cannot be read. */
  public Optional<Label> label() {
    return Optional.ofNullable(result.lines().label);
  }

  /** Returns the request, unless the lines cannot be read. */
  public Optional<Request> request() {
    return Optional.ofNullable(result.lines().question)
        .map(question -> Request.parse(QuestionPrinter.print(question)));
  }

  /** Returns the explanation, unless the status is {@link Status#UNANSWERED}. */
  public Optional<Explanation> explanation() {
    return Optional.ofNullable(result.explained()).map(Explanation::new);
  }

  /** Returns why there is no explanation, not escaped. The wording may change. */
  public Optional<String> problem() {
    return result.explained() == null ? Optional.of(result.problem()) : Optional.empty();
  }
}
