package io.github.aamatch.cli.report;

import io.github.aamatch.analyze.Compatibility;
import io.github.aamatch.analyze.Incompatibility;
import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.analyze.TargetSystem;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What {@code compat} prints: the findings, gathered by reason, and then a row for each system. */
public final class CompatReport {
  private static final int PLACES_SHOWN = 3;
  private static final int LONGEST_TEXT = 160;
  private static final List<Kind> OF_RULES = List.of(Kind.DIFFERENT, Kind.IGNORED, Kind.COARSER);

  private final Compatibility result;
  private final boolean isText;

  public CompatReport(Compatibility result, boolean isText) {
    this.result = result;
    this.isText = isText;
  }

  /** Prints for a person; with {@code all}, every place of every finding. */
  public void print(Console console, boolean all) {
    Map<List<Object>, List<Incompatibility>> byReason = new LinkedHashMap<>();
    for (Incompatibility finding : result.findings()) {
      // What a rule means is not reported where its file is refused, which need not split a list.
      Object systems = finding.kind().isFatal() ? finding.systems() : "";
      byReason
          .computeIfAbsent(
              List.of(finding.kind(), finding.message(), systems), reason -> new ArrayList<>())
          .add(finding);
    }
    byReason
        .values()
        .forEach(findings -> print(findings, all ? findings.size() : PLACES_SHOWN, console));
    printTable(console);
    Map<String, List<String>> notes = new LinkedHashMap<>();
    for (TargetSystem system : result.systems()) {
      List<String> warnings = isText ? system.warnings() : system.kernel().warnings();
      warnings.forEach(
          warning ->
              notes.computeIfAbsent(warning, unused -> new ArrayList<>()).add(system.name()));
    }
    notes.forEach(
        (note, systems) ->
            console.line(Bytes.printable("* " + String.join(", ", systems) + ": " + note)));
  }

  private static void print(List<Incompatibility> findings, int shown, Console console) {
    findings.sort(Comparator.comparingInt(finding -> -finding.systems().size()));
    console.line(findings.get(0).toString());
    for (int i = 0; i < Math.min(shown, findings.size()); i++) {
      Incompatibility finding = findings.get(i);
      String place =
          i == 0
              ? ""
              : "also "
                  + finding.position().map(String::valueOf).orElse(finding.files().get(0))
                  + ":  ";
      String users =
          finding.files().size() > 1 ? "  (in " + finding.files().size() + " files)" : "";
      String line = place + Messages.shorten(finding.text(), LONGEST_TEXT) + users;
      if (!line.isEmpty()) {
        console.line(Bytes.printable((i == 0 ? "    " : "  ") + line.strip()));
      }
      String lead = "    write: ";
      for (String spelled : finding.spelling().orElse("").lines().toList()) {
        console.line(Bytes.printable(lead + spelled));
        lead = " ".repeat(lead.length());
      }
    }
    if (findings.size() > shown) {
      console.line("  and " + (findings.size() - shown) + " more; --all shows them");
    }
    console.line("");
  }

  private void printTable(Console console) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("SYSTEM", "COMPILER", "KERNEL", "TEXT", "ABI, INCLUDES", "LOADS", "RULES"));
    result.systems().forEach(system -> rows.add(row(system)));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        int column = i;
        int width = rows.stream().mapToInt(other -> other.get(column).length()).max().orElse(0);
        line.append(row.get(i)).append(" ".repeat(width - row.get(i).length() + 2));
      }
      console.line(Bytes.printable(line.toString().stripTrailing()));
    }
  }

  private List<String> row(TargetSystem system) {
    boolean assumesCompiler = system.warnings().size() > system.kernel().warnings().size();
    boolean assumesFile =
        findings(system, Kind.ASSUMED::equals)
            .anyMatch(finding -> finding.message().contains("taken to be installed"));
    String ok = verdict(system, Kind.UNEXAMINED, "unknown", "ok");
    return List.of(
        system.name(),
        isText ? system.compiler() + (assumesCompiler ? "*" : "") : "-",
        system.kernel().follows() + (system.kernel().warnings().isEmpty() ? "" : "*"),
        isText ? verdict(system, Kind.REFUSED, "refused", ok) : "-",
        isText ? verdict(system, Kind.MISSING_FILE, "missing", assumesFile ? "assumed" : ok) : "-",
        loads(system, assumesFile ? "only with those" : "yes"),
        rules(system));
  }

  private String verdict(TargetSystem system, Kind kind, String bad, String good) {
    int files = filesWith(system, kind::equals);
    return files == 0 ? good : result.files().size() == 1 ? bad : bad + " in " + files;
  }

  private String loads(TargetSystem system, String ifAllLoad) {
    int all = result.files().size();
    int failing = filesWith(system, Kind::isFatal);
    if (failing < all) {
      return failing == 0 ? ifAllLoad : all - failing + " of " + all;
    }
    return filesWith(system, kind -> kind.isFatal() && kind != Kind.UNEXAMINED) == 0
        ? "unknown"
        : "no";
  }

  private String rules(TargetSystem system) {
    if (filesWith(system, Kind::isFatal) == result.files().size()) {
      return "-";
    }
    String counts =
        OF_RULES.stream()
            .filter(kind -> count(system, kind) > 0)
            .map(kind -> count(system, kind) + " " + Messages.word(kind))
            .collect(Collectors.joining(", "));
    return counts.isEmpty() ? "no changes" : counts;
  }

  private Stream<Incompatibility> findings(TargetSystem system, Predicate<Kind> kinds) {
    return result.findings().stream()
        .filter(finding -> kinds.test(finding.kind()) && finding.systems().contains(system));
  }

  private int filesWith(TargetSystem system, Predicate<Kind> kinds) {
    return (int)
        findings(system, kinds).flatMap(finding -> finding.files().stream()).distinct().count();
  }

  private long count(TargetSystem system, Kind kind) {
    return findings(system, kind::equals).count();
  }

  /** Returns the whole result. */
  public JsonObject json() {
    return new JsonObject()
        .put("ok", result.systems().stream().allMatch(result::loadsOn))
        .put("files", result.files().size())
        .put("systems", result.systems().stream().map(this::json).toList())
        .put("findings", result.findings().stream().map(CompatReport::json).toList());
  }

  private JsonObject json(TargetSystem system) {
    return new JsonObject()
        .put("name", system.name())
        .put("compiler", system.compiler())
        .put("kernel", system.kernel().follows())
        .put("kernelEvidence", system.kernel().isCheckedLive() ? "run" : "read")
        .put("loads", result.loadsOn(system))
        .put("failingFiles", filesWith(system, Kind::isFatal))
        .put("warnings", system.warnings());
  }

  private static JsonObject json(Incompatibility finding) {
    Optional<SourcePosition> position = finding.position();
    return new JsonObject()
        .put("kind", Messages.word(finding.kind()))
        .put("systems", finding.systems())
        .put("position", position)
        .put("file", position.map(SourcePosition::file).orElse(finding.files().get(0)))
        .put("line", position.map(SourcePosition::line))
        .put("column", position.map(SourcePosition::column))
        .put("text", finding.text())
        .put("message", finding.message())
        .put("spelling", finding.spelling())
        .put("policyFiles", finding.files());
  }
}
