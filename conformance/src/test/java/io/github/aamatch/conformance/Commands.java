package io.github.aamatch.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.cli.Main;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs aamatch in this JVM, and other programs outside it. Text is one character per byte. */
public final class Commands {
  /** How a command ended. */
  public record Result(int status, String out, String err) {
    public List<String> lines() {
      List<String> lines = Arrays.asList(out.split("\n", -1));
      return lines.subList(0, lines.size() - 1);
    }
  }

  private Commands() {}

  private static String[] strings(Object... args) {
    return Arrays.stream(args).map(String::valueOf).toArray(String[]::new);
  }

  public static Result aamatch(Object... args) {
    return aamatchWithInput("", args);
  }

  public static Result aamatchWithInput(String input, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(strings(args), new ByteArrayInputStream(input.getBytes(ISO_8859_1)), out, err);
    return new Result(status, out.toString(ISO_8859_1), err.toString(ISO_8859_1));
  }

  /** Returns what {@code aamatch batch} answers to a script. */
  public static List<String> batch(String kernel, List<String> script) {
    Result result = aamatchWithInput(String.join("\n", script) + "\n", "batch", "--kernel", kernel);
    assertThat(result.status()).as(result.err()).isZero();
    return result.lines();
  }

  public static Result runWithInput(String input, Object... command) {
    try {
      Path in = Files.writeString(Files.createTempFile("aamatch", ".in"), input, ISO_8859_1);
      Path err = Files.createTempFile("aamatch", ".err");
      try {
        Process process =
            new ProcessBuilder(strings(command))
                .redirectInput(in.toFile())
                .redirectError(err.toFile())
                .start();
        String out = new String(process.getInputStream().readAllBytes(), ISO_8859_1);
        return new Result(process.waitFor(), out, Files.readString(err, ISO_8859_1));
      } finally {
        Files.delete(in);
        Files.delete(err);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  public static Result run(Object... command) {
    return runWithInput("", command);
  }

  /** Makes a directory whose {@code aamatch} runs the classes under test. */
  public static void installLauncher(Path directory) throws IOException {
    Path launcher = Files.createDirectory(directory).resolve("aamatch");
    Files.writeString(
        launcher,
        "#!/bin/sh\nexec '%s' -XX:TieredStopAtLevel=1 -cp '%s' io.github.aamatch.cli.Main \"$@\"\n"
            .formatted(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                System.getProperty("java.class.path")));
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
  }

  /** Runs a program that must succeed, and returns its output. */
  public static String check(Object... command) {
    Result result = run(command);
    assertThat(result.status()).as("%s: %s", Arrays.toString(command), result.err()).isZero();
    return result.out();
  }
}
