package io.github.aamatch.analyze;

import io.github.aamatch.analyze.expect.Expectation;
import io.github.aamatch.analyze.expect.ExpectationParser;
import io.github.aamatch.analyze.expect.ExpectationParser.Block;
import io.github.aamatch.analyze.expect.ExpectedLine;
import io.github.aamatch.analyze.expect.Never;
import io.github.aamatch.analyze.expect.NeverProver;
import io.github.aamatch.analyze.expect.RuleCoverage;
import io.github.aamatch.analyze.expect.WrongReasons;
import io.github.aamatch.analyze.explain.RuleFinder;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.analyze.reach.TaskState;
import io.github.aamatch.analyze.reach.Witness;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.Statement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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

  /** Returns the expectations of several files as one, so that a policy is compiled only once. */
  public static Expectations of(List<Expectations> files) {
    return new Expectations(files.stream().flatMap(file -> file.blocks.stream()).toList());
  }

  /**
   * Returns the result of each expectation, in order. Under a glob, a line has one for each
   * profile.
   *
   * @throws PolicyTextException if one names a profile or hat that is not loaded, so that a
   *     misspelt name cannot pass for a denial, or if a glob matches no profile
   */
  public List<Result> check(Policy policy) {
    Decider decider = PolicyAccess.DECIDER.of(policy);
    GatePolicy gate =
        new GatePolicy(decider, KernelBehaviour.PROMPTS.holdsOn(policy.kernel()), null);
    return check(policy, null, gate, new RuleFinder(List.of(), decider.limits()));
  }

  /**
   * Like {@link #check(Policy)}, on the input's kernel. If the input is text and no kernel is
   * named, requests about D-Bus, queues and sockets are judged by every rule of the text, although
   * Linux 6.12 drops some.
   *
   * @throws PolicyException as {@link PolicyInput#load} does
   */
  public List<Result> check(PolicyInput input) {
    Policy policy = input.load();
    List<Question> asked =
        blocks.stream()
            .flatMap(block -> block.lines().stream())
            .flatMap(
                line -> line instanceof Expectation one ? one.questions().stream() : Stream.empty())
            .toList();
    Policy everyRule = null;
    if (EveryRule.appliesTo(input) && !asked.isEmpty()) {
      if (asked.stream().anyMatch(Expectations::isOnSocketFile)
          || EveryRule.firstPrompt(input).isPresent()) {
        everyRule = EveryRule.load(input);
      } else if (asked.stream().anyMatch(Expectations::isDropped)) {
        everyRule = EveryRule.loadWithoutFiles(input, Set.copyOf(policy.profiles()));
      }
    }
    RuleFinder rules = new RuleFinder(input.isText() ? input.sources() : List.of(), input.limits());
    return check(policy, everyRule, EveryRule.gate(input, PolicyAccess.DECIDER.of(policy)), rules);
  }

  /**
   * Returns the rules of policy text that none of some results exercises: no request of theirs is
   * granted or denied by it, and it is no deny rule that a {@code never} line overlaps. A rule that
   * several profiles include is listed once, and only if it is exercised in none.
   *
   * @param results what {@link #check(PolicyInput)} returned for this input
   * @throws PolicyException if the input is compiled
   */
  public static List<Statement> unexercised(PolicyInput input, List<Result> results) {
    if (!input.isText()) {
      throw new PolicyException(input + ": is compiled, and has no rules to list; give its text");
    }
    RuleCoverage coverage = new RuleCoverage(input.limits());
    for (Result result : results) {
      result.asked.forEach(coverage::add);
      if (result.line instanceof Never never) {
        coverage.add(result.label, never);
      }
    }
    return coverage.unexercised(input.sources());
  }

  private static boolean isOnSocketFile(Question question) {
    return question.plain() instanceof Question.Socket q
        && (q.local().isPath() || q.peer().isPath());
  }

  /** Tells whether the default kernel drops rules that can decide a request. */
  private static boolean isDropped(Question question) {
    return question.plain() instanceof Question.Socket
        || (question.plain() instanceof Question.OfClass q
            && q.type().has(ClassLayout.Trait.OUT_OF_TREE));
  }

  private List<Result> check(
      Policy policy, @Nullable Policy everyRule, GatePolicy gate, RuleFinder rules) {
    List<Result> results = new ArrayList<>();
    Set<Diagnostic> errors = new LinkedHashSet<>();
    NeverProver prover = null;
    for (Block block : blocks) {
      List<Label> labels = new ArrayList<>();
      try {
        if (block.glob() != null) {
          block
              .glob()
              .among(policy.profiles())
              .forEach(name -> labels.add(new Label(List.of(name))));
        } else {
          labels.add(policy.task(Objects.requireNonNull(block.label())).label());
        }
      } catch (PolicyException e) {
        errors.addAll(diagnostics(block.position(), e, block.source()));
        continue;
      }
      for (ExpectedLine line : block.lines()) {
        try {
          if (line instanceof Never never) {
            prover = prover == null ? new NeverProver(gate) : prover;
            prover
                .prove(never, labels)
                .forEach(proof -> results.add(new Result(never, proof, rules)));
          }
          for (Label label : line instanceof Expectation ? labels : List.<Label>of()) {
            Task task = policy.task(label);
            results.add(
                check(task, everyRule == null ? task : everyRule.task(label), (Expectation) line));
          }
        } catch (PolicyException e) {
          errors.addAll(diagnostics(line.position(), e, line.source()));
        }
      }
    }
    if (!errors.isEmpty()) {
      throw new PolicyTextException(List.copyOf(errors));
    }
    return List.copyOf(results);
  }

  private static List<Diagnostic> diagnostics(
      SourcePosition position, PolicyException e, String source) {
    return e instanceof PolicyTextException text
        ? text.diagnostics()
        : List.of(new Diagnostic(position, String.valueOf(e.getMessage()), source));
  }

  /** {@code byText} is the same task under every rule of the text, or else {@code task} itself. */
  private static Result check(Task task, Task byText, Expectation line) {
    Result result = null;
    List<RuleCoverage.Asked> asked = new ArrayList<>();
    Set<String> notes = new LinkedHashSet<>();
    boolean explained = false;
    for (Question question : line.questions()) {
      Request request = Request.parse(QuestionPrinter.print(question));
      Decision decision = task.decide(request);
      Policy judge = (isDropped(question) ? byText : task).policy();
      asked.add(
          new RuleCoverage.Asked(
              TaskState.of(PolicyAccess.DECIDER.of(judge), task.label()), question));
      Decision wanted = byText == task ? decision : byText.decide(request);
      if (isDropped(question) && wanted.isAllowed() != decision.isAllowed()) {
        notes.add(
            "the policy says so, but Linux 6.12 "
                + (decision.isAllowed() ? "allows" : "denies")
                + " this");
        decision = wanted;
      } else if (!decision.isEnforced()) {
        notes.add("the policy says so, but this kernel does not enforce it");
      }
      if (line.allow() && decision.isAllowed() && !decision.missingCapabilities().isEmpty()) {
        notes.add(
            "the real call also needs capability "
                + String.join(" and ", decision.missingCapabilities())
                + ", which the task lacks");
      }
      if (!line.allow() && !decision.isAllowed() && !explained) {
        Optional<String> why =
            WrongReasons.of(
                isDropped(question) ? byText : task,
                question,
                wanted.prompts() ? wanted : decision);
        why.ifPresent(notes::add);
        explained = why.isPresent();
      }
      if (!decision.isAllowed()
          && line.errno() == null
          && NO_SUCH_TARGET.contains(decision.reason().orElse(""))) {
        throw new PolicyException(
            decision.reason().orElseThrow()
                + "; if its absence is the point, write deny ... => "
                + decision.errno().orElseThrow());
      }
      result = new Result(line, task, request, decision, List.copyOf(notes), List.copyOf(asked));
      if (!result.passed()) {
        break;
      }
    }
    return Objects.requireNonNull(result);
  }

  /** The result of one line. Immutable. */
  public static final class Result {
    private final ExpectedLine line;
    private final Label label;
    private final boolean passed;
    private final Task task;
    private final Request request;
    private final Decision decision;
    private final List<String> notes;
    private final List<RuleCoverage.Asked> asked;
    private final Reach.@Nullable Example counterexample;
    private final List<Citation> grantingRules;

    private Result(
        Expectation line,
        Task task,
        Request request,
        Decision decision,
        List<String> notes,
        List<RuleCoverage.Asked> asked) {
      this.notes = notes;
      this.line = line;
      this.label = task.label();
      this.task = task;
      this.request = request;
      this.decision = decision;
      this.asked = asked;
      this.counterexample = null;
      this.grantingRules = List.of();
      this.passed =
          decision.isAllowed() == line.allow()
              && (line.target() == null || line.target().equals(decision.task().label()))
              && (line.errno() == null || line.errno() == decision.errno().orElse(null));
    }

    private Result(Never line, NeverProver.Proof proof, RuleFinder rules) {
      Witness end = proof.chain().end();
      this.notes = proof.notes();
      this.line = line;
      this.label = proof.label();
      this.passed = proof.holds();
      this.task = end.task().toTask();
      this.request = Request.parse(QuestionPrinter.print(end.request()));
      this.decision = task.decide(request);
      this.asked = List.of();
      this.counterexample =
          passed ? null : new Reach.Example(label.profiles().get(0), proof.chain());
      this.grantingRules =
          (passed ? Stream.<ProfileName>of() : task.label().profiles().stream())
              .flatMap(
                  name ->
                      rules
                          .cite(name, end.task().decider(), end.task().label(), end.request())
                          .stream())
              .filter(rule -> rule.role() == Citation.Role.GRANTED)
              .toList();
    }

    /** Tells whether the policy did as the line expects. */
    public boolean passed() {
      return passed;
    }

    /**
     * Returns the label that the result is about: that of its block, or one that its glob matches.
     */
    public Label label() {
      return label;
    }

    /** Returns what refutes a {@code never} line, if it failed. */
    public Optional<Reach.Example> counterexample() {
      return Optional.ofNullable(counterexample);
    }

    /** Returns the rules that allow the {@link #counterexample}, if the policy is text. */
    public List<Citation> grantingRules() {
      return grantingRules;
    }

    /** Returns where the line is. */
    public SourcePosition position() {
      return line.position();
    }

    /** Returns the line as written, without its indentation. */
    public String text() {
      return line.source().strip();
    }

    /** Returns the task that asked, which after {@code never follow} is the last of a chain. */
    public Task task() {
      return task;
    }

    /** Returns the request that failed, or else one of those that the line stands for. */
    public Request request() {
      return request;
    }

    /** Returns the actual answer to that request. */
    public Decision decision() {
      return decision;
    }

    /**
     * Returns what makes the answer less than it seems: a denial that holds only because an exec's
     * target is not loaded, a directory lacks its final slash or nobody answers a prompt; one that
     * complain mode lifts for a call that asks for more; a rule that the kernel does not enforce;
     * or a capability that an allowed call also needs. Not escaped; the wording may change.
     */
    public List<String> notes() {
      return notes;
    }

    /** Describes the actual answer in one line that is safe on a terminal. */
    @Override
    public String toString() {
      if (counterexample != null) {
        return counterexample.toString();
      }
      String stays =
          line instanceof Expectation one
                  && one.target() != null
                  && decision.task().label().equals(task.label())
              ? "; the label stays"
              : "";
      return Bytes.printable(task.label() + ": " + request + ": " + decision + stays);
    }
  }
}
