package io.github.aamatch.bench.walk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Properties;

/** The kernel's unmodified match engine, run as a process. */
record KernelEngine(Path walker) {
  /** What the engine measures on one workload. */
  record Figures(double nanosPerByte, long stateSum, double loadMicros) {}

  /** Has the oracle fetch and build the engine, unless it already has. */
  static KernelEngine setUp(Path root) throws IOException, InterruptedException {
    String cache = run(root.resolve("oracle/setup").toString(), "walker");
    return new KernelEngine(Path.of(cache.strip(), "walker"));
  }

  Figures measure(Workload workload) throws IOException, InterruptedException {
    String output =
        run(
            walker.toString(),
            "bench",
            workload.dfa().toString(),
            workload.inputsFile().toString());
    Properties figures = new Properties();
    figures.load(new StringReader(output));
    return new Figures(
        Double.parseDouble(figures.getProperty("match_ns_per_byte")),
        Long.parseLong(figures.getProperty("state_sum")),
        Double.parseDouble(figures.getProperty("load_verify_us")));
  }

  private static String run(String... command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " exited with " + process.exitValue());
    }
    return output;
  }
}
