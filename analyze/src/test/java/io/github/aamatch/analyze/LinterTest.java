package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Finding.Kind;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinterTest {
  private static List<String> lint(String text) {
    return brief(Linter.create().lint(SmallPolicies.parse(text)));
  }

  private static List<String> brief(List<Finding> findings) {
    return findings.stream().map(finding -> finding.kind() + " " + finding.text()).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/a/b r, /a/* r,                          | NO_EFFECT /a/b r,",
        "/a r, /b r, /c w, /{a,b} r,              | NO_EFFECT /{a,b} r,",
        "owner /a r, /a rw,                       | NO_EFFECT owner /a r,",
        "/a/../b r,                               | NO_EFFECT /a/../b r,",
        "deny /a/** w, deny /a/b w,               | NO_EFFECT deny /a/b w,",
        "audit deny /a w,                         | NO_EFFECT audit deny /a w,",
        "deny /a r, priority=1 /* r,              | NO_EFFECT deny /a r,",
        "capability kill, capability chown kill,  | NO_EFFECT capability kill,",
        "network inet stream, network inet,       | NO_EFFECT network inet stream,",
        "set rlimit nproc <= 5, set rlimit nproc <= 9, | NO_EFFECT set rlimit nproc <= 5,",
        "/a/b rw, deny /a/* r, deny /a/b w,       | CANCELLED /a/b rw,",
        "/a w, audit deny /a w,                   | CANCELLED /a w,",
        "/a l, deny /* l,                         | CANCELLED /a l,",
        "signal set=hup, deny signal,             | CANCELLED signal set=hup,",
        "capability kill, deny capability,        | CANCELLED capability kill,",
        "change_profile -> p, deny change_profile, | CANCELLED change_profile -> p,",
        "/a Px -> gone,                           | MISSING_TARGET /a Px -> gone,",
        "/a PUx -> gone,                          | MISSING_TARGET /a PUx -> gone,",
        "/bin/* Cx, profile c /sbin/c { }         | MISSING_TARGET /bin/* Cx,",
        "change_profile -> gone,                  | MISSING_TARGET change_profile -> gone,",
        "/tmp/** w, /**.so m,                     | WRITABLE_AND_EXECUTABLE /**.so m,",
        "owner /a a, /a Ux,                       | WRITABLE_AND_EXECUTABLE /a Ux,",
        "/a Cx, profile c /a { } profile d /a { } | ATTACHMENT_TIE profile d /a",
      })
  void finds(String rules, String finding) {
    assertThat(lint("profile p { " + rules + " }")).containsExactly(finding);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/a/* r, audit /a/b r,",
        "/a/** rw, deny /a/b w,",
        "/a r, deny owner /a r,",
        "deny /a w,",
        "/bin/* ix, /bin/sh Ux,",
        "/a/* r, /a/*/ r,",
        "/a Pix,",
        "/bin/* Cx, profile c /bin/c { }",
        "/tmp/** w, /**.so m, deny /tmp/** m,",
        "/lib/ w, /lib/{,**} m,",
        "unix (send) peer=(label=a), unix (send) peer=(label=b),",
        "dbus send, dbus send,",
        "change_profile -> *, change_profile -> p,",
      })
  void findsNothingIn(String rules) {
    assertThat(lint("profile p { " + rules + " }")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      6.12 | audit deny /a w, |
      6.1  | audit deny /a w, |
      6.12 | /a/../b r,       | capability kill,
      6.12 | audit deny /a w, | /b r,
      6.12 | audit deny /a w, | ^hat {}
      """)
  void aRuleIsNotRemovableIfTheProfileWouldGainLock(String release, String rule, String others) {
    Kernel kernel = Kernel.named(release);
    String rest = Objects.requireNonNullElse(others, "") + " }";
    boolean locks =
        PolicyCompiler.create()
            .withKernel(kernel)
            .compile(SmallPolicies.parse("profile p { " + rest))
            .policy()
            .load(kernel)
            .task("p")
            .decide(Request.parse("/x k"))
            .isAllowed();
    Finding finding =
        Linter.create()
            .withKernel(kernel)
            .lint(SmallPolicies.parse("profile p { " + rule + " " + rest))
            .get(0);
    assertThat(finding.isRemovable()).isEqualTo(!locks);
    assertThat(finding.message().contains("may lock any file")).isEqualTo(locks);
  }

  @Test
  void aRuleThatMattersThroughAnAliasIsNotIdle() {
    assertThat(lint("alias /a/ -> /b/,\nprofile p { /a/x r, /{a,c}/* r, }")).isEmpty();
    Profile built =
        Profile.build(
            "p", p -> p.allow("/a/x", FilePermission.READ).allow("/{a,c}/*", FilePermission.READ));
    Alias alias = Alias.of(Glob.of("/a/"), Glob.of("/b/"));
    assertThat(Linter.create().lint(ProfileSet.of(built).withAliases(List.of(alias)))).isEmpty();
    assertThat(brief(Linter.create().lint(ProfileSet.of(built))))
        .containsExactly("NO_EFFECT /a/x r,");
  }

  @Test
  void attachmentsTieOnlyWhereNoneIsMoreSpecific() {
    assertThat(lint("profile a /bin/* { }\nprofile b /bin/sh { }")).isEmpty();
    assertThat(lint("profile a /bin/{sh,ed} { }\nprofile b /bin/{sh,vi} { }")).hasSize(1);
    assertThat(lint("profile a /bin/sh xattrs=(user.t=a) { }\nprofile b /bin/sh { }")).isEmpty();
    assertThat(lint("profile a /x xattrs=(user.t=a) { }\nprofile b /x xattrs=(user.t=a*) { }"))
        .hasSize(1);
  }

  @Test
  void aProfileIsJudgedUnderTheNameThatTheKernelGivesIt() {
    assertThat(lint("profile :ns:a { }\nprofile b { /b r, /b r, }"))
        .containsExactly("NO_EFFECT /b r,");
    assertThat(lint("profile \"p \" { /b r, /b r, }")).containsExactly("NO_EFFECT /b r,");
  }

  @Test
  void filesAreJudgedTogether() {
    ProfileSet launcher = SmallPolicies.parse("profile p { /bin/t Px, }");
    ProfileSet target = SmallPolicies.parse("profile t /bin/t { }");
    assertThat(Linter.create().lint(launcher)).hasSize(1);
    assertThat(Linter.create().lint(List.of(launcher, target))).isEmpty();
  }

  @Test
  void includedRulesAreJudgedOnRequestAndReportedOnce(@TempDir Path base) throws IOException {
    Files.writeString(base.resolve("shared"), "/etc/a r,\n/jit mw,\n");
    String body = " { include <shared>\n /etc/* r, }\n";
    ProfileSet profiles =
        PolicyParser.create()
            .withBaseDirectory(base)
            .parse("top", "profile p" + body + "profile q" + body);

    assertThat(Linter.create().lint(profiles)).isEmpty();
    List<Finding> findings = Linter.create().withIncludedRules(true).lint(profiles);
    assertThat(findings)
        .extracting(Finding::kind)
        .containsExactly(Kind.NO_EFFECT, Kind.WRITABLE_AND_EXECUTABLE);
    assertThat(findings.get(0).profiles()).hasSize(2);
  }

  @Test
  void judgesRulesThatOverlapInEveryCombination() {
    StringBuilder rules = new StringBuilder("/x/n3/y w, /lib/* m, /bin/t Px -> gone,");
    for (int i = 0; i < 20; i++) {
      rules.append(" /**/n").append(i).append("/** w,");
    }
    Linter linter =
        Linter.create().withLimits(Limits.defaults().with(Limit.COMPILE_WORK, 8_000_000));
    assertThat(brief(linter.lint(SmallPolicies.parse("profile p { " + rules + " /**.so m, }"))))
        .containsExactly(
            "NO_EFFECT /x/n3/y w,",
            "MISSING_TARGET /bin/t Px -> gone,",
            "WRITABLE_AND_EXECUTABLE /**.so m,");
  }

  @Test
  void skipsWhatIsPastTheWorkLimitAndSaysSo() {
    Linter linter = Linter.create().withLimits(Limits.defaults().with(Limit.ANALYSIS_WORK, 1_000));
    assertThat(linter.lint(SmallPolicies.parse("profile p { /a/** r, }")).get(0).toString())
        .contains("test:1:1: skipped the proofs about /a/** r,", "--limit analysis-work");
  }

  @Test
  void aCostlyRuleDoesNotStandInTheWayOfOthers() {
    StringBuilder rules = new StringBuilder("/etc/a r, deny /etc/a r, /s/** r,");
    for (int i = 0; i < 7; i++) {
      rules.append(" /s/**/m%d[0-9]*/**/n%d/** r,".formatted(i, i));
    }
    Limits limits =
        Limits.defaults().with(Limit.COMPILE_WORK, 8_000_000).with(Limit.ANALYSIS_WORK, 2_000_000);
    assertThat(
            Linter.create()
                .withLimits(limits)
                .lint(SmallPolicies.parse("profile p { " + rules + " }")))
        .extracting(Finding::kind)
        .contains(Kind.CANCELLED, Kind.SKIPPED);
  }

  private static List<Finding> lintAll(String text) {
    Set<Kind> kinds = EnumSet.range(Kind.NO_EFFECT, Kind.BAD_COMMENT);
    return Linter.create().withKinds(kinds).lint(SmallPolicies.parse(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /a/** rwk, deny /** wk,                       | PARTLY_CANCELLED | the wk of this rule is cancelled by the deny rule at test:1:24
          /** r, deny /a/** w, /a/b rw,                 | PARTLY_CANCELLED | other rules decide the rest
          /{a,b} w, /b* w, deny /a w,                   | PARTLY_CANCELLED | part of this rule
          capability kill chown, deny capability kill,  | PARTLY_CANCELLED | the kill of
          signal (send, receive), deny signal send,     | PARTLY_CANCELLED | test:1:37
          mount options=(ro,remount,bind) /srv/**,      | MISLEADING_MOUNT | is the source, and the mount point can be anywhere; the rule matches a bind mount but no remount
          mount options=(ro,remount) /srv/,             | MISLEADING_MOUNT | a new mount but no remount
          mount fstype=proc /proc/,                     | MISLEADING_MOUNT | is the source
          mount options=(ro,bind) /a/ -> /b/,           | MISLEADING_MOUNT | ignores ro in a bind mount
          mount options=(rbind,rslave) /a/ -> /b/,      | MISLEADING_MOUNT | no change of propagation
          mount options=(ro,rslave) -> /b/,             | MISLEADING_MOUNT | no call of mount(2)
          /a r, /b r, /c/* r, /c/d r, /** r,            | NO_EFFECT        | (3 more rules have the same cause)
          /a w, /b w, deny /* w,                        | CANCELLED        | (1 more rule has the same cause)
          /a Px -> gone, /b Px -> gone,                 | MISSING_TARGET   | same cause
          /t/** w, /t/*.so m, /t/run ix,                | WRITABLE_AND_EXECUTABLE | same cause
          """)
  void findsOnce(String rules, Kind kind, String message) {
    assertThat(lintAll("profile p { " + rules + " }"))
        .singleElement()
        .satisfies(finding -> assertThat(finding.kind()).isEqualTo(kind))
        .satisfies(finding -> assertThat(finding.message()).contains(message));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/** r, deny /etc/shadow r,",
        "capability, deny capability kill,",
        "signal, deny signal send,",
        "mount options=(ro,remount,bind) -> /srv/**,",
        "mount options=(rw,rbind) /a/ -> /b/,",
        "mount options=(rw,rslave) /,",
        "mount fstype=ext4 /dev/sda1,",
        "mount options in (ro,nosuid) -> /mnt/,",
      })
  void leavesIdiomsAlone(String rules) {
    assertThat(lintAll("profile p { " + rules + " }")).isEmpty();
  }

  @Test
  void laterKindsMustBeAskedFor() {
    assertThat(lint("profile p { /a rw, deny /a w, mount /srv/, }")).isEmpty();
    assertThat(lint("profile p { /** r, deny /a w, /a rw, }")).containsExactly("NO_EFFECT /a rw,");
  }

  @Test
  void aCommentSilencesOneFindingIfItGivesAReason() {
    String text =
        """
        profile p {
          /a r,
          /a r, #\u00a0aamatch: ignore\u00a0no-effect: for older systems
          # aamatch: ignore cancelled,missing-target: loaded later
          # Another comment.
          /b Px -> gone,
          /c Px -> gone,
          /d Px -> lost, # aamatch: ignore missing-target:
          /e Px -> away, # aamatch: ignore cancelled: another kind
          /s/* r, # aamatch: ignore no-effect: its parts are listed for the reader
          /s/a r, /s/b r,
        }
        """;
    assertThat(brief(lintAll(text)))
        .containsExactly(
            "MISSING_TARGET /c Px -> gone,",
            "BAD_COMMENT /d Px -> lost,",
            "MISSING_TARGET /d Px -> lost,",
            "MISSING_TARGET /e Px -> away,");
    assertThat(Linter.create().withSilenced(true).lint(SmallPolicies.parse(text)).get(0).silenced())
        .contains("for older systems");
  }

  @Test
  void findsATieOfProfilesThatAskForDifferentAttributes() {
    assertThat(lint("profile a /x xattrs=(user.a=1) { }\nprofile b /x xattrs=(user.b=1) { }"))
        .hasSize(1);
  }

  @Test
  void textBesideCompiledPolicyIsStillJudged(@TempDir Path folder) throws IOException {
    Path text =
        Files.writeString(
            folder.resolve("p"),
            "profile p { /a r, deny /a r, /bin/* Px, signal send peer=q*, signal send peer=q, }");
    ProfileSet peer = SmallPolicies.parse("profile q /bin/tool { signal receive, }");
    Path compiled =
        Files.write(
            folder.resolve("q.bin"), PolicyCompiler.create().compile(peer).policy().toBytes());
    List<Finding> found =
        Linter.create()
            .withKinds(EnumSet.allOf(Kind.class))
            .lint(PolicyReader.create().read(List.of(text, compiled)));
    assertThat(brief(found)).containsExactly("CANCELLED /a r,", "NO_EFFECT signal send peer=q,");
    assertThat(found.get(1).examples().get(0).outcome()).isEqualTo(Decision.Outcome.ALLOWED);
  }

  @Test
  void aPeerInAnotherFileAnswersByItsOwnRules() {
    ProfileSet sender =
        SmallPolicies.parse("profile p { signal send peer=q*, signal send peer=q, }");
    ProfileSet peer = SmallPolicies.parse("profile q { signal receive, }");
    assertThat(Linter.create().lint(List.of(sender, peer)).get(0).examples().get(0).outcome())
        .isEqualTo(Decision.Outcome.ALLOWED);
  }
}
