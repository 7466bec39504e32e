package io.github.aamatch.bench.walk;

import io.github.aamatch.match.Dfa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Prints the walkers' speed beside that of the kernel's C engine. An argument names a directory of
 * workloads; without one they come from the corpus, or failing that from testdata.
 */
public final class MatchReport {
  private static final String ROW = "%-9s %7s %8s %7s %6s %8s %9s %6s %9s %8s %11s%n";

  private MatchReport() {}

  /** Measures each workload in turn with both engines. */
  public static void main(String[] args) throws IOException, InterruptedException, RunnerException {
    Path root = Path.of(System.getProperty("aamatch.root", "."));
    List<Workload> workloads = args.length > 0 ? Workload.in(Path.of(args[0])) : standard(root);
    KernelEngine engine = engineIfAvailable(root);
    System.out.printf(
        ROW,
        "workload",
        "states",
        "C ns/B",
        "match",
        "x C",
        "alloc B",
        "matchAll",
        "x C",
        "C load us",
        "read us",
        "derived KiB");
    double matchProduct = 1;
    double matchAllProduct = 1;
    for (Workload workload : workloads) {
      Speedups speedups = report(workload, engine);
      matchProduct *= speedups.match();
      matchAllProduct *= speedups.matchAll();
    }
    System.out.printf(
        "geometric mean: match %s x C, matchAll %s x C (Java %s; alloc B is per match call)%n",
        figure(2, Math.pow(matchProduct, 1.0 / workloads.size())),
        figure(2, Math.pow(matchAllProduct, 1.0 / workloads.size())),
        Runtime.version());
  }

  private record Speedups(double match, double matchAll) {}

  static List<Workload> standard(Path root) throws IOException {
    Path scratch = root.resolve("bench/target");
    Path archive = Path.of(System.getProperty("aamatch.corpus", "."), "workloads.tar.xz");
    return Files.exists(archive)
        ? Workload.unpack(archive, Files.createDirectories(scratch.resolve("workloads")))
        : List.of(SampleWorkload.make(root.resolve("testdata/tables/files.dfa"), scratch));
  }

  private static @Nullable KernelEngine engineIfAvailable(Path root) throws InterruptedException {
    try {
      return KernelEngine.setUp(root);
    } catch (IOException e) {
      System.err.println(
          "no C engine to compare with (it needs apt-get and gcc): " + e.getMessage());
      return null;
    }
  }

  private static Speedups report(Workload workload, @Nullable KernelEngine engine)
      throws IOException, InterruptedException, RunnerException {
    Dfa dfa = Dfa.read(Files.readAllBytes(workload.dfa()));
    byte[][] inputs = workload.inputs();
    long stateSum = stateSum(dfa, inputs);
    KernelEngine.Figures kernel =
        engine == null
            ? new KernelEngine.Figures(Double.NaN, stateSum, Double.NaN)
            : engine.measure(workload);
    if (kernel.stateSum() != stateSum) {
      throw new IllegalStateException(
          workload.name() + ": state_sum is " + stateSum + ", the kernel's " + kernel.stateSum());
    }
    long bytes = Arrays.stream(inputs).mapToLong(input -> input.length).sum();
    RunResult single = measure("match", workload);
    double match = single.getPrimaryResult().getScore() / bytes;
    double allocated =
        Objects.requireNonNull(single.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
    double matchAll = measure("matchAll", workload).getPrimaryResult().getScore() / bytes;
    double read = measure("read", workload).getPrimaryResult().getScore() / 1000;
    Speedups speedups =
        new Speedups(kernel.nanosPerByte() / match, kernel.nanosPerByte() / matchAll);
    System.out.printf(
        ROW,
        workload.name(),
        dfa.stateCount(),
        figure(2, kernel.nanosPerByte()),
        figure(2, match),
        figure(2, speedups.match()),
        figure(2, allocated / inputs.length),
        figure(2, matchAll),
        figure(2, speedups.matchAll()),
        figure(0, kernel.loadMicros()),
        figure(0, read),
        dfa.derivedBytes() / 1024);
    return speedups;
  }

  /** Returns the sum of the end states, in enough rounds to check the derived tables as well. */
  private static long stateSum(Dfa dfa, byte[][] inputs) {
    int[] first = Arrays.stream(inputs).mapToInt(dfa::match).toArray();
    int[] batch = new int[inputs.length];
    for (int round = 0; round < 20; round++) {
      dfa.matchAll(inputs, batch);
      int[] single = Arrays.stream(inputs).mapToInt(dfa::match).toArray();
      if (!Arrays.equals(first, batch) || !Arrays.equals(first, single)) {
        throw new IllegalStateException("the walkers disagree");
      }
    }
    return Arrays.stream(first).asLongStream().sum();
  }

  private static RunResult measure(String method, Workload workload) throws RunnerException {
    return new Runner(
            new OptionsBuilder()
                .include(WalkerBenchmark.class.getName() + "." + method + "$")
                .param("workload", workload.dfa().toString())
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle();
  }

  private static String figure(int decimals, double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
