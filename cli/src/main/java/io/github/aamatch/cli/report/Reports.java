package io.github.aamatch.cli.report;

import io.github.aamatch.analyze.Reach;
import io.github.aamatch.analyze.explain.PathAccesses;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import java.util.ArrayList;
import java.util.List;

/** The JSON forms that several commands share. */
public final class Reports {
  private Reports() {}

  /** Returns aamatch's own version. */
  public static String version() {
    Module module = Reports.class.getModule();
    String version =
        module.isNamed()
            ? module.getDescriptor().rawVersion().orElse(null)
            : Reports.class.getPackage().getImplementationVersion();
    return version == null ? "(not built as a jar)" : version;
  }

  /** Returns a fault in text, such as a rule that does not compile. */
  public static JsonObject error(Diagnostic error) {
    return position(error.position())
        .put("message", error.message())
        .put(
            "includedFrom",
            error.position().includedFrom().stream().map(Reports::position).toList());
  }

  public static JsonObject position(SourcePosition position) {
    return new JsonObject()
        .put("file", position.file())
        .put("line", position.line())
        .put("column", position.column());
  }

  public static JsonObject decision(Task task, Request request, Decision decision) {
    return new JsonObject()
        .put("label", task.label())
        .put("request", request)
        .put("allowed", decision.isAllowed())
        .put("outcome", Messages.word(decision.outcome()))
        .put("errno", decision.errno())
        .put("profile", decision.profile())
        .put("missing", decision.missing())
        .put("reason", decision.reason())
        .put("name", decision.name())
        .put("labelAfter", decision.task().label())
        .put("scrubsEnvironment", decision.scrubsEnvironment())
        .put("rivals", decision.rivals())
        .put("enforced", decision.isEnforced())
        .put("missingCapabilities", decision.missingCapabilities())
        .put("prompts", decision.prompts())
        .put("notes", decision.notes())
        .put("log", decision.auditLines());
  }

  /** Returns a request that goes ahead, with the chain that leads to it. */
  public static JsonObject example(Reach.Example example) {
    List<JsonObject> steps = new ArrayList<>();
    for (Reach.Step step : example.steps()) {
      steps.add(
          new JsonObject()
              .put("kind", Messages.word(step.kind()))
              .put("label", step.label())
              .put("request", step.request())
              .put("labelAfter", step.labelAfter()));
    }
    return new JsonObject()
        .put("profile", example.profile())
        .put("request", example.request())
        .put("granted", example.isGranted())
        .put("note", example.note())
        .put("label", example.label())
        .put("steps", steps);
  }

  /** Returns the same for people: a line for each request, all but the first indented. */
  public static List<String> lines(Reach.Example example) {
    List<String> lines = new ArrayList<>();
    example.steps().forEach(step -> lines.add((lines.isEmpty() ? "" : "  then ") + step));
    String note = example.note().isEmpty() ? "" : " (" + example.note() + ")";
    lines.add(
        Bytes.printable(
            (lines.isEmpty() ? "" : "  then ")
                + example.label()
                + ": "
                + example.request()
                + note));
    return lines;
  }

  public static JsonObject accesses(PathAccesses accesses) {
    return new JsonObject()
        .put("label", accesses.task.label())
        .put("path", accesses.path)
        .put("owner", accesses.owner)
        .put("allowed", accesses.allowed)
        .put("complained", accesses.complained)
        .put("denied", accesses.denied)
        .put("missingCapabilities", accesses.alsoLacks);
  }
}
