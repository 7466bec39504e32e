package io.github.aamatch.cli.compile;

import io.github.aamatch.cli.command.Errors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Option;

/** Which of compile's warnings are shown, and which are errors. */
final class WarningOptions {
  static final String CONFIG = "config";
  static final String CACHE = "cache";
  static final String UNEXPECTED = "unexpected";

  private static final String DOWNGRADED = "rule-downgraded";
  private static final List<String> SHOWN_BY_DEFAULT =
      List.of("rule-not-enforced", DOWNGRADED, UNEXPECTED, "override", CONFIG, CACHE);

  /** What {@code --warn=dev} adds. Scripts may name any of these, though most never occur here. */
  private static final List<String> DEVELOPMENT =
      List.of(
          "rule-not-enforced",
          DOWNGRADED,
          "abi",
          "deprecated",
          "dangerous",
          UNEXPECTED,
          "format",
          "missing",
          "override",
          "pound-include");

  private static final List<String> OTHERS = List.of(CONFIG, CACHE, "debug-cache", "jobs");

  /** Not part of {@code all}, under which {@code --Werror} passes what apparmor_parser does. */
  private static final String UNMATCHABLE = "rule-unmatchable";

  /** What was switched on or off by name. */
  private final Map<String, Boolean> shown = new HashMap<>();

  private final Map<String, Boolean> fatal = new HashMap<>();
  private boolean allFatal;
  private boolean quiet;
  private boolean verbose;

  @Option(
      names = {"-q", "--quiet"},
      description = "Show no warnings and no progress.")
  void setQuiet(boolean on) {
    quiet = on;
    verbose &= !on;
  }

  @Option(
      names = {"-v", "--verbose"},
      description = "Name each profile as it is compiled.")
  void setVerbose(boolean on) {
    verbose = on;
    quiet &= !on;
  }

  @Option(
      names = "--warn",
      paramLabel = "[no-]KIND",
      description =
          "Show or hide warnings: rule-not-enforced, rule-downgraded, deprecated, override,"
              + " rule-unmatchable, unexpected, config, cache or all.")
  void warn(String kind) {
    choose("--warn", kind, shown);
  }

  @Option(
      names = "--Werror",
      paramLabel = "[no-]KIND",
      arity = "0..1",
      preprocessor = AttachedValue.class,
      description = "Make warnings, or with =KIND one kind of them, errors.")
  void makeFatal(String kind) {
    if (kind.equals(AttachedValue.ABSENT)) {
      allFatal = true;
    } else {
      choose("--Werror", kind, fatal);
    }
  }

  private static void choose(String option, String word, Map<String, Boolean> choices) {
    boolean on = !word.startsWith("no-");
    String name = on ? word : word.substring("no-".length());
    Set<String> kinds = new TreeSet<>(DEVELOPMENT);
    if (!name.equals("dev")) {
      kinds.addAll(OTHERS);
    }
    if (!name.equals("dev") && !name.equals("all")) {
      kinds.add(UNMATCHABLE);
      if (!kinds.contains(name)) {
        throw Errors.badValue(
            option + ": there is no kind of warning " + name + "; there are all, dev, " + kinds);
      }
      kinds = Set.of(name);
    }
    for (String kind : kinds) {
      choices.put(kind, on);
    }
  }

  boolean isQuiet() {
    return quiet;
  }

  boolean isVerbose() {
    return verbose;
  }

  boolean shows(String kind) {
    return !quiet && shown.getOrDefault(kind, SHOWN_BY_DEFAULT.contains(kind));
  }

  /** As with apparmor_parser, a plain --Werror passes downgrades unless --warn asks for them. */
  boolean isFatal(String kind) {
    boolean byDefault = SHOWN_BY_DEFAULT.contains(kind) && !kind.equals(DOWNGRADED);
    return fatal.getOrDefault(kind, allFatal && shown.getOrDefault(kind, byDefault));
  }
}
