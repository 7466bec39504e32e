package io.github.aamatch.conformance.decompile;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Decompilation;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Decompiles what other compilers wrote. It takes a slice of each set, or with {@code
 * -Daamatch.decompile.all=true} every file.
 */
@Tag("corpus")
class DecompileIT {
  private static final boolean ALL = Boolean.getBoolean("aamatch.decompile.all");

  /** From a compiler release whose tables say two things about non-owners. */
  private static final Path FAULTY = Corpus.path("tour/owner.4.1.2.bin");

  @TempDir Path directory;

  private static List<Path> slice(String set, int count) {
    List<Path> files = Corpus.list(Corpus.unpacked("sets/" + set), ".bin");
    return ALL
        ? files
        : IntStream.range(0, count).mapToObj(i -> files.get(i * files.size() / count)).toList();
  }

  private static Decompilation exact(Path file) throws IOException {
    Decompilation result = Decompilation.of(CompiledPolicy.read(file));
    assertThat(result.inexactParts()).as("%s", file).isEmpty();
    return result;
  }

  static Stream<Path> debianFiles() {
    Path withHoles = Corpus.unpacked("sets/3.0-linux-6.1").resolve("usr.bin.pidgin.bin");
    return Stream.concat(slice("3.0-linux-6.1", 8).stream(), Stream.of(withHoles)).distinct();
  }

  @ParameterizedTest
  @MethodSource("debianFiles")
  void debiansCompilerTurnsTheTextIntoTheSamePolicy(Path file) throws IOException {
    String text = exact(file).text();
    Path again = directory.resolve("again.bin");

    Commands.Result compiled =
        Oracle.compile(Files.writeString(directory.resolve("text"), text), again);

    assertThat(compiled.status()).as(compiled.err()).isZero();
    assertThat(Diff.between(CompiledPolicy.read(file), CompiledPolicy.read(again)).changes())
        .isEmpty();
    assertThat(text.lines().count()).as("a text for a person to read").isLessThan(600);
  }

  @Test
  void tablesThatNoTextCompilesToAreMarked() throws IOException {
    Decompilation result = Decompilation.of(CompiledPolicy.read(FAULTY));

    assertThat(result.isExact()).isFalse();
    assertThat(result.text()).contains("/d/* rw,", "# INEXACT: ", "write for non-owners");
  }

  static Stream<Path> otherFiles() {
    return Stream.concat(
        Corpus.list(Corpus.path("tour"), ".bin").stream().filter(file -> !file.equals(FAULTY)),
        Stream.of(
                "2.13-linux-6.1",
                "2.13-ubuntu-5.4",
                "4.0-abi-4.0",
                "4.1-linux-6.12",
                "5.0-abi-5.0",
                "5.0-linux-6.12",
                "6.0-zstd")
            .flatMap(set -> slice(set, 1).stream()));
  }

  @ParameterizedTest
  @MethodSource("otherFiles")
  void policyOfOtherCompilersComesBackExactly(Path file) throws IOException {
    exact(file);
  }
}
