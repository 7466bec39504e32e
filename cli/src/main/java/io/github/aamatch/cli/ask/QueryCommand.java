package io.github.aamatch.cli.ask;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.explain.PathAccesses;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.FileRequest;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.question.BarePath;
import io.github.aamatch.match.question.RequestWords;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Ask what the kernel would answer a task with this label.",
    footer = {
      "",
      "Exit status 0 if the request goes ahead, 1 if it is denied. With a PATH alone, lists what"
          + " is allowed there, and exits 1 if that is nothing. A directory's path ends in /.",
      "",
      "Examples:",
      "  aamatch query web.bin web /etc/passwd r",
      "  aamatch query web.bin unconfined exec /usr/sbin/httpd",
      "  aamatch query web.bin web change_hat upload DEFAULT_URI",
      "  aamatch query web.bin web capability net_bind_service",
      "  aamatch query web.bin web network connect inet stream",
      "  aamatch query web.bin web signal send set=term peer=worker",
      "  aamatch query web.bin web 'mount fstype=tmpfs options=(ro) none -> /mnt/'",
      "docs/testing.md lists every kind of request."
    })
public final class QueryCommand extends Subcommand {
  @Mixin PolicyOptions options;
  @Mixin RequestArguments arguments;

  @Option(names = "--json", description = "Report as JSON.")
  boolean json;

  @Mixin RestrictOption restrictions;

  @Parameters(index = "0", paramLabel = "POLICY", description = PolicyOptions.POLICY)
  Path policy;

  @Parameters(
      index = "1",
      paramLabel = "LABEL",
      description = "A profile, parent//hat, :ns:profile, a stack a//&b, or unconfined.")
  String label;

  @Parameters(
      index = "2..*",
      arity = "1..*",
      paramLabel = "REQUEST",
      description = RequestArguments.REQUEST)
  List<String> words = new ArrayList<>();

  @Override
  public void configure(CommandLine line) {
    RequestArguments.configure(line);
  }

  @Override
  public int run(Console console) throws IOException {
    String text = RequestArguments.join(words, arguments.owner);
    BarePath bare = BarePath.parse(text);
    // Of the accesses that a bare path is listed for, running it touches the most profiles.
    Request request =
        bare == null
            ? RequestArguments.parseText(text)
            : FileRequest.of(bare.path(), FileAccess.EXEC);
    if (words.stream().anyMatch(word -> word.startsWith("/") && RequestWords.hasWildcard(word))) {
      console.warn("the path is taken as one file's name; for a glob, use 'aamatch reach'");
    }
    if (bare != null && bare.path().matches(".* [" + PermissionWords.FILE_LETTERS + "]+,?")) {
      console.warn(
          "the last word is taken as part of the path; give permissions as an argument of their own");
    }
    PolicyInput input = options.readForRequest(policy, label, request, limits());
    Task task = restrictions.applyTo(input.load()).task(label);
    return bare == null ? decide(input, task, request, console) : list(task, bare, console);
  }

  private int decide(PolicyInput input, Task task, Request request, Console console) {
    Decision decision = task.decide(request);
    if (!decision.isAllowed()) {
      AssumedAbi.ofDenial(input, task.label(), request).ifPresent(console::warn);
    }
    if (json) {
      console.json(Reports.decision(task, request, decision));
    } else {
      console.line(decision.toString());
      for (String line : decision.auditLines()) {
        console.line("  log: " + line);
      }
    }
    return decision.isAllowed() ? YES : NO;
  }

  private int list(Task task, BarePath bare, Console console) {
    PathAccesses accesses = new PathAccesses(task, bare.path(), bare.owner());
    if (json) {
      console.json(Reports.accesses(accesses));
    } else {
      accesses.lines().forEach(console::line);
      accesses.warning().ifPresent(console::warn);
    }
    return accesses.any() ? YES : NO;
  }
}
