package io.github.aamatch.conformance.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real policy prints as text that means the same, to us and to Debian's compiler. */
class PrintedPolicyIT {
  @TempDir Path directory;

  @Tag("corpus")
  @ParameterizedTest
  @ValueSource(strings = {"upstream", "community", "debian"})
  void parsesBackToTheSameRules(String name) throws IOException {
    Path tree = Corpus.unpacked("sources/" + name);
    PolicyParser parser = PolicyParser.create().withBaseDirectory(tree);
    for (Path file : Corpus.files(tree)) {
      ProfileSet set = parser.parse(file);
      assertThat(parser.parse("printed", PolicyPrinter.print(set)).equals(set))
          .as("%s, printed", file)
          .isTrue();
      assertThat(parser.parse("flat", parser.preprocess(file)).equals(set))
          .as("%s, preprocessed", file)
          .isTrue();
    }
  }

  @Tag("kernel")
  @Test
  void debiansCompilerGrantsTheSameForPrintedText() throws IOException {
    Path tree = Corpus.unpacked("sources/debian");
    PolicyParser parser = PolicyParser.create().withBaseDirectory(tree);
    List<Path> sample =
        Corpus.files(tree).stream()
            .filter(file -> file.getFileName().toString().matches("(s?bin|usr\\.sbin)\\..*"))
            .toList();
    assertThat(sample).isNotEmpty();
    for (Path file : sample) {
      Path printed =
          Files.writeString(directory.resolve("printed"), PolicyPrinter.print(parser.parse(file)));
      Path theirs = directory.resolve("theirs.bin");
      Commands.check(
          Oracle.parserCommand(
              Oracle.parser(), Oracle.features("6.1"), "-b", tree, "-o", theirs, printed));
      Commands.Result diff = Commands.aamatch("diff", "--kernel", "6.1", "-b", tree, file, theirs);
      assertThat(diff.status()).as("%s: %s%s", file, diff.out(), diff.err()).isZero();
    }
  }
}
