package io.github.aamatch.conformance.explain;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.Linter;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision.Outcome;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionParser;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Puts the examples of lint's findings in Debian's policy to a live kernel. */
@Tag("corpus")
@Tag("kernel")
class LintExamplesIT {
  private static final int SAMPLED_FILES = 70;

  /** The oracle gives what the rules grant, which is not what a lax mode lets through. */
  private static final Set<Finding.Kind> KINDS =
      EnumSet.complementOf(EnumSet.of(Finding.Kind.NOT_ENFORCED));

  private static final String FAULTY =
      """
      profile one /opt/tie { }
      profile two /opt/tie { }
      profile faulty {
        /srv/*/keys rw,
        deny /srv/** rw,
        owner /tmp/** w,
        /tmp/*.so m,
        /{dev/sda,run/docker.sock,etc/**,proc/sys/kernel/*} rw,
        /opt/gone Px -> gone,
        /opt/none Px,
        /opt/loose PUx -> gone,
      }
      """;

  @TempDir Path directory;

  private final List<String> script = new ArrayList<>();
  private final Map<Integer, Finding.Example> examples = new LinkedHashMap<>();
  private final Set<Finding.Kind> kinds = EnumSet.noneOf(Finding.Kind.class);

  @Test
  void theKernelAgreesWithTheExamples() throws IOException {
    Path tree = Corpus.unpacked("sources/debian");
    PolicyParser parser = PolicyParser.create().withBaseDirectory(tree);
    add(parser.parse("faulty", FAULTY));
    List<Path> files = Corpus.files(tree);
    for (int i = 0; i < SAMPLED_FILES; i++) {
      add(parser.parse(files.get(i * files.size() / SAMPLED_FILES)));
    }

    List<String> answers = Oracle.ask("6.12", script);

    assertThat(kinds)
        .containsAll(EnumSet.range(Finding.Kind.NO_EFFECT, Finding.Kind.WRITABLE_AND_EXECUTABLE));
    assertThat(kinds)
        .containsAll(EnumSet.range(Finding.Kind.WRITES_POLICY, Finding.Kind.WRITES_AUTOSTART));
    assertThat(examples).hasSizeGreaterThan(40);
    examples.forEach((line, example) -> check(example, answers.get(line)));
  }

  private void add(ProfileSet profiles) throws IOException {
    Path compiled = directory.resolve(script.size() + ".bin");
    Files.write(compiled, PolicyCompiler.create().compile(profiles).policy().toBytes());
    script.addAll(List.of("reset", "load\t" + compiled));
    for (Finding finding : Linter.create().withKinds(KINDS).lint(profiles)) {
      for (Finding.Example example : finding.examples()) {
        String line = question(example);
        if (!line.isEmpty()) {
          kinds.add(finding.kind());
          examples.put(script.size(), example);
          script.add(line);
        }
      }
    }
  }

  /** Returns the oracle's line for a file or exec request, or nothing for any other. */
  private static String question(Finding.Example example) {
    Question question = QuestionParser.parse(example.request().toString());
    if (question instanceof Question.File file) {
      String path = Bytes.printable(file.file().path().replace("\\", "\\x5c"));
      return String.join(
          "\t", "file", "" + example.label(), file.owner() ? "owner" : "other", path);
    }
    // The oracle makes the program, which it can do only where it has no file of its own.
    return question instanceof Question.Exec exec && exec.program().path().startsWith("/opt/")
        ? String.join("\t", "exec", "" + example.label(), exec.program().path())
        : "";
  }

  private static void check(Finding.Example example, String answer) {
    Question question = QuestionParser.parse(example.request().toString());
    if (question instanceof Question.File file) {
      int allowed = Integer.parseUnsignedInt(answer.substring(0, 8), 16);
      // An exec can be permitted and still fail, for want of its target.
      boolean permitted =
          example.outcome() == Outcome.ALLOWED || example.toString().contains("transition not");
      assertThat((allowed & file.mask()) == file.mask()).as("%s", example).isEqualTo(permitted);
    } else {
      assertThat(answer)
          .as("%s", example)
          .startsWith(example.outcome() == Outcome.ALLOWED ? "ok\tunconfined" : "denied");
    }
  }
}
