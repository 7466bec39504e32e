package io.github.aamatch.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Third-party policy with recorded answers, which lives outside the project. */
public final class Corpus {
  /** The project's root. */
  public static final Path ROOT = Path.of(System.getProperty("aamatch.root"));

  private static final Path DIRECTORY =
      ROOT.resolve(System.getProperty("aamatch.corpus", "../shared/corpus"));
  private static final Path UNPACKED = ROOT.resolve("conformance/target/corpus");

  /** A line of an answers file: a line for ask-kernel, and what Linux 6.12 said to it. */
  public record Recorded(String question, String answer) {}

  private Corpus() {}

  /** Returns a file or directory of the corpus, such as "features/linux-6.1". */
  public static Path path(String name) {
    return DIRECTORY.resolve(name);
  }

  /** Returns the one directory in an archive such as "sets/options", unpacking it on first use. */
  public static synchronized Path unpacked(String archive) {
    Path target = UNPACKED.resolve(archive);
    try {
      if (!Files.isDirectory(target)) {
        Path draft = Files.createTempDirectory(Files.createDirectories(target.getParent()), "part");
        Commands.check("tar", "-xf", path(archive + ".tar.xz"), "-C", draft);
        // If another JVM was quicker, its copy serves.
        assertThat(draft.toFile().renameTo(target.toFile()) || Files.isDirectory(target)).isTrue();
      }
      return list(target, "").get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the names of all sets, such as "sets/options". */
  public static List<String> sets() {
    return list(path("sets"), ".tar.xz").stream()
        .map(file -> "sets/" + file.getFileName().toString().replace(".tar.xz", ""))
        .toList();
  }

  /** Lists the entries of a directory whose names end in {@code suffix}, sorted. */
  public static List<Path> list(Path directory, String suffix) {
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Lists the regular files at the top of a directory, sorted. There must be some. */
  public static List<Path> files(Path directory) {
    List<Path> files = list(directory, "").stream().filter(Files::isRegularFile).toList();
    assertThat(files).as("the files in %s", directory).isNotEmpty();
    return files;
  }

  /** Reads an answers file, one character per byte. */
  public static List<Recorded> answers(Path file) {
    try {
      return Files.readAllLines(file, ISO_8859_1).stream()
          .map(line -> line.split("\t=>\t?", 2))
          .map(parts -> new Recorded(parts[0], parts[1]))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
