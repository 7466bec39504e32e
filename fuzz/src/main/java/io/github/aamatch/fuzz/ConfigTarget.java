package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.unlessIllegal;

import io.github.aamatch.cli.compile.CompileCommand;
import io.github.aamatch.cli.compile.ConfigFile;
import java.nio.file.Path;
import picocli.CommandLine.Model.CommandSpec;

/** apparmor_parser's {@code parser.conf}. */
public final class ConfigTarget {
  private static final CommandSpec COMPILE = new CompileCommand().commandLine().getCommandSpec();

  private ConfigTarget() {}

  /** Reads the options, but never acts on them, since some name files to write. */
  public static void fuzzerTestOneInput(byte[] data) {
    Path file = Harness.asFile(data);
    unlessIllegal(() -> ConfigFile.arguments(file, () -> COMPILE, Harness.LIMITS, warning -> {}))
        .ifPresent(arguments -> arguments.forEach(ConfigTarget::checkOption));
  }

  private static void checkOption(String argument) {
    require(
        COMPILE.optionsMap().containsKey(argument.split("=", 2)[0]),
        "parser.conf gives only options");
  }
}
