package io.github.aamatch.analyze;

import static io.github.aamatch.analyze.EditedPolicies.RICH;
import static io.github.aamatch.analyze.EditedPolicies.compile;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Request;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiffTest {
  /** Takes whole profiles, or the rules of one. */
  private static CompiledPolicy policy(String text) {
    return compile(text.endsWith("}") ? text : "profile p { " + text + " }", RICH);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /a/{b,c} r,                            | /a/c r, /a/b r,
          /a/** r,                               | /a/?*{,/,/**} r,
          /a r,                                  | /a r, /a/../b w, //c w,
          /a px -> x, /b px -> y,                | /b px -> y, /a px -> x,
          /a cx -> c,                            | /a px -> p//c,
          umount /a/**,                          | umount /a/?*{,/,/**},
          link /a -> /b, /b rw,                  | link subset /a -> /b, /b rw,
          /a r,                                  | /a r, set rlimit nofile <= infinity,
          profile p flags=(unconfined) { /a r, } | profile p flags=(unconfined) { /b w, }
          profile p flags=(mediate_deleted) {}   | profile p {}
          profile p /x xattrs=(user.a=1 user.b=2) {} | profile p /x xattrs=(user.b=2 user.a=1) {}
          """)
  void findsNothingBetweenSpellingsOfOneMeaning(String a, String b) {
    assertThat(Diff.between(policy(a), policy(b)).changes()).isEmpty();
    assertThat(Diff.isSame(policy(b), policy(a), Limits.defaults())).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          owner /a w,      | /a w,            | true  | gained file write for non-owners, as in: /a w
          /a r,            | profile p {}     | false | lost file read
          /a rw,           | /a r,            | false | lost file write, as in: /a w
          /a r,            | audit /a r,      | false | logging file read now logged when allowed
          /b r,            | /b r, deny /a w, | false | write now denied silently
          /a Px -> x,      | /a Px -> y,      | true  | exec (was Px -> x, now Px -> y)
          /a px,           | /a Px,           | false | exec (was px, now Px)
          /a Px,           | /a PUx,          | true  | exec (was Px, now PUx)
          /a mux,          | /a ix,           | false | exec (was ux, now ix)
          /a rwl, /b r,    | /a rl, /b r,     | true  | gained link for owners (by the subset test), as in: owner link /a -> /b
          link subset /a -> /b, /a r, | link /a -> /b, /a r, | true | gained link for owners, as in: owner link /a -> /b
          change_profile safe /a -> x, | change_profile unsafe /a -> x, | true | (was safe, now unsafe)
          capability kill, | capability kill chown, | true | gained capability chown
          set rlimit nofile <= 9, | set rlimit nofile <= 8, | false | nofile was 9, now 8
          network inet port=80, | network inet port=81, | true | port=81
          network inet label=a, | network inet label=b, | true | gained network
          mount options=ro -> /m/, | mount options=rw -> /m/, | true | lost mount, as in: mount options=(ro) -> /m/
          profile p {}     | profile p flags=(complain) {}            | true  | was enforce, now complain
          profile p {}     | profile p flags=(kill) {}                | false | was enforce, now kill
          profile p {}     | profile p flags=(attach_disconnected) {} | true  | attach_disconnected added
          profile p flags=(complain) { deny /a r, } | profile p flags=(complain) {} | true | no longer denied silently
          profile p /a* {} | profile p /a {}          | true  | lost attachment programs, as in: exec /ax
          profile p /a {}  | profile p /a xattrs=(user.a=1) {} | true | attributes were [], now [user.a]
          profile p /a xattrs=(user.a=1) {} | profile p /a xattrs=(user.a=2) {} | true | xattrs=("user.a=2")
          profile p /a xattrs=(user.a=1 user.b=2) {} | profile p /a xattrs=(user.b=1 user.a=2) {} | true | other values
          profile p { ^h {} } | profile p {}          | false | p//h: lost profile removed hat
          profile p { /a pux -> q, } profile q {} | profile p { /a pux -> q, } | true | q: lost profile
          profile p {}     | profile :ns:p {}         | true  | :ns:p: gained profile
          """)
  void tellsWhatChangedAndWhetherItIsWider(String a, String b, boolean wider, String says) {
    Diff diff = Diff.between(policy(a), policy(b));

    assertThat(diff.toString()).contains(says);
    assertThat(diff.isWider()).isEqualTo(wider);
    assertThat(Diff.isSame(policy(b), policy(a), Limits.defaults())).isFalse();
  }

  @Test
  void givesAnExampleForEachNewRuleAndNoMore() {
    String old = "/srv/www/a.txt w, /srv/web/** k, /etc/x11 w,";
    Diff diff = Diff.between(policy(old), policy(old + "/srv/** r, /etc/shadow r, /root/key r,"));

    assertThat(diff.changes()).hasSize(1);
    assertThat(diff.changes().get(0).examples())
        .map(Request::toString)
        .containsExactly("/srv/x r", "/root/key r", "/etc/shadow r");
    assertThat(diff.changes().get(0).hasMoreExamples()).isFalse();
  }

  @Test
  void seesNamesThatOnlyAPrefixForDisconnectedFilesCanMake() {
    String head = "profile p flags=(attach_disconnected.path=/.) { ";

    assertThat(Diff.between(policy(head + "}"), policy(head + "/./a r, }")).toString())
        .contains("/a reached=(disconnected) r");
  }

  @Test
  void legacyWordsMeanWhatPermissionTablesDo() {
    String text =
        "profile p { owner /a/** rwl, deny /a/b w, audit /c Px -> q, network inet, signal, }";
    PolicyCompiler legacy =
        PolicyCompiler.create().withKernel(Kernel.linux("6.1")).withEquivalenceClasses(false);
    CompiledPolicy old = legacy.compile(PolicyParser.create().parse("test", text)).policy();

    assertThat(Diff.between(old, compile(text)).changes())
        .map(Change::topic)
        .containsOnly("userns", "io_uring");
  }

  @Test
  void readsBothRowsOfPermissionTablesWithoutOwnerFlags() {
    Kernel older =
        Kernel.parse(
            "older",
            "policy { permstable32 {allow} permstable32_version {0x000002} versions { v7 {yes} } }");
    CompiledPolicy owners = compile("profile p { owner /a w, }", older);

    assertThat(Diff.between(owners, compile("profile p { /a w, }", older)))
        .hasToString("p: gained file_pairs write for non-owners, as in: /a w");
  }

  @Test
  void anEmptyFileHoldsNoProfiles() {
    CompiledPolicy empty = CompiledPolicy.of("empty", new byte[0]);

    assertThat(Diff.between(empty, empty).changes()).isEmpty();
    assertThat(Diff.between(empty, policy("/a r,")).isWider()).isTrue();
  }

  @Test
  void stopsAtTheLimitOnWork() {
    Limits limits = Limits.defaults().with(Limit.ANALYSIS_WORK, 100_000);

    assertThatThrownBy(
            () -> Diff.between(policy("/**a?????? r,"), policy("/**b?????? r,"), limits, 1))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("profile p: over the limit analysis-work");
  }
}
