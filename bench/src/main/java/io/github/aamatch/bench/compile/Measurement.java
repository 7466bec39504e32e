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
 * @param processorSeconds user and system time, with that of its children
 * @param peakKilobytes the largest resident set of any one of its processes, as GNU time gives it
 */
record Measurement(double seconds, double processorSeconds, long peakKilobytes) {
  /**
   * Runs a command once, with a 512 MB heap if it is Java's, and returns nothing if it fails.
   *
   * @param output takes its standard output; its standard error goes to a file beside it
   */
  static Optional<Measurement> of(List<String> command, Path output)
      throws IOException, InterruptedException {
    return of(command, output, 0);
  }

  private static Optional<Measurement> of(List<String> command, Path output, int worstStatus)
      throws IOException, InterruptedException {
    Path usage = output.resolveSibling("usage");
    List<String> timed =
        new ArrayList<>(List.of("time", "-qf", "%U %S %M", "-o", usage.toString()));
    timed.addAll(command);
    ProcessBuilder builder =
        new ProcessBuilder(timed)
            .redirectOutput(output.toFile())
            .redirectError(errors(output).toFile());
    builder.environment().put("JAVA_OPTS", "-Xmx512m");
    long start = System.nanoTime();
    if (builder.start().waitFor() > worstStatus) {
      return Optional.empty();
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    String[] used = Files.readString(usage).strip().split(" ", -1);
    double processor = Double.parseDouble(used[0]) + Double.parseDouble(used[1]);
    return Optional.of(new Measurement(seconds, processor, Long.parseLong(used[2])));
  }

  /** Runs a command that has to succeed. */
  static Measurement required(List<String> command, Path output)
      throws IOException, InterruptedException {
    return required(command, output, 0);
  }

  /** Runs a command that has to end with at most this exit status. */
  static Measurement required(List<String> command, Path output, int worstStatus)
      throws IOException, InterruptedException {
    Optional<Measurement> run = of(command, output, worstStatus);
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
