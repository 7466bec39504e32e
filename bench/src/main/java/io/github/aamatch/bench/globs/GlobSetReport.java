package io.github.aamatch.bench.globs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link GlobSetBenchmark} and prints a Markdown table for each number of patterns. */
public final class GlobSetReport {
  /** Look-ups among few patterns vary by half from one JVM to the next, so several are averaged. */
  private static final int FEW_PATTERNS = 100;

  private static final int FORKS = 4;
  private static final int ITERATIONS = 3;
  private static final TimeValue ITERATION = TimeValue.milliseconds(400);

  /** A build that takes longer than this many milliseconds is timed once, with no warm-up. */
  private static final double SLOW_BUILD = 2000;

  private GlobSetReport() {}

  /** Takes the numbers of patterns to try; with none, 10, 1000 and 10000. */
  public static void main(String[] args) throws IOException, InterruptedException, RunnerException {
    for (String size : args.length == 0 ? List.of("10", "1000", "10000") : List.of(args)) {
      System.out.println("\n| " + size + " patterns | Build, ms | Ratio | Match, ns | Ratio |");
      System.out.println("|---|--:|--:|--:|--:|");
      List<Double> ours = new ArrayList<>();
      for (Engine engine : Engine.values()) {
        System.out.println("| " + engine.title() + " | " + cells(engine, size, ours) + " |");
      }
    }
  }

  /** Measures one engine. The first, which is GlobSet, leaves its figures in {@code ours}. */
  private static String cells(Engine engine, String size, List<Double> ours)
      throws IOException, InterruptedException, RunnerException {
    OptionalDouble cold = FirstBuild.time(engine, size);
    if (cold.isEmpty()) {
      return "cannot build in "
          + FirstBuild.PATIENCE_SECONDS
          + " s with "
          + FirstBuild.HEAP
          + " | | | ";
    }
    double build =
        cold.getAsDouble() > SLOW_BUILD ? cold.getAsDouble() : run("build", engine, size);
    double match = run("match", engine, size);
    if (ours.isEmpty()) {
      ours.addAll(List.of(build, match));
    }
    return String.format(
        Locale.ROOT,
        "%,.2f | %,.2f | %,.0f | %,.2f",
        build,
        build / ours.get(0),
        match,
        match / ours.get(1));
  }

  private static double run(String method, Engine engine, String size) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(GlobSetBenchmark.class.getName() + "." + method)
            .param("engine", engine.name())
            .param("patterns", size)
            .forks(Integer.parseInt(size) <= FEW_PATTERNS && method.equals("match") ? FORKS : 1)
            .jvmArgs(FirstBuild.HEAP)
            .warmupIterations(ITERATIONS)
            .warmupTime(ITERATION)
            .measurementIterations(ITERATIONS)
            .measurementTime(ITERATION)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    return new Runner(options).runSingle().getPrimaryResult().getScore();
  }
}
