package io.github.aamatch.cli;

import io.github.aamatch.cli.ask.BatchCommand;
import io.github.aamatch.cli.ask.ExplainCommand;
import io.github.aamatch.cli.ask.LearnCommand;
import io.github.aamatch.cli.ask.QueryCommand;
import io.github.aamatch.cli.ask.TestCommand;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.compile.CompileCommand;
import io.github.aamatch.cli.compile.ManifestCommand;
import io.github.aamatch.cli.inspect.DecompileCommand;
import io.github.aamatch.cli.inspect.InspectCommand;
import io.github.aamatch.cli.inspect.VerifyCommand;
import io.github.aamatch.cli.inspect.WalkCommand;
import io.github.aamatch.cli.review.CompatCommand;
import io.github.aamatch.cli.review.DiffCommand;
import io.github.aamatch.cli.review.GraphCommand;
import io.github.aamatch.cli.review.LintCommand;
import io.github.aamatch.cli.review.ReachCommand;
import io.github.aamatch.cli.review.ReportCommand;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands by name. Only the one that runs is built, which keeps start-up short. */
final class Subcommands {
  /** The commands for one job, under its heading in the help. */
  record Job(String heading, List<String> commands) {}

  private Subcommands() {}

  static List<Job> jobs() {
    return List.of(
        new Job("Why was this denied?", List.of("explain", "learn", "query")),
        new Job("Is this change safe?", List.of("diff", "test", "lint", "reach", "report")),
        new Job("Will it work on that system?", List.of("compat", "verify")),
        new Job(
            "Compile and look inside",
            List.of("compile", "inspect", "decompile", "graph", "manifest")),
        new Job("For programs and shells", List.of("batch", "walk", "completion", "manual")));
  }

  /** Returns the names in the order of the help. */
  static List<String> names() {
    return jobs().stream().flatMap(job -> job.commands().stream()).toList();
  }

  /** Returns null if there is no such command. */
  static @Nullable Subcommand create(String name) {
    return switch (name) {
      case "verify" -> new VerifyCommand();
      case "query" -> new QueryCommand();
      case "test" -> new TestCommand();
      case "inspect" -> new InspectCommand();
      case "compile" -> new CompileCommand();
      case "explain" -> new ExplainCommand();
      case "learn" -> new LearnCommand();
      case "diff" -> new DiffCommand();
      case "reach" -> new ReachCommand();
      case "lint" -> new LintCommand();
      case "report" -> new ReportCommand();
      case "compat" -> new CompatCommand();
      case "decompile" -> new DecompileCommand();
      case "graph" -> new GraphCommand();
      case "manifest" -> new ManifestCommand();
      case "batch" -> new BatchCommand();
      case "walk" -> new WalkCommand();
      case "completion" -> new CompletionCommand();
      case "manual" -> new ManualCommand();
      default -> null;
    };
  }
}
