package io.github.aamatch.conformance.review;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Expectations;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.Reach;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Task;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * On random policy, {@code never} and {@code reach --follow} agree with {@link ChainsByForce}, and
 * each step of a chain is a request that goes ahead. {@code -Daamatch.scale=N} takes more policies.
 */
class FollowTest {
  private static final int POLICIES = 20 * SCALE;

  /** Returns a random policy in which programs can be written too, unless it does not compile. */
  static Optional<CompiledPolicy> policy(long seed, Kernel kernel) {
    String text = new RandomEdit(seed).after;
    // Without this, each profile maps every program, and so is reached by whoever writes one.
    text = seed % 4 == 0 ? text : text.replace("/vol/{x,bin/*} mr,", "/vol/{x,bin/*} r,");
    text = text.replace("/vol/g ", seed % 2 == 0 ? "/vol/{g,bin/a} " : "/vol/g ");
    try {
      return Optional.of(
          PolicyCompiler.create()
              .withKernel(kernel)
              .compile(PolicyParser.create().parse("seed " + seed, text))
              .policy());
    } catch (PolicyTextException conflict) {
      return Optional.empty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"6.12", "6.1", "6.17"})
  void answersAndLengthsAreThoseOfBruteForce(String name) {
    Kernel kernel = Kernel.named(name);
    Map<String, Integer> tally = new TreeMap<>();
    for (long seed = 1000L * name.hashCode(), done = 0; done < POLICIES; seed++) {
      CompiledPolicy compiled = policy(seed, kernel).orElse(null);
      // The questions name these, and an edit may have removed one.
      if (compiled != null
          && compiled.inspect().stream().filter(one -> one.name().name().matches("[abc]")).count()
              == 3) {
        compare(compiled, kernel, "seed " + seed, tally);
        done++;
      }
    }
    System.out.printf("%s: %d policies, %s%n", name, POLICIES, tally);
    assertThat(tally).containsKeys("no", "direct", "transitions", "written");
  }

  static Reach reach(CompiledPolicy compiled, Kernel kernel) {
    try {
      return Reach.of(
          PolicyReader.create()
              .withKernel(kernel)
              .read("policy", new ByteArrayInputStream(compiled.toBytes())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void compare(
      CompiledPolicy compiled, Kernel kernel, String seed, Map<String, Integer> tally) {
    Policy policy = compiled.load(kernel);
    ChainsByForce force = new ChainsByForce(policy);
    Reach reach = reach(compiled, kernel).following();
    ChainsByForce.QUESTIONS.forEach(
        (rule, requests) -> {
          String file =
              "aamatch-test 2\nprofile * {\nnever %1$s\nnever follow %1$s\nnever follow %1$s\nexcept written files\n}";
          Iterator<Expectations.Result> results =
              Expectations.parse("never", file.formatted(rule)).check(policy).iterator();
          Map<ProfileName, Integer> own = new HashMap<>();
          Map<ProfileName, Integer> any = new HashMap<>();
          for (ProfileName start : policy.profiles()) {
            own.put(start, force.distance(start, requests, false));
            any.put(
                start,
                own.get(start) != ChainsByForce.NONE
                    ? own.get(start)
                    : force.distance(start, requests, true));
          }
          for (int line = 0; line < 3; line++) {
            for (ProfileName start : policy.profiles()) {
              Expectations.Result result = results.next();
              int steps = (line == 1 ? any : own).get(start);
              assertThat(result.passed())
                  .as("%s, %s: %s", seed, result.text(), result)
                  .isEqualTo(line == 0 ? steps > 0 : steps == ChainsByForce.NONE);
            }
          }
          Map<ProfileName, Reach.Example> found = new HashMap<>();
          reach.who(rule).forEach(example -> found.put(example.profile(), example));
          for (ProfileName start : policy.profiles()) {
            Reach.Example example = found.get(start);
            int steps = example == null ? ChainsByForce.NONE : replay(policy, example);
            assertThat(steps)
                .as("%s, %s, %s: %s", seed, rule, start, example)
                .isEqualTo(any.get(start));
            tally.merge(
                example == null
                    ? "no"
                    : steps == 0
                        ? "direct"
                        : steps < example.steps().size() ? "written" : "transitions",
                1,
                Integer::sum);
          }
        });
  }

  /** Makes each request, and returns the number of steps. Writing a file and running it are one. */
  private static int replay(Policy policy, Reach.Example example) {
    Task task = policy.task(example.profile().toString());
    int steps = 0;
    for (Reach.Step step : example.steps()) {
      task = step.kind() == Reach.Step.Kind.RUN_WRITTEN ? policy.task(step.label()) : task;
      Decision decision = task.decide(step.request());
      assertThat(List.of(task.label(), decision.isAllowed(), decision.task().label()))
          .as("%s", example)
          .containsExactly(step.label(), true, step.labelAfter());
      task = decision.task();
      steps += step.kind() == Reach.Step.Kind.WRITE ? 0 : 1;
    }
    assertThat(task.label()).isEqualTo(example.label());
    assertThat(task.decide(example.request()).isAllowed()).as("%s", example).isTrue();
    return steps;
  }
}
