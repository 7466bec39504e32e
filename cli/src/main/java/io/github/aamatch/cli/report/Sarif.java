package io.github.aamatch.cli.report;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.rules.Origin;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes findings as a SARIF 2.1.0 log, which code-scanning services read. */
public final class Sarif {
  private static final String SCHEMA =
      "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

  /** The kind of result for policy that does not compile, or cannot be examined. */
  static final String ERROR = "error";

  private Sarif() {}

  public static JsonObject log(List<Diagnostic> errors, List<Finding> findings) {
    List<JsonObject> rules = new ArrayList<>();
    for (Finding.Kind kind : Finding.Kind.values()) {
      rules.add(rule(Messages.word(kind), kind.description(), Messages.word(kind.level())));
    }
    if (!errors.isEmpty()) {
      rules.add(rule(ERROR, "The policy does not compile, or cannot be examined.", "error"));
    }
    JsonObject driver = new JsonObject().put("name", "aamatch").put("version", Reports.version());
    Iterable<JsonObject> results =
        () ->
            Stream.concat(errors.stream().map(Sarif::error), findings.stream().map(Sarif::result))
                .iterator();
    JsonObject run =
        new JsonObject()
            .put("tool", new JsonObject().put("driver", driver.put("rules", rules)))
            .put("columnKind", "utf16CodeUnits")
            .put("results", results);
    JsonObject log =
        new JsonObject().put("$schema", SCHEMA).put("version", "2.1.0").put("runs", List.of(run));
    // Scripts may search a log of findings as text, so its spacing is fixed.
    return errors.isEmpty() ? log : log.withTightColons();
  }

  private static JsonObject rule(String id, String title, String level) {
    return new JsonObject()
        .put("id", id)
        .put("shortDescription", new JsonObject().put("text", title))
        .put("defaultConfiguration", new JsonObject().put("level", level));
  }

  private static JsonObject error(Diagnostic error) {
    List<JsonObject> related = new ArrayList<>();
    for (SourcePosition include : error.position().includedFrom()) {
      related.add(
          location(Optional.of(include))
              .put("id", related.size())
              .put("message", message("included from here")));
    }
    return new JsonObject()
        .put("ruleId", ERROR)
        .put("level", "error")
        .put("message", message(error.message()))
        .put("locations", List.of(location(Optional.of(error.position()))))
        .put("relatedLocations", related);
  }

  private static JsonObject result(Finding finding) {
    StringBuilder text = new StringBuilder(finding.message()).append('.');
    for (Finding.Example example : finding.examples()) {
      text.append(" Example: ").append(example).append('.');
    }
    List<JsonObject> related = new ArrayList<>();
    for (Citation citation :
        Stream.concat(finding.citations().stream(), finding.sameCause().stream()).toList()) {
      boolean cited = related.size() < finding.citations().size();
      JsonObject message =
          message((cited ? Messages.word(citation.role()) : "likewise") + ": " + citation.text());
      related.add(
          location(citation.origin().map(Origin::position))
              .put("id", related.size())
              .put("message", message));
    }
    List<JsonObject> profiles = new ArrayList<>();
    for (ProfileName profile : finding.profiles()) {
      profiles.add(new JsonObject().put("name", Bytes.printable(profile.toString())));
    }
    return new JsonObject()
        .put("ruleId", Messages.word(finding.kind()))
        .put("level", Messages.word(finding.level()))
        .put("message", message(text.toString()))
        .put(
            "locations",
            List.of(
                location(finding.origin().map(Origin::position)).put("logicalLocations", profiles)))
        .put("relatedLocations", related)
        .put("partialFingerprints", new JsonObject().put("aamatch/v1", finding.fingerprint()));
  }

  /** In a message, braces make placeholders and brackets make links, and globs are full of both. */
  private static JsonObject message(String text) {
    String plain = Bytes.printable(text).replace("{", "{{").replace("}", "}}");
    return new JsonObject().put("text", plain.replace("[", "\\[").replace("]", "\\]"));
  }

  private static JsonObject location(Optional<SourcePosition> known) {
    if (known.isEmpty()) {
      return new JsonObject();
    }
    SourcePosition position = known.get();
    JsonObject region =
        new JsonObject().put("startLine", position.line()).put("startColumn", position.column());
    JsonObject artifact = new JsonObject().put("uri", uri(position.file()));
    return new JsonObject()
        .put(
            "physicalLocation",
            new JsonObject().put("artifactLocation", artifact).put("region", region));
  }

  /** A relative name stays relative, so that a service finds it in the checkout. */
  private static String uri(String file) {
    String path = file.replace(File.separatorChar, '/');
    return (path.startsWith("/") ? "file://" : "") + Bytes.percentEncode(path);
  }
}
