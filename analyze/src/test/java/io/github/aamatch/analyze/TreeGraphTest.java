package io.github.aamatch.analyze;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TreeGraphTest {
  @TempDir Path directory;

  @Test
  void theEdgesAreThoseThatTryingEveryProgramAndNameFinds() throws IOException {
    for (int seed = 0; seed < 8 * Integer.getInteger("aamatch.scale", 1); seed++) {
      RandomTree tree = new RandomTree(new Random(seed), false);
      tree.texts.replaceAll(text -> text.replace(" flags=(complain)", "").replace("&", ""));
      tree.texts.replaceAll(text -> text.replaceAll("(p\\d\\d)//p\\d\\d", "$1"));
      PolicyInput input = PolicyReader.create().read(tree.write(directory.resolve("t" + seed)));
      Policy policy = input.load();
      Set<String> tried = new TreeSet<>();
      for (ProfileName from : policy.profiles()) {
        Task task = policy.task(from.toString());
        for (int i = 0; i < 100; i++) {
          Decision exec = task.decide(Request.parse("exec /bin/t" + i));
          Decision other = task.decide(Request.parse("exec /bin/t" + i + "z"));
          for (Decision one : List.of(exec, other, task.decide(Request.parse("exec /bin/z")))) {
            add(tried, "exec", task, one);
          }
        }
        add(
            tried,
            "change_profile",
            task,
            task.decide(Request.parse("change_profile -> unconfined")));
        for (ProfileName to : policy.profiles()) {
          add(tried, "change_profile", task, task.decide(Request.parse("change_profile -> " + to)));
        }
      }
      Set<String> drawn = new TreeSet<>();
      for (Graph.Edge edge : Graph.transitions(input.compile()).edges()) {
        if (!edge.kind().equals("change_hat") && !edge.to().contains("(")) {
          drawn.add(edge.kind() + " " + edge.from() + " " + edge.to());
        }
      }
      assertFalse(tried.isEmpty());
      assertEquals(List.of(), without(tried, drawn), "not drawn, seed " + seed);
      assertEquals(List.of(), without(drawn, tried), "not found by trying, seed " + seed);
    }
  }

  private static List<String> without(Set<String> all, Set<String> some) {
    return all.stream().filter(edge -> !some.contains(edge)).toList();
  }

  private static void add(Set<String> edges, String kind, Task task, Decision decision) {
    if (decision.isAllowed() && !decision.task().label().equals(task.label())) {
      edges.add(kind + " " + task.label() + " " + decision.task().label());
    }
  }
}
