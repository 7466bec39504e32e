package io.github.aamatch.bench.walk;

import io.github.aamatch.match.Dfa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Makes inputs for a table set that came without any. */
final class SampleWorkload {
  private static final int INPUTS = 4000;
  private static final int SHORTEST = 16;
  private static final int LONGEST = 56;

  private SampleWorkload() {}

  /** Copies {@code tables} into {@code directory}, beside paths drawn from its own transitions. */
  static Workload make(Path tables, Path directory) throws IOException {
    byte[] bytes = Files.readAllBytes(tables);
    Workload workload = new Workload(Files.write(directory.resolve("testdata.dfa"), bytes));
    Dfa dfa = Dfa.read(bytes);
    Random random = new Random(1);
    List<String> paths = new ArrayList<>();
    for (int i = 0; i < INPUTS; i++) {
      paths.add(path(dfa, random));
    }
    Files.write(workload.inputsFile(), paths);
    return workload;
  }

  /** Follows live transitions at random, but for an occasional wrong turn. */
  private static String path(Dfa dfa, Random random) {
    StringBuilder path = new StringBuilder();
    int state = Dfa.START;
    for (int length = random.nextInt(SHORTEST, LONGEST); path.length() < length; ) {
      int[] live = liveBytes(dfa, state);
      if (live.length == 0 && state != Dfa.DEAD) {
        break;
      }
      int value =
          live.length == 0 || random.nextInt(100) == 0
              ? random.nextInt('a', 'z')
              : live[random.nextInt(live.length)];
      path.append((char) value);
      state = dfa.next(state, (byte) value);
    }
    return path.toString();
  }

  private static int[] liveBytes(Dfa dfa, int state) {
    return IntStream.rangeClosed(' ', '~')
        .filter(value -> value != '\\' && dfa.next(state, (byte) value) != Dfa.DEAD)
        .toArray();
  }
}
