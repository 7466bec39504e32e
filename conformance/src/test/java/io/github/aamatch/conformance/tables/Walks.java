package io.github.aamatch.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.match.Dfa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.IntStream;

/** Compares {@code walk --states} with the kernel's engine on inputs drawn from the tables. */
final class Walks {
  private Walks() {}

  static void assertAgree(byte[] tables, int count, Path scratch, String what) throws IOException {
    Dfa dfa = Dfa.read(tables);
    Random random = new Random(tables.length);
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < count; i++) {
      lines.append(input(dfa, random)).append('\n');
    }
    assertAgree(
        Files.write(scratch.resolve("walked.dfa"), tables),
        Files.writeString(scratch.resolve("walked.inputs"), lines),
        what);
  }

  static void assertAgree(Path tables, Path inputs, String what) {
    String expected = Commands.check(Oracle.walker(), "walk", tables, inputs);
    assertThat(expected).isNotEmpty();
    assertThat(Commands.aamatch("walk", "--states", tables, inputs).out())
        .as(what)
        .isEqualTo(expected);
  }

  /** Mostly takes transitions that differ from the state's usual one, so as to get deep. */
  private static String input(Dfa dfa, Random random) {
    StringBuilder escaped = new StringBuilder();
    int state = Dfa.START;
    for (int left = random.nextInt(90); left > 0; left--) {
      int[] special = specialBytes(dfa, state);
      if (special.length == 0 && random.nextInt(4) == 0) {
        break;
      }
      boolean stray =
          special.length == 0
              || random.nextInt(dfa.next(state, (byte) 0xFE) == Dfa.DEAD ? 60 : 2) == 0;
      byte value = (byte) (stray ? random.nextInt(256) : special[random.nextInt(special.length)]);
      escaped.append("\\x").append(HexFormat.of().toHexDigits(value));
      state = dfa.next(state, value);
    }
    return escaped.toString();
  }

  private static int[] specialBytes(Dfa dfa, int state) {
    int usual = dfa.next(state, (byte) 0xFE);
    return IntStream.range(0, 128)
        .filter(
            value -> {
              int next = dfa.next(state, (byte) value);
              return next != usual && next != Dfa.DEAD;
            })
        .toArray();
  }
}
