package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.lang.lexer.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The variables of one policy file, and their expansion into text. */
final class Variables {
  private static final class Variable {
    final String name;

    /** Null for a list variable. */
    final @Nullable Boolean truth;

    SortedSet<String> written = new TreeSet<>();

    /** The variable of a {@link SharedPreamble} that owns {@link #written}, until that changes. */
    @Nullable Variable original;

    /** Of such an original: what it came to in some file. */
    volatile @Nullable Expansion last;

    /**
     * The values with every variable replaced. As in apparmor_parser they are worked out once, so a
     * value that holds the profile's name keeps the name of the first profile that uses it.
     */
    List<String> expanded = List.of();

    boolean expanding;

    Variable(String name, @Nullable Boolean truth) {
      this.name = name;
      this.truth = truth;
    }
  }

  /** One reference to a variable, and the values that it had. */
  record Use(String name, Token at, List<String> values) {}

  /** A variable's values, given those of the variables within it, and what making them cost. */
  private record Expansion(List<String> values, List<Use> uses, ParseLimits.Cost cost) {}

  private static final String GROWTH = "the text with its variables expanded";

  private final Map<String, Variable> global = new HashMap<>(256);

  /** Those that the current profile defines by itself, which hide the others. */
  private final Map<String, Variable> automatic = new HashMap<>();

  /** Those of a {@link SharedPreamble}, which are copied into {@link #global} when first used. */
  private Map<String, Variable> inherited = Map.of();

  /** How much text {@link #expand} has made. */
  private long expandedText;

  private final ParseLimits budget;
  private final Problems problems;

  Variables(ParseLimits budget, Problems problems) {
    this.budget = budget;
    this.problems = problems;
  }

  boolean isEmpty() {
    return global.isEmpty() && inherited.isEmpty();
  }

  boolean hasExpanded() {
    return global.values().stream().anyMatch(variable -> !variable.expanded.isEmpty());
  }

  /** Takes on the variables of a preamble, which is left as it is. */
  void startFrom(Variables preamble) {
    inherited = preamble.global;
  }

  private @Nullable Variable global(@Nullable String name) {
    Variable variable = global.get(name);
    Variable shared = variable == null && name != null ? inherited.get(name) : null;
    if (shared != null) {
      variable = new Variable(shared.name, shared.truth);
      variable.written = shared.written;
      variable.original = shared;
      global.put(shared.name, variable);
    }
    return variable;
  }

  /** Returns the name in a reference of any form, or null if the text is no reference. */
  static @Nullable String nameIn(String text) {
    if (!text.startsWith("@") && !text.startsWith("$")) {
      return null;
    }
    boolean braces = text.startsWith("{", 1) && text.endsWith("}");
    String name = braces ? text.substring(2, text.length() - 1) : text.substring(1);
    return Escapes.nameLength(name, 0) == name.length() ? name : null;
  }

  void assign(Token target, Token operator, List<String> values) {
    if (!operator.is("+=")) {
      define(target, operator, null).written.addAll(values);
      return;
    }
    Variable variable = global(nameIn(target.text()));
    if (variable == null || variable.truth != null) {
      throw new SyntaxError(
          target, target.text() + " has no list to add to; define it with '=' before this line");
    }
    if (variable.original != null) {
      variable.written = new TreeSet<>(variable.written);
      variable.original = null;
    }
    variable.written.addAll(values);
  }

  void assign(Token target, Token operator, boolean truth) {
    if (operator.is("+=")) {
      throw new SyntaxError(
          operator, "a boolean variable cannot be added to; use '=', '?=' or ':='");
    }
    define(target, operator, truth);
  }

