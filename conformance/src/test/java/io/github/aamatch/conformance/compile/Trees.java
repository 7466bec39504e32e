package io.github.aamatch.conformance.compile;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The corpus's policy text, compiled by aamatch. Each tree is compiled once per run. */
final class Trees {
  private static final Path OUTPUT = Corpus.ROOT.resolve("conformance/target/compiled");

  private static final Map<String, Path> DONE = new HashMap<>();

  private Trees() {}

  /** Returns the rows of a set's made-by.tsv: file, compiler, features and source. */
  static List<String[]> rows(String set) throws IOException {
    Path table = Corpus.unpacked("sets/" + set).resolve("made-by.tsv");
    return Files.readAllLines(table).stream().map(row -> row.split("\t")).toList();
  }

  /** Compiles the sources of a set for its target, and returns the directory of the output. */
  static synchronized Path compiled(String set) throws IOException {
    if (!DONE.containsKey(set)) {
      List<String[]> rows = rows(set);
      Path tree = Corpus.unpacked("sources/" + rows.get(0)[3].split("/", -1)[0]);
      Path output = OUTPUT.resolve(set);
      List<Object> args = new ArrayList<>(List.of("-b", tree, "-I", tree, "--out-dir", output));
      rows.forEach(row -> args.add(tree.resolveSibling(row[3])));
      Commands.Result result = compile(rows.get(0)[2], args.toArray());
      assertThat(result.status()).as(result.err()).isZero();
      DONE.put(set, output);
    }
    return DONE.get(set);
  }

  static Commands.Result compile(String features, Object... args) {
    return Commands.aamatch(
        Stream.concat(
                Stream.of("compile", "-q", "-M", Corpus.path("features/" + features)),
                Stream.of(args))
            .toArray());
  }

  /** Compiles one file, with Debian's includes, and returns the output. */
  static Path compileFile(String features, Path source) {
    Path output = OUTPUT.resolve(features);
    Commands.Result result =
        compile(features, "-I", Corpus.unpacked("sources/debian"), "--out-dir", output, source);
    assertThat(result.status()).as(result.err()).isZero();
    return output.resolve(source.getFileName() + ".bin");
  }

  /** Loads our output for the sets for Linux 6.12, and asks every nth its recorded questions. */
  static Questions questions(int nth) throws IOException {
    Questions questions = new Questions();
    int files = 0;
    for (String set : List.of("5.0-linux-6.12", "5.0-large")) {
      for (String[] row : rows(set)) {
        Path answers = Corpus.unpacked("sets/" + set).resolve(row[0].replaceAll("bin$", "answers"));
        questions.reset().load(compiled(set).resolve(row[0]));
        if (Files.exists(answers) && files++ % nth == 0) {
          questions.ask(answers);
        }
      }
    }
    return questions;
  }

  /** Returns the questions of the tour and of the reported troubles, about our output. */
  static Questions tourAndReports() {
    Questions questions = new Questions();
    Path tour = Corpus.path("tour");
    List<Path> files = new ArrayList<>(Corpus.list(tour, ".5.0.answers"));
    files.add(tour.resolve("owner.4.1.8.answers"));
    files.addAll(Corpus.list(Corpus.path("reports"), ".answers"));
    for (Path answers : files) {
      String name = answers.getFileName().toString().split("\\.", -1)[0];
      questions.reset();
      if (name.equals("exec")) {
        questions.load(compileFile("linux-6.12", tour.resolve("guest.profile")));
      }
      questions.load(compileFile("linux-6.12", answers.resolveSibling(name + ".profile")));
      questions.ask(answers);
    }
    return questions;
  }
}
