package io.github.aamatch.conformance.decisions;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Exec, hats, change_profile, links and stacks under random policy, against live kernels. */
@Tag("kernel")
class RandomDecisionsIT {
  private static final int POLICIES = 10;
  private static final int QUESTIONS = 100;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void batchAnswersAsTheKernelDoes(String kernel) throws IOException {
    Random random = new Random(SEED * 31 + kernel.hashCode());
    List<String> script = new ArrayList<>(List.of("features"));
    int loaded = 0;
    for (int attempt = 0; loaded < POLICIES * SCALE; attempt++) {
      assertThat(attempt).as("attempts to compile").isLessThan(20 * (loaded + 1));
      Compilers compiler = Compilers.inTurn(loaded);
      RandomPolicy policy =
          new RandomPolicy(random, false, compiler.wordsFor(Kernel.named(kernel)));
      List<Path> files = compiler.compile(kernel, directory, attempt, policy);
      if (!files.isEmpty()) {
        // Most policies replace the one before, and inherit its hats.
        script.add(loaded++ % 4 == 0 ? "reset" : "profiles");
        files.forEach(file -> script.add("load\t" + file));
        for (int i = 0; i < QUESTIONS; i++) {
          script.add(question(policy));
        }
        script.add("profiles");
      }
    }
    assertThat(agreedAnswers(kernel, Answers.withoutHangs(Kernel.named(kernel), script)))
        .anyMatch(answer -> answer.matches("ok\t.*//&.*"))
        .anyMatch(answer -> answer.contains("//null-"))
        .contains("denied\tEACCES", "denied\tENOENT", "denied\tEPERM");
  }

  /**
   * Linux 7.2 and 7.3 crash when a load replaces a profile that complain mode made up, as {@code
   * a//kid} replaces {@code a//null-a//kid}. The script then goes on from its next reset.
   */
  private static List<String> agreedAnswers(String kernel, List<String> script) {
    List<String> all = new ArrayList<>();
    for (List<String> left = script; !left.isEmpty(); ) {
      List<String> theirs = Oracle.askUntilItStops(kernel, left);
      List<String> asked = left.subList(0, theirs.size());
      Answers.assertSame(kernel + ", seed " + SEED, asked, Commands.batch(kernel, asked), theirs);
      all.addAll(theirs);
      left = left.subList(theirs.size(), left.size());
      if (!left.isEmpty()) {
        assertThat(left.get(0)).as("where %s stopped", kernel).startsWith("load");
        assertThat(theirs.get(asked.lastIndexOf("profiles"))).containsPattern("null-\\S*//");
        left = left.stream().dropWhile(line -> !line.equals("reset")).toList();
      }
    }
    System.out.printf("%s: %d of %d lines answered alike%n", kernel, all.size(), script.size());
    return all;
  }

  private static String question(RandomPolicy p) {
    String label = p.label();
    String owner = p.pick("owner", "other");
    String program = p.pick(RandomPolicy.PROGRAMS);
    List<String> fields =
        switch (p.pick("exec", "exec", "attach", "hat", "change", "link", "file", "file")) {
          case "exec" -> List.of("exec", label, program);
          case "attach" ->
              List.of(
                  "exec",
                  p.chance(2) ? "unconfined" : label,
                  program,
                  "security.t",
                  p.pick("x", "yy"));
          case "hat" ->
              p.chance(2)
                  ? List.of("hat", label, p.pick(RandomPolicy.HATS))
                  : List.of("hat", label, p.pick(RandomPolicy.HATS), p.pick(RandomPolicy.HATS));
          case "change" ->
              List.of("change", label, p.chance(20) ? p.pick("unc", ":n:", "&") : p.target());
          case "link" ->
              List.of(
                  "link",
                  label,
                  owner,
                  p.pick(RandomPolicy.FILES),
                  p.chance(4) ? program : p.pick(RandomPolicy.FILES));
          default ->
              p.chance(12)
                  ? List.of("context", label)
                  : List.of("file", label, owner, p.pick(RandomPolicy.FILES));
        };
    return String.join("\t", fields);
  }
}
