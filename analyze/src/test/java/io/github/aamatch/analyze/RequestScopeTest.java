package io.github.aamatch.analyze;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RequestScopeTest {
  @TempDir Path directory;

  @Test
  void thePartAnswersAndExplainsAsTheWhole() throws IOException {
    int narrowed = 0;
    for (int seed = 0; seed < 6 * Integer.getInteger("aamatch.scale", 1); seed++) {
      RandomTree tree = new RandomTree(new Random(seed), true);
      PolicyInput input =
          PolicyReader.create()
              .withKernel(Kernel.named(List.of("6.12", "7.3", "ubuntu-24.04").get(seed % 3)))
              .read(tree.write(directory.resolve("tree" + seed)))
              .skippingProblems(problem -> {});
      Policy whole = input.load();
      Explainer explainer = Explainer.of(input);
      for (int i = 0; i < 60; i++) {
        String name = tree.name();
        String label =
            tree.pick(name, name, name, name + "//&" + tree.name(), "unconfined", "p03//outer");
        Request request = request(tree);
        PolicyInput part = input.forRequest(label, request);
        String where = "seed " + seed + ": " + label + " " + request;
        assertEquals(
            outcome(() -> decide(whole, label, request)),
            outcome(() -> decide(part.load(), label, request)),
            where);
        assertEquals(
            outcome(() -> explainer.explain(label, request)),
            outcome(() -> Explainer.of(part).explain(label, request)),
            where);
        narrowed += part.sources().size() < RandomTree.FILES / 2 ? 1 : 0;
      }
    }
    assertTrue(narrowed > 250, narrowed + " requests took less than half of the tree");
  }

  private static Request request(RandomTree tree) {
    return Request.parse(
        tree.pick(
            "/etc/" + tree.name() + " r",
            "exec " + tree.program(),
            "exec " + tree.program(),
            "exec /usr/" + tree.pick("t12", "x7", "none"),
            "exec " + tree.program().substring(4) + " reached=(disconnected)",
            "exec " + tree.program() + " onexec=" + tree.name(),
            tree.program() + " x",
            "change_profile " + tree.pick(tree.name(), "&" + tree.name(), ":ns:unconfined"),
            "change_hat " + tree.pick("hat", "outer"),
            "signal send set=term peer=" + tree.name(),
            "ptrace read peer=" + tree.name(),
            "unix connect type=stream peer=(addr=@a label=" + tree.name() + ")",
            "userns create"));
  }

  private static String decide(Policy policy, String label, Request request) {
    Decision decision = policy.task(label).decide(request);
    return decision + " " + decision.auditLines();
  }

  /** The names that a message suggests can include those of broken files. */
  private static String outcome(Supplier<Object> answer) {
    try {
      return answer.get().toString();
    } catch (PolicyException e) {
      return e.getMessage().replaceFirst("; the policy has .*", "");
    }
  }

  @Test
  void aCompiledFileAmongTheTextIsLoadedWithIt() throws IOException {
    Path tree = new RandomTree(new Random(1), false).write(directory);
    Files.write(
        tree.resolve("other.bin"),
        PolicyReader.create()
            .read("other", Bytes.encode("profile other { /f r, }"))
            .compile()
            .toBytes());
    Request request = Request.parse("/f r");
    PolicyInput input = PolicyReader.create().read(tree).skippingProblems(problem -> {});
    assertTrue(input.forRequest("other", request).load().task("other").decide(request).isAllowed());
  }

  @Test
  void anInputThatSkipsNothingStillFailsOnAnyBrokenFile() throws IOException {
    RandomTree tree = new RandomTree(new Random(1), false);
    tree.texts.add("profile elsewhere { " + RandomTree.CONFLICT + " }");
    PolicyInput input = PolicyReader.create().read(tree.write(directory));
    Request request = Request.parse("/etc/hosts r");
    assertThrows(PolicyTextException.class, () -> input.forRequest("p01", request).load());
  }
}