  /** Returns a new variable, which takes the name unless {@code ?=} finds it taken. */
  private Variable define(Token target, Token operator, @Nullable Boolean truth) {
    Variable variable = new Variable(Objects.requireNonNull(nameIn(target.text())), truth);
    if (operator.is(":=") || global(variable.name) == null) {
      global.put(variable.name, variable);
    } else if (operator.is("=")) {
      throw new SyntaxError(
          target,
          target.text() + " is already defined; use '+=' to add values or ':=' to replace them");
    }
    return variable;
  }

  void defineAutomatic(String name, String value) {
    Variable variable = new Variable(name, null);
    variable.written.add(value);
    automatic.put(name, variable);
  }

  void clearAutomatic() {
    automatic.clear();
  }

  boolean truth(Token reference) {
    Variable variable = global(nameIn(reference.text()));
    if (variable == null || variable.truth == null) {
      throw new SyntaxError(
          reference,
          reference.text()
              + " is not a boolean variable; set it to true or false before the first profile");
    }
    return variable.truth;
  }

  /** Returns whether the reference names a list variable; a boolean one never counts as defined. */
  boolean isDefined(Token reference, Place place) {
    Variable variable = global(nameIn(reference.text()));
    if (variable == null || variable.truth != null) {
      return false;
    }
    try {
      resolve(variable, reference, 1);
    } catch (SyntaxError fault) {
      problems.warn(place, reference, fault.reason());
    }
    return true;
  }

  /** Returns a list variable's expanded values in order. */
  List<String> values(String name, Token at) {
    return resolve(list(name, at, null), at, 1);
  }

  /**
   * Replaces each variable in {@code text} with its value, or with its values as alternatives.
   *
   * @param used receives the variables that were replaced
   */
  String expand(String text, Token at, Place place, List<Use> used) {
    StringBuilder done = new StringBuilder();
    String rest = text;
    for (Reference next = Reference.first(rest); next != null; next = Reference.first(rest)) {
      if (next.isAlternation()) {
        break;
      }
      Variable variable = list(next.name(at), at, null);
      List<String> values = usableValues(variable, at, place);
      used.add(new Use(variable.name, at, values));
      done.append(next.before());
      rest = alternatives(values, next);
      budget.spendText(rest.length(), GROWTH);
      expandedText += rest.length();
    }
    return done.append(rest).toString();
  }

  long expandedText() {
    return expandedText;
  }

  /**
   * Tells whether these variables have the values that they had in another profile, and if so
   * counts the text that was made of them. It meets the faults that {@link #expand} would, in that
   * order.
   */
  @SuppressWarnings("ReferenceEquality") // only a short cut
  boolean expandAlike(Use[] uses, long text, Place place) {
    for (Use use : uses) {
      Variable variable = list(use.name, use.at, null);
      if (variable.expanded != use.values) {
        if (!usableValues(variable, use.at, place).equals(use.values)) {
          return false;
        }
        variable.expanded = use.values; // The next comparison is then one of references.
      }
    }
    budget.spendText(text, GROWTH);
    return true;
  }

  /** If one value cannot be expanded, returns those before it, as apparmor_parser does. */
  private List<String> usableValues(Variable variable, Token at, Place place) {
    try {
      return resolve(variable, at, 1);
    } catch (SyntaxError fault) {
      if (variable.expanded.isEmpty()) {
        throw fault;
      }
      problems.warn(
          place,
          at,
          fault.reason() + "; until then @{" + variable.name + "} lacks some of its values");
      return variable.expanded;
    }
  }

