package io.github.aamatch.web;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.Explanation;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.compat.AssumedAbi;
import io.github.aamatch.analyze.explain.ExplanationPrinter;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Turns the engine's results into replies, in the words that the commands print. */
final class Replies {
  private Replies() {}

  static List<String> printable(List<String> sentences) {
    return sentences.stream().map(Bytes::printable).toList();
  }

  static Reply diagnostic(Diagnostic diagnostic) {
    return new Reply()
        .put("message", Bytes.printable(diagnostic.message()))
        .put("text", diagnostic.toString())
        .put("places", places(diagnostic.position()));
  }

  /** Returns a position, and then the includes that led to it, the outermost last. */
  private static List<Reply> places(SourcePosition position) {
    List<SourcePosition> chain = new ArrayList<>(List.of(position));
    chain.addAll(position.includedFrom());
    return chain.stream()
        .map(
            at ->
                new Reply()
                    .put("file", at.file())
                    .put("line", at.line())
                    .put("column", at.column()))
        .toList();
  }

  static Reply explanation(Explanation explanation) {
    List<Reply> citations = new ArrayList<>();
    for (Citation citation : explanation.citations()) {
      boolean foreign = !explanation.label().profiles().equals(List.of(citation.profile()));
      citations.add(citation(citation, foreign && citation.role() != Citation.Role.ATTACHED));
    }
    return new Reply()
        .put("outcome", Messages.word(explanation.outcome()))
        .put("decision", Bytes.printable(explanation.summary()))
        .put("citations", citations)
        .put("notes", printable(explanation.notes()))
        .put("suggestions", explanation.suggestions().stream().map(Replies::suggestion).toList());
  }

  private static Reply citation(Citation citation, boolean withProfile) {
    List<String> lines = ExplanationPrinter.lines(citation, withProfile);
    String rule = Bytes.printable(citation.text());
    String first = lines.get(0);
    return new Reply()
        .put("role", Messages.word(citation.role()))
        .put("part", first.substring(0, first.length() - rule.length()).strip())
        .put("rule", rule)
        .put("details", lines.subList(1, lines.size()).stream().map(String::strip).toList())
        .put("places", citation.origin().map(from -> places(from.position())).orElse(List.of()));
  }

  private static Reply suggestion(Explanation.Suggestion suggestion) {
    return new Reply()
        .put("profile", Bytes.printable(suggestion.profile().toString()))
        .put("rule", suggestion.toString());
  }

  static Reply log(Explainer explainer, String log) throws IOException {
    List<String> notes = new ArrayList<>();
    List<LogEntry> entries =
        explainer.explainLog("the log", new ByteArrayInputStream(Bytes.encode(log)), notes::add);
    return new Reply()
        .put("entries", entries.stream().map(Replies::logEntry).toList())
        .put("notes", printable(notes));
  }

  private static Reply logEntry(LogEntry entry) {
    return new Reply()
        .put("status", Messages.word(entry.status()))
        .put("logged", Bytes.printable(entry.logged()))
        .put("firstLine", entry.firstLine())
        .put("count", entry.count())
        .put("label", entry.label().map(String::valueOf).orElse(""))
        .put("request", entry.request().map(String::valueOf).orElse(""))
        .put("problem", Bytes.printable(entry.problem().orElse("")))
        .put("explanation", entry.explanation().map(Replies::explanation).orElse(null));
  }

  static Reply diff(PolicyInput before, PolicyInput after) {
    Diff diff = Diff.between(before, after);
    List<String> notes = new ArrayList<>(before.warnings());
    notes.addAll(after.warnings());
    AssumedAbi.ofChange(before, after).ifPresent(notes::add);
    diff.ignoredRules().forEach(rule -> notes.add(rule.position() + ": " + rule.message()));
    return new Reply()
        .put("wider", diff.isWider())
        .put("changes", diff.changes().stream().map(Replies::change).toList())
        .put("notes", printable(notes));
  }

  private static Reply change(Change change) {
    return new Reply()
        .put("profile", Bytes.printable(change.profile().toString()))
        .put("kind", Messages.word(change.kind()))
        .put("topic", change.topic())
        .put("detail", Bytes.printable(change.detail()))
        .put("wider", change.isWider())
        .put("reason", Bytes.printable(change.reason().orElse("")))
        .put("examples", change.examples().stream().map(String::valueOf).toList())
        .put("moreExamples", change.hasMoreExamples());
  }
}
