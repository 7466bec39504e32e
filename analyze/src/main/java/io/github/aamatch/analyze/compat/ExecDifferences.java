package io.github.aamatch.analyze.compat;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.pack.glob.ParsedGlob;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the overlaps of exec rules that compilers settle differently. Each asks, for the set of
 * rules that match some path, what {@code accept_perms} makes of it in each generation.
 *
 * <p>An automaton that tells all rules apart is far larger than the compiler's. So rules of one
 * sort first share a label, and only the sorts that turn out to be at fault are told apart.
 */
final class ExecDifferences {
  /** A rule with an exec mode or with {@code m}. */
  private record ExecEntry(
      Statement statement, FileRule rule, ParsedGlob glob, int priority, String transition) {
    boolean denies() {
      return statement.effect() == Statement.Effect.DENY;
    }

    boolean prompts() {
      return statement.effect() == Statement.Effect.PROMPT;
    }

    boolean maps() {
      return rule.permissions().contains(FilePermission.MMAP);
    }

    boolean executes() {
      return rule.exec().isPresent();
    }

    boolean grantsExec() {
      return executes() && !denies();
    }

    boolean inherits() {
      return grantsExec() && ExecDifferences.inherits(rule.exec().orElseThrow());
    }

    boolean holdsFor(FileRule.Ownership half) {
      return rule.ownership() == FileRule.Ownership.ANY || rule.ownership() == half;
    }

    /** For 3.0 a character class is a wildcard. */
    boolean isExact(ParserRelease release) {
      return glob.exact()
          && (release.compareTo(ParserRelease.V4_0) >= 0
              || !rule.path().glob().replaceAll("\\\\.", "").contains("["));
    }

    /** Returns all that decides what comes of an overlap with this rule. */
    List<Object> sort() {
      return List.of(
          statement.effect(),
          statement.priority(),
          priority,
          transition,
          maps(),
          rule.ownership(),
          isExact(ParserRelease.V3_0_8),
          glob.exact());
    }

    /** Orders rules as 5.0 does: by priority, then deny, exact, allow and prompt. */
    int rank() {
      return 4 * priority + (denies() ? 3 : prompts() ? 0 : glob.exact() ? 2 : 1);
    }
  }

  /** From 4.1, the exec permission of {@code all} yields to other rules. */
  private static final int PRIORITY_OF_ALL = -2;

  private static final Pattern SHORT_CLASS = Pattern.compile("\\[(?:\\p{Alnum}(?:-\\p{Alnum})?)+]");
  private static final int LABEL_BYTES = 64;

  private final Profile profile;
  private final Outline outline;
  private final Limits limits;
  private final List<ExecEntry> entries = new ArrayList<>();

  /** By the entry that is blamed and the sort of finding. */
  private final Map<List<Object>, CompatFinding> found = new LinkedHashMap<>();

  /** The sorts of rule in the overlaps that gave findings. */
  private final Set<List<Object>> sortsAtFault = new HashSet<>();

  private ExecDifferences(Profile profile, Outline outline, Limits limits) {
    this.profile = profile;
    this.outline = outline;
    this.limits = limits;
  }

  /**
   * Returns the findings among a profile's statements, to which aliases have been applied.
   *
   * @param withMappings whether the implied m that compilers before 5.0 keep is of interest
   */
  static List<CompatFinding> find(
      Profile profile,
      List<Statement> statements,
      Outline outline,
      Limits limits,
      boolean withMappings) {
    ExecDifferences search = new ExecDifferences(profile, outline, limits);
    try {
      search.add(statements, true);
      if (search.entries.stream().map(ExecEntry::transition).distinct().count() < 2) {
        return List.of();
      }
      if (!withMappings && !search.hasRivals()) {
        return List.of();
      }
      // Rules that grant m are many and costly, and matter only once an ix is known to be
      // overridden.
      boolean knowsMappings = search.examine(Set.of(), false) && withMappings;
      if (knowsMappings) {
        search.add(statements, false);
        search.examine(Set.of(), true);
      }
      if (!search.sortsAtFault.isEmpty()) {
        search.examine(Set.copyOf(search.sortsAtFault), knowsMappings);
      }
    } catch (GlobSyntaxException e) {
      // Compiling reports it, with its position.
      return List.of();
    }
    return List.copyOf(search.found.values());
  }

  /** Adds the rules that have an exec mode or deny m, or else the others that have m. */
  private void add(List<Statement> statements, boolean decisive) {
    for (Statement statement : statements) {
      boolean all = statement.rule() instanceof AllRule;
      Exec ofAll = statement.effect() == Statement.Effect.DENY ? Exec.any() : Exec.inherit();
      Rule rule =
          all ? FileRule.of(Glob.of("/{**,}"), ofAll, FilePermission.MMAP) : statement.rule();
      if (rule instanceof FileRule file
          && (file.exec().isPresent() || file.permissions().contains(FilePermission.MMAP))
          && decisive == (file.exec().isPresent() || statement.effect() == Statement.Effect.DENY)) {
        ParsedGlob glob = Globs.parse(Escapes.collapseSlashes(file.path().glob()), limits);
        String transition = file.exec().map(exec -> transition(exec, profile)).orElse("");
        entries.add(
            new ExecEntry(
                statement, file, glob, all ? PRIORITY_OF_ALL : statement.priority(), transition));
      }
    }
  }

