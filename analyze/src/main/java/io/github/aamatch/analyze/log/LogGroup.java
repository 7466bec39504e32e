package io.github.aamatch.analyze.log;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.Decision.Outcome;
import io.github.aamatch.match.question.Question;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records of a log that have one verdict, label, request and {@code info=}, or that are of one
 * profile and cannot be read for one reason. It does not change once {@link LogReader} has returned
 * it.
 */
public final class LogGroup {
  private static final int COMMANDS_KEPT = 8;

  /** What AppArmor did, as its word in the log: DENIED, ALLOWED, KILLED or AUDIT. */
  public final String logged;

  /**
   * The label as the host sees it; {@link LoggedLabels} finds it in a policy. Null, like the
   * question, if the records cannot be read.
   */
  public final @Nullable Label label;

  public final @Nullable Question question;

  /** Why the records cannot be read, or empty. */
  public final String problem;

  /** Sentences on what was put in place of fields that the first record lacks. */
  public final List<String> assumptions;

  /** The keys of those fields that were plainly guessed, so that the request may be another. */
  public final Set<String> guessed;

  /** Whether a name is only an example of those for which aa-log has put a variable. */
  public final boolean hasExampleName;

  public final int firstLine;

  /** The letters of {@code info=} in lower case, as in "nonewprivs". */
  final String cause;

  /** The first record, which takes a tenth of the memory of its fields. */
  private final String text;

  private List<String> commands = List.of();
  private int count;

  LogGroup(
      LogRecord first,
      int line,
      @Nullable Label label,
      @Nullable Question question,
      Assumptions assumed,
      String problem) {
    this.logged = first.verdict();
    this.text = first.text();
    this.firstLine = line;
    this.label = label;
    this.question = question;
    this.assumptions = List.copyOf(assumed.sentences);
    this.guessed = Set.copyOf(assumed.guessed);
    this.hasExampleName = assumed.exampleName;
    this.cause = first.cause();
    this.problem = problem;
  }

  void add(String command) {
    count += count < Integer.MAX_VALUE ? 1 : 0;
    if (!command.isEmpty() && commands.size() < COMMANDS_KEPT && !commands.contains(command)) {
      commands = Stream.concat(commands.stream(), Stream.of(command)).toList();
    }
  }

  /**
   * Reads a group that names no profile as one of {@code profile}'s; null if that does not help.
   */
  @Nullable LogGroup asOf(ProfileName profile) {
    LogRecord record = new LogRecord(text);
    if (!lacksProfile(record)) {
      return null;
    }
    try {
      LogRecord whole = record.with("profile", profile.toString());
      LoggedRequests requests = new LoggedRequests(whole);
      requests.assumed.guess("profile", profile.toString());
      Question request = requests.questions().get(0);
      LogGroup group =
          new LogGroup(whole, firstLine, requests.label(), request, requests.assumed, "");
      group.count = count;
      group.commands = commands;
      return group;
    } catch (IllegalArgumentException lacksMore) {
      return null;
    }
  }

  /** Returns the log's own word on a request, in place of a policy's. */
  ExplainedDecision asLogged(Label label, Question question, List<Citation> near) {
    boolean audited = logged.equals("AUDIT");
    String info = field("info");
    String summary =
        (audited ? "allowed" : "denied")
            + ", as logged"
            + (info.isEmpty() ? "" : " (" + info + ")");
    Outcome outcome = audited ? Outcome.ALLOWED : Outcome.DENIED;
    return new ExplainedDecision(
        label, question, outcome, summary, true, near, List.of(), List.of());
  }

  static boolean lacksProfile(LogRecord record) {
    return record.find("profile", "label") == null;
  }

  public int count() {
    return count;
  }

  /** Returns the first few names of the programs that made the request. */
  public List<String> commands() {
    return commands;
  }

  /**
   * Returns a field of the first record, decoded but not escaped, or empty if it has none: info,
   * error, operation, fsuid, ouid, pid, comm, target and so on. Each call reads the record again.
   */
  public String field(String key) {
    return new LogRecord(text).get(key);
  }
}
