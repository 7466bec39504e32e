package io.github.aamatch.analyze.learn;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.learn.UnloggedGains.Counterexample;
import io.github.aamatch.analyze.learn.UnloggedGains.Fault;
import io.github.aamatch.analyze.sensitive.SensitiveEntry;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one profile is to gain. It only grows by {@code plan}, and only narrows by {@code
 * checkAndNarrow}.
 */
final class ProfileAdditions {
  private final ProfileName name;
  private final UnloggedGains gains;
  private final PathGeneralizer generalizer;
  private final AbstractionChooser chooser;

  /** In the order of their paths. */
  private final Map<String, LoggedAccess> accesses = new TreeMap<>();

  /** Those for which a rule has been tried. */
  private final Set<LoggedAccess> planned = new HashSet<>();

  private final List<LearnedRule> rules = new ArrayList<>();
  private final Set<String> triedAbstractions = new HashSet<>();
  private boolean choosesAbstractions = true;
  private Map<LearnedRule, String> concerns = Map.of();

  final List<Abstraction> abstractions = new ArrayList<>();

  /** The rules of the classes other than files. */
  final Set<Rule> others = new LinkedHashSet<>();

  ProfileAdditions(
      ProfileName name,
      UnloggedGains gains,
      PathGeneralizer generalizer,
      AbstractionChooser chooser) {
    this.name = name;
    this.gains = gains;
    this.generalizer = generalizer;
    this.chooser = chooser;
  }

  private LoadedProfile loaded(TextPolicy policy) {
    return requireNonNull(policy.decider().tree().find(name));
  }

  /** Asks this profile alone, whatever it was stacked with. */
  Answer decide(TextPolicy policy, Question question) {
    return policy.decider().decide(ResolvedLabel.of(loaded(policy)), question);
  }

  private boolean allows(TextPolicy policy, Question question) {
    Answer answer = decide(policy, question);
    return answer.refusal() == null && answer.error() == null;
  }

  private boolean allows(TextPolicy policy, LoggedAccess access) {
    return access.questions.stream().allMatch(question -> allows(policy, question));
  }

  /** Notes a request that needs a file rule, unless an old rule settles it. */
  void request(String path, int bits, boolean owner, Question question) {
    LoggedAccess wanted = new LoggedAccess(path, owner);
    wanted.add(question, bits);
    int needed = (bits & Access.EXEC) != 0 ? Access.EXEC : wanted.mask;
    // An exec that has a rule fails for another reason, and a second mode would conflict.
    int settled = gains.deniedBefore(path, owner) | (gains.allowedBefore(path, true) & Access.EXEC);
    if ((needed & settled) == 0) {
      // What comes after a rule has been tried for the path needs a rule of its own.
      String key = path + "\0" + owner;
      for (LoggedAccess tried;
          (tried = accesses.get(key)) != null && planned.contains(tried);
          key += "+") {
        // An exec is asked again in each round until it goes ahead, which some never do.
        if (needed == Access.EXEC && tried.questions.contains(question)) {
          return;
        }
      }
      accesses.computeIfAbsent(key, absent -> new LoggedAccess(path, owner)).add(question, bits);
    }
  }

  /** Tells whether only its owner should read a file. */
  boolean isPrivate(String path) {
    return gains.entryFor(path, Access.READ, false) != null;
  }

  private List<LoggedAccess> unplanned(TextPolicy policy, Predicate<LoggedAccess> which) {
    return accesses.values().stream()
        .filter(
            access -> which.test(access) && !planned.contains(access) && !allows(policy, access))
        .toList();
  }

  /** Adds rules for the programs that are run, and tells whether there were any. */
  boolean planExecs(TextPolicy policy, OtherProfiles profiles) {
    List<LoggedAccess> execs = unplanned(policy, access -> (access.mask & Access.EXEC) != 0);
    List<LoggedAccess> inherited = new ArrayList<>();
    for (LoggedAccess exec : execs) {
      Exec mode = profiles.transition(name, exec.path, policy);
      if (mode == null) {
        inherited.add(exec);
      } else {
        LearnedRule inherit = LearnedRule.exact(exec);
        FileRule rule =
            FileRule.of(inherit.rule.path(), mode).withOwnership(inherit.rule.ownership());
        rules.add(new LearnedRule(rule, "it has a profile", List.of(exec), List.of(inherit)));
      }
    }
    planned.addAll(execs);
    add(inherited);
    return !execs.isEmpty();
  }

  /**
   * Adds an abstraction, or else rules for writing and mapping, or else for reading, so that each
   * step need only cover what those before it have left. Tells whether anything was added.
   */
  boolean planFiles(TextPolicy policy, Predicate<Rule> wanted) {
    List<LoggedAccess> missing = unplanned(policy, access -> true);
    if (choosesAbstractions) {
      Set<Statement> present = new HashSet<>(statements(policy));
      // What is sensitive is to be seen, so it is not left to an abstraction.
      List<LoggedAccess> plain =
          missing.stream().filter(access -> entryFor(access) == null).toList();
      Abstraction best = chooser.best(plain, present, triedAbstractions, wanted);
      choosesAbstractions = best != null;
      if (best != null) {
        triedAbstractions.add(best.name);
        return abstractions.add(best);
      }
    }
    List<LoggedAccess> first =
        missing.stream()
            .filter(access -> (access.mask & ~(Access.READ | Access.LOCK)) != 0)
            .toList();
    add(first.isEmpty() ? missing : first);
    return !missing.isEmpty();
  }

