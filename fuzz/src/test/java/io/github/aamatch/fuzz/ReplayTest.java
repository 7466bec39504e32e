package io.github.aamatch.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Gives each target its seeds and all that fuzzing has ever found. */
class ReplayTest {
  private static final Path ROOT = Path.of(System.getProperty("aamatch.root"));

  @Test
  void tablesAreReadOrRefused() throws IOException {
    replay("tables", TablesTarget::fuzzerTestOneInput);
  }

  @Test
  void streamsAreLoadedOrRefused() throws IOException {
    replay("stream", StreamTarget::fuzzerTestOneInput);
  }

  @Test
  void containersAreUnpackedOrRefused() throws IOException {
    replay("containers", ContainersTarget::fuzzerTestOneInput);
  }

  @Test
  void inputsAreReadOrRefused() throws IOException {
    replay("inputs", InputsTarget::fuzzerTestOneInput);
  }

  @Test
  void recordsAreReadOrRefused() throws IOException {
    replay("records", RecordsTarget::fuzzerTestOneInput);
  }

  @Test
  void logsAreExplainedOrRefused() throws IOException {
    replay("logs", LogsTarget::fuzzerTestOneInput);
  }

  @Test
  void policyTextIsReadOrRefused() throws IOException {
    replay("text", TextTarget::fuzzerTestOneInput);
  }

  @Test
  void globsAreCompiledOrRefused() throws IOException {
    replay("globs", GlobsTarget::fuzzerTestOneInput);
  }

  @Test
  void cacheEntriesAreReadOrMissed() throws IOException {
    replay("cache", CacheTarget::fuzzerTestOneInput);
  }

  private static void replay(String name, Consumer<byte[]> target) throws IOException {
    List<Path> seeds = filesIn(ROOT.resolve("testdata"));
    List<Path> findings = filesIn(ROOT.resolve("fuzz/inputs").resolve(name));
    assertThat(seeds).isNotEmpty();
    for (Path file : Stream.concat(seeds.stream(), findings.stream()).toList()) {
      byte[] input = Files.readAllBytes(file);
      assertThatCode(() -> target.accept(input)).as("%s", file).doesNotThrowAnyException();
    }
  }

  private static List<Path> filesIn(Path directory) throws IOException {
    if (!Files.exists(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
