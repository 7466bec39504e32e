package io.github.aamatch.bench.walk;

import io.github.aamatch.match.Dfa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One operation is one pass over all of a workload's inputs, or one read of its tables. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls setUp
public class WalkerBenchmark {
  /** The path of the workload's table set. */
  @Param("")
  public String workload;

  private byte[] tables;
  private Dfa dfa;
  private byte[][] inputs;
  private int[] states;

  @Setup
  public void setUp() throws IOException {
    tables = Files.readAllBytes(Path.of(workload));
    dfa = Dfa.read(tables);
    inputs = new Workload(Path.of(workload)).inputs();
    states = new int[inputs.length];
  }

  @Benchmark
  public long match() {
    long sum = 0;
    for (byte[] input : inputs) {
      sum += dfa.match(input);
    }
    return sum;
  }

  @Benchmark
  public int[] matchAll() {
    dfa.matchAll(inputs, states);
    return states;
  }

  @Benchmark
  public Dfa read() {
    return Dfa.read(tables);
  }
}
