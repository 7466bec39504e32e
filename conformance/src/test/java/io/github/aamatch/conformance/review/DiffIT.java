package io.github.aamatch.conformance.review;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.Reach;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.Request;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Diff and reach on the output of other compilers, and their examples in a live kernel. */
class DiffIT {
  private static final Pattern FILE_REQUEST =
      Pattern.compile("(owner )?(/[!-\\[\\]-~]*) ([rwkm]+)");
  private static final Map<Character, Integer> BITS =
      Map.of('r', 0x4, 'w', 0x2, 'k', 0x8000, 'm', 0x10000);

  /** A line for the kernel, and whether it should find all of some bits allowed. */
  private record KernelCheck(String line, int bits, boolean allowed) {}

  @Test
  @Tag("corpus")
  void showsThatOneReleaseLetsNonOwnersWrite() throws IOException {
    Diff diff =
        Diff.between(
            CompiledPolicy.read(Corpus.path("tour/owner.4.1.8.bin")),
            CompiledPolicy.read(Corpus.path("tour/owner.4.1.2.bin")));

    assertThat(diff).hasToString("owner: gained file write for non-owners, as in: /d/x w");
  }

  @Test
  @Tag("corpus")
  void oneCompilersEncodingsAreAllTheSame() throws IOException {
    int compared = 0;
    for (Path file : Corpus.list(Corpus.unpacked("sets/options"), ".bin")) {
      String first = file.getFileName().toString().replaceAll("\\.[a-z-]+\\.bin$", ".equiv.bin");
      Diff diff =
          Diff.between(CompiledPolicy.read(file.resolveSibling(first)), CompiledPolicy.read(file));
      assertThat(diff.changes()).as(file.toString()).isEmpty();
      compared++;
    }
    assertThat(compared).isEqualTo(29);
  }

  @Test
  @Tag("corpus")
  void compressionAndANewerCompilerChangeNothing() throws IOException {
    Path plain = Corpus.unpacked("sets/5.0-linux-6.12");
    List<Path> files = Corpus.list(Corpus.unpacked("sets/6.0-zstd"), ".bin");

    assertThat(files).isNotEmpty();
    for (Path file : files) {
      CompiledPolicy other = CompiledPolicy.read(plain.resolve(file.getFileName()));
      assertThat(Diff.between(CompiledPolicy.read(file), other).changes()).isEmpty();
    }
  }

  @Test
  @Tag("kernel")
  void theKernelConfirmsExamplesBetweenTwoReleasesOfPolicy() throws IOException {
    List<KernelCheck> checks = new ArrayList<>();
    for (String name : List.of("usr.sbin.sshd", "usr.bin.passwd", "php-fpm", "sbin.syslog-ng")) {
      Path a = Corpus.unpacked("sets/4.1-linux-6.12").resolve(name + ".bin");
      Path b = Corpus.unpacked("sets/5.0-linux-6.12").resolve(name + ".bin");
      Diff diff = Diff.between(CompiledPolicy.read(a), CompiledPolicy.read(b));
      for (Path side : List.of(a, b)) {
        checks.add(new KernelCheck("load\t" + side, 0, true));
        for (Change change : diff.changes()) {
          boolean gained = change.kind() == Change.Kind.GAINED;
          if (gained || change.kind() == Change.Kind.LOST) {
            change
                .examples()
                .forEach(e -> add(checks, change.profile(), e, gained == side.equals(b)));
          }
        }
        Reach.of(CompiledPolicy.read(side)).who("/{etc,var}/**", Reach.WRITING).stream()
            .filter(Reach.Example::isGranted)
            .forEach(example -> add(checks, example.profile(), example.request(), true));
      }
    }

    List<String> answers = Oracle.ask("6.12", checks.stream().map(KernelCheck::line).toList());

    assertThat(answers).hasSameSizeAs(checks).hasSizeGreaterThan(200);
    for (int i = 0; i < checks.size(); i++) {
      KernelCheck check = checks.get(i);
      if (check.bits == 0) {
        assertThat(answers.get(i)).isEqualTo("ok");
      } else {
        int allowed = Integer.parseUnsignedInt(answers.get(i).substring(0, 8), 16) & check.bits;
        assertThat(allowed).as(check.line).isEqualTo(check.allowed ? check.bits : 0);
      }
    }
  }

  private static void add(
      List<KernelCheck> checks, ProfileName profile, Request example, boolean allowed) {
    Matcher request = FILE_REQUEST.matcher(example.toString());
    if (request.matches()) {
      String owner = request.group(1) == null ? "other" : "owner";
      int bits = request.group(3).chars().map(letter -> BITS.get((char) letter)).sum();
      checks.add(
          new KernelCheck(
              String.join("\t", "file", "" + profile, owner, request.group(2)), bits, allowed));
    }
  }
}
