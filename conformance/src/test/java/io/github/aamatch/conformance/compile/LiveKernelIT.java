package io.github.aamatch.conformance.compile;

import static io.github.aamatch.conformance.Sampling.SCALE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real kernels load our output and decide with it as they did with the reference's. */
@Tag("corpus")
@Tag("kernel")
class LiveKernelIT {
  /** Every file is loaded; with -Daamatch.scale=10 every file is questioned too. */
  private static final int FILES_PER_QUESTIONED = Math.max(1, 10 / SCALE);

  @Test
  void treesLoadAndGiveTheRecordedAnswers() throws IOException {
    Trees.questions(FILES_PER_QUESTIONED).assertInLiveKernel("6.12");
  }

  @Test
  void debianTreeLoadsInLinux61() throws IOException {
    String set = "3.0-linux-6.1";
    Questions questions = new Questions();
    for (String[] row : Trees.rows(set)) {
      questions.reset().load(Trees.compiled(set).resolve(row[0]));
    }
    questions.assertInLiveKernel("6.1");
  }

  @Test
  void tourAndReportsGiveTheirAnswers() {
    Trees.tourAndReports().assertInLiveKernel("6.12");
  }

  @Test
  void eachOfAHundredNamedTargetsIsReached(@TempDir Path directory) throws IOException {
    StringBuilder targets = new StringBuilder();
    StringBuilder rules = new StringBuilder();
    for (int i = 1; i <= 100; i++) {
      targets.append("profile target%d { file, }\n".formatted(i));
      rules.append("/opt/app%d px -> target%d,\n".formatted(i, i));
    }
    String text = targets + "profile desk {\n/** rw,\n" + rules + "}\n";
    Path source = Files.writeString(directory.resolve("hundred"), text);
    Questions questions = new Questions().load(Trees.compileFile("linux-6.12", source));
    for (int i = 1; i <= 100; i++) {
      questions.add("exec\tdesk\t/opt/app" + i, "ok\ttarget" + i + " (enforce)");
    }
    questions.assertInLiveKernel("6.12");
  }
}
