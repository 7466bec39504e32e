package io.github.aamatch.analyze.compat;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the variables that compilers before 5.0 lack, fill otherwise or put in otherwise. */
final class VariableDifferences {
  static final Pattern REFERENCE = Pattern.compile("(?<!\\\\)@\\{([A-Za-z]\\w*)}");
  private static final Set<String> AUTOMATIC_SINCE_5_0 = Set.of("exec_path", "attach_path");

  /** What a list of values cannot hold: '!', a comma that ends a word, or an open quote. */
  private static final Pattern NO_VALUES =
      Pattern.compile("(?<!\\\\)(!|,(?=[\\s,\"!]|$)|\")|\\\\$");

  private static final String COMMENT =
      "compilers before 4.1 take the words of a comment after an assignment for values";

  private final Outline outline;
  private final List<CompatFinding> found = new ArrayList<>();

  /** The variables that each one's values refer to. */
  private final Map<String, Set<String>> references = new HashMap<>();

  /** For each variable that a rule names, it and all that it refers to, however indirectly. */
  private final Map<String, Set<String>> reached = new HashMap<>();

  private VariableDifferences(Outline outline) {
    this.outline = outline;
  }

  static List<CompatFinding> find(Outline outline, List<Profile> profiles) {
    VariableDifferences search = new VariableDifferences(outline);
    List<RuleTokens> assignments = outline.rules.stream().filter(RuleTokens::isAssignment).toList();
    assignments.forEach(search::define);
    profiles.forEach(search::check);
    assignments.forEach(search::checkComment);
    return search.found;
  }

  private void define(RuleTokens assignment) {
    if (RuleTokens.variableName(assignment.first()).equals("profile_name")) {
      found.add(
          assignment
              .site()
              .refused(
                  ParserRelease.V5_0.older(),
                  "compilers before 5.0 refuse an assignment to profile_name, which each profile sets itself; remove it"));
    }
    Set<String> names =
        references.computeIfAbsent(
            RuleTokens.variableName(assignment.first()), name -> new LinkedHashSet<>());
    for (Token value : assignment.tokens().subList(2, assignment.tokens().size())) {
      REFERENCE.matcher(value.text()).results().forEach(match -> names.add(match.group(1)));
    }
  }

  private Set<String> reachedFrom(String variable) {
    return reached.computeIfAbsent(
        variable,
        start -> {
          Set<String> all = new LinkedHashSet<>();
          Deque<String> waiting = new ArrayDeque<>(List.of(start));
          while (!waiting.isEmpty()) {
            String name = waiting.pop();
            if (all.add(name)) {
              waiting.addAll(references.getOrDefault(name, Set.of()));
            }
          }
          return all;
        });
  }

  private void check(Profile profile) {
    profile.origin().ifPresent(origin -> checkNames(profile, origin, false));
    for (Statement statement : profile.statements()) {
      Origin origin = statement.origin().orElse(null);
      if (origin != null && !origin.variables().isEmpty()) {
        checkNames(profile, origin, true);
        if (statement.rule() instanceof FileRule file) {
          checkSlashes(file, origin);
        }
      }
    }
  }

  private void checkNames(Profile profile, Origin origin, boolean inBody) {
    for (String variable : origin.variables().keySet()) {
      for (String name : reachedFrom(variable)) {
        boolean automatic = AUTOMATIC_SINCE_5_0.contains(name);
        boolean defined = references.containsKey(name) || name.equals("profile_name");
        if (defined && !(automatic && inBody && hides(profile, name))) {
          continue;
        }
        Site site = Site.of(Optional.of(origin));
        if (defined) {
          found.add(
              site.differs(
                  ParserRelease.V5_0.older(),
                  "@{"
                      + name
                      + "} is the profile's attachment for 5.0, and the assigned value for older compilers; give the variable another name"));
        } else if (automatic) {
          found.add(
              site.needs(ParserRelease.V5_0, "@{" + name + "}")
                  .spelled(name.equals(variable) ? withValue(site.text(), name, origin) : null));
        } else {
          found.add(
              site.refused(
                  ParserRelease.V5_0.older(),
                  "compilers before 5.0 refuse a variable with a value that uses the undefined @{"
                      + name
                      + "}"));
        }
      }
    }
  }

  /** Tells whether a profile gives an automatic variable another value than the text assigns. */
  private boolean hides(Profile profile, String name) {
    String reference = "@{" + name + "}";
    boolean attaches = profile.attachment().isPresent() || profile.name().startsWith("/");
    String programs = profile.attachment().map(NamePattern::glob).orElse(profile.name());
    return attaches
        && outline.find(profile.origin()).stream()
            .flatMap(head -> head.tokens().stream())
            .noneMatch(token -> token.text().equals(reference))
        && outline.rules.stream()
            .filter(
                rule -> rule.isAssignment() && RuleTokens.variableName(rule.first()).equals(name))
            .anyMatch(rule -> rule.tokens().size() != 3 || !rule.last().text().equals(programs));
  }

