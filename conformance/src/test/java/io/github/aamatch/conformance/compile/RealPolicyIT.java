package io.github.aamatch.conformance.compile;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Diff;
import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real policy, against apparmor_parser 5.0.2's output and the answers that it got. */
@Tag("corpus")
class RealPolicyIT {
  @ParameterizedTest
  @ValueSource(strings = {"5.0-linux-6.12", "5.0-abi-5.0", "5.0-large"})
  void outputIsEquivalentAndNoLarger(String set) throws IOException {
    long ourBytes = 0;
    long theirBytes = 0;
    for (String[] row : Trees.rows(set)) {
      Path ours = Trees.compiled(set).resolve(row[0]);
      Path theirs = Corpus.unpacked("sets/" + set).resolve(row[0]);
      assertThat(
              Diff.isSame(
                  CompiledPolicy.read(ours), CompiledPolicy.read(theirs), Limits.defaults()))
          .as("%s", ours)
          .isTrue();
      ourBytes += Files.size(ours);
      theirBytes += Files.size(theirs);
    }
    assertThat(ourBytes).isPositive().isLessThanOrEqualTo(theirBytes);
  }

  @Test
  void outputGivesTheRecordedAnswers() throws IOException {
    Trees.questions(1).assertInAamatch();
  }

  @Test
  void tourAndReportsGiveTheirAnswers() {
    Trees.tourAndReports().assertInAamatch();
  }

  @Test
  void moreThan65534StatesNeedAKernelWithWideTables(@TempDir Path directory) throws IOException {
    Path source = Corpus.path("tour/state32.profile");
    CompiledPolicy reference =
        CompiledPolicy.read(Corpus.unpacked("sets/options").resolve("state32.bin"));
    Path output = directory.resolve("state32.bin");
    Commands.aamatch("compile", "--kernel-features", "6.12", "-o", output, source);
    CompiledPolicy ours = CompiledPolicy.read(output);
    assertThat(Diff.isSame(ours, reference, Limits.defaults())).isTrue();
    Commands.Result narrow = Trees.compile("linux-6.1", "-Q", source);
    assertThat(narrow.status()).isOne();
    assertThat(narrow.err()).startsWith(source + ":").contains("16-bit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "comma-before-permissions | comma; /srv/raw/**; permissions",
        "exec-conflict-through-variable | profile:5:; profile:6:; ix; Px; /bin/flush; @{helpers}",
        "too-many-named-transitions | desk; 12; target13 is the first",
        "unquoted-path-with-space | Files/; double quotes"
      })
  void reportedErrorIsAtItsLineAndNamesItsCause(String name, String words) throws IOException {
    Path source = Corpus.path("reports/" + name + ".profile");
    String line = Files.readAllLines(source.resolveSibling(name + ".error")).get(0);
    Commands.Result result =
        Trees.compile("linux-6.1", "-Q", "-I", Corpus.unpacked("sources/debian"), source);
    assertThat(result.status()).isOne();
    assertThat(result.err().lines().findFirst().orElseThrow())
        .startsWith(source + ":" + line + ":")
        .contains(words.split("; "));
  }
}
