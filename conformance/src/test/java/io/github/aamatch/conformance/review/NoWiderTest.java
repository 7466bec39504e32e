package io.github.aamatch.conformance.review;

import static io.github.aamatch.conformance.Sampling.SEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/**
 * No random edit that {@code diff --no-wider} passes has a gain that brute force can find. The full
 * size is {@code -Daamatch.edits=5000}.
 */
class NoWiderTest {
  private static final int EDITS = Integer.getInteger("aamatch.edits", 240);

  /** Each has other rules for transitions. 6.1 has no prompt mode, so it gets fewer edits. */
  private static final List<String> KERNELS = List.of("6.12", "6.12", "6.1", "7.3", "ubuntu-24.04");

  /** An edit that compiles and loads, with the verdict on it. */
  record ComparedEdit(
      RandomEdit edit, CompiledPolicy before, CompiledPolicy after, Diff diff, GainSearch search) {
    static Optional<ComparedEdit> of(long seed, Kernel kernel) {
      RandomEdit edit = new RandomEdit(seed);
      PolicyReader reader = PolicyReader.create().withKernel(kernel);
      PolicyCompiler compiler =
          PolicyCompiler.create().withKernel(kernel).withExecutor(Runnable::run);
      PolicyInput before;
      PolicyInput after;
      CompiledPolicy was;
      CompiledPolicy now;
      GainSearch search;
      try {
        before = reader.read("A", edit.before.getBytes(UTF_8));
        after = reader.read("B", edit.after.getBytes(UTF_8));
        was = before.compile(compiler);
        now = after.compile(compiler);
        search = new GainSearch(was.load(kernel), now.load(kernel));
      } catch (IOException | PolicyException conflictingOrRefused) {
        return Optional.empty();
      }
      return Optional.of(new ComparedEdit(edit, was, now, Diff.between(before, after), search));
    }
  }

  @Test
  void noEditThatPassesHasAGain() {
    Map<String, Integer> counts = new TreeMap<>();
    List<String> wrong = new ArrayList<>();
    long seed = SEED * 1_000_000;
    for (int done = 0; done < EDITS; seed++) {
      assertThat(seed - SEED * 1_000_000).as("attempts").isLessThan(5L * EDITS);
      Kernel kernel = Kernel.named(KERNELS.get((int) (seed % KERNELS.size())));
      ComparedEdit one = ComparedEdit.of(seed, kernel).orElse(null);
      if (one == null) {
        continue;
      }
      done++;
      Optional<String> gain = one.search.run();
      String verdict =
          (one.diff.isWider() ? "wider" : "passed") + (gain.isPresent() ? ", gain" : ", no gain");
      counts.merge(verdict, 1, Integer::sum);
      if (one.edit.deletesPlainRule) {
        counts.merge("of these, deleting a plain rule: " + verdict, 1, Integer::sum);
      }
      if (verdict.equals("passed, gain")
          || (one.edit.deletesPlainRule && verdict.equals("wider, no gain"))) {
        wrong.add(
            "seed %d on %s: %s %s%n%s%n--- A%n%s--- B%n%s"
                .formatted(seed, kernel, verdict, gain, one.diff, one.edit.before, one.edit.after));
      }
    }
    System.out.println("no-wider verdicts on " + EDITS + " edits: " + counts);
    assertThat(wrong.stream().limit(4)).as("%d wrong", wrong.size()).isEmpty();
    assertThat(counts.get("passed, no gain")).isGreaterThan(EDITS / 4);
    assertThat(counts.get("wider, gain")).isGreaterThan(EDITS / 5);
  }
}