  static boolean inherits(Exec exec) {
    return Messages.word(exec.mode()).endsWith("inherit");
  }

  /** Returns a text that is equal for the exec modes that compile alike. */
  private static String transition(Exec exec, Profile profile) {
    String mode = Messages.word(exec.mode());
    return exec.isUnsafe()
        + exec.target()
            .map(
                target ->
                    mode.replaceFirst("^(child|profile|unconfined)", "").replace("-or-", "")
                        + " "
                        + target(exec, profile))
            .orElse(mode);
  }

  /** Returns the name that a rule with a target adds to its profile's table of transitions. */
  static String target(Exec exec, Profile profile) {
    String target = exec.target().orElseThrow();
    return Messages.word(exec.mode()).startsWith("child") && !target.startsWith(":")
        ? profile.name() + "//" + target
        : target;
  }

  /**
   * Examines every overlap, and tells whether an inheriting rule is overridden in one.
   *
   * @param apart the sorts whose rules are told apart; the first rule stands for any other sort
   */
  private boolean examine(Set<List<Object>> apart, boolean knowsMappings) {
    found.clear();
    boolean overridden = false;
    for (BitSet overlap : overlaps(entries, apart)) {
      for (FileRule.Ownership half : List.of(FileRule.Ownership.OWNER, FileRule.Ownership.OTHER)) {
        List<ExecEntry> rules =
            overlap.stream().mapToObj(entries::get).filter(entry -> entry.holdsFor(half)).toList();
        ExecEntry winner =
            rules.stream()
                .filter(ExecEntry::executes)
                .max(Comparator.comparingInt(ExecEntry::rank))
                .orElse(null);
        if (winner != null && isSettled(rules, winner)) {
          checkConflicts(rules);
          checkDeniedMapping(rules);
          boolean maps = keepsImpliedMapping(rules, winner);
          overridden |= maps;
          if (maps && knowsMappings) {
            reportMapping(winner, rules);
          }
        }
      }
    }
    return overridden;
  }

