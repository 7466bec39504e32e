package io.github.aamatch.cli.ask;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.explain.PathAccesses;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.question.BarePath;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers the lines of {@code batch --json}, each as {@code query --json} would. */
public final class JsonBatch {
  /** A request holds at most two paths of 4,096 bytes, each of which may take six in JSON. */
  static final int LONGEST_LINE = 1 << 20;

  private final PolicyInput input;
  private final Policy policy;
  private final boolean owner;
  private final Console console;
  private boolean warnedOfAbi;

  /**
   * Creates a session that writes to {@code console}.
   *
   * @param policy {@code input}, loaded
   * @param owner what holds for a line without that key
   */
  public JsonBatch(PolicyInput input, Policy policy, boolean owner, Console console) {
    this.input = input;
    this.policy = policy;
    this.owner = owner;
    this.console = console;
    console.keepJsonOnOneLine();
  }

  /** Writes and flushes a line for each that is not blank, and returns the exit status. */
  public int answerAll(InputStream source) throws IOException {
    InputStream in = new BufferedInputStream(source, 1 << 16);
    int status = Subcommand.YES;
    long number = 0;
    for (byte[] line = readLine(in); line != null; line = readLine(in)) {
      number++;
      if (line.length <= LONGEST_LINE && isBlank(line)) {
        continue;
      }
      JsonObject reply = new JsonObject();
      try {
        answer(line, reply);
      } catch (IllegalArgumentException | PolicyException e) {
        reply.put("line", number).put("error", Errors.describe(e));
        status = Subcommand.NO_ANSWER;
      }
      console.json(reply);
      if (console.out.checkError()) {
        return Subcommand.NO_ANSWER;
      }
    }
    return status;
  }

  private void answer(byte[] line, JsonObject reply) {
    if (line.length > LONGEST_LINE) {
      throw new IllegalArgumentException("the line is longer than " + LONGEST_LINE + " bytes");
    }
    JsonRequest asked = new JsonRequest(line, owner);
    if (asked.keys.contains("id")) {
      reply.put("id", asked.id);
    }
    if (asked.fault != null) {
      throw new IllegalArgumentException(asked.fault);
    }
    Task task = policy.task(asked.label);
    String text =
        asked.text == null
            ? RequestArguments.join(asked.words, asked.owner)
            : RequestArguments.withOwner(asked.text, asked.owner);
    BarePath bare = BarePath.parse(text);
    if (bare != null) {
      reply.putAll(Reports.accesses(new PathAccesses(task, bare.path(), bare.owner())));
      return;
    }
    Request request = RequestArguments.parseText(text);
    Decision decision = task.decide(request);
    reply.putAll(Reports.decision(task, request, decision));
    // Only once, so that a caller who does not read standard error is never blocked by it.
    if (!decision.isAllowed() && !warnedOfAbi) {
      Optional<String> warning = AssumedAbi.ofDenial(input, task.label(), request);
      warning.ifPresent(console::warn);
      warnedOfAbi = warning.isPresent();
    }
  }

  private static boolean isBlank(byte[] line) {
    for (byte b : line) {
      if (b != ' ' && b != '\t' && b != '\r') {
        return false;
      }
    }
    return true;
  }

  /** Of a line that is too long, keeps just enough to tell that it is. One may never end. */
  private byte @Nullable [] readLine(InputStream in) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    int b = in.read();
    Limits limits = PolicyAccess.DECIDER.of(policy).limits();
    for (long length = 1; b >= 0 && b != '\n'; b = in.read()) {
      limits.check(Limit.FILE_BYTES, length++, "a line of requests");
      if (line.size() <= LONGEST_LINE) {
        line.write(b);
      }
    }
    return b < 0 && line.size() == 0 ? null : line.toByteArray();
  }
}
