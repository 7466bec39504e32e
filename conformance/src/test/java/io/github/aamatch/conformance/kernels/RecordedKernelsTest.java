package io.github.aamatch.conformance.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.core.internal.KernelRow;
import io.github.aamatch.core.internal.KnownKernels;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each row that was run, against what its kernel said to {@link LiveLoaderIT}. Boots nothing. */
class RecordedKernelsTest {
  static final Path RECORDS = Corpus.ROOT.resolve("testdata/kernels");

  static List<String> kernels() {
    return KnownKernels.ROWS.stream().filter(KernelRow::wasRun).map(KernelRow::name).toList();
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void announcesWhatTheKernelDid(String kernel) throws IOException {
    assertThat(Kernel.named(kernel).features())
        .isEqualTo(Kernel.read(RECORDS.resolve(kernel + ".features")).features());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void answersAsTheKernelDid(String kernel, @TempDir Path directory) throws IOException {
    List<String> script = LoaderCases.script(kernel, directory);
    List<String> ours = transcript(script, Commands.batch(kernel, script));
    List<String> recorded = Files.readAllLines(RECORDS.resolve(kernel + ".answers"));

    assertThat(ours).hasSameSizeAs(recorded);
    for (int i = 0; i < ours.size(); i++) {
      assertThat(ours.get(i)).as(kernel).isEqualTo(recorded.get(i));
    }
  }

  /** Returns lines of case, question and answer, less the wording of refusals and any order. */
  static List<String> transcript(List<String> script, List<String> answers) {
    List<String> lines = new ArrayList<>();
    String name = "";
    for (int i = 0; i < script.size(); i++) {
      String question = script.get(i);
      List<String> fields = Arrays.asList(answers.get(i).split("\t", -1));
      if (question.startsWith("load\t")) {
        name = Path.of(question.substring("load\t".length())).getFileName().toString();
        question = "load";
        fields = fields.subList(0, Math.min(2, fields.size()));
      } else if (question.equals("profiles")) {
        fields.sort(null);
      }
      if (!question.equals("reset")) {
        lines.add(
            (name + ": " + question + " => " + String.join(" ", fields))
                .replace('\t', ' ')
                .strip());
      }
    }
    return lines;
  }
}
