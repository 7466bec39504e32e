package io.github.aamatch.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.internal.WorkProgress;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProgressLineTest {
  private final ByteArrayOutputStream screen = new ByteArrayOutputStream();

  /** Returns what was written, with | for each erasure and without the seconds. */
  private String written() {
    return screen.toString(UTF_8).replace("\r\033[K", "|").replaceAll(" \\(\\d+ s\\)", "");
  }

  @Test
  void isErasedBeforeOtherOutputAndAtTheEnd() throws IOException {
    try (ProgressLine line = new ProgressLine("lint", screen, descriptor -> true)) {
      line.draw();
      Workers.map(List.of(1, 2), (item, threads) -> item);
      line.draw();
      line.err().write("warning\n".getBytes(UTF_8));
      WorkProgress.report(0, 9);
      WorkProgress.report(3, 9);
      line.draw();
      line.out(screen).write("result\n".getBytes(UTF_8));
      line.draw();
    }

    String count = "|aamatch lint: pass 2, 3 of 9|";
    assertThat(written())
        .isEqualTo("|aamatch lint: working|warning\n" + count + "result\n" + count);
  }

  @Test
  void leavesAnUnfinishedLineAlone() throws IOException {
    try (ProgressLine line = new ProgressLine("lint", screen, descriptor -> true)) {
      WorkProgress.report(0, 9);
      line.out(screen).write("half".getBytes(UTF_8));
      line.draw();
    }

    assertThat(written()).isEqualTo("half");
  }

  @Test
  void addsNothingToAPipe() throws IOException {
    try (ProgressLine line = new ProgressLine("lint", screen, descriptor -> descriptor == 1)) {
      WorkProgress.report(0, 9);
      assertThat(line.draw()).isFalse();
      line.err().write("warning\n".getBytes(UTF_8));
    }

    assertThat(written()).isEqualTo("warning\n");
  }
}
