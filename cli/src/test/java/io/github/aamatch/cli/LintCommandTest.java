package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LintCommandTest {
  private static final Path REPORTS = Run.TESTDATA.resolve("reports");

  @TempDir Path directory;

  @Test
  void printsThePositionTheExampleAndTheOtherRules() {
    Run run = Run.aamatch("lint", REPORTS.resolve("attachment-tie.profile"));
    assertThat(run.out())
        .containsSubsequence(
            "attachment-tie.profile:5:1: attachment-tie:",
            "example: unconfined: exec /opt/tools/jail",
            "attachment-tie.profile:2:1",
            "Findings: 1 attachment-tie");
    assertThat(run.status()).isEqualTo(1);
  }

  @Test
  void ignoredKindsDoNotFail() {
    Path policy = REPORTS.resolve("attachment-tie.profile");
    assertThat(Run.aamatch("lint", "--ignore", "cancelled,attachment-tie", policy))
        .isEqualTo(new Run(0, "No findings.\n", ""));
    assertThat(Run.aamatch("lint", "--ignore", "ties", policy).status()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "comma-before-permissions, 4, /srv/raw/**",
    "exec-conflict-through-variable, 6, @{helpers}",
    "too-many-named-transitions, 15, target13",
    "unquoted-path-with-space, 4, Files/",
  })
  void textThatDoesNotCompileFails(String report, int line, String cause) {
    Run run = Run.aamatch("lint", "--kernel", "6.1", REPORTS.resolve(report + ".profile"));
    assertThat(run.err()).contains(report + ".profile:" + line + ":", cause);
    assertThat(run.status()).isEqualTo(1);
  }

  @Test
  void escapesNamesInEveryFormat() throws IOException {
    Path policy = directory.resolve("my #1.profile");
    Files.writeString(
        policy, "profile p {\n  \"/\u001b{a,b}[c]\" w,\n  deny \"/\u001b{a,b}*\" w,\n}\n");

    assertThat(Run.aamatch("lint", policy).out()).contains("/\\x1b{a,b}").doesNotContain("\u001b");
    assertThat(Run.aamatch("lint", "--json", policy).out())
        .contains("\"kind\" : \"cancelled\"", "\\u001B{a,b}", "\"outcome\" : \"denied\"");
    assertThat(Run.aamatch("lint", "--sarif", policy).out())
        .contains("\"version\" : \"2.1.0\"", "\"ruleId\" : \"cancelled\"", "\"startLine\" : 2")
        .contains("my%20%231.profile", "x1b{{a,b}}*");
  }
}