  /** Returns a reference's values as braces, then the text after it, with no slash doubled. */
  private static String alternatives(List<String> values, Reference reference) {
    boolean trimStart =
        reference.before().endsWith("/")
            && slashesAtStart(reference.before()) < reference.before().length();
    boolean trimEnd = reference.after().startsWith("/");
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < values.size(); i++) {
      String value = values.get(i);
      int start = trimStart ? slashesAtStart(value) : 0;
      int end = value.length();
      while (trimEnd && end > start && value.charAt(end - 1) == '/') {
        end--;
      }
      text.append(i > 0 ? "," : values.size() > 1 ? "{" : "").append(value, start, end);
    }
    return text.append(values.size() > 1 ? "}" : "").append(reference.after()).toString();
  }

  private static int slashesAtStart(String text) {
    int count = 0;
    while (count < text.length() && text.charAt(count) == '/') {
      count++;
    }
    return count;
  }

  private Variable list(String name, Token at, @Nullable Variable user) {
    Variable variable = automatic.get(name);
    variable = variable != null ? variable : global(name);
    if (variable != null && variable.truth == null) {
      return variable;
    }
    String subject = "@{" + name + "}" + (user == null ? "" : ", which @{" + user.name + "} uses,");
    throw new SyntaxError(
        at,
        subject
            + (variable == null
                ? " is not defined; define it before the first profile, or include the tunables that do"
                : " is a boolean; only an 'if' can use it"));
  }

  /** Expands a variable's values: each reference in one multiplies it. */
  private List<String> resolve(Variable variable, Token at, int depth) {
    if (!variable.expanded.isEmpty()) {
      return variable.expanded;
    }
    if (variable.expanding) {
      throw new SyntaxError(
          at, "@{" + variable.name + "} is defined through itself; use '+=' to add to a variable");
    }
    budget.checkDepth(Limit.NESTING, depth, at, "variables within variables");
    variable.expanding = true;
    try {
      Variable original = variable.original;
      Expansion known = original == null ? null : original.last;
      Map<String, SyntaxError> faults = new HashMap<>(0);
      if (known != null && resolveAlike(known.uses, variable, at, depth, faults)) {
        budget.spend(known.cost, GROWTH);
        variable.expanded = known.values;
      } else {
        Expansion made = multiply(variable, at, depth, faults);
        if (original != null) {
          original.last = made;
        }
      }
    } finally {
      variable.expanding = false;
    }
    return variable.expanded;
  }

  /**
   * Tells whether the variables within one have the values that they had in another file.
   *
   * @param faults receives the fault of one that has none, which would not be thrown a second time
   */
  private boolean resolveAlike(
      List<Use> uses, Variable user, Token at, int depth, Map<String, SyntaxError> faults) {
    for (Use use : uses) {
      try {
        if (!resolve(list(use.name, at, user), at, depth + 1).equals(use.values)) {
          return false;
        }
      } catch (SyntaxError fault) {
        faults.put(use.name, fault);
        return false;
      }
    }
    return true;
  }

  /** Gives a variable its expanded values; after a fault, those that were finished before it. */
  private Expansion multiply(
      Variable variable, Token at, int depth, Map<String, SyntaxError> faults) {
    SortedSet<String> finished = new TreeSet<>();
    List<String> pending = new ArrayList<>(variable.written);
    Map<String, Use> uses = new LinkedHashMap<>();
    long text = 0;
    budget.spendTokens(pending.size(), GROWTH);
    try {
      for (int i = 0; i < pending.size(); i++) {
        String value = pending.get(i);
        budget.spendText(value.length(), GROWTH);
        text += value.length();
        Reference next = Reference.first(value);
        if (next == null) {
          finished.add(value);
          continue;
        }
        String name = next.name(at);
        if (faults.containsKey(name)) {
          throw faults.get(name);
        }
        Variable within = list(name, at, variable);
        List<String> values = resolve(within, at, depth + 1);
        uses.putIfAbsent(name, new Use(within.name, at, values));
        for (String inner : values) {
          budget.spendTokens(1, GROWTH);
          budget.spendText((long) value.length() + inner.length(), GROWTH);
          text += (long) value.length() + inner.length();
          pending.add(next.before() + inner + next.after());
        }
      }
    } finally {
      variable.expanded = List.copyOf(finished);
    }
    return new Expansion(
        variable.expanded, List.copyOf(uses.values()), new ParseLimits.Cost(text, pending.size()));
  }
}
