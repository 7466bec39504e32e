package io.github.aamatch.pack.compile;

import static io.github.aamatch.pack.compile.Compiled.NEW;
import static io.github.aamatch.pack.compile.Compiled.OLD;
import static io.github.aamatch.rules.FilePermission.LINK;
import static io.github.aamatch.rules.FilePermission.MMAP;
import static io.github.aamatch.rules.FilePermission.READ;
import static io.github.aamatch.rules.FilePermission.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FileRulesTest {
  private static final int READS = Access.READ | Access.OPEN;

  static List<Kernel> kernels() {
    return List.of(OLD, NEW);
  }

  private static Statement allow(String glob, FilePermission... permissions) {
    return Statement.allow(FileRule.of(Glob.of(glob), permissions));
  }

  private static Statement run(String glob, Exec exec) {
    return Statement.allow(FileRule.of(Glob.of(glob), exec));
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void denyOverridesAllowAndIsQuiet(Kernel kernel) {
    Compiled compiled = Compiled.of(kernel, p -> p.allow("/a/*", READ).deny("/a/b", READ));
    assertThat(compiled.allowed("/a/a")).isEqualTo(READS);
    assertThat(compiled.allowed("/a/b")).isZero();
    assertThat(compiled.file("/a/b", true).quiet() & Access.READ).isNotZero();
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void priorityDecidesEachPermissionApart(Kernel kernel) {
    Compiled compiled =
        Compiled.of(
            kernel,
            p ->
                p.deny("/a", READ, WRITE).allow("/a", MMAP).add(allow("/*", READ).withPriority(1)));
    assertThat(compiled.allowed("/a")).isEqualTo(READS | Access.MMAP_EXEC);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void ownerRuleGivesOthersNothing(Kernel kernel) {
    Compiled compiled = Compiled.of(kernel, p -> p.allow(FileRule.of(Glob.of("/a"), READ).owner()));
    assertThat(compiled.allowed("/a")).isEqualTo(READS);
    assertThat(compiled.file("/a", false).allow() & Access.READ).isZero();
  }

  @Test
  void literalMatchesOnlyItself() {
    String name = "/a/*{b,c}[d]\"\n\\";
    Compiled compiled = Compiled.of(NEW, p -> p.allow(Literal.of(name), READ));
    assertThat(compiled.allowed(name)).isEqualTo(READS);
    assertThat(compiled.allowed("/a/xbd\"\n\\")).isZero();
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void exactExecRuleOverridesWildcardAndItsImpliedMmap(Kernel kernel) {
    Compiled compiled =
        Compiled.of(
            kernel, p -> p.allow("/bin/*", Exec.inherit()).allow("/bin/py[23]", Exec.profile()));
    assertThat(compiled.allowed("/bin/sh")).isEqualTo(Access.EXEC | Access.MMAP_EXEC);
    assertThat(compiled.allowed("/bin/py3")).isEqualTo(Access.EXEC);
    assertThat(compiled.file("/bin/py3", true).exec()).isEqualTo(ExecIndex.BY_ATTACHMENT);
  }

  @Test
  void deniedMmapStaysDeniedUnderInherit() {
    Compiled compiled =
        Compiled.of(NEW, p -> p.deny("/a", MMAP).add(run("/a", Exec.inherit()).withPriority(5)));
    assertThat(compiled.allowed("/a")).isEqualTo(Access.EXEC);
  }

  @Test
  void conflictNamesBothRulesAndASharedPath() {
    assertThatThrownBy(
            () ->
                Compiled.of(
                    NEW, p -> p.allow("/bin/a*", Exec.inherit()).allow("/bin/*z", Exec.profile())))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageContainingAll("/bin/az", "<profile p>:2", "<profile p>:3", "ix", "Px");
  }

  @Test
  void conflictThatAHigherPriorityOverridesIsNoError() {
    Compiled compiled =
        Compiled.of(
            NEW,
            p ->
                p.allow("/a*", Exec.inherit())
                    .allow("/*z", Exec.profile())
                    .add(run("/**", Exec.child()).withPriority(1)));
    assertThat(compiled.file("/az", true).exec() & ExecIndex.CHILD).isNotZero();
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void overriddenTargetLeavesNoTrace(Kernel kernel) {
    Statement wide = run("/*", Exec.of(Exec.Mode.UNCONFINED)).withPriority(1);
    Compiled with = Compiled.of(kernel, p -> p.add(wide).allow("/f", Exec.profile().to("b")));
    assertThat(with.compilation().policy().toBytes())
        .isEqualTo(Compiled.of(kernel, p -> p.add(wide)).compilation().policy().toBytes());
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void childTargetGetsItsParentsNameUnlessItHasANamespace(Kernel kernel) {
    Compiled compiled =
        Compiled.of(
            kernel, p -> p.allow("/a", Exec.child().to("c")).allow("/b", Exec.child().to(":n:c")));
    assertThat(compiled.target("/a")).isEqualTo("p//c");
    assertThat(compiled.target("/b")).isEqualTo(":n:c");
  }

  private static Consumer<Profile.Builder> targets(int count) {
    return p -> {
      for (int i = 1; i <= count; i++) {
        p.allow("/bin/app" + i, Exec.profile().to("t" + i));
      }
    };
  }

  @Test
  void permissionTablesHoldAHundredTargets() {
    Compiled compiled = Compiled.of(NEW, targets(100));
    for (int i = 1; i <= 100; i++) {
      assertThat(compiled.target("/bin/app" + i)).isEqualTo("t" + i);
    }
  }

  @Test
  void legacyWordsHoldTwelveTargets() {
    assertThat(Compiled.of(OLD, targets(12)).target("/bin/app12")).isEqualTo("t12");
    assertThatThrownBy(() -> Compiled.of(OLD, targets(14)))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageContainingAll("<profile p>:14", "limit of 12", "t13 is the first");
  }

  @Test
  void linkIsDecidedAfterItsTarget() {
    Compiled compiled =
        Compiled.of(
            NEW,
            p ->
                p.allow("/l", LINK)
                    .deny(FileRule.of(Glob.of("/l"), LINK).linkingTo(Glob.of("/s"))));
    assertThat(compiled.allowed("/l")).isEqualTo(Access.LINK);
    assertThat(compiled.allowed("/l\0/t")).isEqualTo(Access.LINK | Access.LINK_SUBSET);
    assertThat(compiled.allowed("/l\0/s") & Access.LINK).isZero();
  }

  @Test
  void promptNeedsPermissionTables() {
    Statement prompt = Statement.of(Statement.Effect.PROMPT, FileRule.of(Glob.of("/a"), MMAP));
    assertThat(Compiled.of(NEW, p -> p.add(prompt)).file("/a", true).prompt())
        .isEqualTo(Access.MMAP_EXEC);
    Compiled legacy = Compiled.of(OLD, p -> p.add(prompt));
    assertThat(legacy.allowed("/a")).isZero();
    assertThat(legacy.warnings()).singleElement().asString().contains("prompt rules deny");
  }

  @Test
  void hatsAndProfileChangesOpenTheirInterface() {
    Compiled hats = Compiled.of(NEW, p -> p.hat("h", h -> {}));
    assertThat(hats.allowed("/proc/1/attr/current") & Access.WRITE).isNotZero();
    assertThat(hats.allowed("/proc/1/attr/exec")).isZero();
    Compiled changes = Compiled.of(NEW, p -> p.allow(ChangeProfileRule.to(Glob.of("other"))));
    assertThat(changes.allowed("/proc/1/attr/apparmor/exec") & Access.WRITE).isNotZero();
    assertThat(changes.allowed("other")).isEqualTo(Access.CHANGE_PROFILE | Access.ON_EXEC);
    assertThat(changes.allowed("/bin/sh\0other")).isEqualTo(Access.ON_EXEC);
  }

  @Test
  void rulesThatTheReferenceFoldsAreLostWithAWarning() {
    Compiled compiled =
        Compiled.of(
            NEW,
            p ->
                p.allow(ChangeProfileRule.to(Glob.of("cat")))
                    .allow(ChangeProfileRule.to(Glob.of("bat")))
                    .allow(ChangeProfileRule.to(Glob.of("rat{,}"))));
    assertThat(compiled.allowed("cat")).isZero();
    assertThat(compiled.allowed("bat")).isNotZero();
    assertThat(compiled.allowed("rat")).isNotZero();
    assertThat(compiled.warnings()).singleElement().asString().contains("cat is lost");
  }

  @Test
  void faultyGlobsOfAllProfilesAreReportedTogether() {
    Profile first = Profile.build("a", p -> p.allow("/{x", READ).allow("/y]", READ));
    Profile second = Profile.build("b", p -> p.allow("/{z}", READ));
    assertThatThrownBy(() -> PolicyCompiler.create().compile(first, second))
        .isInstanceOfSatisfying(
            PolicyTextException.class, e -> assertThat(e.diagnostics()).hasSize(3));
  }
}
