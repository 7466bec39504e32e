package io.github.aamatch.bench.compile;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * One run of a command.
 *
 * @param seconds wall time
 * @param peakKilobytes the largest resident set of any one of its processes, as GNU time gives it
 */
record Measurement(double seconds, long peakKilobytes) {
  /**
   * Runs a command once, with a 512 MB heap if it is Java's, and returns nothing if it fails.
   *
   * @param output takes its standard output; its standard error goes to a file beside it
   */
  static Optional<Measurement> of(List<String> command, Path output)
      throws IOException, InterruptedException {
    Path usage = output.resolveSibling("usage");
    List<String> timed = new ArrayList<>(List.of("time", "-f", "%M", "-o", usage.toString()));
    timed.addAll(command);
    ProcessBuilder builder =
        new ProcessBuilder(timed)
            .redirectOutput(output.toFile())
            .redirectError(errors(output).toFile());
    builder.environment().put("JAVA_OPTS", "-Xmx512m");
    long start = System.nanoTime();
    if (builder.start().waitFor() != 0) {
      return Optional.empty();
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    return Optional.of(new Measurement(seconds, Long.parseLong(Files.readString(usage).strip())));
  }

  /** Runs a command that has to succeed. */
  static Measurement required(List<String> command, Path output)
      throws IOException, InterruptedException {
    Optional<Measurement> run = of(command, output);
    if (run.isEmpty()) {
      throw new IOException(command.get(0) + " failed: " + Files.readString(errors(output)));
    }
    return run.get();
  }

  /** Runs a command that has to succeed several times, and returns the run of median time. */
  static Measurement median(List<String> command, Path output, int runs)
      throws IOException, InterruptedException {
    List<Measurement> all = new ArrayList<>();
    while (all.size() < runs) {
      all.add(required(command, output));
    }
    return median(all);
  }

  static Measurement median(List<Measurement> runs) {
    List<Measurement> sorted = new ArrayList<>(runs);
    sorted.sort(Comparator.comparingDouble(Measurement::seconds));
    return sorted.get((sorted.size() - 1) / 2);
  }

  private static Path errors(Path output) {
    return output.resolveSibling("errors");
  }

  double megabytes() {
    return peakKilobytes / 1024.0;
  }
}
