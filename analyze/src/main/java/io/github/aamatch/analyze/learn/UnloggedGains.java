package io.github.aamatch.analyze.learn;

import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.FileForms;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.sensitive.SensitiveEntry;
import io.github.aamatch.analyze.sensitive.SensitiveKind;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Proves that learned rules gain nothing dangerous that was not logged. It searches the product of
 * a profile's old and new file automata, the logged paths, the old deny rules and the sensitive
 * paths, and so sees every path that there can be.
 */
final class UnloggedGains {

  private static final SensitiveKind[] KINDS = SensitiveKind.values();

  /** In the masks of the two small automata, the owner's bits are low and those of others high. */
  private static final int OTHERS = 32;

  /** What is wrong with the new rules. */
  enum Fault {
    /** They gain a sensitive access, override a deny rule, or change where an exec leads. */
    GAINS,
    /** They make a file both writable and executable. */
    WRITABLE_CODE,
    /** They take away what was allowed. */
    LOSES
  }

  /** A path that shows a fault, and the {@link Access} bits at fault. */
  record Counterexample(Fault fault, String path, int bits) {}

  private final CompiledProfile old;
  private final PermsAutomaton before;
  private final Automaton<Long> denied;
  private final SensitiveList sensitive;
  private final Limits limits;

  /** Takes the profile as it was, and its statements with aliases applied. */
  UnloggedGains(
      CompiledProfile old, List<Statement> statements, SensitiveList sensitive, Limits limits) {
    this.old = old;
    this.sensitive = sensitive;
    this.limits = limits;
    this.before = new ProfileAutomata(old, work()).files();
    AutomatonBuilder<Long, String> builder = builder("the deny rules");
    for (Statement statement : statements) {
      if (statement.effect() == Statement.Effect.DENY
          && statement.rule() instanceof FileRule rule
          && rule.linkTarget().isEmpty()) {
        long mask = LoggedAccess.maskOf(rule);
        long forOwner = rule.ownership() == FileRule.Ownership.OTHER ? 0 : mask;
        long forOthers = rule.ownership() == FileRule.Ownership.OWNER ? 0 : mask;
        builder.add(
            pattern(rule.path().glob(), limits),
            forOwner | forOthers << OTHERS,
            rule.path().glob());
      }
    }
    this.denied = builder.build(mask -> mask, 0L);
  }

  /** Returns the paths of a glob whose variables are expanded. */
  static Pattern pattern(String glob, Limits limits) {
    return Globs.parse(Escapes.collapseSlashes(glob), limits).pattern();
  }

  private AutomatonBuilder<Long, String> builder(String subject) {
    return new AutomatonBuilder<>(subject + " of " + old.name(), limits, (a, b) -> a | b);
  }

  private WorkBudget work() {
    return WorkBudget.forAnalysis(limits, "proving the rules learned for " + old.name());
  }

  private static int half(long masks, boolean owner) {
    return (int) (owner ? masks : masks >>> OTHERS);
  }

  /** Returns the bits that the old profile allows on a path. */
  int allowedBefore(String path, boolean owner) {
    return before.perms(before.walk(before.start(), path), owner).allow();
  }

  /** Returns the bits that a deny rule withholds on a path. */
  int deniedBefore(String path, boolean owner) {
    int bits = half(denied.label(denied.walk(denied.start(), path)), owner);
    return bits == 0 ? 0 : bits & ~allowedBefore(path, owner);
  }

  /** Returns why some access to a path is sensitive, if it is. */
  @Nullable SensitiveEntry entryFor(String path, int mask, boolean owner) {
    for (SensitiveKind kind : KINDS) {
      SensitiveEntry entry =
          (dangerous(kind, owner) & mask) == 0 ? null : sensitive.paths(kind).match(path);
      if (entry != null) {
        return entry;
      }
    }
    return null;
  }

  /** A link makes a file under a name, as writing does. */
  private static int dangerous(SensitiveKind kind, boolean owner) {
    int bits = kind.dangerous(owner);
    return bits | ((bits & Access.CREATE) != 0 ? Access.LINK : 0);
  }

  /** A deny rule leaves a name its link permission, and takes that of every target. */
  private static boolean canLink(PermsAutomaton files, int atName, boolean owner, WorkBudget work) {
    ProductSearch targets =
        new ProductSearch(List.of(Field.PATH), work, files.from(files.next(atName, 0))).ledBy(1);
    return targets.nextEnd(
            end -> (files.perms(targets.state(end, 0), owner).allow() & Access.LINK) != 0)
        >= 0;
  }

  /**
   * Returns a path for each distinct way in which {@code now} is at fault; none proves it sound.
   *
   * @param logged accesses that it may gain even if they are sensitive
   */
  List<Counterexample> find(CompiledProfile now, Collection<LoggedAccess> logged) {
    AutomatonBuilder<Long, String> builder = builder("the logged paths");
    for (LoggedAccess access : logged) {
      long masks = access.mask | (access.owner ? 0 : (long) access.mask << OTHERS);
      builder.add(Pattern.literal(access.path), masks, "the log");
    }
    Automaton<Long> asked = builder.build(mask -> mask, 0L);
    WorkBudget work = work();
    PermsAutomaton after = new ProfileAutomata(now, work).files();
    List<RunAutomaton> members =
        new ArrayList<>(List.of(before, after, asked.withByteClasses(), denied.withByteClasses()));
    int firstKind = members.size();
    for (SensitiveKind kind : KINDS) {
      members.add(sensitive.paths(kind).run());
    }
    ProductSearch search =
        new ProductSearch(List.of(Field.PATH), work, members.toArray(new RunAutomaton[0])).ledBy(2);
    // A profile with no file rule may lock any file, by a quirk that its first rule ends.
    int kept = old.packed().file() == null ? 0 : FileForms.ACCESS | Access.LINK;
    List<Counterexample> found = new ArrayList<>();
    for (int end; (end = search.nextEnd()) >= 0; ) {
      for (boolean owner : new boolean[] {true, false}) {
        Perms was = before.perms(search.state(end, 0), owner);
        Perms is = after.perms(search.state(end, 1), owner);
        int permitted = was.allow() | half(asked.label(search.state(end, 2)), owner);
        int forbidden = ~was.allow() & half(denied.label(search.state(end, 3)), owner);
        int member = firstKind;
        for (SensitiveKind kind : KINDS) {
          int state = search.state(end, member++);
          if (sensitive.paths(kind).entryAt(state) != null) {
            forbidden |= ~permitted & dangerous(kind, owner);
          }
        }
        if ((was.allow() & is.allow() & Access.EXEC) != 0
            && !ExecTarget.of(old, was.exec()).equals(ExecTarget.of(now, is.exec()))) {
          forbidden |= Access.EXEC;
        }
        int lost = was.allow() & ~is.allow() & kept;
        int gained = is.allow() & forbidden;
        if ((gained & Access.LINK) != 0 && !canLink(after, search.state(end, 1), owner, work)) {
          gained &= ~Access.LINK;
        }
        boolean code =
            LoggedAccess.isWritableCode(is.allow()) && !LoggedAccess.isWritableCode(permitted);
        if (lost != 0 || gained != 0 || code) {
          Fault fault = lost != 0 ? Fault.LOSES : gained != 0 ? Fault.GAINS : Fault.WRITABLE_CODE;
          int both = is.allow() & ~permitted & (LoggedAccess.WRITES | LoggedAccess.RUNS);
          int bits = lost != 0 ? lost : gained != 0 ? gained : both;
          found.add(new Counterexample(fault, search.input(end).text(0), bits));
          break;
        }
      }
    }
    return found;
  }
}
