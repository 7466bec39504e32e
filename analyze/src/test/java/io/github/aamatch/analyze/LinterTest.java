package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.analyze.Finding.Kind;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
        "/a rw, deny /a w,",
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
  void refusesAProfilePastTheWorkLimit() {
    Linter linter = Linter.create().withLimits(Limits.defaults().with(Limit.ANALYSIS_WORK, 1_000));
    assertThatThrownBy(() -> linter.lint(SmallPolicies.parse("profile p { /a/** r, }")))
        .hasMessageContainingAll("test:1:1: profile p", "--limit analysis-work");
  }
}
