package io.github.aamatch.cli.ask;

import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.Explanation;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.analyze.LogEntry.Status;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.ExplanationReports;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.match.Request;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Say which rules of policy text decide a request, and what rule would allow it.",
    customSynopsis = {
      "aamatch explain [OPTIONS] POLICY LABEL REQUEST...",
      "       aamatch explain [OPTIONS] --log=FILE [POLICY]"
    },
    footer = {
      "",
      "Exit status 0 if the request goes ahead, 1 if it is denied. With --log: 1 if the policy"
          + " denies any logged request, else 2 if it cannot answer one or understands no line, else 0.",
      "",
      "Examples:",
      "  aamatch explain web.profile web /srv/www/ r",
      "  aamatch explain web.profile web signal send set=term peer=worker",
      "  journalctl -b | aamatch explain --log - /etc/apparmor.d",
      "  aamatch explain --log /var/log/syslog"
    })
public final class ExplainCommand extends Subcommand {
  @Mixin PolicyOptions options;
  @Mixin RequestArguments arguments;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description =
          "Explain each request in a system log, or in the output of aa-notify or aa-log; - is standard input.")
  @Nullable String log;

  @Option(names = "--json", description = "Report as JSON.")
  boolean json;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "POLICY",
      description =
          "Policy text, or compiled policy: a file, a directory or an archive. --log can do without.")
  @Nullable Path policy;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "LABEL",
      description = "A profile, parent//hat, :ns:profile, a stack a//&b, or unconfined.")
  @Nullable String label;

  @Parameters(index = "2..*", paramLabel = "REQUEST", description = RequestArguments.REQUEST)
  List<String> words = new ArrayList<>();

  @Override
  public void configure(CommandLine line) {
    RequestArguments.configure(line);
  }

  @Override
  public int run(Console console) throws IOException {
    if (log != null && label == null) {
      return explainLog(log, console);
    }
    if (log != null || policy == null || label == null || words.isEmpty()) {
      throw new IllegalArgumentException("after POLICY, give either LABEL and a request, or --log");
    }
    Request request = arguments.parse(words);
    PolicyInput input = options.readForRequest(policy, label, request, limits());
    Explanation explanation = Explainer.of(input).explain(label, request);
    if (!explanation.isAllowed()) {
      AssumedAbi.ofDenial(input, explanation.label(), request).ifPresent(console::warn);
    }
    if (json) {
      console.json(ExplanationReports.explanation(explanation));
    } else {
      console.line(explanation.toString());
    }
    return explanation.isAllowed() ? YES : NO;
  }

  private Explainer explainer() throws IOException {
    return policy == null
        ? Explainer.withoutPolicy(options.kernel(limits()), limits())
        : Explainer.of(options.readForQuestion(policy, limits()));
  }

  private int explainLog(String file, Console console) throws IOException {
    if (file.equals("-") && String.valueOf(policy).equals("-")) {
      throw new IllegalArgumentException("standard input cannot be both the log and the policy");
    }
    Explainer explainer = explainer();
    List<String> warnings = new ArrayList<>();
    List<LogEntry> entries;
    if (file.equals("-")) {
      entries = explainer.explainLog("standard input", console.in, warnings::add);
    } else if (Files.isDirectory(FileNames.path(file))) {
      throw new IOException(file + ": is a directory");
    } else {
      try (InputStream in = Files.newInputStream(FileNames.path(file))) {
        entries = explainer.explainLog(file, in, warnings::add);
      }
    }
    warnings.forEach(console::warn);
    Map<Status, List<LogEntry>> byStatus = new EnumMap<>(Status.class);
    for (LogEntry entry : entries) {
      byStatus.computeIfAbsent(entry.status(), status -> new ArrayList<>()).add(entry);
    }
    if (json) {
      // Each entry is made as it is written, since a long log's would not fit in memory together.
      Iterable<JsonObject> each = () -> entries.stream().map(ExplanationReports::entry).iterator();
      console.json(new JsonObject().put("log", file).put("entries", each));
    } else {
      print(byStatus, console);
    }
    if (byStatus.containsKey(Status.DENIED)) {
      return NO;
    }
    boolean nothingUnderstood = entries.isEmpty() && !warnings.isEmpty();
    return byStatus.containsKey(Status.UNANSWERED) || nothingUnderstood ? NO_ANSWER : YES;
  }

  private static void print(Map<Status, List<LogEntry>> byStatus, Console console) {
    StringJoiner total = new StringJoiner(", ");
    total.setEmptyValue("the log holds no decision of AppArmor's");
    for (Map.Entry<Status, List<LogEntry>> group : byStatus.entrySet()) {
      String status = Messages.word(group.getKey()).replace('-', ' ');
      for (LogEntry entry : group.getValue()) {
        console.line(Bytes.printable("== " + status + ": " + describe(entry)));
        console.line(entry.explanation().map(String::valueOf).orElseGet(() -> problem(entry)));
        console.line("");
      }
      total.add(group.getValue().size() + " " + status);
    }
    console.line((byStatus.isEmpty() ? "" : "Distinct requests: ") + total);
  }

  private static String describe(LogEntry entry) {
    String lines =
        entry.count() == 1
            ? " at line " + entry.firstLine()
            : " " + entry.count() + " times from line " + entry.firstLine();
    String commands =
        entry.commands().isEmpty() ? "" : ", by " + String.join(", ", entry.commands());
    return "logged as " + entry.logged() + lines + commands;
  }

  private static String problem(LogEntry entry) {
    String problem = Bytes.printable(entry.problem().orElseThrow());
    return entry.label().isPresent()
        ? Bytes.printable(entry.label().get() + ": ")
            + entry.request().orElseThrow()
            + "\n  "
            + problem
        : problem;
  }
}
