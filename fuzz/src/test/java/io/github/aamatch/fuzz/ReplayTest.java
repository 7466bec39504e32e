package io.github.aamatch.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Gives each target its seeds and all that fuzzing has ever found. */
class ReplayTest {
  private static final Path ROOT = Path.of(System.getProperty("aamatch.root"));

  private static final Map<String, Consumer<byte[]>> TARGETS =
      Map.ofEntries(
          Map.entry("baseline", BaselineTarget::fuzzerTestOneInput),
          Map.entry("batch", BatchTarget::fuzzerTestOneInput),
          Map.entry("cache", CacheTarget::fuzzerTestOneInput),
          Map.entry("config", ConfigTarget::fuzzerTestOneInput),
          Map.entry("configmaps", ConfigMapsTarget::fuzzerTestOneInput),
          Map.entry("containers", ContainersTarget::fuzzerTestOneInput),
          Map.entry("expectations", ExpectationsTarget::fuzzerTestOneInput),
          Map.entry("features", FeaturesTarget::fuzzerTestOneInput),
          Map.entry("globs", GlobsTarget::fuzzerTestOneInput),
          Map.entry("logs", LogsTarget::fuzzerTestOneInput),
          Map.entry("manifest", ManifestTarget::fuzzerTestOneInput),
          Map.entry("requests", RequestsTarget::fuzzerTestOneInput),
          Map.entry("sensitive", SensitiveTarget::fuzzerTestOneInput),
          Map.entry("stream", StreamTarget::fuzzerTestOneInput),
          Map.entry("tables", TablesTarget::fuzzerTestOneInput),
          Map.entry("text", TextTarget::fuzzerTestOneInput),
          Map.entry("trees", TreesTarget::fuzzerTestOneInput));

  static Set<String> names() {
    return new TreeSet<>(TARGETS.keySet());
  }

  @ParameterizedTest
  @MethodSource("names")
  void eachInputObeysTheLawsOrIsRefused(String name) throws IOException {
    Consumer<byte[]> target = Objects.requireNonNull(TARGETS.get(name));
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
