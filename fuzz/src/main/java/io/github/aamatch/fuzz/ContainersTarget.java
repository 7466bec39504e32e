package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.Content;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Archives and compressed files. */
public final class ContainersTarget {

  private ContainersTarget() {}

  /** Reads the input as a POLICY argument, unless it is text. */
  public static void fuzzerTestOneInput(byte[] data) {
    byte[] input = Archives.withTarChecksums(data);
    Content content = Content.of(input);
    if (content == Content.TEXT) {
      return; // its includes could read any file; TreesTarget has text
    }
    unlessRefused(() -> CompiledPolicy.of("input", input, Harness.LIMITS).files())
        .ifPresent(files -> files.forEach(file -> unlessRefused(file::toBytes)));
    if (content != Content.OTHER) {
      requireEqual(read(input), read(Archives.gzip(input)), "compression changes nothing");
    }
  }

  /** Returns what a POLICY argument holds, and its problems, or nothing if it is refused. */
  static Optional<List<String>> read(byte[] data) {
    return unlessRefused(
        () -> {
          List<String> found = new ArrayList<>();
          Harness.READER
              .read("input", data)
              .skippingProblems(problem -> found.add(problem.getMessage()))
              .sources()
              .forEach(
                  one ->
                      found.add(one + " " + one.profiles() + one.isForcedComplain() + one.rules()));
          return found;
        });
  }
}