  private void add(List<LoggedAccess> missing) {
    planned.addAll(missing);
    List<LoggedAccess> plain = new ArrayList<>();
    for (LoggedAccess access : missing) {
      if (entryFor(access) == null) {
        plain.add(access);
      } else {
        rules.add(LearnedRule.exact(access));
      }
    }
    rules.addAll(generalizer.rulesFor(plain));
  }

  /** Adds a rule for a hard link whose name has permissions that its target lacks. */
  void addLink(FileRule rule, Question.Link link) {
    LoggedAccess access = new LoggedAccess(link.link().path(), link.owner());
    access.add(link, Access.LINK);
    rules.add(new LearnedRule(rule, "", List.of(access), List.of()));
  }

  private @Nullable SensitiveEntry entryFor(LoggedAccess access) {
    return gains.entryFor(access.path, access.mask, access.owner);
  }

  private List<Statement> statements(TextPolicy policy) {
    return OtherProfiles.statements(name, policy);
  }

  /** Narrows whatever may keep the text from compiling, and tells whether there was any. */
  boolean narrowToCompile() {
    return narrow(rule -> rule.rule.exec().isPresent() && !rule.isExact())
        || (!abstractions.isEmpty()
            && abstractions.remove(abstractions.get(abstractions.size() - 1)))
        || narrow(rule -> rule.glob().contains("@{"))
        || narrow(rule -> rule.rule.exec().isPresent());
  }

  /** Narrows every glob, as when together they pass a limit, and tells whether there was any. */
  boolean narrowGlobs() {
    return narrow(rule -> !rule.isExact());
  }

  private boolean narrow(Predicate<LearnedRule> which) {
    List<LearnedRule> wide = rules.stream().filter(which).toList();
    rules.removeAll(new HashSet<>(wide));
    wide.forEach(rule -> rules.addAll(rule.narrower));
    return !wide.isEmpty();
  }

  /**
   * Checks the policy that has these additions, narrows those at fault, and tells whether the text
   * has changed. If it has not, they are proved.
   */
  boolean checkAndNarrow(TextPolicy policy) {
    // Whether a link is allowed depends on other rules too, so it is no reason to narrow this one.
    Predicate<Question> fails = q -> !(q.plain() instanceof Question.Link) && !allows(policy, q);
    if (narrow(
        rule -> rule.accesses.stream().anyMatch(a -> a.questions.stream().anyMatch(fails)))) {
      return true;
    }
    Map<String, Integer> logged = new HashMap<>();
    accesses.values().forEach(access -> logged.merge(access.path, access.mask, (a, b) -> a | b));
    Set<LoggedAccess> permitted = new LinkedHashSet<>();
    rules.stream().filter(LearnedRule::isExact).forEach(rule -> permitted.addAll(rule.accesses));
    for (LoggedAccess access : accesses.values()) {
      if (LoggedAccess.isWritableCode(logged.getOrDefault(access.path, 0))) {
        permitted.add(access);
      }
    }
    List<Counterexample> faults = gains.find(loaded(policy).rules(), permitted);
    if (!faults.isEmpty()) {
      narrowFaults(faults, statements(policy));
      return true;
    }
    Map<LearnedRule, String> found = new HashMap<>();
    for (LearnedRule rule : rules) {
      String concern = rule.isExact() ? concern(rule, logged) : null;
      if (concern != null) {
        found.put(rule, concern);
      }
    }
    boolean changed = !found.equals(concerns);
    concerns = found;
    return changed;
  }

  private @Nullable String concern(LearnedRule rule, Map<String, Integer> logged) {
    LoggedAccess access = rule.accesses.get(0);
    SensitiveEntry entry = gains.entryFor(access.path, rule.mask(), access.owner);
    int all = gains.allowedBefore(access.path, true) | logged.getOrDefault(access.path, 0);
    if (rule.rule.linkTarget().isPresent()) {
      return "the target gets the permissions of the link's name";
    } else if (entry != null) {
      return entry.kind() + ": " + entry.reason();
    }
    boolean takesPart = (rule.mask() & (LoggedAccess.WRITES | LoggedAccess.RUNS)) != 0;
    return takesPart && LoggedAccess.isWritableCode(all) ? "both writable and executable" : null;
  }