  /** Tells whether two rules that grant exec clash for some compiler, whatever is denied. */
  private boolean hasRivals() {
    List<ExecEntry> granting = entries.stream().filter(ExecEntry::grantsExec).toList();
    for (BitSet overlap : overlaps(granting, Set.of())) {
      List<ExecEntry> rules = overlap.stream().mapToObj(granting::get).toList();
      if (!rivals(rules, ParserRelease.V3_0_8).isEmpty()
          || !rivals(rules, ParserRelease.V4_0).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** Returns, as indices, each set of entries that are the ones to match some path. */
  private List<BitSet> overlaps(List<ExecEntry> entries, Set<List<Object>> apart) {
    AtomicReference<AutomatonBuilder<BitSet, String>> self = new AtomicReference<>();
    AutomatonBuilder<BitSet, String> builder =
        new AutomatonBuilder<>(
            "the exec rules of profile " + Bytes.printable(profile.name()),
            limits,
            (a, b) -> {
              Objects.requireNonNull(self.get()).spend(LABEL_BYTES + entries.size() / Byte.SIZE);
              BitSet both = (BitSet) a.clone();
              both.or(b);
              return both;
            });
    self.set(builder);
    Map<List<Object>, Integer> firstOfSort = new HashMap<>();
    for (int i = 0; i < entries.size(); i++) {
      ExecEntry entry = entries.get(i);
      List<Object> sort = entry.sort();
      Integer first = firstOfSort.putIfAbsent(sort, i);
      BitSet label = new BitSet();
      label.set(first == null || apart.contains(sort) ? i : first);
      builder.add(entry.glob.pattern(), label, String.valueOf(site(entry).position()));
    }
    return builder.build(rules -> rules, new BitSet()).labels();
  }

  /** If not, every compiler refuses the rules, and compiling says so. */
  private static boolean isSettled(List<ExecEntry> rules, ExecEntry winner) {
    return rules.stream()
        .noneMatch(
            entry ->
                entry.executes()
                    && entry.rank() == winner.rank()
                    && !entry.transition.equals(winner.transition));
  }

  private void checkConflicts(List<ExecEntry> rules) {
    boolean onlyPrompts = rules.stream().noneMatch(entry -> entry.grantsExec() && !entry.prompts());
    List<ExecEntry> granting =
        rules.stream()
            .filter(entry -> entry.grantsExec() && entry.prompts() == onlyPrompts)
            .toList();
    int top = granting.stream().mapToInt(ExecEntry::priority).max().orElse(0);
    List<ExecEntry> highest = granting.stream().filter(entry -> entry.priority == top).toList();
    List<ExecEntry> pair = rivals(highest, ParserRelease.V5_0);
    if (!pair.isEmpty()) {
      report(
          granting,
          pair,
          SystemModel.EVERY,
          "apparmor_parser refuses two exec modes for one path even where a third rule overrides both; give both one mode",
          null);
      return;
    }
    if (granting.stream().anyMatch(entry -> entry.statement.priority() != 0)) {
      return;
    }
    pair = rivals(granting, ParserRelease.V4_0);
    if (!pair.isEmpty()) {
      report(
          granting,
          pair,
          ParserRelease.V4_0.only(),
          "for 4.0 the ix of 'all' conflicts with any other exec mode on a path with wildcards",
          null);
    }
    pair = rivals(highest, ParserRelease.V3_0_8);
    if (!pair.isEmpty()) {
      ExecEntry withClass = pair.get(0).glob.exact() ? pair.get(0) : pair.get(1);
      report(
          granting,
          List.of(withClass.equals(pair.get(0)) ? pair.get(1) : pair.get(0), withClass),
          ParserRelease.V4_0.older(),
          "for 3.0 a character class is a wildcard, so this rule does not override the other's exec mode but conflicts with it",
          withoutClasses(withClass));
    }
  }

  /** Returns two rules that are both exact or both not, and have different modes; or none. */
  private static List<ExecEntry> rivals(List<ExecEntry> rules, ParserRelease release) {
    Map<Boolean, ExecEntry> first = new HashMap<>();
    for (ExecEntry entry : rules) {
      ExecEntry earlier = first.putIfAbsent(entry.isExact(release), entry);
      if (earlier != null && !earlier.transition.equals(entry.transition)) {
        return List.of(earlier, entry);
      }
    }
    return List.of();
  }

  private void report(
      List<ExecEntry> overlap,
      List<ExecEntry> pair,
      Predicate<SystemModel> affects,
      String message,
      @Nullable String spelling) {
    overlap.forEach(entry -> sortsAtFault.add(entry.sort()));
    Site blamed = site(pair.get(1));
    Site other = site(pair.get(0));
    String whole = message + " (the other is '" + other.text() + "' at " + other.position() + ")";
    found.putIfAbsent(List.of(blamed, message), blamed.refused(affects, whole).spelled(spelling));
  }

  /** Spells short classes of letters and digits as alternatives. */
  private @Nullable String withoutClasses(ExecEntry entry) {
    RuleTokens rule = outline.find(entry.statement.origin()).orElse(null);
    if (rule == null
        || entry.statement.origin().orElseThrow().variables().values().stream()
            .flatMap(List::stream)
            .anyMatch(value -> value.contains("["))) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    Matcher classes = SHORT_CLASS.matcher(rule.text());
    while (classes.find()) {
      List<String> members =
          IntStream.range('0', 'z' + 1)
              .mapToObj(Character::toString)
              .filter(member -> member.matches(classes.group()))
              .toList();
      classes.appendReplacement(
          text,
          Matcher.quoteReplacement(
              members.size() == 1 ? members.get(0) : "{" + String.join(",", members) + "}"));
    }
    String spelled = classes.appendTail(text).toString();
    return spelled.contains("[") ? null : spelled;
  }

  /** Before 5.0, the m that an inheriting mode implies stays when that mode is overridden. */
  private static boolean keepsImpliedMapping(List<ExecEntry> rules, ExecEntry winner) {
    return !winner.inherits()
        && rules.stream().anyMatch(entry -> entry.inherits() && entry.priority == winner.priority)
        && rules.stream().noneMatch(entry -> entry.maps());
  }

  /** 4.1.0 adds the implied m as it meets each rule, so it can undo a denial that it met before. */
  private void checkDeniedMapping(List<ExecEntry> rules) {
    String message =
        "4.1.0 may still grant the m that an ix rule implies, depending on the order in which it meets the rules";
    for (ExecEntry denial : rules) {
      if (denial.denies()
          && denial.maps()
          && rules.stream()
              .anyMatch(entry -> entry.inherits() && entry.priority == denial.priority)) {
        sortsAtFault.add(denial.sort());
        found.putIfAbsent(
            List.of(site(denial), message),
            site(denial).differs(ParserRelease.V4_1.only(), message));
      }
    }
  }

  private void reportMapping(ExecEntry winner, List<ExecEntry> rules) {
    rules.stream()
        .filter(entry -> entry.rank() == winner.rank())
        .forEach(entry -> sortsAtFault.add(entry.sort()));
    String spelling = null;
    RuleTokens rule = outline.find(winner.statement.origin()).orElse(null);
    for (Token token : rule == null ? List.<Token>of() : rule.tokens()) {
      if (rule != null && token.kind() == Token.Kind.LETTERS) {
        spelling = rule.edited(Map.of(token, "m" + token.text()));
      }
    }
    String message = "this overrides an ix rule, whose implied m compilers before 5.0 still grant";
    found.putIfAbsent(
        List.of(site(winner), message),
        site(winner)
            .differs(ParserRelease.V5_0.older(), message)
            .advising(winner.denies() ? "narrow the ix rule" : "the spelling grants it everywhere")
            .spelled(winner.denies() ? null : spelling));
  }

  private static Site site(ExecEntry entry) {
    return Site.of(entry.statement.origin());
  }
}
