package io.github.aamatch.conformance.decisions;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Other compilers' files get each live kernel's verdict, and its raw masks bit for bit. At
 * -Daamatch.scale=10 that is every file, and at least 20,000 questions.
 */
@Tag("corpus")
@Tag("kernel")
class CorpusOnKernelsIT {
  private static final int QUESTIONS = 2000 * SCALE;

  @ParameterizedTest
  @MethodSource("io.github.aamatch.conformance.Oracle#kernels")
  void verdictsAndMasksAreTheKernels(String name, @TempDir Path directory) throws IOException {
    Kernel kernel = Kernel.named(name);
    Random random = new Random(SEED * 31 + name.hashCode());
    List<List<String>> loads = new ArrayList<>();
    List<List<String>> questions = new ArrayList<>();
    for (String set : Corpus.sets()) {
      List<Path> files = new ArrayList<>(Corpus.list(Corpus.unpacked(set), ".bin"));
      Collections.shuffle(files, random);
      for (Path file : files.subList(0, Math.min(files.size(), (files.size() * SCALE + 9) / 10))) {
        CompiledPolicy policy = CompiledPolicy.read(file);
        boolean direct = !set.contains("zstd") || kernel.has("policy/compressed_load");
        Path loaded =
            direct ? file : Files.write(directory.resolve(file.getFileName()), policy.toBytes());
        Path answers = Path.of(file.toString().replaceAll("bin$", "answers"));
        loads.add(List.of("reset", "load\t" + loaded));
        questions.add(
            Files.exists(answers) && policy.verify(kernel).isOk()
                ? Corpus.answers(answers).stream().map(Corpus.Recorded::question).toList()
                : List.of());
      }
    }

    // Each file gives the same share of its questions.
    int available = questions.stream().mapToInt(List::size).sum();
    List<String> script = new ArrayList<>();
    for (int i = 0; i < loads.size(); i++) {
      List<String> own = new ArrayList<>(questions.get(i));
      Collections.shuffle(own, random);
      script.addAll(loads.get(i));
      script.addAll(
          own.subList(
              0, (int) Math.min(own.size(), (long) own.size() * QUESTIONS / available + 1)));
    }
    List<String> answers = Answers.assertLikeKernel(name, script);

    assertThat(answers).contains("ok");
    assertThat(answers)
        .filteredOn(answer -> answer.matches("(\\p{XDigit}{8}\t?){4}"))
        .hasSizeGreaterThanOrEqualTo(QUESTIONS);
  }
}
