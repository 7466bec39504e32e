package io.github.aamatch.bench.globs;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The time to build a matcher for many URL patterns, and to look up one URL with it. */
@BenchmarkMode(Mode.AverageTime)
public class GlobSetBenchmark {
  /** A matcher and the patterns that it is to take. */
  @State(Scope.Thread)
  public static class Task {
    @Param public Engine engine = Engine.GLOB_SET;

    @Param({"10", "1000", "10000"})
    public int patterns;

    private Routes routes = new Routes(List.of(), List.of());

    /** Makes the patterns and the URLs. */
    @Setup
    public void generate() {
      routes = Routes.generate(patterns);
    }
  }

  /** A matcher that has given the same answer as GlobSet for every URL. */
  @State(Scope.Thread)
  public static class Built {
    private ToIntFunction<String> matcher = url -> 0;
    private String[] urls = {};

    /** Builds the matcher and checks its answers. */
    @Setup
    public void build(Task task) {
      urls = task.routes.urls().toArray(urls);
      matcher = task.engine.build(task.routes.globs());
      ToIntFunction<String> ours = Engine.GLOB_SET.build(task.routes.globs());
      for (String url : urls) {
        if (matcher.applyAsInt(url) != ours.applyAsInt(url)) {
          throw new IllegalStateException(task.engine.title() + " and GlobSet disagree on " + url);
        }
      }
    }
  }

  /** Builds a matcher from the patterns' text and asks it once, so that no work is put off. */
  @Benchmark
  @OutputTimeUnit(TimeUnit.MILLISECONDS)
  public int build(Task task) {
    return task.engine.build(task.routes.globs()).applyAsInt(task.routes.urls().get(0));
  }

  /** Finds the most specific pattern for each URL. */
  @Benchmark
  @OutputTimeUnit(TimeUnit.NANOSECONDS)
  @OperationsPerInvocation(Routes.URLS)
  public int match(Built built) {
    int sum = 0;
    for (String url : built.urls) {
      sum += built.matcher.applyAsInt(url);
    }
    return sum;
  }
}
