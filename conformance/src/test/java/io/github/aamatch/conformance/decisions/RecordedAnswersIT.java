package io.github.aamatch.conformance.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Corpus.Recorded;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.ProfileWriter;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What real kernels said about policy from six generations of the compiler. */
@Tag("corpus")
class RecordedAnswersIT {
  static List<String> sets() {
    return Corpus.sets();
  }

  @ParameterizedTest
  @MethodSource("sets")
  void verdictsAreTheKernels(String set) throws IOException {
    Path directory = Corpus.unpacked(set);
    List<String> rows = Files.readAllLines(directory.resolve("verdicts.tsv"));
    assertThat(rows).isNotEmpty();
    for (String row : rows) {
      String[] fields = row.split("\t", 3);
      String load = "load\t" + directory.resolve(fields[0]);
      String ours = Commands.batch(fields[1], List.of(load)).get(0);
      assertThat(Answers.comparable(load, ours))
          .as(row)
          .isEqualTo(Answers.comparable(load, fields[2]));
      if (fields[2].endsWith("end of profile")) {
        assertThat(ours).as(row).contains("net_allowed_af");
      } else if (fields[2].startsWith("refused")) {
        assertThat(ours).as(row).contains("policy/permstable32");
      }
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void masksAreTheKernelsBitForBit(String set) {
    for (Path answers : Corpus.list(Corpus.unpacked(set), ".answers")) {
      assertAnswers(answers);
    }
  }

  @Test
  void theTourGetsItsAnswers() {
    List<Path> files = Corpus.list(Corpus.path("tour"), ".answers");
    assertThat(files).isNotEmpty().allSatisfy(RecordedAnswersIT::assertAnswers);
  }

  private static void assertAnswers(Path file) {
    List<String> script = new ArrayList<>();
    if (file.getFileName().toString().startsWith("exec.") && file.getParent().endsWith("tour")) {
      script.add("load\t" + file.resolveSibling("guest.3.0.bin"));
    }
    script.add("load\t" + file.toString().replaceAll("answers$", "bin"));
    List<String> expected = new ArrayList<>(script.stream().map(load -> "ok").toList());
    for (Recorded recorded : Corpus.answers(file)) {
      script.add(recorded.question());
      expected.add(recorded.answer());
    }
    Answers.assertSame(file.toString(), script, Commands.batch("6.12", script), expected);
  }

  @ParameterizedTest
  @MethodSource("sets")
  void writingWhatWasReadGivesTheSameBytes(String set) throws IOException {
    for (Path file : Corpus.list(Corpus.unpacked(set), ".bin")) {
      byte[] original = CompiledPolicy.read(file).toBytes();
      ByteArrayOutputStream written = new ByteArrayOutputStream();
      for (CompiledProfile profile :
          PackedStream.read(original, Dialect.ANY, Limits.defaults()).profiles()) {
        written.writeBytes(ProfileWriter.write(profile.packed()));
      }
      assertThat(Arrays.mismatch(written.toByteArray(), original)).as("%s", file).isEqualTo(-1);
    }
  }
}
