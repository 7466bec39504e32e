package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.github.aamatch.analyze.Citation.Role;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.rules.FilePermission;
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

class ExplainerTest {
  private static Explanation explain(String text, String label, String request) {
    return Explainer.of(SmallPolicies.parse(text)).explain(label, Request.parse(request));
  }

  private static Explanation explain(String rules, String request) {
    return explain("profile p {\n" + rules + "\n}", "p", request);
  }

  private static List<String> suggestions(Explanation explanation) {
    return explanation.suggestions().stream().map(rule -> rule.profile() + ": " + rule).toList();
  }

  @Test
  void citesTheIncludeChainTheVariablesAndTheAlias(@TempDir Path base) throws IOException {
    Files.writeString(base.resolve("outer"), "\ninclude <inner>\n");
    Files.writeString(base.resolve("inner"), "/srv/@{sites}/** r,\n");
    String text = "@{sites}=a b\nalias /srv/ -> /mnt/,\nprofile p {\n  include <outer>\n}\n";
    Explanation explanation =
        Explainer.of(PolicyParser.create().withBaseDirectory(base).parse("top", text))
            .explain("p", Request.parse("/mnt/b/index r"));

    assertThat(explanation.citations()).extracting(Citation::role).containsExactly(Role.GRANTED);
    assertThat(explanation.toString())
        .containsSubsequence(
            "inner:1:1", "outer:2:1", "top:4:3", "@{sites} = a b", "alias /srv/ -> /mnt/");
  }

  @Test
  void priorityOverridesOnlyThePermissionsThatItNames() {
    assertThat(explain("deny /a rw,\npriority=2 /a r,", "/a rw").citations())
        .extracting(Citation::role, Citation::text, Citation::permissions)
        .contains(
            tuple(Role.DENIED, "deny /a rw,", List.of("write")),
            tuple(Role.GRANTED, "priority=2 /a r,", List.of("read")),
            tuple(Role.OVERRIDDEN, "deny /a rw,", List.of("read")));
  }

  @Test
  void anExactExecRuleOverridesAWildcard() {
    assertThat(explain("/bin/* ix,\n/bin/sh Ux,", "exec /bin/sh").toString())
        .containsSubsequence("grants exec:  /bin/sh Ux,", "overridden", "without wildcards");
  }

