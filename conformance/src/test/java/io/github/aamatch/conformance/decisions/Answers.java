package io.github.aamatch.conformance.decisions;

import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Compares answers in the line protocol. */
final class Answers {

  /** How many differences a failure lists. */
  private static final int SHOWN = Integer.getInteger("aamatch.shown", 10);

  private Answers() {}

  /** Returns a script without the changes of hat on which the kernel would hang. */
  static List<String> withoutHangs(Kernel kernel, List<String> script) throws IOException {
    if (!KernelBehaviour.HANGS_ON_LEARNED_HAT.holdsOn(kernel)) {
      return script;
    }
    List<String> kept = new ArrayList<>();
    Policy policy = Policy.empty(kernel);
    for (String line : script) {
      List<String> fields = List.of(line.split("\t", -1));
      int hat = fields.indexOf("hat");
      if (line.equals("reset")) {
        policy = Policy.empty(kernel);
      } else if (fields.get(0).equals("load")) {
        policy = policy.replace(Files.readAllBytes(Path.of(fields.get(1))));
      } else if (hat >= 0
          && hangs(policy, fields.get(1), fields.subList(Math.max(2, hat + 1), fields.size()))) {
        continue;
      }
      kept.add(line);
    }
    return kept;
  }

  private static boolean hangs(Policy policy, String label, List<String> hats) {
    try {
      return policy.task(label).decide(Request.changeHat(hats)).notes().toString().contains("hang");
    } catch (PolicyException notLoaded) {
      return label.contains("null-");
    }
  }

  /** Drops what may differ: the wording of a refusal, and the order of profiles. */
  static String comparable(String question, String answer) {
    List<String> fields = Arrays.asList(answer.split("\t", -1));
    if (question.equals("profiles")) {
      return String.join("\t", fields.stream().sorted().toList());
    }
    return answer.startsWith("refused") ? String.join("\t", fields.subList(0, 2)) : answer;
  }

  static void assertSame(
      String title, List<String> script, List<String> ours, List<String> theirs) {
    assertThat(ours).as(title).hasSameSizeAs(theirs);
    List<String> differences = new ArrayList<>();
    String context = "";
    for (int i = 0; i < script.size(); i++) {
      String question = script.get(i);
      context = question.startsWith("load") ? question : context;
      if (!comparable(question, ours.get(i)).equals(comparable(question, theirs.get(i)))) {
        differences.add(
            "%n%s%n%s%n  kernel:  %s%n  aamatch: %s"
                .formatted(context, question, theirs.get(i), ours.get(i)));
      }
    }
    assertThat(differences.stream().limit(SHOWN))
        .as("%s: %d of %d differ", title, differences.size(), script.size())
        .isEmpty();
  }

  /** Asks a live kernel and aamatch, and returns the answers that they agree on. */
  static List<String> assertLikeKernel(String kernel, List<String> script) {
    List<String> theirs = Oracle.ask(kernel, script);
    assertSame(
        "Linux " + kernel + ", seed " + SEED, script, Commands.batch(kernel, script), theirs);
    return theirs;
  }
}
