package io.github.aamatch.conformance.compat;

import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.Incompatibility;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Debian's builds of apparmor_parser, each with its pin and for its kernel. */
enum RealCompiler {
  DEBIAN_12("debian-12", "debian", "sbin/apparmor_parser"),
  DEBIAN_13("debian-13", "debian13", "apparmor_parser");

  final Path root;
  private final String systemName;
  private final Path program;

  RealCompiler(String system, String root, String program) {
    Commands.check(Corpus.ROOT.resolve("oracle/setup"), "parser", "parser13");
    this.systemName = system;
    this.root = Oracle.cache().resolve(root);
    this.program = this.root.resolve(program);
  }

  TargetSystem system() {
    return TargetSystem.named(systemName);
  }

  static List<TargetSystem> systems() {
    return Stream.of(values()).map(RealCompiler::system).toList();
  }

  /** Tells whether it compiles a file, whose quoted includes start at {@code workingDirectory}. */
  boolean compiles(Path file, Path base, Path workingDirectory, Path output) {
    Object[] command =
        Oracle.parserCommandWithAbi(
            program,
            Oracle.features(system().kernel().name()),
            root.resolve("usr/share/apparmor-features/features"),
            // These change only how the tables are packed, and save a third of the time.
            "-Ono-diff-encode",
            "-Ocompress-fast",
            "-b",
            base,
            "-I",
            base,
            "-o",
            output,
            file);
    Stream<Object> inDirectory = Stream.of("env", "-C", workingDirectory);
    return Commands.run(Stream.concat(inDirectory, Stream.of(command)).toArray()).status() == 0;
  }

  /**
   * Tells whether aamatch says that the compiler takes a file, whatever the kernel does with it.
   */
  boolean isSaidToCompile(Compatibility result) {
    return result.findings().stream()
        .noneMatch(
            finding ->
                finding.systems().contains(system())
                    && finding.kind().isFatal()
                    && finding.kind() != Incompatibility.Kind.NOT_LOADED);
  }
}
