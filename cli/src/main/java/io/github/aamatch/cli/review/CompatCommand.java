package io.github.aamatch.cli.review;

import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.Incompatibility;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.compat.CompatRun;
import io.github.aamatch.analyze.compat.StandInAbis;
import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.KernelOption;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.CompatReport;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Tell whether other systems' compilers and kernels take policy, and what changes there.",
    footer = {
      "",
      "Exit status 0 if every system's compiler and kernel take every file, 1 if one would refuse. Rules that are only ignored, coarser or different there do not fail the run.",
      "",
      "Examples:",
      "  aamatch compat debian/usr.bin.notes",
      "  aamatch compat --on debian-12 --on ubuntu-24.04 --json profiles/"
    })
public final class CompatCommand extends Subcommand {
  @Option(
      names = "--on",
      paramLabel = "SYSTEM",
      split = ",",
      description =
          "debian-12, debian-13, ubuntu-22.04, ubuntu-24.04, ubuntu-26.04, or any kernel that --kernel takes elsewhere; may be repeated. Default: those five.")
  List<String> systemNames = new ArrayList<>();

  @Option(
      names = {"-I", "--include"},
      paramLabel = "DIR",
      description = "Where to find the includes that the policy lacks; may be repeated.")
  List<Path> includes = new ArrayList<>();

  @Option(
      names = {"-b", "--base"},
      paramLabel = "DIR",
      description = "The base directory of policy text.")
  @Nullable Path base;

  @Option(names = "--all", description = "Show every place of a finding, not only the first few.")
  boolean all;

  @Option(names = "--json", description = "Report as JSON.")
  boolean json;

  @Parameters(arity = "1..*", paramLabel = "POLICY", description = PolicyOptions.POLICY)
  List<Path> policies = new ArrayList<>();

  /** Whether the text needs includes, and there is no directory to look for them in. */
  private boolean lacksSharedFiles;

  @Override
  public int statusOfBadPolicy() {
    return lacksSharedFiles ? NO_ANSWER : NO;
  }

  @Override
  public JsonObject jsonOfErrors(List<Diagnostic> errors) {
    return super.jsonOfErrors(errors).put("ok", false);
  }

  @Override
  public int run(Console console) throws IOException {
    Limits limits = limits();
    List<TargetSystem> systems = systems(limits);
    PolicyInput input;
    Compatibility result;
    SearchPath search = new SearchPath(includes, base);
    try (StandInAbis abis = StandInAbis.forMissing(search)) {
      input = read(abis.includeDirectories(), limits, console);
      result = Compatibility.check(input, systems);
    } catch (PolicyTextException e) {
      // The other system may well have the files, so this is no refusal.
      lacksSharedFiles =
          includes.isEmpty()
              && !hasSharedFiles(search)
              && e.diagnostics().stream().anyMatch(CompatRun::lacksInclude);
      throw e;
    }
    for (String warning : input.warnings()) {
      if (!AssumedAbi.isWarning(warning)
          && result.findings().stream().noneMatch(finding -> warning.endsWith(finding.message()))) {
        console.warn(warning);
      }
    }
    CompatReport report = new CompatReport(result, input.isText());
    if (json) {
      report.json().print(console.out);
    } else {
      report.print(console, all);
    }
    List<Incompatibility.Kind> fatal =
        result.findings().stream()
            .map(Incompatibility::kind)
            .filter(Incompatibility.Kind::isFatal)
            .distinct()
            .toList();
    return fatal.isEmpty()
        ? YES
        : fatal.equals(List.of(Incompatibility.Kind.UNEXAMINED)) ? NO_ANSWER : NO;
  }

  /** Packages leave profiles in /etc/apparmor.d even where AppArmor is not installed. */
  private boolean hasSharedFiles(SearchPath search) {
    return Files.isDirectory(base != null ? base : search.baseOrDefault().resolve("tunables"));
  }

  private List<TargetSystem> systems(Limits limits) throws IOException {
    List<TargetSystem> systems = new ArrayList<>();
    for (String name : systemNames) {
      Kernel kernel = KernelOption.find(name, limits);
      boolean isFile = Files.exists(Path.of(name)) && !Kernel.names().contains(name);
      systems.add(isFile ? TargetSystem.of(kernel) : TargetSystem.named(name));
    }
    return systems.isEmpty() ? TargetSystem.known() : systems;
  }

  private PolicyInput read(List<Path> directories, Limits limits, Console console)
      throws IOException {
    PolicyReader reader =
        PolicyReader.create().withLimits(limits).withIncludeDirectories(directories);
    reader = base == null ? reader : reader.withBaseDirectory(base);
    return policies.equals(List.of(Path.of("-")))
        ? reader.read("stdin", console.in)
        : reader.read(policies);
  }
}
