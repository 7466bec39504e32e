package io.github.aamatch.cli.ask;

import io.github.aamatch.analyze.Expectations;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.ExplanationReports;
import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.JunitXml;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.rules.Origin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Check policy against files of allow, deny and never expectations.",
    footer = {
      "",
      "An expectations file:",
      "  aamatch-test 2",
      "  profile web {",
      "    allow /srv/www/index.html r,",
      "    deny /etc/shadow rw,",
      "    allow exec /usr/bin/convert => web//images,",
      "  }",
      "  profile web** {",
      "    never follow /etc/** w,",
      "  }",
      "",
      "Example:",
      "  aamatch test web.bin web.expect --junit report.xml"
    })
public final class TestCommand extends Subcommand {
  @Mixin PolicyOptions options;

  @Option(names = "--json", description = "Report as JSON.")
  boolean json;

  @Option(names = "--junit", paramLabel = "FILE", description = "Also write JUnit XML to FILE.")
  @Nullable Path junit;

  @Option(names = "--coverage", description = "Also list the rules that no expectation exercises.")
  boolean coverage;

  @Parameters(index = "0", paramLabel = "POLICY", description = PolicyOptions.POLICY)
  Path policy;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "EXPECTATIONS",
      description = "Files in the form below; docs/testing.md describes it.")
  List<Path> files = new ArrayList<>();

  @Override
  public int run(Console console) throws IOException {
    List<Expectations.Result> results;
    List<Diagnostic> ignored;
    List<Origin> unexercised = new ArrayList<>();
    try {
      Expectations all = expectations();
      PolicyInput input = options.read(policy, withoutFasterTables());
      results = all.check(input);
      ignored = input.ignoredRules();
      if (coverage) {
        Expectations.unexercised(input, results)
            .forEach(rule -> rule.origin().ifPresent(unexercised::add));
      }
      results.stream()
          .filter(result -> input.isText() && !result.decision().isAllowed())
          .flatMap(one -> AssumedAbi.ofDenial(input, one.task().label(), one.request()).stream())
          .limit(1)
          .forEach(console::warn);
    } catch (PolicyException | IOException e) {
      // Otherwise CI would show no report, or that of an earlier run.
      if (junit != null) {
        Diagnostic whole =
            new Diagnostic(new SourcePosition(policy.toString(), 1, 1), Errors.describe(e), "");
        console.write(
            junit,
            JunitXml.ofErrors(
                e instanceof PolicyTextException text ? text.diagnostics() : List.of(whole)));
      }
      throw e;
    }
    ignored.forEach(rule -> console.warn(rule.position() + ": " + rule.message()));
    if (junit != null) {
      console.write(junit, JunitXml.of(results));
    }
    long failed = results.stream().filter(result -> !result.passed()).count();
    if (json) {
      JsonObject report =
          new JsonObject().put("passed", results.size() - failed).put("failed", failed);
      report.put("results", results.stream().map(TestCommand::json).toList());
      if (coverage) {
        report.put(
            "unexercised",
            unexercised.stream()
                .map(rule -> Reports.position(rule.position()).put("rule", rule.text()))
                .toList());
      }
      console.json(report.put("ignored", ignored.stream().map(Reports::error).toList()));
    } else {
      results.forEach(result -> print(result, console));
      for (Origin rule : unexercised) {
        console.line(
            Bytes.printable(
                rule.position() + ": not exercised: " + rule.text().replaceAll("\\s*\n\\s*", " ")));
      }
      String rules =
          !coverage
              ? ""
              : "; "
                  + unexercised.size()
                  + (unexercised.size() == 1 ? " rule" : " rules")
                  + " not exercised";
      console.line((results.size() - failed) + " passed, " + failed + " failed" + rules);
    }
    return failed == 0 ? YES : NO;
  }

  /** No table is walked often enough here to be worth the memory of a faster one. */
  private Limits withoutFasterTables() {
    return limits().with(Limit.DERIVED_BYTES, 0);
  }

  private Expectations expectations() throws IOException {
    List<Expectations> suites = new ArrayList<>();
    for (Path file : files) {
      suites.add(Expectations.read(file, limits()));
    }
    return Expectations.of(suites);
  }

  @Override
  public JsonObject jsonOfErrors(List<Diagnostic> errors) {
    List<JsonObject> results =
        errors.stream().map(error -> Reports.error(error).put("passed", false)).toList();
    return super.jsonOfErrors(errors)
        .put("passed", 0)
        .put("failed", errors.size())
        .put("results", results);
  }

  private static void print(Expectations.Result result, Console console) {
    if (!result.passed()) {
      console.line(Bytes.printable(result.position() + ": failed: " + result.text()));
      result
          .counterexample()
          .map(Reports::lines)
          .orElse(List.of(result.toString()))
          .forEach(line -> console.line("  " + line));
      result
          .grantingRules()
          .forEach(rule -> rule.toString().lines().forEach(line -> console.line("  " + line)));
    } else {
      result.notes().forEach(note -> console.warn(result.position() + ": " + note));
    }
  }

  private static JsonObject json(Expectations.Result result) {
    return new JsonObject()
        .put("file", result.position().file())
        .put("line", result.position().line())
        .put("expectation", result.text())
        .put("passed", result.passed())
        .put("label", result.label())
        .put("counterexample", result.counterexample().map(Reports::example))
        .put("grantingRules", ExplanationReports.citations(result.grantingRules()))
        .put("notes", result.notes())
        .put("actual", Reports.decision(result.task(), result.request(), result.decision()));
  }
}
