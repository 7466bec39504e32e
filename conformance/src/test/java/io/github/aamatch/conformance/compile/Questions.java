package io.github.aamatch.conformance.compile;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Corpus.Recorded;
import io.github.aamatch.conformance.Oracle;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/** A script for a kernel, with the answers that the reference compiler's output got. */
final class Questions {
  private final List<String> script = new ArrayList<>();
  private final List<String> expected = new ArrayList<>();

  Questions add(String question, String answer) {
    script.add(question);
    expected.add(answer);
    return this;
  }

  Questions load(Path policy) {
    return add("load\t" + policy, "ok");
  }

  Questions reset() {
    return add("reset", "ok");
  }

  Questions ask(Path answers) {
    for (Recorded recorded : Corpus.answers(answers)) {
      add(recorded.question(), recorded.answer());
    }
    return this;
  }

  void assertInLiveKernel(String kernel) {
    assertSameMeaning(Oracle.ask(kernel, script));
  }

  void assertInAamatch() {
    assertSameMeaning(Commands.batch("6.12", script));
  }

  private void assertSameMeaning(List<String> answers) {
    assertThat(answers).isNotEmpty().hasSameSizeAs(script);
    List<String> differences = new ArrayList<>();
    String loaded = "";
    for (int i = 0; i < script.size() && differences.size() < 10; i++) {
      String question = script.get(i);
      loaded = question.startsWith("load") ? question : loaded;
      if (!meaning(question, answers.get(i)).equals(meaning(question, expected.get(i)))) {
        differences.add(
            "%n%s%n%s%n  expected %s%n  got      %s"
                .formatted(loaded, question, expected.get(i), answers.get(i)));
      }
    }
    assertThat(differences).isEmpty();
  }

  /** Keeps what is allowed, audited and quiet, without the bit that only marks a live state. */
  private static Object meaning(String question, String answer) {
    String[] fields = answer.split("\t");
    if (question.equals("profiles")) {
      return new TreeSet<>(List.of(fields));
    }
    boolean file = question.startsWith("file\t");
    if (!(file || question.startsWith("query\t")) || fields.length != 4) {
      return answer;
    }
    long[] masks = Arrays.stream(fields).mapToLong(field -> Long.parseLong(field, 16)).toArray();
    long counted = ~(file ? 0x200L : 0x8000L);
    long allowed = masks[0] & ~masks[1] & counted;
    return List.of(allowed, masks[2] & allowed, masks[3] & ~allowed & counted);
  }
}
