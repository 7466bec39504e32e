package io.github.aamatch.cli;

import static io.github.aamatch.cli.Run.aamatch;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DecompileCommandTest {
  private static final Path WEB = Run.TESTDATA.resolve("web.bin");

  @Test
  void printsOnlyTextThatCompilesToTheSamePolicy(@TempDir Path directory) throws IOException {
    Run run = aamatch("decompile", WEB);
    Path text = Files.writeString(directory.resolve("web"), run.out());

    assertThat(run.status()).isZero();
    assertThat(run.err()).isEmpty();
    assertThat(aamatch("diff", WEB, text).status()).isZero();
  }

  @Test
  void inexactTextIsPrintedWithStatusOne() {
    Run run = aamatch("decompile", "--limit", "analysis-work=1000", WEB);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).contains("# INEXACT: rules are missing", "capability net_bind_service,");
    assertThat(run.err()).contains("--limit analysis-work=N");
  }

  @Test
  void jsonHasTheVerdictTheKernelAndTheText() {
    Run run = aamatch("decompile", "--json", "--kernel", "6.1", WEB);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out())
        .contains(
            "\"exact\" : false",
            "\"kernel\" : \"6.1\"",
            "web: the text adds userns",
            "\\nprofile web ");
  }

  @Test
  void aMissingFileGivesNoText() {
    Run run = aamatch("decompile", Run.TESTDATA.resolve("missing.bin"));

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }
}
