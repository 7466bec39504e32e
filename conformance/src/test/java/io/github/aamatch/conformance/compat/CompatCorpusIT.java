package io.github.aamatch.conformance.compat;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.core.PolicyException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whether third-party policy compiles, as {@code compat} says and as Debian's compilers do. */
@Tag("kernel")
@Tag("corpus")
class CompatCorpusIT {

  /** The cases that docs/fidelity.md explains. */
  private static final Set<String> EXCEPTIONS =
      Set.of(
          "abi/ok_23.sd",
          "mount/bad_1.sd",
          "mount/bad_2.sd",
          "mount/bad_4.sd",
          "vars/vars_simple_assignment_1.sd",
          "vars/vars_simple_assignment_7.sd");

  @TempDir Path directory;

  private static <T> List<T> slice(List<T> all, int twentieths) {
    List<T> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, new Random(SEED));
    return shuffled.subList(0, Math.min(all.size(), 1 + all.size() * twentieths / 20));
  }

  private List<String> disagreements(Path file, Path base, Path workingDirectory)
      throws IOException {
    Compatibility result;
    try {
      result =
          Compatibility.check(
              PolicyReader.create().withBaseDirectory(base).read(file), RealCompiler.systems());
    } catch (PolicyException e) {
      result = null;
    }
    List<String> found = new ArrayList<>();
    for (RealCompiler compiler : RealCompiler.values()) {
      boolean said = result != null && compiler.isSaidToCompile(result);
      if (said != compiler.compiles(file, base, workingDirectory, directory.resolve("out.bin"))) {
        found.add(compiler + (said ? " refuses " : " takes ") + file);
      }
    }
    return found;
  }

  @Test
  void theSyntaxSuite() throws IOException {
    Path suite = Corpus.unpacked("syntax");
    Path cases = suite.resolve("simple_tests");
    List<String> faults = new ArrayList<>();
    for (String row : slice(Files.readAllLines(suite.resolve("expected.tsv")), 5 * SCALE)) {
      String name = row.split("\t", -1)[0];
      // Quoted includes start at the working directory, which this JVM cannot change.
      String text = Files.readString(cases.resolve(name), StandardCharsets.ISO_8859_1);
      Path file =
          Files.writeString(
              directory.resolve(name.replace('/', '_')),
              text.replaceAll("(?<=[\" ])simple_tests/", Matcher.quoteReplacement(cases + "/")),
              StandardCharsets.ISO_8859_1);
      List<String> found = disagreements(file, cases, directory);
      if (found.isEmpty() == EXCEPTIONS.contains(name)) {
        faults.add(name + ": " + found);
      }
    }
    assertThat(faults).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"debian", "upstream", "upstream-2.13", "community"})
  void theProfilesOfATree(String name) throws IOException {
    Path tree = Corpus.unpacked("sources/" + name);
    List<String> faults = new ArrayList<>();
    for (Path file : slice(Corpus.files(tree), SCALE)) {
      faults.addAll(disagreements(file, tree, tree));
    }
    assertThat(faults).isEmpty();
  }
}
