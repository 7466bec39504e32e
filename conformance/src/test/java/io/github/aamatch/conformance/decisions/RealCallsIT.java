package io.github.aamatch.conformance.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real system calls of every class: outcome, label afterwards and audit lines, to the letter. */
@Tag("kernel")
class RealCallsIT {
  private static final int POLICIES = 6;
  private static final int CALLS = 120;

  /** The kernel logs a capability once, until another profile needs one. */
  private static final String FORGET_CAPABILITIES = "call\tscratch\tcapability\tsys_boot";

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private final List<String> script = new ArrayList<>();
  private final Map<Integer, Call> calls = new HashMap<>();

  @ParameterizedTest
  @CsvSource({"6.12, DEBIAN", "6.1, DEBIAN", "6.12, AAMATCH"})
  void decisionsAndAuditLinesAreTheKernels(String kernel, Compilers compiler) throws IOException {
    writeScript(new Random(Answers.SEED * 31 + (kernel + compiler).hashCode()), compiler);
    List<String> answers = Oracle.ask(kernel, script);
    List<String> theirs = new ArrayList<>(answers);
    List<String> ours = new ArrayList<>(answers);
    Policy policy = Policy.empty(Kernel.linux(kernel));
    for (int i = 0; i < script.size(); i++) {
      String[] line = script.get(i).split("\t", -1);
      if (line[0].equals("reset")) {
        policy = Policy.empty(policy.kernel());
      } else if (line[0].equals("load")) {
        policy = policy.replace(Files.readAllBytes(Path.of(line[1])));
        ours.set(i, "ok");
      } else if (calls.containsKey(i)) {
        Decision decision = policy.task(line[1]).decide(calls.get(i).request());
        policy = decision.task().policy();
        List<String> seen = Arrays.asList(answers.get(i).split("\t", -1));
        theirs.set(i, observed(calls.get(i), seen));
        ours.set(i, predicted(calls.get(i), decision, seen));
      }
    }
    Answers.assertSame("Linux " + kernel + ", seed " + Answers.SEED, script, ours, theirs);
    assertThat(String.join("\n", theirs))
        .contains("\"DENIED\"", "\"ALLOWED\"", "\"AUDIT\"", "\"KILLED\"", "disconnected path")
        .contains("\"signal\"", "\"ptrace\"", "\"mount\"", "\"capable\"", "family=", "scrubbed");
  }

  private void writeScript(Random random, Compilers compiler) throws IOException {
    Path scratch = compiler.compile(directory, "scratch", "profile scratch {}\n");
    int loaded = 0;
    for (int attempt = 0; loaded < POLICIES * Answers.SCALE; attempt++) {
      assertThat(attempt).as("attempts to compile").isLessThan(20 * (loaded + 1));
      RandomPolicy policy = new RandomPolicy(random, true, compiler == Compilers.AAMATCH);
      List<Path> files = compiler.compile(directory, attempt, policy);
      if (files.isEmpty()) {
        continue;
      }
      loaded++;
      script.addAll(
          List.of("reset", "load\t" + scratch, "load\t" + files.get(0), "load\t" + files.get(1)));
      for (int i = 0; i < CALLS; i++) {
        Call call = Call.random(policy);
        if (call.is("capability")) {
          script.add(FORGET_CAPABILITIES);
        }
        calls.put(script.size(), call);
        script.add("call\t" + policy.label() + "\t" + call.arguments());
      }
    }
  }

  /** Errors that AppArmor does not give came later, from a call that it had let through. */
  private static String observed(Call call, List<String> seen) {
    String outcome = seen.get(0);
    boolean ours = outcome.matches("ok|scrubbed|killed|crashed|error|EACCES|EPERM|ENOENT|ECHILD");
    List<String> lines = new ArrayList<>(List.of(ours ? outcome : "ok", seen.get(2)));
    for (String line : seen.subList(3, seen.size())) {
      if (line.matches("apparmor=\"\\w+\" operation=\"(" + call.operations() + ")\" .*")) {
        lines.add(line);
      }
    }
    return join(lines);
  }

  private static String predicted(Call call, Decision decision, List<String> seen) {
    String outcome = decision.scrubsEnvironment() ? "scrubbed" : "ok";
    if (decision.outcome() == Decision.Outcome.KILLED) {
      outcome = "killed";
    } else if (!decision.isAllowed()) {
      // Some callers of the ptrace check turn every refusal into EPERM.
      boolean masked = call.is("ptrace") && seen.get(0).equals("EPERM");
      outcome = masked ? "EPERM" : decision.errno().orElseThrow().name();
    } else if (call.is("exec") && seen.get(0).matches("crashed|killed")) {
      // The exec went ahead, as the label shows, and then the program could not be mapped.
      outcome = seen.get(0);
    }
    List<String> lines = new ArrayList<>(List.of(outcome, decision.task().context().toString()));
    lines.addAll(decision.auditLines(Integer.parseInt(seen.get(1)), "init", 0, call.fileUid()));
    return join(lines);
  }

  /** A program without a name is logged as the caller spelt it, which here is by descriptor. */
  private static String join(List<String> lines) {
    return String.join("\n           ", lines)
        .replaceAll("(operation=\"exec\".* info=\"Failed name lookup.* name=)\\S+", "$1...");
  }
}
