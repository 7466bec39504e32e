package io.github.aamatch.pack.compile;

import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.pack.automata.Globs;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.Statement.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lowers file, link and change_profile rules, and the access to /proc that they imply. */
final class FileLowering {
  private static final int LINKS = Bits.forAnyOwner(Bits.LINK);
  private static final String EVERY_PATH = "/{**,}";

  /** How far the exec permission of {@code all} lies below its priority, so others refine it. */
  private static final int ALL_EXEC_DEMOTION = 2;

  /** What a link rule without a target may point at. */
  private static final Query ANY_TARGET =
      Query.of('/').then(Query.oneOf(ByteSet.of('/').complement())).then(Query.ANY_BYTES);

  private static final Query ANY_PROGRAM =
      Query.of('/').then(Query.oneOf(ByteSet.of('/', 0).complement())).then(Query.ANY_NAME);

  private final Scope scope;
  private final List<Alias> aliases;
  private final List<FileAccess> accesses = new ArrayList<>();
  private @Nullable Statement firstChange;

  FileLowering(Scope scope, List<Alias> aliases) {
    this.scope = scope;
    this.aliases = aliases;
  }

  void add(Clause clause, FileRule rule) {
    accesses.add(FileAccess.of(clause, rule, scope.member.profile().name()));
  }

  void add(Clause clause, ChangeProfileRule rule) {
    accesses.add(FileAccess.of(clause, rule));
    firstChange = firstChange == null ? clause.source() : firstChange;
    if (clause.source().isAudited()) {
      scope.findings.warn(
          Warning.DOWNGRADED, clause.source(), "'audit' has no effect on change_profile rules");
    }
  }

  /** Adds the file part of {@code all}. */
  void addAll(Clause clause) {
    int half = Bits.READ | Bits.WRITE | Bits.APPEND | Bits.LINK | Bits.LOCK | Bits.MMAP;
    // Exec aside, apparmor_parser's "deny all" covers only the files that the task owns.
    addImplied(clause, EVERY_PATH, clause.denies() ? half : Bits.forAnyOwner(half), null);
    addImplied(
        clause.implying(clause.logged(), clause.priority() - ALL_EXEC_DEMOTION),
        EVERY_PATH,
        Bits.forAnyOwner(Bits.EXEC),
        new Transition(ExecIndex.INHERIT, null));
  }

  private void addImplied(Clause clause, String glob, int bits, @Nullable Transition exec) {
    accesses.add(FileAccess.of(clause, glob, bits, exec));
    for (Alias alias : aliases) {
      Optional<NamePattern> moved = alias.apply(Glob.of(glob));
      if (moved.isPresent()) {
        accesses.add(FileAccess.of(clause, moved.get().glob(), bits, exec));
      }
    }
  }

  /** Lets libapparmor find its interface and write a request to {@code attribute}. */
  private void openInterface(@Nullable Statement cause, String attribute) {
    addInterfaceFile(cause, "/proc/*/attr/apparmor/", FilePermission.READ, Bits.READ);
    addInterfaceFile(
        cause, "/sys/module/apparmor/parameters/enabled", FilePermission.READ, Bits.READ);
    addInterfaceFile(cause, attribute, FilePermission.WRITE, Bits.WRITE);
  }

  private void addInterfaceFile(
      @Nullable Statement cause, String glob, FilePermission permission, int bit) {
    Statement source =
        cause != null ? cause : Statement.allow(FileRule.of(Glob.of(glob), permission).owner());
    addImplied(new Clause(source, Effect.ALLOW, false, 0, true), glob, bit, null);
  }

  /** Lowers all that was added. */
  void lower() {
    Profile profile = scope.member.profile();
    if (firstChange != null) {
      openInterface(firstChange, "/proc/*/attr/{apparmor/,}{current,exec}");
    }
    if (profile.isHat() || !profile.children().isEmpty()) {
      openInterface(null, "/proc/[0-9]*/attr/{apparmor/,}current");
    }
    for (FileAccess access :
        firstChange == null ? accesses : ChangeProfileFolding.apply(accesses, scope)) {
      scope.guard(access.clause().source(), () -> lower(access));
    }
  }

  private void lower(FileAccess access) {
    Clause clause = access.clause();
    boolean changes = access.changesProfile();
    Query name = scope.glob(changes ? access.name() : Globs.collapseSlashes(access.name()));
    // A link is denied after its target, so that links to other targets stay possible.
    int onPath = clause.denies() ? access.bits() & ~LINKS : access.bits();
    if (changes) {
      changeProfile(access, name);
    } else if (onPath != 0) {
      scope.addFile(clause.entry(name, onPath, onPath, access.exec()));
    }
    int links = access.bits() & LINKS;
    if (links != 0) {
      String second = access.second();
      Query target = second == null ? ANY_TARGET : scope.glob(Globs.collapseSlashes(second));
      // Only the owner's half ever gets the subset test.
      boolean subset = (second == null || access.subset()) && (links & Bits.LINK) != 0;
      scope.addFile(
          clause.entry(name.field(target), links | (subset ? Bits.LINK_SUBSET : 0), links, null));
    }
  }

  private void changeProfile(FileAccess access, Query wholeLabel) {
    Clause clause = access.clause();
    Query label = scope.target.has(Feature.STACKING) ? wholeLabel : unstacked(access, wholeLabel);
    Query program = access.second() == null ? ANY_PROGRAM : scope.glob(access.second());
    int exec = access.bits() & Bits.forAnyOwner(Bits.EXEC);
    Transition mode =
        access.exec() == null
            ? null
            : new Transition(access.exec().mode() & ExecIndex.UNSAFE, null);
    scope.addFile(clause.entry(label, Bits.CHANGE_PROFILE | Bits.ON_EXEC, 0, null));
    scope.addFile(clause.entry(program, Bits.ON_EXEC, 0, null));
    scope.addFile(clause.entry(program.field(label), Bits.ON_EXEC | exec, 0, mode));
  }

  /** Before stacking, the kernel looked up a namespace and a name as two fields. */
  private Query unstacked(FileAccess access, Query wholeLabel) {
    String text = access.name();
    LabelText parts = LabelText.split(text);
    if (text.startsWith("&")) {
      scope.findings.error(
          access.clause().source(),
          "cannot stack onto " + text + ": " + scope.target.whyNot(Feature.STACKING));
    } else if (parts != null) {
      String lead = parts.slashes() && isStarredComponent(parts.name()) ? "?" : "";
      return scope.glob(parts.namespace()).field(scope.glob(lead + parts.name()));
    } else if (text.isEmpty() || text.startsWith(":")) {
      scope.findings.error(
          access.clause().source(), "'" + text + "' is not a label; write name or :namespace:name");
    }
    return wholeLabel;
  }

  /** After a slash, a component of only stars needs at least one byte. */
  private static boolean isStarredComponent(String glob) {
    int end = 0;
    while (glob.startsWith("*", end)) {
      end++;
    }
    return end > 0 && (end == glob.length() || glob.charAt(end) == '/');
  }
}
