package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessIllegal;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Baseline;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.analyze.sensitive.SensitiveEntry;
import io.github.aamatch.analyze.sensitive.SensitiveKind;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.cli.compile.CompileCommand;
import io.github.aamatch.cli.compile.ConfigFile;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.manifest.Manifest;
import io.github.aamatch.lang.manifest.Templates;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The small files: baselines, lists of sensitive paths, parser.conf, kernels' names and feature
 * trees, and manifests.
 */
public final class SettingsTarget {
  private static final SensitiveList SENSITIVE = SensitiveList.standard();
  private static final CommandSpec COMPILE = new CompileCommand().commandLine().getCommandSpec();

  private SettingsTarget() {}

  /** Gives the input to each reader. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    Path file = Harness.asFile(data);
    // The options are never acted on, since some name files to write.
    unlessIllegal(() -> ConfigFile.arguments(file, () -> COMPILE, Harness.LIMITS, warning -> {}))
        .ifPresent(arguments -> arguments.forEach(SettingsTarget::checkOption));
    unlessRefused(() -> Baseline.read(file, Harness.LIMITS).toString())
        .ifPresent(SettingsTarget::checkBaseline);
    unlessRefused(() -> checkSensitive(SENSITIVE.with("input", text, Harness.LIMITS)));
    unlessRefused(() -> Kernel.parse("input", text)).ifPresent(SettingsTarget::checkFeatures);
    unlessIllegal(() -> TargetSystem.named(text).kernel())
        .ifPresent(kernel -> require(Kernel.names().contains(kernel.follows()), "a name is known"));
    unlessRefused(() -> profilesOf(Manifest.parse("input", text, Harness.LIMITS)));
  }

  private static void checkOption(String argument) {
    require(
        COMPILE.optionsMap().containsKey(argument.split("=", 2)[0]),
        "parser.conf gives only options");
  }

  private static void checkBaseline(String written) {
    Path file = Harness.asFile(Bytes.encode(written));
    requireEqual(
        written,
        unlessRefused(() -> Baseline.read(file).toString()).orElse("refused"),
        "a written baseline reads back");
  }

  private static SensitiveList checkSensitive(SensitiveList list) {
    for (SensitiveKind kind : SensitiveKind.values()) {
      List<SensitiveEntry> entries = list.entries(kind);
      for (SensitiveEntry added : entries.subList(SENSITIVE.entries(kind).size(), entries.size())) {
        byte[] path = Bytes.encode(added.glob());
        requireEqual(
            entries.stream().anyMatch(entry -> entry.pattern().matches(path)),
            list.paths(kind).match(added.glob()) != null,
            "the automaton matches what the entries do");
      }
    }
    return list;
  }

  private static void checkFeatures(Kernel kernel) {
    Kernel again = Kernel.parse("printed", FeatureTrees.print(kernel.features()));
    require(kernel.features().keySet().stream().allMatch(again::has), "printed features read back");
  }

  private static List<?> profilesOf(Manifest manifest) throws IOException {
    manifest.review(Templates.builtIn());
    return manifest.toRules(Templates.builtIn(), Harness.parser()).profiles();
  }
}
