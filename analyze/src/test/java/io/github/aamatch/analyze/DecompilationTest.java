package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.SignalRule;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecompilationTest {
  private static final Kernel OLD = Kernel.linux("6.1");
  private static final Kernel NEW = Kernel.linux("6.12");

  /** A kernel that mediates every class. */
  private static final Kernel FULL =
      Kernel.parse(
          "full",
          """
          policy {versions {v7 {yes}} outofband {1} permstable32 {allow} permstable32_version {0x000003}
                  profile {interruptible {yes} kill.signal {yes} error {yes}}}
          domain {stack {yes} attach_conditions {xattr {yes}}}
          mount {} dbus {} signal {} ptrace {} io_uring {} namespaces {mask {userns_create}}
          ipc {posix_mqueue {} sysv_mqueue {}} network_v8 {af_inet {yes}} network_v9 {af_unix {yes}}
          """);

  static CompiledPolicy compile(Kernel kernel, String text) {
    ProfileSet profiles = PolicyParser.create().parse("test", text);
    return PolicyCompiler.create().withKernel(kernel).compile(profiles).policy();
  }

  /** Returns the lines of exact text, without comments, blank lines and indentation. */
  private static List<String> exactLines(Kernel kernel, String text) {
    CompiledPolicy original = compile(kernel, text);
    Decompilation result = Decompilation.of(original);
    assertThat(result.inexactParts()).as(result.text()).isEmpty();
    assertThat(Diff.between(original, compile(kernel, result.text())).changes())
        .as(result.text())
        .isEmpty();
    return result
        .text()
        .lines()
        .map(String::strip)
        .filter(l -> !l.isEmpty() && !l.startsWith("#"))
        .toList();
  }

  private static List<String> rules(Kernel kernel, String rules) {
    List<String> lines = exactLines(kernel, "profile p {\n" + rules + "\n}");
    return lines.subList(lines.indexOf("profile p {") + 1, lines.size() - 1);
  }

  @Test
  void aRangeOfNumbersIsOnePartOfAGlob() {
    String u16 =
        "{[0-9],[1-9][0-9],[1-9][[0-9][0-9],[1-9][0-9][0-9][0-9],[1-6][0-9][0-9][0-9][0-9]}";
    assertThat(rules(NEW, "/{a,b/c}/v%1$s.%1$s.%1$s.%1$s/run ix,".formatted(u16))).hasSize(1);
    assertThat(rules(NEW, "/disk{[0-9],[1-9][0-9],1[0-9][0-9]}[-_]{[0-9],1[0-9]} r,"))
        .containsExactly("/disk{,1[0-9],[1-9]}[0-9][-_]{,1}[0-9] r,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/**/speed", ".*.lock"})
  void aNumberBeforeAStarTakesOneRule(String rest) {
    String rule = "/sys/**/usb[0-9]{[0-9],}{[0-9],}" + rest + " r,";
    assertThat(rules(NEW, rule)).containsExactly(rule);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/etc/app/* r,",
        "/bin/a Px -> p//&:ns:other,",
        "/srv/{data,www}/**.{css,html} r,",
        "/{,usr/}lib{,32,64}/**.so* rm,",
        "/a/{,**} rwk,",
        "/a/{,*} r,",
        "/a/*/**/b r,",
        "/dev/tty[0-9]* rw,",
        "/home/*/[^.]* r,",
        "/a/x[-.0-9^] r,",
        "/a/?? r,",
        "/a/{,}/b r,",
        "owner /home/*/** rwl,",
        "audit /var/log/*.log a,",
        "deny /a/** wlx,",
        "audit /bin/* Px,",
        "/bin/a PUx -> :ns:b,",
        "link /a/* -> /b/**,",
        "link subset /a -> /b,",
        "change_profile -> {a,b-*},",
        "change_profile unsafe /bin/* -> a,",
        "audit capability chown,",
        "deny capability kill,",
        "capability,",
        "set rlimit nice <= -5,",
        "set rlimit as <= infinity,",
        "network,",
        "network inet,",
        "network netlink raw,",
        "deny network inet6 stream,",
        "signal (send) set=(kill, term) peer=a*,",
        "audit ptrace (read) peer=a//b,",
        "mount,",
        "mount fstype=(tmpfs) -> /mnt/**,",
        "mount options=(rbind) /a/ -> /b/,",
        "mount fstype=(ext*) options=(ro) options in (nosuid, nodev) /dev/sd* -> /mnt/,",
        "umount /mnt/*/,",
        "pivot_root oldroot=/old/ /new/,"
      })
  void aRuleComesBackAsItWasWritten(String rule) {
    assertThat(rules(OLD, rule)).containsExactly(rule);
    assertThat(rules(NEW, rule)).containsExactly(rule);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "userns,",
        "io_uring (sqpoll),",
        "io_uring (override_creds) label=a,",
        "prompt /a r,",
        "mqueue (read) type=posix label=a /q*,",
        "mqueue (open, delete) type=sysv 1234,",
        "dbus (bind) bus=session name=org.a.*,",
        "dbus (eavesdrop) bus=system,",
        "dbus (send) bus=system path=/org/a/** interface=org.a member={Get,Open} peer=(name=b label=c),",
        "unix,",
        "unix peer=(label=a),",
        "unix (bind, listen) type=stream addr=@/tmp/a-*,",
        "unix (bind) type=dgram addr=auto,",
        "unix (connect, send) type=stream addr=none peer=(addr=@b),",
        "network inet stream,",
        "network (bind) inet stream ip=10.0.0.1 port=80-2000,",
        "network (connect) inet6 dgram peer=(ip=0:0:0:0:0:0:0:1 port=53),"
      })
  void aRuleOfANewerClassComesBackAsItWasWritten(String rule) {
    assertThat(rules(FULL, rule)).containsExactly(rule);
  }

  @Test
  void rulesAreMergedSortedAndGrouped() {
    assertThat(
            rules(
                OLD,
                """
                deny /tmp/x w, /bin/sh Px, owner /tmp/** w, /usr/etc/hosts r, /etc/hosts r,
                /etc/group r, /usr/etc/group r, /dev/null r, /dev/null w, /tmp/a/b r, /tmp/** r,
                """))
        .containsExactly(
            "/dev/null rw,",
            "/tmp/** r,",
            "/{,usr/}etc/{group,hosts} r,",
            "owner /tmp/** w,",
            "/bin/sh Px,",
            "deny /tmp/x w,");
  }

  @Test
  void anAuditedDenialIsFoundFromTheHoleThatItLeaves() {
    assertThat(rules(OLD, "/home/** rw, audit deny /home/*/.ssh/** rw, audit deny owner /**.py r,"))
        .containsExactlyInAnyOrder(
            "/home/** rw,", "audit deny /home/*/.ssh/** rw,", "audit deny owner /home/**.py r,");
  }

  @Test
  void anOverriddenExecModeNeedsNoPriority() {
    assertThat(rules(OLD, "/bin/* Px, /bin/py[23] Ux, priority=1 /bin/sh Cx,"))
        .containsExactly("/bin/* Px,", "/bin/py{2,3} Ux,", "/bin/sh Cx,");
  }

  @Test
  void longRunsOfAClassGetAVariable() {
    assertThat(exactLines(NEW, "profile p { /a/[0-9]" + "{[0-9],}".repeat(9) + ".log r, }"))
        .containsExactly(
            "@{digits_1_to_10} = [0-9]" + "{[0-9],}".repeat(9),
            "profile p {",
            "/a/@{digits_1_to_10}.log r,",
            "}");
  }

  @Test
  void headsKeepTheirNamesAttachmentsAndFlags() {
    String text =
        """
        profile :ns://a /{,usr/}bin/a xattrs=(user.x=y*, user.z=**) flags=(complain, attach_disconnected) {
        /bin/c Cx -> c,
        profile c flags=(kill, audit, kill.signal=term, error=EPERM) {
        }
        hat h {
        }
        }
        profile :ns://b {
        }
        """;
    assertThat(exactLines(FULL, text)).containsExactlyElementsOf(text.lines().toList());
  }

  @Test
  void whatAHatImpliesIsTakenBackWhereThePolicyLacksIt() {
    assertThat(exactLines(OLD, "profile a {} profile a//b { /b r, }"))
        .contains("audit deny owner /proc/[0-9]*/attr/current w,", "profile b {");
  }

  @Test
  void aClassThatThePolicyDoesNotMediateIsAllowed() {
    Decompilation result =
        Decompilation.of(compile(OLD, "profile p { /a r, }"), NEW, Limits.defaults());

    assertThat(result.isExact()).isTrue();
    assertThat(result.text()).contains("does not mediate", "  userns,\n", "  io_uring,\n");
  }

  @Test
  void theKernelIsTheOldestThatSuitsThePolicy() {
    assertThat(Decompilation.of(compile(OLD, "profile p { /a r, }")).kernel()).isEqualTo(OLD);
    assertThat(Decompilation.of(compile(NEW, "profile p { /a r, }")).kernel()).isEqualTo(NEW);
    assertThat(Decompilation.of(compile(FULL, "profile p {}")).kernel().has("dbus")).isTrue();
  }

  @Test
  void namesAndPathsStayData() {
    String trap = "x\" r,\n/** rw, #include <a> @{v} \033[2J\udcff {a,b}*?\\ ";
    Profile profile =
        Profile.build(
            "a\n,profile b #\033",
            p ->
                p.allow(Literal.of("/" + trap), FilePermission.READ)
                    .allow("/bin/a", Exec.profile().to("t,\n/** w,"))
                    .allow(SignalRule.of().withPeer(Literal.of(trap + "y"))));
    Decompilation result = Decompilation.of(PolicyCompiler.create().compile(profile).policy());

    assertThat(result.inexactParts()).isEmpty();
    assertThat(result.text()).doesNotContain("\033", "\udcff");
    assertThat(PolicyParser.create().parse("text", result.text()).profiles())
        .singleElement()
        .satisfies(
            again -> {
              assertThat(again.name()).isEqualTo(profile.name());
              assertThat(again.statements())
                  .containsExactlyInAnyOrderElementsOf(profile.statements());
            });
  }

  @Test
  void whatTheKernelCannotHoldIsMarked() {
    CompiledPolicy policy = compile(FULL, "profile p { /a r, dbus bus=session, }");
    Decompilation result = Decompilation.of(policy, NEW, Limits.defaults());

    assertThat(result.isExact()).isFalse();
    assertThat(result.inexactParts()).anyMatch(part -> part.startsWith("p: the text adds dbus"));
    assertThat(result.text()).contains("  # INEXACT: the text adds dbus", "  /a r,\n");
  }

  @Test
  void aDifferenceWithoutDetailReadsAsASentence() {
    Kernel noMounts = Kernel.parse("none", "policy {versions {v7 {yes}}}");
    CompiledPolicy policy = compile(OLD, "profile p { mount -> /mnt/, }");

    assertThat(Decompilation.of(policy, noMounts, Limits.defaults()).inexactParts())
        .anyMatch(part -> part.startsWith("p: the text adds mount, as in: mount "));
  }

  @Test
  void whenTheWorkRunsOutTheRulesFoundAreKeptAndMarked() {
    String rules =
        IntStream.range(0, 300)
            .mapToObj(n -> "/d/" + Long.toString(n * 7919L * n, 36) + "x/" + n + "* r,")
            .collect(Collectors.joining("\n"));
    CompiledPolicy policy = compile(NEW, "profile p { capability kill, /a w, " + rules + " }");

    Decompilation result =
        Decompilation.of(policy, Limits.defaults().with(Limit.ANALYSIS_WORK, 40_000_000));

    assertThat(result.isExact()).isFalse();
    assertThat(result.text())
        .contains(
            "# INEXACT: rules are missing: over the limit analysis-work",
            "capability kill,",
            "/a w,",
            "* r,");
    assertThat(Diff.between(policy, compile(NEW, result.text())).isWider()).isFalse();
  }

  @Test
  void damagedPolicyIsRefused() {
    byte[] bytes = compile(NEW, "profile p { /a r, }").toBytes();
    CompiledPolicy cut = CompiledPolicy.of("cut", Arrays.copyOf(bytes, bytes.length - 9));

    assertThatThrownBy(() -> Decompilation.of(cut)).isInstanceOf(MalformedPolicyException.class);
  }
}
