package io.github.aamatch.analyze;

import io.github.aamatch.analyze.expect.Expectation;
import io.github.aamatch.analyze.expect.ExpectationParser;
import io.github.aamatch.analyze.expect.ExpectationParser.Block;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * What a policy should allow and deny, read from the text form that docs/testing.md describes.
 * Immutable.
 */
public final class Expectations {
  /** The kernel's notes on a request whose target does not exist. */
  private static final Set<String> NO_SUCH_TARGET =
      Set.of("label not found", "hat not found", "no hats defined");

  private final List<Block> blocks;

  private Expectations(List<Block> blocks) {
    this.blocks = blocks;
  }

  /**
   * Reads a file.
   *
   * @throws PolicyTextException if it has faults, or expects nothing
   */
  public static Expectations read(Path file) throws IOException {
    return read(file, Limits.defaults());
  }

  /** Like {@link #read(Path)}, within other limits. */
  public static Expectations read(Path file, Limits limits) throws IOException {
    return new Expectations(
        ExpectationParser.parse(file.toString(), TextFiles.read(file, limits), limits));
  }

  /** Like {@link #read(Path)}, from text. {@code name} is for messages. */
  public static Expectations parse(String name, String text) {
    return new Expectations(ExpectationParser.parse(name, text, Limits.defaults()));
  }

  /**
   * Returns the result of each expectation, in order.
   *
   * @throws PolicyTextException if one names a profile or hat that is not loaded, so that a
   *     misspelt name cannot pass for a denial
   */
  public List<Result> check(Policy policy) {
    List<Result> results = new ArrayList<>();
    List<Diagnostic> errors = new ArrayList<>();
    for (Block block : blocks) {
      try {
        Task task = policy.task(block.label());
        for (Expectation line : block.lines()) {
          try {
            results.add(check(task, line));
          } catch (PolicyException e) {
            errors.add(diagnostic(line.position(), e, line.source()));
          }
        }
      } catch (PolicyException e) {
        errors.add(diagnostic(block.position(), e, block.source()));
      }
    }
    if (!errors.isEmpty()) {
      throw new PolicyTextException(errors);
    }
    return List.copyOf(results);
  }

  private static Diagnostic diagnostic(SourcePosition position, PolicyException e, String source) {
    return new Diagnostic(position, String.valueOf(e.getMessage()), source);
  }

  private static Result check(Task task, Expectation line) {
    Result result = null;
    for (Question question : line.questions()) {
      Request request = Request.parse(QuestionPrinter.print(question));
      Decision decision = task.decide(request);
      if (!decision.isAllowed()
          && line.errno() == null
          && NO_SUCH_TARGET.contains(decision.reason().orElse(""))) {
        throw new PolicyException(
            decision.reason().orElseThrow()
                + "; if its absence is the point, write deny ... => "
                + decision.errno().orElseThrow());
      }
      result = new Result(line, task, request, decision);
      if (!result.passed()) {
        break;
      }
    }
    return Objects.requireNonNull(result);
  }

  /** The result of one line. Immutable. */
  public static final class Result {
    private final Expectation line;
    private final Task task;
    private final Request request;
    private final Decision decision;

    private Result(Expectation line, Task task, Request request, Decision decision) {
      this.line = line;
      this.task = task;
      this.request = request;
      this.decision = decision;
    }

    /** Tells whether the policy did as the line expects. */
    public boolean passed() {
      Errno errno = line.errno();
      return decision.isAllowed() == line.allow()
          && (line.target() == null || line.target().equals(decision.task().label()))
          && (errno == null || errno == decision.errno().orElse(null));
    }

    /** Returns where the line is. */
    public SourcePosition position() {
      return line.position();
    }

    /** Returns the line as written, without its indentation. */
    public String text() {
      return line.source().strip();
    }

    /** Returns the task that asked. */
    public Task task() {
      return task;
    }

    /** Returns the request that failed, or else the last of those that the line stands for. */
    public Request request() {
      return request;
    }

    /** Returns the actual answer to that request. */
    public Decision decision() {
      return decision;
    }

    /** Describes the actual answer in one line that is safe on a terminal. */
    @Override
    public String toString() {
      String stays =
          line.target() != null && decision.task().label().equals(task.label())
              ? "; the label stays"
              : "";
      return Bytes.printable(task.label() + ": " + request + ": " + decision + stays);
    }
  }
}