  private static @Nullable String withValue(String rule, String name, Origin origin) {
    String value = origin.variables().getOrDefault(name, List.of("")).get(0);
    return isPlainPath(value) ? rule.replace("@{" + name + "}", value) : null;
  }

  private static boolean isPlainPath(String glob) {
    return glob.matches("/[^\\s\"!]*");
  }

  /**
   * Two slashes in a row count as one except at the start, where the generations trim differently.
   */
  private void checkSlashes(FileRule file, Origin origin) {
    if (!origin.text().contains("/@{")
        && origin.variables().values().stream()
            .noneMatch(values -> values.size() == 1 && values.get(0).matches("/+"))) {
      return;
    }
    RuleTokens rule = outline.find(Optional.of(origin)).orElse(null);
    Token path =
        rule == null
            ? null
            : rule.tokens().stream()
                .filter(
                    token ->
                        token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.LIST_VARIABLE)
                .findFirst()
                .orElse(null);
    if (rule == null || path == null) {
      return;
    }
    String newer = Escapes.collapseSlashes(file.path().glob());
    String older = Escapes.collapseSlashes(expandedBefore5(path.text(), origin.variables()));
    if (!leadingSlashes(newer).equals(leadingSlashes(older))) {
      boolean newerMatches = leadingSlashes(newer).equals("/") && isPlainPath(newer);
      String matching =
          newerMatches
              ? newer
              : leadingSlashes(older).equals("/") && isPlainPath(older) ? older : null;
      found.add(
          rule.site(path)
              .differs(
                  ParserRelease.V5_0.older(),
                  "the variable leaves '//' at the start of the path, so that it matches nothing, "
                      + (newerMatches
                          ? "for compilers before 5.0"
                          : "for 5.0 but not for older compilers"))
              .spelled(matching == null ? null : rule.edited(Map.of(path, matching))));
    }
  }

  /**
   * Returns the slashes at the start, with "{/" if any alternative right after them starts with
   * one.
   */
  private static String leadingSlashes(String glob) {
    int end = 0;
    while (glob.startsWith("/", end)) {
      end++;
    }
    int close = glob.startsWith("{", end) ? glob.indexOf('}', end) : -1;
    boolean again =
        end > 0
            && close > 0
            && (glob.startsWith("{/", end) || glob.substring(end, close).contains(",/"));
    return glob.substring(0, end) + (again ? "{/" : "");
  }

  /** As {@code expand_by_alternations}: slashes at a seam are trimmed only among several values. */
  private static String expandedBefore5(String path, Map<String, List<String>> variables) {
    StringBuilder text = new StringBuilder();
    Matcher reference = REFERENCE.matcher(path);
    int copied = 0;
    while (reference.find()) {
      text.append(path, copied, reference.start());
      copied = reference.end();
      List<String> values = variables.getOrDefault(reference.group(1), List.of(reference.group()));
      if (values.size() == 1) {
        text.append(values.get(0));
        continue;
      }
      boolean afterSlash = text.toString().endsWith("/");
      boolean beforeSlash = path.startsWith("/", copied);
      StringJoiner alternatives = new StringJoiner(",", "{", "}");
      for (String value : values) {
        String rest = afterSlash ? value.replaceFirst("^/+", "") : value;
        alternatives.add(beforeSlash ? rest.replaceFirst("(?<!/)/+$", "") : rest);
      }
      text.append(alternatives);
    }
    return text.append(path, copied, path.length()).toString();
  }

  private void checkComment(RuleTokens assignment) {
    String comment = RuleTokens.restOfLine(assignment.last()).strip();
    if (!comment.startsWith("#")) {
      return;
    }
    String name = RuleTokens.variableName(assignment.first());
    boolean used = reached.values().stream().anyMatch(names -> names.contains(name));
    String unquoted = comment.replaceAll("\"[^\"]*\"", " ");
    boolean refused =
        assignment.first().kind() == Token.Kind.BOOLEAN_VARIABLE
            || NO_VALUES.matcher(unquoted).find()
            || (used && !isUsableValue(comment));
    Site site =
        new Site(assignment.positionOf(assignment.first()), assignment.text() + " " + comment);
    if (refused || used) {
      CompatFinding finding =
          refused
              ? site.refused(ParserRelease.V4_1.older(), COMMENT + ", and refuse these")
              : site.differs(ParserRelease.V4_1.older(), COMMENT);
      found.add(finding.spelled(comment + "\n" + assignment.text()));
    }
  }

  private boolean isUsableValue(String comment) {
    if (REFERENCE
        .matcher(comment)
        .results()
        .anyMatch(match -> !references.containsKey(match.group(1)))) {
      return false;
    }
    try {
      Globs.parse("{" + comment.replaceAll("\\s+", ",") + "}", Limits.defaults());
      return true;
    } catch (GlobSyntaxException e) {
      return false;
    }
  }
}
