package io.github.aamatch.rules;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.OriginAccess;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a statement or a profile was written, and what went into it. */
public final class Origin {
  static {
    OriginAccess.DIRECTIVES.define(origin -> origin.directives);
    OriginAccess.WITH_DIRECTIVES.define(origin -> origin::withDirectives);
  }

  private final SourcePosition position;
  private final String text;
  private final Map<String, List<String>> variables;
  private final @Nullable Alias alias;
  private final List<String> directives;

  private Origin(
      SourcePosition position,
      String text,
      Map<String, List<String>> variables,
      @Nullable Alias alias,
      List<String> directives) {
    this.directives = directives;
    this.position = Objects.requireNonNull(position);
    this.text = Objects.requireNonNull(text);
    this.variables = variables;
    this.alias = alias;
  }

  /** Returns the origin of {@code text}, which starts at {@code position}. */
  public static Origin of(SourcePosition position, String text) {
    return new Origin(position, text, Map.of(), null, List.of());
  }

  /** Returns a copy that names the variables used, in the map's order, with their values. */
  public Origin withVariables(Map<String, List<String>> variables) {
    Map<String, List<String>> copy =
        variables instanceof FrozenVariables ? variables : new FrozenVariables(variables);
    return new Origin(position, text, copy, alias, directives);
  }

  /** A copy that nobody can change, which the origins of an included rule can therefore share. */
  private static final class FrozenVariables extends AbstractMap<String, List<String>> {
    private final Map<String, List<String>> copy = new LinkedHashMap<>();

    FrozenVariables(Map<String, List<String>> variables) {
      variables.forEach((name, values) -> copy.put(name, List.copyOf(values)));
    }

    @Override
    public Set<Map.Entry<String, List<String>>> entrySet() {
      return Collections.unmodifiableMap(copy).entrySet();
    }
  }

  Origin withAlias(Alias alias) {
    return new Origin(position, text, variables, Objects.requireNonNull(alias), directives);
  }

  private Origin withDirectives(List<String> directives) {
    return new Origin(position, text, variables, alias, List.copyOf(directives));
  }

  /** Returns the position of the first character, with its include chain. */
  public SourcePosition position() {
    return position;
  }

  /** Returns the statement, or the head of the profile, as it was written. It may span lines. */
  public String text() {
    return text;
  }

  /**
   * Returns the variables that the text names, in order of first use: each name, without its
   * punctuation, with its fully expanded values.
   */
  public Map<String, List<String>> variables() {
    return variables;
  }

  /** Returns the alias that made this statement from the text, if any. */
  public Optional<Alias> alias() {
    return Optional.ofNullable(alias);
  }

  @Override
  public String toString() {
    return position + ": " + text;
  }
}
