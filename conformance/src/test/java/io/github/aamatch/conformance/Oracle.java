package io.github.aamatch.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.internal.KernelRow;
import io.github.aamatch.core.internal.KnownKernels;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Real kernels, their match engine and Debian's compiler, through the scripts in oracle/. */
public final class Oracle {
  private static final Map<String, Path> FEATURES = new HashMap<>();
  private static Path cache;

  private Oracle() {}

  /** Returns the directory that oracle/setup fills, running that on first use. */
  public static synchronized Path cache() {
    if (cache == null) {
      cache = Path.of(Commands.check(Corpus.ROOT.resolve("oracle/setup")).strip());
    }
    return cache;
  }

  /** Returns the kernel's match engine, built as a program. */
  public static Path walker() {
    return cache().resolve("walker");
  }

  /** Returns Debian's apparmor_parser. */
  public static Path parser() {
    return cache().resolve("debian/sbin/apparmor_parser");
  }

  /**
   * Boots a kernel and returns its answer to each line of a script.
   *
   * @param kernel a series that Debian packages, which is fetched on first use, or the name of an
   *     image that lies in the cache as {@code vmlinuz-NAME}
   */
  public static List<String> ask(String kernel, List<String> script) {
    Commands.Result result = boot(kernel, script);
    assertThat(result.status()).as(result.err()).isZero();
    return result.lines();
  }

  /** Like {@link #ask}, but if the kernel stops, returns the answers that it had given. */
  public static List<String> askUntilItStops(String kernel, List<String> script) {
    Commands.Result result = boot(kernel, script);
    assertThat(result.status() == 0 || result.err().contains("the kernel stopped"))
        .as(result.err())
        .isTrue();
    return result.lines();
  }

  private static Commands.Result boot(String kernel, List<String> script) {
    cache();
    return Commands.runWithInput(
        String.join("\n", script) + "\n",
        Corpus.ROOT.resolve("oracle/ask-kernel"),
        "--timeout",
        120 + script.size() / 10,
        "--kernel",
        kernel);
  }

  /**
   * Returns the kernels that live tests boot. -Daamatch.kernels=6.16,7.0 names others, and "all"
   * means every mainline one and each of Ubuntu's whose image is in the cache.
   */
  public static List<String> kernels() {
    String names = System.getProperty("aamatch.kernels", "6.1,6.12,7.1,7.3");
    return names.equals("all")
        ? KnownKernels.ROWS.stream()
            .filter(
                row -> !row.isUbuntu() || Files.exists(cache().resolve("vmlinuz-" + row.name())))
            .map(KernelRow::name)
            .toList()
        : List.of(names.split(",", -1));
  }

  /** Returns a features file for a kernel that aamatch knows. */
  public static synchronized Path features(String kernel) {
    return FEATURES.computeIfAbsent(kernel, Oracle::writeFeatures);
  }

  private static Path writeFeatures(String kernel) {
    try {
      Path file = Files.createTempFile("features", kernel);
      file.toFile().deleteOnExit();
      String tree = Commands.batch(kernel, List.of("features")).get(0);
      return Files.writeString(file, tree.replace('\t', '\n'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Compiles a file with Debian's compiler, for Linux 6.1 and with that kernel as its abi. */
  public static Commands.Result compile(Path source, Path output) {
    return Commands.run(parserCommand(parser(), features("6.1"), "-o", output, source));
  }

  /** Returns the command that runs an apparmor_parser for a kernel, with that as its abi too. */
  public static Object[] parserCommand(Path parser, Path kernel, Object... more) {
    return parserCommandWithAbi(parser, kernel, kernel, more);
  }

  /** Like {@link #parserCommand}. It reads no configuration, and neither loads nor caches. */
  public static Object[] parserCommandWithAbi(Path parser, Path kernel, Path abi, Object... more) {
    return Stream.concat(
            Stream.of(
                parser,
                "--config-file=/dev/null",
                "-QKq",
                "-j0",
                "--kernel-features=" + kernel,
                "--policy-features=" + abi),
            Stream.of(more))
        .toArray();
  }
}
