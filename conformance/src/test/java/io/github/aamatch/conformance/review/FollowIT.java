package io.github.aamatch.conformance.review;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Reach;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.Label;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replays chains of {@code reach --follow} on live kernels: each step is a real system call, which
 * must go ahead and leave the task with the label that the chain names.
 */
@Tag("kernel")
class FollowIT {
  private static final int CHAINS = 30 * SCALE;

  /** Execs, hats, changes of profile and written files: the sample has each. */
  private static final int KINDS = 4;

  private static final List<String> RULES =
      List.of("/vol/f r", "/vol/g w", "capability sys_chroot");

  /** The line of the script that makes a request, and the label that it must lead to. */
  private record Expected(int line, Label after, Reach.Example chain) {}

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"6.12", "6.1"})
  void eachStepGoesAheadAndLeadsWhereItSays(String usual) throws IOException {
    String name = System.getProperty("aamatch.kernel", usual);
    Kernel kernel = Kernel.named(name);
    List<String> script = new ArrayList<>();
    List<Expected> expected = new ArrayList<>();
    Map<String, Integer> kinds = new TreeMap<>();
    int chains = 0;
    // The guest's programs run only where they may be mapped, as they may for these seeds.
    for (long seed = 4L * usual.hashCode(); chains < CHAINS || kinds.size() < KINDS; seed += 4) {
      CompiledPolicy policy = FollowTest.policy(seed, kernel).orElse(null);
      if (policy == null) {
        continue;
      }
      Reach reach = FollowTest.reach(policy, kernel).following();
      List<Reach.Example> found =
          RULES.stream()
              .flatMap(rule -> reach.who(rule).stream())
              .filter(FollowIT::canBeReplayed)
              .sorted(Comparator.comparing(chain -> -chain.steps().size()))
              .limit(3)
              .toList();
      if (!found.isEmpty()) {
        script.addAll(
            List.of(
                "reset", "load\t" + Files.write(directory.resolve("p" + seed), policy.toBytes())));
      }
      for (Reach.Example chain : found) {
        for (Reach.Step step : chain.steps()) {
          expected.add(new Expected(script.size(), step.labelAfter(), chain));
          script.add("call\t" + step.label() + "\t" + NoWiderIT.call(step.request()));
          kinds.merge(
              step.kind() == Reach.Step.Kind.TRANSITION
                  ? step.request().toString().split(" ", -1)[0]
                  : "written",
              1,
              Integer::sum);
        }
        expected.add(new Expected(script.size(), chain.label(), chain));
        script.add("call\t" + chain.label() + "\t" + NoWiderIT.call(chain.request()));
        chains++;
      }
    }
    List<String> answers = Oracle.ask(name, script);
    for (Expected one : expected) {
      String[] fields = answers.get(one.line).split("\t", -1);
      String story = script.get(one.line) + " in " + one.chain + ": " + answers.get(one.line);
      assertThat(fields[0]).as(story).isIn(NoWiderIT.GOES_AHEAD);
      assertThat(fields[2].replaceFirst(" \\(\\w+\\)$", ""))
          .as(story)
          .isEqualTo(one.after.toString());
    }
    System.out.printf("%s: %d chains, %d calls, steps %s%n", name, chains, expected.size(), kinds);
  }

  /**
   * The guest has files under /vol only, sets no attributes there, and enters only loaded labels.
   */
  private static boolean canBeReplayed(Reach.Example chain) {
    return !chain.steps().isEmpty()
        && !chain.toString().matches(".*(//null-|xattrs=).*")
        && chain.steps().stream()
            .map(Reach.Step::request)
            .allMatch(
                request ->
                    NoWiderIT.call(request) != null
                        && !request.toString().matches("(.* )?/(?!vol/).*"));
  }
}
