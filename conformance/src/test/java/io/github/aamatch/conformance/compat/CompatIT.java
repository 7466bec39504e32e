package io.github.aamatch.conformance.compat;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.Sampling.SEED;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.Incompatibility;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code compat} says of Debian's compilers, against those compilers. */
@Tag("kernel")
class CompatIT {

  @TempDir Path directory;

  private Compatibility check(Path file) throws IOException {
    Path abis = RealCompiler.DEBIAN_13.root.resolve("etc/apparmor.d");
    return Compatibility.check(
        PolicyReader.create().withBaseDirectory(abis).read(file), RealCompiler.systems());
  }

  private Optional<CompiledPolicy> compile(RealCompiler compiler, Path file) throws IOException {
    Path output = directory.resolve("out.bin");
    return compiler.compiles(file, compiler.root.resolve("etc/apparmor.d"), directory, output)
        ? Optional.of(CompiledPolicy.read(output))
        : Optional.empty();
  }

  /** Returns how a real compiler's output decides otherwise than aamatch's for the same kernel. */
  private static List<Change> changes(Path file, RealCompiler compiler, CompiledPolicy real)
      throws IOException {
    CompiledPolicy ours =
        PolicyReader.create()
            .withBaseDirectory(compiler.root.resolve("etc/apparmor.d"))
            .withKernel(compiler.system().kernel())
            .read(file)
            .compile();
    return Diff.between(ours, real).changes().stream()
        .filter(change -> !isUnreported(change))
        .toList();
  }

  /** The differences that docs/compat.md lists as left out. */
  private static boolean isUnreported(Change change) {
    return change.kind() == Change.Kind.LOGGING
        || (change.kind() == Change.Kind.LOST
            && change.topic().equals("link")
            && change.detail().equals("for non-owners"))
        || (!change.examples().isEmpty()
            && change.examples().stream()
                .allMatch(
                    request ->
                        request
                            .toString()
                            .matches(".*(dccp|type=\\d|flags=\\d|/attr/|parameters/enabled).*")));
  }

  @Test
  void randomTextCompilesLoadsAndMeansWhatIsSaid() throws IOException {
    RandomTexts texts = new RandomTexts(SEED);
    List<String> faults = new ArrayList<>();
    int compiled = 0;
    for (int i = 0; i < 300 * SCALE; i++) {
      String text = texts.next();
      Path file = Files.writeString(directory.resolve("p"), text);
      Compatibility result;
      try {
        result = check(file);
      } catch (PolicyTextException refusedBy5) {
        continue;
      }
      for (RealCompiler compiler : RealCompiler.values()) {
        String about = "seed %d, %s: %s%n%s".formatted(SEED, compiler, result.findings(), text);
        Optional<CompiledPolicy> real = compile(compiler, file);
        boolean loads = real.isPresent() && real.get().verify(compiler.system().kernel()).isOk();
        // What aamatch itself does not compile counts as refused everywhere.
        if (loads && !compilesHere(file, compiler)) {
          continue;
        }
        if (result.loadsOn(compiler.system()) != loads) {
          faults.add((loads ? "loads: " : "does not load: ") + about);
        }
        compiled += loads ? 1 : 0;
        if (loads
            && result.findings().stream()
                // That is the kernel's doing, whichever compiler wrote the rule.
                .filter(finding -> !finding.message().startsWith("prompt only denies"))
                .noneMatch(finding -> finding.systems().contains(compiler.system()))) {
          changes(file, compiler, real.get()).stream()
              .limit(1)
              .forEach(change -> faults.add(change + ": " + about));
        }
      }
    }
    assertThat(faults).isEmpty();
    assertThat(compiled).isGreaterThan(100 * SCALE);
  }

  private static boolean compilesHere(Path file, RealCompiler compiler) {
    return Commands.aamatch(
                "compile",
                "-Q",
                "--kernel",
                compiler.system(),
                "-b",
                compiler.root.resolve("etc/apparmor.d"),
                file)
            .status()
        == 0;
  }

