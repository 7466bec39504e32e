package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualAndCompletionTest {
  @Test
  void everyCommandHasAPageWithAnExample(@TempDir Path directory) {
    Path pages = directory.resolve("man1");
    assertThat(Run.aamatch("manual", pages).status()).isZero();
    for (String name : Main.commandLine().getSubcommands().keySet()) {
      assertThat(pages.resolve("aamatch.1")).content().contains("aamatch\\-" + name + "(1)");
      assertThat(pages.resolve("aamatch-" + name + ".1")).content().contains("SYNOPSIS", "Example");
    }
    assertThat(pages.resolve("aamatch-walk.1")).content().contains("\\-\\-states", "\\exNN");
  }

  @Test
  void completionKnowsCommandsAndTheirOptions() {
    assertThat(Run.aamatch("completion").out()).contains("_picocli_aamatch_walk", "--states");
  }
}
