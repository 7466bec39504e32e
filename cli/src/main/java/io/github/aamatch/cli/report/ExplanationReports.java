package io.github.aamatch.cli.report;

import static io.github.aamatch.core.internal.Messages.word;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Explanation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.rules.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The JSON forms of what {@code explain} and {@code lint} find. */
public final class ExplanationReports {
  private ExplanationReports() {}

  public static JsonObject explanation(Explanation explanation) {
    List<JsonObject> suggestions = new ArrayList<>();
    for (Explanation.Suggestion suggestion : explanation.suggestions()) {
      suggestions.add(
          new JsonObject()
              .put("profile", suggestion.profile())
              .put("rule", suggestion)
              .put("profilePosition", suggestion.profilePosition().map(Reports::position)));
    }
    return new JsonObject()
        .put("label", explanation.label())
        .put("request", explanation.request())
        .put("allowed", explanation.isAllowed())
        .put("outcome", word(explanation.outcome()))
        .put("summary", explanation.summary())
        .put("rules", citations(explanation.citations()))
        .put("notes", explanation.notes())
        .put("suggestions", suggestions);
  }

  public static JsonObject entry(LogEntry entry) {
    return new JsonObject()
        .put("status", word(entry.status()))
        .put("logged", entry.logged())
        .put("firstLine", entry.firstLine())
        .put("count", entry.count())
        .put("commands", entry.commands())
        .put("label", entry.label())
        .put("request", entry.request())
        .put("problem", entry.problem())
        .put("explanation", entry.explanation().map(ExplanationReports::explanation));
  }

  public static JsonObject finding(Finding finding) {
    List<JsonObject> examples = new ArrayList<>();
    for (Finding.Example example : finding.examples()) {
      JsonObject report =
          new JsonObject().put("label", example.label()).put("request", example.request());
      examples.add(report.put("outcome", word(example.outcome())));
    }
    JsonObject report =
        new JsonObject().put("kind", word(finding.kind())).put("message", finding.message());
    report.put("text", finding.text()).put("profiles", finding.profiles());
    return withOrigin(report, finding.origin())
        .put("examples", examples)
        .put("rules", citations(finding.citations()))
        .put("sameCause", citations(finding.sameCause()))
        .put("level", word(finding.level()))
        .put("fingerprint", finding.fingerprint());
  }

  /** Returns text that does not compile, with the fields of a finding. */
  public static JsonObject finding(Diagnostic error) {
    JsonObject report = new JsonObject().put("kind", Sarif.ERROR).put("message", error.message());
    report.put("text", error.sourceLine().strip()).put("profiles", List.of());
    return withOrigin(report, Optional.of(Origin.of(error.position(), error.sourceLine())))
        .put("examples", List.of())
        .put("rules", List.of())
        .put("sameCause", List.of())
        .put("level", word(Finding.Level.ERROR));
  }

  public static List<JsonObject> citations(List<Citation> citations) {
    return citations.stream().map(ExplanationReports::citation).toList();
  }

  private static JsonObject citation(Citation citation) {
    JsonObject report =
        new JsonObject().put("role", word(citation.role())).put("profile", citation.profile());
    report.put("text", citation.text()).put("permissions", citation.permissions());
    return withOrigin(report.put("detail", citation.detail()), citation.origin());
  }

  private static JsonObject withOrigin(JsonObject report, Optional<Origin> origin) {
    JsonObject variables = new JsonObject();
    origin.ifPresent(known -> known.variables().forEach(variables::put));
    List<SourcePosition> includes =
        origin.map(known -> known.position().includedFrom()).orElse(List.of());
    return report
        .put("position", origin.map(known -> Reports.position(known.position())))
        .put("includedFrom", includes.stream().map(Reports::position).toList())
        .put("variables", variables)
        .put(
            "alias",
            origin
                .flatMap(Origin::alias)
                .map(alias -> new JsonObject().put("from", alias.from()).put("to", alias.to())));
  }
}