  /**
   * Each text has one rule with a spelling; '~' is a line end, and a lone rule stands in a profile.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      priority=0 /a r,                                            | true
      @{a} ?= /a~profile p { @{a} r, }                            | true
      @{a} := /a~profile p { @{a} r, }                            | true
      @{a} = /a # one, two~profile p { @{a} r, }                  | true
      profile p /bin/p { @{exec_path} mr, }                       | true
      profile p open /a r, }                                      | true
      /bin/* ix, /bin/py[2-4] mpx,                                | true
      /a rwl -> /b,                                               | true
      @{r} = /~profile p { @{r}/etc r, }                          | true
      mount options=(rslave) /,                                   | true
      mount options=(rw, make-rslave) -> /,                       | true
      mount options=(rw, bind) /a -> /b,                          | true
      audit deny umount,                                          | true
      profile p flags=(default_allow) { }                         | true
      @{d} = /a /b~profile p { /@{d} r, }                         | false
      /bin/* ix, /bin/a px,                                       | false
      network (bind) inet stream port=80,                         | false
      abi <abi/4.0>,~profile p { }                                | false
      abi <default>,~profile p { }                                | false
      profile p flags=(audit, attach_disconnected.path=/a) { }    | false
      profile p /bin/p (error=EPERM) { }                          | false
      """)
  void aSpellingCompilesToOneMeaningEverywhere(String written, boolean keepsTheMeaning)
      throws IOException {
    String text =
        (written.contains("profile p") ? written : "profile p {~" + written + "~}")
                .replace('~', '\n')
            + "\n";
    Path before = Files.writeString(directory.resolve("before"), text);
    Incompatibility finding =
        check(before).findings().stream()
            .filter(one -> one.spelling().isPresent())
            .findFirst()
            .orElseThrow();
    Path after =
        Files.writeString(
            directory.resolve("after"),
            text.replace(finding.text(), finding.spelling().orElseThrow()));
    assertThat(check(after).findings()).as(finding.spelling().orElseThrow()).isEmpty();
    for (RealCompiler compiler : RealCompiler.values()) {
      assertThat(
              changes(
                  keepsTheMeaning ? before : after,
                  compiler,
                  compile(compiler, after).orElseThrow()))
          .as(compiler + ": " + finding.spelling())
          .isEmpty();
    }
  }

  @Test
  void aPortRangeSpelledPortByPortMeansTheSame() throws IOException {
    String text = "abi <kernel>,\nprofile p {\n  network inet port=80-82,\n}\n";
    Path before = Files.writeString(directory.resolve("before"), text);
    Incompatibility finding =
        Compatibility.check(
                PolicyReader.create().read(before), List.of(TargetSystem.named("ubuntu-24.04")))
            .findings()
            .get(0);
    Path after =
        Files.writeString(
            directory.resolve("after"),
            text.replace(finding.text(), finding.spelling().orElseThrow()));
    assertThat(Commands.aamatch("diff", "--kernel", "ubuntu-24.04", before, after).status())
        .isZero();
    assertThat(Commands.aamatch("compat", "--on", "ubuntu-24.04", after).status()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "profile p xattrs=(a=b) { network inet port=1, unix addr=@a, dbus, mqueue, userns, io_uring, mount, signal, ptrace, }\n",
        "profile p { change_profile -> &q, }\n"
      })
  void theStandInsForAbiFilesCompileAsDebiansDo(String rules) throws IOException {
    Path empty = Files.createDirectory(directory.resolve("empty"));
    for (Path abi : Corpus.list(RealCompiler.DEBIAN_13.root.resolve("etc/apparmor.d/abi"), "")) {
      Path file =
          Files.writeString(
              directory.resolve("p"), "abi <abi/" + abi.getFileName() + ">,\n" + rules);
      assertThat(Commands.aamatch("compat", "-b", empty, file))
          .as(abi.toString())
          .isEqualTo(Commands.aamatch("compat", "-b", abi.getParent().getParent(), file));
    }
  }

  @Test
  void withDebian13sCompilerOwnerRestrictsNothingOnItsKernel() throws IOException {
    Path file = Files.writeString(directory.resolve("p"), "profile p { owner /a w, }\n");
    assertThat(check(file).findings())
        .singleElement()
        .asString()
        .contains("different on debian-13", "owner");
    assertThat(compile(RealCompiler.DEBIAN_13, file)).isPresent();
    List<String> answers =
        Oracle.ask(
            "6.12",
            List.of(
                "load\t" + directory.resolve("out.bin"),
                "file\tp\towner\t/a",
                "file\tp\tother\t/a"));
    assertThat(answers.get(2)).isEqualTo(answers.get(1)).doesNotStartWith("00000000");
  }
}
