package io.github.aamatch.conformance.decisions;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Restriction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Real system calls of every class: outcome, label afterwards and audit lines, to the letter. */
@Tag("kernel")
class RealCallsIT {
  private static final int POLICIES = 6;
  private static final int CALLS = 120;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  /** With {@code -Dkernels.update}, this also keeps the answers to the written calls. */
  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void decisionsAndAuditLinesAreTheKernels(String name) throws IOException {
    Kernel kernel = Kernel.named(name);
    List<String> script = WrittenCalls.script(kernel, directory);
    int written = script.size();
    Random random = new Random(SEED * 31 + name.hashCode());
    script.addAll(Answers.withoutHangs(kernel, randomScript(kernel, random)));
    List<String> answers = Oracle.ask(name, script);
    if (System.getProperty("kernels.update") != null) {
      Files.write(WrittenCalls.answers(name), answers.subList(0, written));
    }
    CallReplay.assertSame(name + ", seed " + SEED, kernel, script, answers);
    assertThat(String.join("\n", answers.subList(written, answers.size())))
        .contains("\"DENIED\"", "\"ALLOWED\"", "\"AUDIT\"", "\"KILLED\"", "disconnected path")
        .contains("\"signal\"", "\"ptrace\"", "\"mount\"", "\"capable\"", "family=", "scrubbed");
  }

  private List<String> randomScript(Kernel kernel, Random random) throws IOException {
    Path scratch = Compilers.DEBIAN.compile(directory, "scratch", "profile scratch {}\n");
    List<String> script = new ArrayList<>();
    int loaded = 0;
    for (int attempt = 0; loaded < POLICIES * SCALE; attempt++) {
      assertThat(attempt).as("attempts to compile").isLessThan(20 * (loaded + 1));
      Compilers compiler = Compilers.inTurn(loaded);
      RandomPolicy policy = new RandomPolicy(random, true, compiler.wordsFor(kernel));
      List<Path> files = compiler.compile(kernel.name(), directory, attempt, policy);
      if (files.isEmpty()) {
        continue;
      }
      loaded++;
      script.addAll(
          List.of("reset", "load\t" + scratch, "load\t" + files.get(0), "load\t" + files.get(1)));
      for (Restriction restriction : Restriction.values()) {
        script.add(CallReplay.sysctl(restriction, !policy.chance(3)));
      }
      RandomCalls calls = new RandomCalls(policy, kernel);
      for (int i = 0; i < CALLS; i++) {
        String line = calls.next();
        if (Call.parse(line).operations().endsWith("capable")) {
          script.add(CallReplay.FORGET_CAPABILITIES);
        }
        script.add(line);
      }
    }
    return script;
  }
}
