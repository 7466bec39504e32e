package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.pack.GlobSet;
import java.util.List;
import java.util.stream.IntStream;

/** Globs, through the automaton builder and the table packer. */
public final class GlobsTarget {
  private static final int MOST_GLOBS = 6;

  private GlobsTarget() {}

  /** Compiles the input's first lines as globs, together and apart, and matches those lines. */
  public static void fuzzerTestOneInput(byte[] data) {
    List<String> globs = Bytes.decode(data).lines().limit(MOST_GLOBS).toList();
    List<Integer> numbers = IntStream.range(0, globs.size()).boxed().toList();
    GlobSet.Builder<Integer> builder = GlobSet.builder();
    numbers.forEach(number -> builder.add(globs.get(number), number));
    unlessRefused(() -> builder.build(Harness.LIMITS))
        .map(built -> GlobSet.read(built.toBytes(), numbers))
        .ifPresent(all -> numbers.forEach(number -> compareAlone(all, globs, number)));
  }

  private static void compareAlone(GlobSet<Integer> all, List<String> globs, int number) {
    unlessRefused(() -> GlobSet.builder().add(globs.get(number), number).build(Harness.LIMITS))
        .ifPresent(
            alone -> {
              for (String path : globs) {
                requireEqual(
                    alone.mostSpecific(path).isPresent(),
                    all.matches(path).contains(number),
                    "a glob matches the same alone and in a saved set");
              }
            });
  }
}
