package io.github.aamatch.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.match.Dfa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded changes and truncations of bare tables get the verdict of the kernel's verifier. */
@Tag("kernel")
class DamagedTablesIT {
  private static final int MUTANTS = 4000;
  private static final int WALK_ONE_IN = 50;

  @ParameterizedTest
  @ValueSource(strings = {"attachment.dfa", "files.dfa"})
  void verdictsAndWalksAreTheKernels(String name, @TempDir Path scratch) throws IOException {
    byte[] original = Files.readAllBytes(Corpus.ROOT.resolve("testdata/tables").resolve(name));
    Random random = new Random(1);
    List<Object> command = new ArrayList<>(List.of(Oracle.walker(), "verify"));
    List<String> verdicts = new ArrayList<>();
    for (int i = 0; i < MUTANTS; i++) {
      byte[] mutant = damage(original, random);
      Path file = Files.write(scratch.resolve(Integer.toString(i)), mutant);
      boolean ok = loads(mutant);
      command.add(file);
      verdicts.add((ok ? "ok\t" : "refused\t") + file);
      // Where there is a warning, the kernel's engine reads outside its tables.
      if (ok && i % WALK_ONE_IN == 0 && Dfa.read(mutant).warnings().isEmpty()) {
        Walks.assertAgree(mutant, 200, scratch, name + ", mutant " + i);
      }
    }
    assertThat(verdicts)
        .anyMatch(verdict -> verdict.startsWith("ok"))
        .anyMatch(verdict -> verdict.startsWith("refused"))
        .isEqualTo(Commands.run(command.toArray()).lines());
  }

  private static byte[] damage(byte[] original, Random random) {
    if (random.nextInt(10) == 0) {
      return Arrays.copyOf(original, random.nextInt(original.length + 16));
    }
    byte[] mutant = original.clone();
    int at = random.nextInt(random.nextInt(10) == 0 ? 36 : mutant.length);
    mutant[at] =
        (byte) (random.nextBoolean() ? mutant[at] ^ (1 << random.nextInt(8)) : random.nextInt(256));
    return mutant;
  }

  private static boolean loads(byte[] tables) {
    try {
      return Dfa.read(tables).stateCount() > 0;
    } catch (MalformedPolicyException refusal) {
      return false;
    }
  }
}
