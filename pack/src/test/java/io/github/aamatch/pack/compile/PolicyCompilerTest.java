package io.github.aamatch.pack.compile;

import static io.github.aamatch.pack.compile.Compiled.NEW;
import static io.github.aamatch.pack.compile.Compiled.OLD;
import static io.github.aamatch.rules.FilePermission.MMAP;
import static io.github.aamatch.rules.FilePermission.READ;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.ProfileStatistics;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.MountOptions;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyCompilerTest {
  private static Profile family() {
    return Profile.build(
        "parent",
        p -> {
          for (int i = 0; i < 20; i++) {
            String glob = "/srv/" + i + "/**.{a,b}";
            p.hat("hat" + i, h -> h.allow(glob, READ));
          }
        });
  }

  @Test
  void threadsChangeNoByte() {
    ExecutorService pool = Executors.newFixedThreadPool(7);
    try {
      PolicyCompiler compiler = PolicyCompiler.create();
      assertThat(compiler.withExecutor(pool).compile(family()).policy().toBytes())
          .isEqualTo(compiler.withExecutor(Runnable::run).compile(family()).policy().toBytes());
    } finally {
      pool.shutdown();
    }
  }

  @Test
  void executorThatNeverRunsAnythingDoesNotBlock() {
    assertThat(PolicyCompiler.create().withExecutor(task -> {}).compile(family()).statistics())
        .hasSize(21);
  }

  @Test
  void interruptCancelsAndIsKept() {
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> PolicyCompiler.create().compile(family()))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void budgetNamesTheCostliestRule() {
    Profile profile =
        Profile.build("p", p -> p.allow("/x", READ).allow("/**a" + "?".repeat(40), READ));
    PolicyCompiler compiler =
        PolicyCompiler.create().withLimits(Limits.defaults().with(Limit.COMPILE_WORK, 1_000_000));
    assertThatThrownBy(() -> compiler.compile(profile))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContainingAll("compile-work", "<profile p>:3", "/**a???");
  }

  /** A tenth of 100,000 paths, under a tenth of the default limit. */
  @Test
  void manyLiteralPathsCompileUnderAnOverlappingGlob() {
    Random random = new Random(1);
    List<String> paths = new ArrayList<>();
    while (paths.size() < 10_000) {
      String name = Long.toHexString(random.nextLong()) + (random.nextBoolean() ? ".so" : ".conf");
      paths.add("/usr/lib/" + name);
    }
    Profile profile =
        Profile.build(
            "p",
            p -> {
              p.allow("/**.so", MMAP);
              paths.forEach(path -> p.allow(path, READ));
            });
    long tenth = Limits.defaults().get(Limit.COMPILE_WORK) / 10;
    PolicyCompiler compiler =
        PolicyCompiler.create().withLimits(Limits.defaults().with(Limit.COMPILE_WORK, tenth));
    Task task = compiler.compile(profile).policy().load(Kernel.byDefault()).task("p");
    for (String path : paths.subList(0, 200)) {
      assertThat(task.decide(Request.parse(path + " r")).isAllowed()).isTrue();
      assertThat(task.decide(Request.parse(path + " m")).isAllowed())
          .isEqualTo(path.endsWith(".so"));
      assertThat(task.decide(Request.parse(path + ".so r")).isAllowed()).isFalse();
      assertThat(task.decide(Request.parse(path + ".so m")).isAllowed()).isTrue();
    }
  }

  @Test
  void ruleThatMultipliesIsRefusedBeforeAnyAutomaton() {
    MountOptions[] lists =
        Collections.nCopies(3000, MountOptions.of("ro")).toArray(new MountOptions[0]);
    MountRule rule =
        MountRule.of(MountRule.Operation.MOUNT).withOptions(lists).withOptionsIn(lists);
    assertThatThrownBy(() -> Compiled.of(NEW, p -> p.allow(rule)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContainingAll("<profile p>:2", "compile-work");
  }

  @Test
  void outputPastTheFileLimitIsRefused() {
    PolicyCompiler compiler =
        PolicyCompiler.create().withLimits(Limits.defaults().with(Limit.FILE_BYTES, 20_000));
    assertThatThrownBy(() -> compiler.compile(family()))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("file-bytes");
  }

  @Test
  void featureThatTheReferenceOverlooksCountsAsAbsent() {
    String versions = "versions {v7 {yes}}";
    Function<String, Integer> format =
        tree -> Compiled.of(Kernel.parse("k", tree), p -> {}).packed().header().format();
    assertThat(format.apply("policy {" + versions + "}")).isEqualTo(7);
    assertThat(format.apply("policy {notify_versions {v3} " + versions + "}")).isEqualTo(5);
    assertThat(format.apply("mount {yes}} policy {" + versions + "}")).isEqualTo(5);
  }

  /** The lengths are those that apparmor_parser 5.0.2 writes. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"/*b/proc|1", "/?/{a,b}/a*|2", "/{a,bb}/[ab]|4", "/usr/{lib/foo*/bin,bin}/x|5"})
  void attachmentIsMeasuredUpToItsFirstWildcard(String glob, int length) {
    assertThat(Compiled.of(NEW, p -> p.attach(glob)).packed().attachment().length())
        .isEqualTo(length);
  }

  @Test
  void profilesAreSortedWithParentsFirst() {
    Compilation compilation =
        PolicyCompiler.create()
            .compile(
                Profile.build("b", p -> {}),
                Profile.build("a", p -> p.child("z", c -> c.hat("y", h -> {})).hat("h", h -> {})));
    assertThat(compilation.statistics())
        .extracting(ProfileStatistics::name)
        .containsExactly("a", "a//h", "a//z", "a//z//y", "b");
    assertThat(compilation.statistics().stream().mapToInt(ProfileStatistics::bytes).sum())
        .isEqualTo(compilation.policy().toBytes().length);
  }

  @Test
  void noProfileGivesNoBytes() {
    assertThat(PolicyCompiler.create().compile().policy().toBytes()).isEmpty();
  }

  @Test
  void namespaceAndComplainModeCanBeForced() {
    PolicyCompiler compiler = PolicyCompiler.create().withNamespace("n").withForcedComplain(true);
    Compiled compiled = Compiled.of(compiler, Profile.build("p", p -> p.namespace("own")));
    assertThat(compiled.packed().header().namespace()).isEqualTo("n");
    assertThat(compiled.profiles().get(0).mode()).isEqualTo(Mode.COMPLAIN);
    assertThat(compiled.warnings()).singleElement().asString().contains("replaces :own:");
  }

  @Test
  void whatTheKernelWouldRefuseIsAnErrorAtTheProfile() {
    assertThatThrownBy(() -> Compiled.of(OLD, p -> p.flags(ProfileFlag.PROMPT)))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageContainingAll("<profile p>:1", "would be refused");
  }

  @Test
  void deniedCapabilityIsQuietAndNotAllowed() {
    PackedProfile.Capabilities capabilities =
        Compiled.of(
                NEW,
                p -> p.allow(CapabilityRule.of("chown", "kill")).deny(CapabilityRule.of("kill")))
            .packed()
            .capabilities();
    assertThat(capabilities.allow()).isEqualTo(1);
    assertThat(capabilities.quiet()).isEqualTo(1 << 5);
  }

  @Test
  void newCapabilityBecomesSysAdminOnAKernelWithoutIt() {
    Compiled compiled = Compiled.of(Compiled.UBUNTU, p -> p.allow(CapabilityRule.of("bpf")));
    assertThat(compiled.packed().capabilities().allow()).isEqualTo(1 << 21);
    assertThat(compiled.warnings()).singleElement().asString().contains("sys_admin");
  }

  @Test
  void lastResourceLimitCounts() {
    PackedProfile.Rlimits limits =
        Compiled.of(NEW, p -> p.allow(RlimitRule.of("nice", 1)).allow(RlimitRule.of("nice", -5)))
            .packed()
            .rlimits();
    assertThat(limits.mask()).isEqualTo(1 << 13);
    assertThat(limits.values().get(13)).isEqualTo(15);
  }

  @Test
  void pathFlagWithoutABitStillReplacesTheDefault() {
    assertThat(Compiled.of(NEW, p -> {}).packed().flags().path()).isNull();
    assertThat(
            Compiled.of(NEW, p -> p.flags(ProfileFlag.NAMESPACE_RELATIVE)).packed().flags().path())
        .isZero();
  }

  @Test
  void plainNameNeedsNoAttachmentAutomaton() {
    assertThat(Compiled.of(NEW, p -> {}).packed().attachment().rules()).isNull();
  }

  @Test
  void attachmentWalksOnToAttributeValues() {
    Compiled compiled =
        Compiled.of(
            NEW,
            p ->
                p.attach("/bin/{a,bcd}*")
                    .xattr(XattrCondition.of("user.k").withValue(Glob.of("v"))));
    RuleTable table = compiled.profiles().get(0).attachment();
    int value = table.tables().next(table.tables().outOfBand(Compiled.walk(table, "/bin/ax")), 0);
    assertThat(table.tables().accept(table.tables().next(value, 'v'))).isEqualTo(Access.EXEC);
    assertThat(table.tables().accept(table.tables().next(value, 'w'))).isZero();
    assertThat(compiled.packed().attachment().length()).isEqualTo("/bin/a".length());
    assertThat(compiled.packed().attachment().xattrs()).containsExactly("user.k");
  }
}
