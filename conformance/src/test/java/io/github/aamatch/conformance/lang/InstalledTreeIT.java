package io.github.aamatch.conformance.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's tree, in each form that real tools give it, loads as Debian's compiler has it load. */
@Tag("kernel")
class InstalledTreeIT {
  @TempDir Path directory;

  @Test
  void profilesAndModesAreThoseOfDebiansCompiler() throws IOException {
    Path root = directory.resolve("root");
    Path tree = Files.createDirectories(root.resolve("etc")).resolve("apparmor.d");
    Commands.check("cp", "-R", Corpus.unpacked("sources/debian"), tree);
    List<Path> files = Corpus.files(tree);
    Random random = new Random(1);
    for (Path file : files) {
      int choice = random.nextInt(8);
      if (choice < 4) {
        // A link to nothing has no effect.
        Path target = Path.of("..", choice < 2 ? file.getFileName().toString() : "absent");
        Files.createSymbolicLink(
            tree.resolve(choice % 2 == 0 ? "disable" : "force-complain")
                .resolve(file.getFileName()),
            target);
      }
    }
    Files.writeString(tree.resolve("old.dpkg-old"), "profile old {}\n");
    Files.writeString(tree.resolve("notes.md"), "# Notes\nprofile notes {}\n");

    Path features = Oracle.features("6.1");
    Path theirs = directory.resolve("theirs.bin");
    Commands.check(
        "sh",
        "-c",
        "\"$0\" --config-file=/dev/null -QKqS -j0 -M \"$1\" -b \"$2\" -I \"$2\" \"$2\" >\"$3\"",
        Oracle.parser(),
        features,
        tree,
        theirs);
    List<String> expected = loaded(theirs);
    assertThat(expected)
        .hasSizeGreaterThan(100)
        .contains("notes (enforce)")
        .anyMatch(line -> line.endsWith("(complain)"));

    Path tar = directory.resolve("tree.tar.gz");
    Commands.check("tar", "-C", tree, "-czf", tar, ".");
    Path deb = directory.resolve("tree.deb");
    Files.writeString(
        Files.createDirectory(root.resolve("DEBIAN")).resolve("control"),
        "Package: tree\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: none\n");
    Commands.check("dpkg-deb", "--nocheck", "-b", root, deb);
    for (Path form : List.of(tree, root, tar, deb)) {
      assertThat(loaded(form)).as("%s", form).isEqualTo(expected);
    }
  }

  private static List<String> loaded(Path policy) {
    List<String> answers = Commands.batch("6.1", List.of("load\t" + policy, "profiles"));
    assertThat(answers.get(0)).isEqualTo("ok");
    return Stream.of(answers.get(1).split("\t")).sorted().toList();
  }
}