  /** Narrows something for each fault: a glob if one matches, else an abstraction, else a name. */
  private void narrowFaults(List<Counterexample> faults, List<Statement> statements) {
    Map<String, LearnedRule> byText = new HashMap<>();
    rules.forEach(rule -> byText.put(rule.text, rule));
    Map<FileRule, LearnedRule> expanded = new LinkedHashMap<>();
    for (Statement statement : statements) {
      LearnedRule rule = statement.origin().map(at -> byText.get(at.text())).orElse(null);
      if (rule != null) {
        expanded.put((FileRule) statement.rule(), rule);
      }
    }
    Set<LearnedRule> atFault = new HashSet<>();
    Set<Statement> narrowed = new HashSet<>();
    for (Counterexample fault : faults) {
      List<LearnedRule> matching = new ArrayList<>();
      expanded.forEach(
          (written, rule) -> {
            if (!rule.isExact() && isAt(fault, written)) {
              matching.add(rule);
            }
          });
      // One program's name is cheaper to give up than a folder's glob.
      if (matching.stream().anyMatch(rule -> (rule.mask() & LoggedAccess.RUNS) != 0)) {
        matching.removeIf(rule -> (rule.mask() & LoggedAccess.RUNS) == 0);
      }
      atFault.addAll(matching);
      if (matching.isEmpty()) {
        narrowAbstraction(fault, narrowed);
      }
    }
    if (atFault.isEmpty() && narrowed.isEmpty()) {
      expanded.forEach(
          (written, rule) -> {
            if (faults.stream().anyMatch(fault -> isAt(fault, written))) {
              atFault.add(rule);
            }
          });
    }
    if (!narrow(atFault::contains) && narrowed.isEmpty()) {
      throw new PolicyException(
          Bytes.printable(name + ": cannot prove new rules safe at " + faults.get(0).path()));
    }
  }

  private boolean isAt(Counterexample fault, FileRule rule) {
    int mask = LoggedAccess.maskOf(rule) | (rule.exec().isPresent() ? Access.MMAP_EXEC : 0);
    return (fault.fault() == Fault.LOSES || (mask & fault.bits()) != 0)
        && chooser.matches(rule, fault.path());
  }

  /**
   * Takes the dangerous permissions back from an abstraction's rule, or else drops it whole. One
   * step may cure many faults, so each rule is narrowed once in a round.
   */
  private void narrowAbstraction(Counterexample fault, Set<Statement> narrowed) {
    for (Abstraction abstraction : List.copyOf(abstractions)) {
      for (Statement statement : abstraction.statements) {
        if (statement.rule() instanceof FileRule rule && isAt(fault, rule)) {
          int mask = LoggedAccess.maskOf(rule);
          boolean runs = fault.fault() == Fault.WRITABLE_CODE && (mask & LoggedAccess.RUNS) != 0;
          int bits = runs ? LoggedAccess.RUNS : fault.bits();
          if (narrowed.add(statement)
              && (fault.fault() == Fault.LOSES
                  || isLogged(rule, bits)
                  || !abstraction.deny(statement, bits))) {
            abstractions.remove(abstraction);
          }
          return;
        }
      }
    }
  }

  private boolean isLogged(FileRule rule, int bits) {
    return accesses.values().stream()
        .anyMatch(access -> (access.mask & bits) != 0 && chooser.matches(rule, access.path));
  }

  /** Returns the rules that deserve a second look, each with the reason as a comment. */
  List<String> forReview() {
    List<String> lines = new ArrayList<>();
    for (Rule rule : ClassRules.join(others)) {
      if (ClassRules.concern(rule) != null) {
        lines.add(line(PolicyPrinter.print(Statement.allow(rule)), ClassRules.concern(rule)));
      }
    }
    lines.sort(null);
    lines.addAll(fileLines(concerns::containsKey));
    return lines;
  }

  /** Returns the text to add, in groups with an empty line between them. */
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    group(lines, abstractions.stream().flatMap(one -> one.lines().stream()).toList());
    group(
        lines,
        ClassRules.join(others).stream()
            .filter(rule -> ClassRules.concern(rule) == null)
            .map(rule -> PolicyPrinter.print(Statement.allow(rule)))
            .sorted()
            .toList());
    for (int kind = 0; kind < 3; kind++) {
      int wanted = kind;
      group(lines, fileLines(rule -> !concerns.containsKey(rule) && kindOf(rule) == wanted));
    }
    List<String> review = forReview();
    if (!review.isEmpty()) {
      review.add(0, "# REVIEW: the log asks for these, but they are sensitive.");
    }
    group(lines, review);
    return lines;
  }

  /** Programs come first, then anyone's files, then the user's own. */
  private static int kindOf(LearnedRule rule) {
    return rule.rule.exec().isPresent() ? 0 : rule.accesses.get(0).owner ? 2 : 1;
  }

  private List<String> fileLines(Predicate<LearnedRule> which) {
    return rules.stream()
        .filter(which)
        .sorted(Comparator.comparing(rule -> rule.accesses.get(0).path))
        .map(rule -> line(rule.text, concerns.getOrDefault(rule, rule.note)))
        .distinct()
        .toList();
  }

  private static String line(String rule, @Nullable String note) {
    return note == null || note.isEmpty() ? rule : rule + "  # " + Bytes.printable(note);
  }

  private static void group(List<String> lines, List<String> group) {
    if (!lines.isEmpty() && !group.isEmpty()) {
      lines.add("");
    }
    lines.addAll(group);
  }
}
