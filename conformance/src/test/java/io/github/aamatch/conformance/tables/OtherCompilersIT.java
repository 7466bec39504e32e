package io.github.aamatch.conformance.tables;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Dfa;
import io.github.aamatch.match.TableArrays;
import io.github.aamatch.match.TableFault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the author of another compiler does with the exported API, against the kernel's engine. */
@Tag("kernel")
class OtherCompilersIT {
  private static final int SETS = 1000 * SCALE;
  private static final Path EXAMPLE =
      Corpus.ROOT.resolve("examples/consumer/src/main/java/example/Automata.java");

  @TempDir Path scratch;

  @Test
  void theExampleWalksEveryAutomatonOfDebiansCompiler() throws IOException {
    Path text =
        Files.writeString(
            scratch.resolve("text"),
            "profile a /bin/a* { /etc/** r, signal, ^h { /bin/ab w, } }\nprofile b { /etc/x w, }\n");
    Path binary = scratch.resolve("binary");
    assertThat(Oracle.compile(text, binary).status()).isZero();
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String classes = System.getProperty("java.class.path");
    List<String> lines =
        Commands.check(java, "-cp", classes, EXAMPLE, binary, "6.1", "/etc/x", "/bin/ab")
            .lines()
            .toList();

    Commands.aamatch("inspect", "--tables", scratch.resolve("tables"), binary);
    assertThat(Corpus.list(scratch.resolve("tables"), ".dfa")).hasSize(7);
    assertThat(lines).hasSize(7 * 3);
    Path inputs = Files.writeString(scratch.resolve("inputs"), "/etc/x\n/bin/ab\n");
    for (int i = 0; i < lines.size(); i += 3) {
      assertThat(lines.get(i)).endsWith(": ok");
      String name = lines.get(i).replace(": ok", ".dfa").replaceAll("//| ", ".");
      List<String> walks =
          Commands.run(Oracle.walker(), "walk", scratch.resolve("tables/" + name), inputs).lines();
      assertThat(lines.get(i + 1)).contains("state " + walks.get(0).split("\t", -1)[0] + ",");
      assertThat(lines.get(i + 2)).contains("state " + walks.get(1).split("\t", -1)[0] + ",");
    }
    assertThat(lines.get(lines.indexOf("a file: ok") + 1)).endsWith("allows 0x244");
  }

  @Test
  void packedArraysGetTheKernelsVerdictAndStates() throws IOException {
    Random random = new Random(1);
    List<Object> command = new ArrayList<>(List.of(Oracle.walker(), "verify"));
    List<String> verdicts = new ArrayList<>();
    for (int i = 0; i < SETS; i++) {
      Set<String> planted = new TreeSet<>();
      byte[] bytes = randomArrays(random, i % 2 * (1 + random.nextInt(4)), planted).toBytes();
      List<TableFault> faults = Dfa.faults(bytes, Kernel.linux("6.12"), 100);
      assertThat(faults)
          .as("set %s", i)
          .map(fault -> fault.table().orElseThrow() + " " + fault.index().orElseThrow())
          .containsExactlyInAnyOrderElementsOf(planted);
      Path file = Files.write(scratch.resolve("set" + i), bytes);
      command.add(file);
      verdicts.add((faults.isEmpty() ? "ok\t" : "refused\t") + file);
      if (i % 10 == 0) {
        Walks.assertAgree(bytes, 100, scratch, "set " + i);
      }
    }
    assertThat(Commands.run(command.toArray()).lines()).isEqualTo(verdicts);
  }

  /** Makes sound arrays, then breaks some entries and names them in {@code planted}. */
  private static TableArrays randomArrays(Random random, int faults, Set<String> planted) {
    int states = 2 + random.nextInt(40);
    int slots = 300 + random.nextInt(600);
    int[] base = random.ints(states, 1, slots - 255).toArray();
    int[] defaults = random.ints(states, 0, states).toArray();
    int[] next = random.ints(slots, 0, states).toArray();
    int[] check = random.ints(slots, 0, states).toArray();
    for (int state = 1; state < states; state++) {
      base[state] |= defaults[state] < state && random.nextBoolean() ? TableArrays.DIFF_ENCODED : 0;
      base[state] |= random.nextInt(4) == 0 ? TableArrays.OUT_OF_BAND : 0;
    }
    for (int i = 0; i < faults; i++) {
      int table = random.nextInt(4);
      int[] entries = List.of(base, defaults, next, check).get(table);
      int index = random.nextInt(entries.length);
      entries[index] = table == 0 ? slots - 255 : states + (random.nextBoolean() ? 0 : 70_000);
      planted.add(List.of("base", "default", "next", "check").get(table) + " " + index);
    }
    TableArrays arrays =
        TableArrays.of(random.ints(states, 0, 3).toArray(), base, defaults, next, check)
            .withAccept2(random.ints(states).toArray());
    arrays = random.nextBoolean() ? arrays.withWideStates() : arrays;
    return random.nextBoolean()
        ? arrays.withEquivalenceClasses(random.ints(256, 0, 256).toArray())
        : arrays;
  }
}
