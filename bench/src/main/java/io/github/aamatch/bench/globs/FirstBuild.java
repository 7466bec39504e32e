package io.github.aamatch.bench.globs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;

/** Builds a matcher once in a process of its own, which can be ended if it takes too long. */
public final class FirstBuild {
  static final String HEAP = "-Xmx2g";
  static final int PATIENCE_SECONDS = 60;

  /** The status with which HotSpot exits when it is told to on running out of memory. */
  private static final int OUT_OF_MEMORY = 3;

  private FirstBuild() {}

  /** Takes an engine and a number of patterns, and prints the milliseconds that a build takes. */
  public static void main(String[] args) {
    Routes routes = Routes.generate(Integer.parseInt(args[1]));
    long start = System.nanoTime();
    Engine.valueOf(args[0]).build(routes.globs());
    System.out.println((System.nanoTime() - start) / 1e6);
  }

  /** Returns the milliseconds, or nothing if the engine runs out of time or memory. */
  static OptionalDouble time(Engine engine, String size) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                HEAP,
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                FirstBuild.class.getName(),
                engine.name(),
                size)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try {
      if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)
          || process.exitValue() == OUT_OF_MEMORY) {
        return OptionalDouble.empty();
      } else if (process.exitValue() != 0) {
        throw new IOException(engine.title() + " failed on " + size + " patterns");
      }
      return OptionalDouble.of(
          Double.parseDouble(new String(process.getInputStream().readAllBytes(), UTF_8)));
    } finally {
      process.destroyForcibly();
    }
  }
}
