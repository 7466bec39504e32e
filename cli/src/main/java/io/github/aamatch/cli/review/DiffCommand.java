package io.github.aamatch.cli.review;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares two policies. */
@Command(
    description = {
      "Show what B grants, denies or logs differently from A, with example requests.",
      "The comparison is exact, and independent of compiler and encoding."
    },
    footer = {
      "",
      "Exit status: 0 the same (with --no-wider: no wider), 1 not so.",
      "",
      "Example:",
      "  aamatch diff --no-wider -I /etc/apparmor.d released/web proposed/web"
    })
public final class DiffCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "A", description = PolicyOptions.POLICY)
  Path before = Path.of("");

  @Parameters(index = "1", paramLabel = "B", description = "The policy to compare it with.")
  Path after = Path.of("");

  @Option(
      names = "--no-wider",
      description = "Fail only if a task may do more under B, at once or after any transitions.")
  boolean noWider;

  @Option(
      names = "--examples",
      paramLabel = "N",
      description = "Show up to N requests for each change. Default: 5.")
  int examples = 5;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Mixin PolicyOptions options = new PolicyOptions();

  @Override
  public int run(Console console) throws IOException {
    Limits limits = limits();
    PolicyReader reader = InputAccess.REMEMBERING.of(PolicyReader.create());
    PolicyInput old = options.read(reader, List.of(before), limits);
    PolicyInput changed = options.read(reader, List.of(after), limits);
    Diff diff = Diff.between(old, changed, examples);
    AssumedAbi.ofChange(old, changed).ifPresent(console::warn);
    diff.ignoredRules().forEach(rule -> console.warn(rule.position() + ": " + rule.message()));
    if (json) {
      console.json(toJson(diff));
    } else {
      print(diff, console);
    }
    return (noWider ? diff.isWider() : !diff.changes().isEmpty()) ? NO : YES;
  }

  private static JsonObject toJson(Diff diff) {
    List<JsonObject> changes = new ArrayList<>();
    for (Change change : diff.changes()) {
      changes.add(
          new JsonObject()
              .put("profile", change.profile())
              .put("kind", Messages.word(change.kind()))
              .put("topic", change.topic())
              .put("detail", change.detail())
              .put("wider", change.isWider())
              .put("reason", change.reason().orElse(null))
              .put("examples", change.examples())
              .put("moreExamples", change.hasMoreExamples()));
    }
    return new JsonObject()
        .put("same", changes.isEmpty())
        .put("wider", diff.isWider())
        .put("changes", changes)
        .put("ignored", diff.ignoredRules().stream().map(Reports::error).toList());
  }

  private static void print(Diff diff, Console console) {
    Set<ProfileName> profiles = new HashSet<>();
    for (Change change : diff.changes()) {
      if (profiles.add(change.profile())) {
        console.line(Bytes.printable("profile " + change.profile()));
      }
      String sign =
          switch (change.kind()) {
            case GAINED -> "+";
            case LOST -> "-";
            case CHANGED, LOGGING -> "~";
          };
      boolean unexpected = change.isWider() && change.kind() != Change.Kind.GAINED;
      String line =
          change.topic()
              + (change.detail().isEmpty() ? "" : ": " + change.detail())
              + (unexpected ? " [wider]" : "");
      console.line("  " + sign + " " + Bytes.printable(line));
      if (!change.topic().equals("capability")) {
        change.examples().forEach(example -> console.line("      " + example));
      }
      if (change.hasMoreExamples()) {
        console.line("      ...");
      }
      change.reason().ifPresent(why -> console.line("      wider: " + Bytes.printable(why)));
    }
    if (profiles.isEmpty()) {
      console.line("no differences");
    } else {
      console.line(
          (profiles.size() == 1 ? "1 profile differs" : profiles.size() + " profiles differ")
              + (diff.isWider() ? "; B is wider than A" : "; B is no wider than A"));
    }
  }
}
