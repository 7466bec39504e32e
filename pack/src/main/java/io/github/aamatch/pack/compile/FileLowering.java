package io.github.aamatch.pack.compile;

import static io.github.aamatch.pack.compile.AcceptBits.APPEND;
import static io.github.aamatch.pack.compile.AcceptBits.EXEC;
import static io.github.aamatch.pack.compile.AcceptBits.LINK;
import static io.github.aamatch.pack.compile.AcceptBits.LOCK;
import static io.github.aamatch.pack.compile.AcceptBits.MMAP;
import static io.github.aamatch.pack.compile.AcceptBits.ON_EXEC;
import static io.github.aamatch.pack.compile.AcceptBits.READ;
import static io.github.aamatch.pack.compile.AcceptBits.WRITE;

import io.github.aamatch.core.internal.LabelText;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.pack.automata.ByteSet;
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
  private static final int LINKS = AcceptBits.forAnyOwner(LINK);
  private static final String EVERY_PATH = "/{**,}";

  /** How far the exec permission of {@code all} lies below its priority, so others refine it. */
  private static final int ALL_EXEC_DEMOTION = 2;

  /** What a link rule without a target may point at. */
  private static final RequestPattern ANY_TARGET =
      RequestPattern.of('/')
          .then(RequestPattern.oneOf(ByteSet.of('/').complement()))
          .then(RequestPattern.ANY_BYTES);

  private static final RequestPattern ANY_PROGRAM =
      RequestPattern.of('/')
          .then(RequestPattern.oneOf(ByteSet.of('/', 0).complement()))
          .then(RequestPattern.ANY_NAME);

  private final LoweringContext scope;
  private final List<Alias> aliases;
  private final List<FileRuleParts> accesses = new ArrayList<>();
  private @Nullable Statement firstChange;

  FileLowering(LoweringContext scope, List<Alias> aliases) {
    this.scope = scope;
    this.aliases = aliases;
  }

  void add(RuleQualifiers qualifiers, FileRule rule) {
    accesses.add(FileRuleParts.of(qualifiers, rule, scope.member.profile().name()));
  }

  void add(RuleQualifiers qualifiers, ChangeProfileRule rule) {
    accesses.add(FileRuleParts.of(qualifiers, rule));
    firstChange = firstChange == null ? qualifiers.source() : firstChange;
    if (qualifiers.source().isAudited()) {
      scope.findings.warn(
          Warning.DOWNGRADED, qualifiers.source(), "'audit' has no effect on change_profile rules");
    }
  }

  /** Adds the file part of {@code all}. */
  void addAll(RuleQualifiers qualifiers) {
    int half = READ | WRITE | APPEND | LINK | LOCK | MMAP;
    // Exec aside, apparmor_parser's "deny all" covers only the files that the task owns.
    addImplied(
        qualifiers, EVERY_PATH, qualifiers.denies() ? half : AcceptBits.forAnyOwner(half), null);
    addImplied(
        qualifiers.implying(qualifiers.logged(), qualifiers.priority() - ALL_EXEC_DEMOTION),
        EVERY_PATH,
        AcceptBits.forAnyOwner(EXEC),
        new ExecTransition(ExecIndex.INHERIT, null));
  }

  private void addImplied(
      RuleQualifiers qualifiers, String glob, int bits, @Nullable ExecTransition exec) {
    accesses.add(FileRuleParts.of(qualifiers, glob, bits, exec));
    for (Alias alias : aliases) {
      Optional<NamePattern> moved = alias.apply(Glob.of(glob));
      if (moved.isPresent()) {
        accesses.add(FileRuleParts.of(qualifiers, moved.get().glob(), bits, exec));
      }
    }
  }

  /** Lets libapparmor find its interface and write a request to {@code attribute}. */
  private void openInterface(@Nullable Statement cause, String attribute) {
    addInterfaceFile(cause, "/proc/*/attr/apparmor/", FilePermission.READ, READ);
    addInterfaceFile(cause, "/sys/module/apparmor/parameters/enabled", FilePermission.READ, READ);
    addInterfaceFile(cause, attribute, FilePermission.WRITE, WRITE);
  }

  private void addInterfaceFile(
      @Nullable Statement cause, String glob, FilePermission permission, int bit) {
    Statement source =
        cause != null ? cause : Statement.allow(FileRule.of(Glob.of(glob), permission).owner());
    addImplied(new RuleQualifiers(source, Effect.ALLOW, false, 0, true), glob, bit, null);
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
    for (FileRuleParts access :
        firstChange == null ? accesses : ChangeProfileFolding.apply(accesses, scope)) {
      scope.guard(access.qualifiers().source(), () -> lower(access));
    }
  }

  private void lower(FileRuleParts access) {
    RuleQualifiers qualifiers = access.qualifiers();
    boolean changes = access.changesProfile();
    RequestPattern name =
        changes ? scope.glob(access.name()) : scope.filePath(qualifiers.source(), access.name());
    // A link is denied after its target, so that links to other targets stay possible.
    int onPath = qualifiers.denies() ? access.bits() & ~LINKS : access.bits();
    if (changes) {
      scope.maybeUnmatchable.add(qualifiers.source()); // It may be a file rule that was folded in.
      changeProfile(access, name);
    } else if (onPath != 0) {
      scope.addFile(qualifiers.entry(name, onPath, onPath, access.exec()));
    }
    int links = access.bits() & LINKS;
    if (links != 0) {
      String second = access.second();
      RequestPattern target =
          second == null ? ANY_TARGET : scope.filePath(qualifiers.source(), second);
      // Only the owner's half ever gets the subset test.
      boolean subset = (second == null || access.subset()) && (links & LINK) != 0;
      scope.addFile(
          qualifiers.entry(
              name.field(target), links | (subset ? AcceptBits.LINK_SUBSET : 0), links, null));
    }
  }

  private void changeProfile(FileRuleParts access, RequestPattern wholeLabel) {
    RuleQualifiers qualifiers = access.qualifiers();
    RequestPattern label =
        scope.target.has(Feature.STACKING) ? wholeLabel : unstacked(access, wholeLabel);
    RequestPattern program = access.second() == null ? ANY_PROGRAM : scope.glob(access.second());
    int exec = access.bits() & AcceptBits.forAnyOwner(EXEC);
    ExecTransition mode =
        access.exec() == null
            ? null
            : new ExecTransition(access.exec().mode() & ExecIndex.UNSAFE, null);
    scope.addFile(qualifiers.entry(label, AcceptBits.CHANGE_PROFILE | ON_EXEC, 0, null));
    scope.addFile(qualifiers.entry(program, ON_EXEC, 0, null));
    scope.addFile(qualifiers.entry(program.field(label), ON_EXEC | exec, 0, mode));
  }

  /** Before stacking, the kernel looked up a namespace and a name as two fields. */
  private RequestPattern unstacked(FileRuleParts access, RequestPattern wholeLabel) {
    String text = access.name();
    LabelText parts = LabelText.split(text);
    if (text.startsWith("&")) {
      scope.findings.error(
          access.qualifiers().source(),
          "cannot stack onto " + text + ": " + scope.target.whyNot(Feature.STACKING));
    } else if (parts != null) {
      String lead = parts.slashes() && isStarredComponent(parts.name()) ? "?" : "";
      return scope.glob(parts.namespace()).field(scope.glob(lead + parts.name()));
    } else if (text.isEmpty() || text.startsWith(":")) {
      scope.findings.error(
          access.qualifiers().source(),
          "'" + text + "' is not a label; write name or :namespace:name");
    }
    return wholeLabel;
  }

  /** After a slash, a component of only stars needs at least one byte. */
  private static boolean isStarredComponent(String glob) {
    return glob.matches("(?s)\\*+(/.*)?");
  }
}
