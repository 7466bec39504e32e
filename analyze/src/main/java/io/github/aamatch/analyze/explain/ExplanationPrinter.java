package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Lays explanations out as lines for a terminal. Every line is escaped. */
public final class ExplanationPrinter {
  private static final String INDENT = "    ";
  private static final int VALUES_SHOWN = 6;
  private static final int LONGEST_VALUE = 160;

  private ExplanationPrinter() {}

  public static List<String> lines(ExplainedDecision explained) {
    List<String> lines = new ArrayList<>();
    lines.add(
        Bytes.printable(explained.label() + ": ") + QuestionPrinter.print(explained.question()));
    lines.add(Bytes.printable(explained.summary()));
    for (Citation citation : explained.citations()) {
      boolean foreign = !explained.label().profiles().equals(List.of(citation.profile()));
      for (String line : lines(citation, foreign && citation.role() != Citation.Role.ATTACHED)) {
        lines.add("  " + line);
      }
    }
    for (String note : explained.notes()) {
      lines.add("  " + Bytes.printable(note));
    }
    for (AddedRule added : explained.additions()) {
      if (added.head() != null) {
        lines.add(Bytes.printable("  " + added.profile() + " is defined at " + added.head()));
      }
      lines.add(Bytes.printable("  To allow it, add to " + added.profile() + ":"));
      lines.add("  " + INDENT + Bytes.printable(PolicyPrinter.print(added.rule())));
    }
    return lines;
  }

  public static List<String> lines(Citation citation, boolean withProfile) {
    String permissions = String.join(", ", citation.permissions());
    String role =
        switch (citation.role()) {
          case DENIED -> "denies " + permissions;
          case GRANTED -> "grants " + permissions;
          case OVERRIDDEN -> "overridden for " + permissions;
          case NEAR -> "near miss";
          case ATTACHED -> "profile";
        };
    List<String> lines = new ArrayList<>();
    lines.add(role + (withProfile ? " in " + citation.profile() : "") + ":  " + citation.text());
    if (!citation.detail().isEmpty()) {
      lines.add(INDENT + citation.detail());
    }
    Origin origin = citation.origin().orElse(null);
    if (origin != null) {
      lines.add(INDENT + "at " + origin.position());
      addBackground(origin, lines);
    }
    lines.replaceAll(Bytes::printable);
    return lines;
  }

  private static void addBackground(Origin origin, List<String> lines) {
    for (SourcePosition include : origin.position().includedFrom()) {
      lines.add(INDENT + "included from " + include);
    }
    for (Map.Entry<String, List<String>> variable : origin.variables().entrySet()) {
      lines.add(INDENT + "with @{" + variable.getKey() + "} = " + values(variable.getValue()));
    }
    origin
        .alias()
        .ifPresent(
            alias -> lines.add(INDENT + "through alias " + alias.from() + " -> " + alias.to()));
  }

  private static String values(List<String> values) {
    List<String> shown = new ArrayList<>();
    for (String value : values) {
      String cut = Messages.shorten(value, LONGEST_VALUE);
      shown.add(cut.isEmpty() || cut.contains(" ") ? '"' + cut + '"' : cut);
    }
    return Messages.firstFew(shown, VALUES_SHOWN, " ");
  }
}
