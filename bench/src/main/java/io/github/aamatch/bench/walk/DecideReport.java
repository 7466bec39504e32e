package io.github.aamatch.bench.walk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Prints the cost of a typed file decision in bare matches, and how both scale over threads. */
public final class DecideReport {
  private DecideReport() {}

  /** Takes the same argument as {@link MatchReport}. */
  public static void main(String[] args) throws IOException, RunnerException {
    Path root = Path.of(System.getProperty("aamatch.root", "."));
    List<Workload> workloads =
        args.length > 0 ? Workload.in(Path.of(args[0])) : MatchReport.standard(root);
    int threads = Runtime.getRuntime().availableProcessors();
    System.out.printf(
        "%-9s %14s %14s %15s   (gain on %d threads)%n",
        "workload", "decide / match", "match scales", "decide scales", threads);
    for (Workload workload : workloads) {
      double match = passes("match", workload, 1);
      double decide = passes("decide", workload, 1);
      System.out.printf(
          Locale.ROOT,
          "%-9s %14.2f %14.2f %15.2f%n",
          workload.name(),
          match / decide,
          passes("match", workload, threads) / match,
          passes("decide", workload, threads) / decide);
    }
  }

  private static double passes(String method, Workload workload, int threads)
      throws RunnerException {
    return new Runner(
            new OptionsBuilder()
                .include(DecisionBenchmark.class.getName() + "." + method + "$")
                .param("workload", workload.dfa().toString())
                .threads(threads)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle()
        .getPrimaryResult()
        .getScore();
  }
}