  @Test
  void nearestRulesShareMostOfThePath() {
    String rules =
        "/**.log r,\n/etc/app/main.conf r,\n/etc/other r,\n/etc/app/main.d/x w,\n/usr/a r,";
    assertThat(explain(rules, "/etc/app/main.cfg r").citations())
        .extracting(Citation::text, Citation::detail)
        .startsWith(tuple("/etc/app/main.conf r,", "the path leaves it after /etc/app/main.c"))
        .hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mount fstype=ext4 -> /mnt/, | mount fstype=xfs /dev/a -> /mnt/ | another file system type",
        "signal set=hup,             | signal send set=term peer=p      | another signal",
        "network inet dgram,         | network inet stream              | another socket type",
        "/log a,                     | /log w                           | only appends",
        "/home/*/notes r,            | /home/a/b/notes r                | stops at /",
        "/srv/ r,                    | /srv r                           | the trailing slash",
      })
  void saysHowARuleMisses(String rule, String request, String detail) {
    assertThat(explain(rule, request).citations().get(0).detail()).contains(detail);
  }

  @Test
  void suggestsARuleForEachProfileThatRefuses() {
    String text = "profile a {\n^h { }\n}\nprofile b { }";
    assertThat(suggestions(explain(text, "a//h//&b", "owner /x rw")))
        .containsExactlyInAnyOrder("a//h: owner /x rw,", "b: owner /x rw,");
    assertThat(suggestions(explain(text, "a", "ptrace read peer=b")))
        .containsExactlyInAnyOrder("a: ptrace (read) peer=b,", "b: ptrace (readby) peer=a,");
  }

  @Test
  void namesTheFileThatDefinesTheProfile(@TempDir Path base) throws IOException {
    Files.writeString(base.resolve("helper"), "\nprofile c { }\n");
    Explainer explainer =
        Explainer.of(
            PolicyParser.create()
                .withBaseDirectory(base)
                .parse("top", "profile p { include <helper>\n}"));
    Explanation explanation = explainer.explain("p//&p//c", Request.parse("/proc/77/stat r"));
    assertThat(explanation.suggestions())
        .map(rule -> rule.profilePosition().orElseThrow().toString())
        .containsExactlyInAnyOrder("top:1:1", base.resolve("helper") + ":2:1");
    assertThat(explanation.toString())
        .contains(
            "  p is defined at top:1:1\n  To allow it, add to p:\n      /proc/[0-9]*/stat r,");
  }

  @Test
  void suggestsTheProfileOfAProgramThatHasOne() {
    String text = "profile p {\nprofile c /bin/c { }\n}\nprofile t /bin/t { }";
    assertThat(suggestions(explain(text, "p", "exec /bin/c"))).containsExactly("p: /bin/c Cx,");
    assertThat(suggestions(explain(text, "p", "exec /bin/t"))).containsExactly("p: /bin/t Px,");
    assertThat(suggestions(explain(text, "p", "exec /bin/u"))).containsExactly("p: /bin/u ix,");
  }

  @Test
  void aSuggestedRuleMatchesOnlyItsPath() {
    Explanation explanation = explain("", "\"/a b/*{x}\\x1b[2J@{v}\" r");
    Task task =
        SmallPolicies.load("profile p {" + explanation.suggestions().get(0) + "\n}").task("p");

    assertThat(task.decide(explanation.request()).isAllowed()).isTrue();
    assertThat(task.decide(Request.parse("\"/a b/y{x}\\x1b[2J@{v}\" r")).isAllowed()).isFalse();
    assertThat(explanation.toString()).doesNotContain("\u001b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/a Px -> gone,        | exec /a                     | no profile gone",
        "/a Cx,                | exec /a                     | no single child profile",
        "/a Px,                | /a rx                       | no single profile",
        "change_profile,       | change_profile -> gone      | no such target",
        "/** r,                | /a reached=(disconnected) r | attach_disconnected",
        "^one { }              | change_hat two              | ^two",
        "deny capability kill, | capability kill             | narrow the deny rule",
      })
  void saysWhyNoRuleHelps(String rule, String request, String note) {
    Explanation explanation = explain(rule, request);
    assertThat(explanation.suggestions()).isEmpty();
    assertThat(explanation.notes()).anyMatch(sentence -> sentence.contains(note));
  }

  @Test
  void findsADenyRuleThatTheDecisionNeverReached() {
    assertThat(explain("deny /a l,", "link /a -> /b").citations())
        .extracting(Citation::role, Citation::text)
        .contains(tuple(Role.DENIED, "deny /a l,"));
  }

  @Test
  void complainModeStillGetsASuggestion() {
    Explanation explanation = explain("profile p flags=(complain) { }", "p", "capability kill");
    assertThat(explanation.outcome()).isEqualTo(Decision.Outcome.COMPLAINED);
    assertThat(suggestions(explanation)).containsExactly("p: capability kill,");
  }

  @Test
  void explainsOneSideWhenThePeerIsNotInThePolicy() {
    Explanation explanation = explain("", "ptrace tracedby peer=:ns:other//hat");
    assertThat(explanation.notes()).anyMatch(note -> note.contains("no profile :ns:other//hat"));
    assertThat(explain("", "ptrace tracedby peer=other//hat").isAllowed()).isFalse();
  }

  @Test
  void saysWhenTheKernelDoesNotMediateTheClass() {
    assertThat(explain("deny dbus,", "dbus bind bus=system name=a.b").notes())
        .anyMatch(note -> note.contains("lacks the feature"));
  }

  @Test
  void explainsProfilesInANamespaceAndRulesBuiltInCode() {
    Profile profile =
        Profile.build(
            "p", p -> p.namespace("ns").hat("h", h -> h.allow("/a/*", FilePermission.READ)));
    Explanation explanation =
        Explainer.of(ProfileSet.of(profile)).explain(":ns:p//h", Request.parse("/a/b/c r"));
    assertThat(explanation.citations()).extracting(Citation::text).containsExactly("/a/* r,");
    assertThat(suggestions(explanation)).containsExactly(":ns:p//h: /a/b/c r,");
  }
}
