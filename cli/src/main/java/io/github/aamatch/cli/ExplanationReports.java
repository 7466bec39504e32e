package io.github.aamatch.cli;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Explanation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.rules.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The JSON forms of what {@code explain} and {@code lint} find. */
final class ExplanationReports {
  private ExplanationReports() {}

  /** Returns a constant's name as output spells it, such as "no-longer-denied". */
  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static Json explanation(Explanation explanation) {
    List<Json> suggestions = new ArrayList<>();
    for (Explanation.Suggestion suggestion : explanation.suggestions()) {
      suggestions.add(new Json().put("profile", suggestion.profile()).put("rule", suggestion));
    }
    return new Json()
        .put("label", explanation.label())
        .put("request", explanation.request())
        .put("allowed", explanation.isAllowed())
        .put("outcome", word(explanation.outcome()))
        .put("summary", explanation.summary())
        .put("rules", citations(explanation.citations()))
        .put("notes", explanation.notes())
        .put("suggestions", suggestions);
  }

  static Json entry(LogEntry entry) {
    return new Json()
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

  static Json finding(Finding finding) {
    List<Json> examples = new ArrayList<>();
    for (Finding.Example example : finding.examples()) {
      Json report = new Json().put("label", example.label()).put("request", example.request());
      examples.add(report.put("outcome", word(example.outcome())));
    }
    Json report = new Json().put("kind", word(finding.kind())).put("message", finding.message());
    report.put("text", finding.text()).put("profiles", finding.profiles());
    return withOrigin(report, finding.origin())
        .put("examples", examples)
        .put("rules", citations(finding.citations()));
  }

  private static List<Json> citations(List<Citation> citations) {
    return citations.stream().map(ExplanationReports::citation).toList();
  }

  private static Json citation(Citation citation) {
    Json report = new Json().put("role", word(citation.role())).put("profile", citation.profile());
    report.put("text", citation.text()).put("permissions", citation.permissions());
    return withOrigin(report.put("detail", citation.detail()), citation.origin());
  }

  private static Json withOrigin(Json report, Optional<Origin> origin) {
    Json variables = new Json();
    origin.ifPresent(known -> known.variables().forEach(variables::put));
    List<SourcePosition> includes =
        origin.map(known -> known.position().includedFrom()).orElse(List.of());
    return report
        .put("position", origin.map(known -> position(known.position())))
        .put("includedFrom", includes.stream().map(ExplanationReports::position).toList())
        .put("variables", variables)
        .put(
            "alias",
            origin
                .flatMap(Origin::alias)
                .map(alias -> new Json().put("from", alias.from()).put("to", alias.to())));
  }

  private static Json position(SourcePosition position) {
    return new Json()
        .put("file", position.file())
        .put("line", position.line())
        .put("column", position.column());
  }
}
