package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainCommandTest {
  private static final Path LOGS = Run.TESTDATA.resolve("logs");

  @TempDir Path includes;

  /** The reports name an abi, for which the features of Linux 6.12 that they need will do. */
  private Run explainReport(String name, String... more) throws IOException {
    Files.createDirectories(includes.resolve("abi"));
    Files.writeString(
        includes.resolve("abi/3.0"),
        "mount {mask {mount}} signal {mask {term}} ptrace {mask {read}}");
    List<Object> args = new ArrayList<>(List.of("explain", "-I", includes));
    args.add(Run.TESTDATA.resolve("reports/" + name + ".profile"));
    args.addAll(List.of(more));
    return Run.aamatch(args.toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "attachment-tie | unconfined | exec /opt/tools/jail | 0 | 5 | runs unconfined",
        "attachment-tie | launcher | exec /opt/tools/jail | 1 | 2 | ties with another profile",
        "deny-mount-beats-allow | with-deny | mount options=(rslave) -> / | 1 | 5 | out of the log",
        "dir-glob-skips-directory | lister | file /srv/books/ r | 1 | 3 | not the directory itself",
        "dir-glob-skips-directory | lister | file /srv/music/ r | 1 | 4 | lacks that trailing slash",
        "owner-rule-foreign-file | mailer | file /run/quota/user-1000/limit r | 1 | 3 | owning uid",
        "read-without-mmap | probe | file /opt/probe/switched m | 1 | 6 | needs `m`",
        "signal-stacked-peer | box | signal send set=term peer=box//&unconfined | 1 | 4"
            + " | has none for unconfined",
        "star-stops-at-slash | worker | owner /var/scratch/run1/note w | 1 | 3 | `*` stops at /",
        "variable-leading-double-slash | prefixed | file /etc/first.conf r | 0 | 6 | 3.0.8 keeps",
      })
  void pointsAtTheCauseOfAReportedTrouble(
      String report, String label, String request, int status, int line, String cause)
      throws IOException {
    Run run = explainReport(report, label, request);
    assertThat(run.out()).contains(report + ".profile:" + line + ":", cause);
    assertThat(run.status()).isEqualTo(status);
  }

  @Test
  void reportsAsJson() throws IOException {
    Run run =
        explainReport("star-stops-at-slash", "--json", "worker", "/var/scratch/a/\u001b\"", "w");
    assertThat(run.out())
        .contains("\"allowed\" : false", "\"role\" : \"near\"", "\"line\" : 3", "\"suggestions\"")
        .containsPattern(
            "\"profilePosition\" : \\{\\s+\"file\" : \".*star-stops-at-slash.profile\"")
        .doesNotContain("\u001b");
  }

  @Test
  void explainsALog() {
    Run run =
        Run.aamatch(
            "explain", "--log", LOGS.resolve("service.log"), LOGS.resolve("service.profile"));
    assertThat(run.out())
        .contains("2 times from line 5, by service, worker", "owner /var/lib/service/jobs/1 w,")
        .endsWith("Distinct requests: 5 denied, 1 no longer denied\n");
    assertThat(run.status()).isEqualTo(1);
  }

  @Test
  void escapesWhatALogHolds() {
    String line =
        "apparmor=\"DENIED\" operation=\"open\" profile=%s name=2F1B5B324A comm=1B63"
            + " requested_mask=\"r\"\n";
    String log = line.formatted("\"service\"") + line.formatted("1B5B324A");
    Run run = Run.withInput(log, "explain", "--log", "-", LOGS.resolve("service.profile"));
    assertThat(run.out()).contains("\\x1bc", "no profile \\x1b[2J").doesNotContain("\u001b");
  }

  @Test
  void exitStatusOfALogTellsFixedFromUnanswered() {
    Path policy = LOGS.resolve("service.profile");
    String line = "apparmor=\"DENIED\" operation=\"capable\" capname=\"net_bind_service\" profile=";
    assertThat(Run.withInput(line + "\"service\"", "explain", "--log=-", policy).status()).isZero();
    assertThat(Run.withInput(line + "\"other\"", "explain", "--log=-", policy).status())
        .isEqualTo(2);
  }

  @Test
  void exitStatusTellsAQuietLogFromOneThatWasNotUnderstood() {
    String status = "apparmor=\"STATUS\" operation=\"profile_load\" name=\"service\"";
    assertThat(Run.withInput(status, "explain", "--log=-").status()).isZero();
    for (String log : List.of("", "AppArmor has denied something\n")) {
      Run run = Run.withInput(log, "explain", "--log=-", LOGS.resolve("service.profile"));
      assertThat(run.err()).contains("no line was understood");
      assertThat(run.status()).isEqualTo(2);
    }
  }

  @Test
  void suggestsTheSameRulesFromTextFromCompiledPolicyAndFromNone() {
    Path policy = LOGS.resolve("service.profile");
    Path compiled = includes.resolve("service.bin");
    Run.aamatch("compile", "-o", compiled, policy);
    Path log = LOGS.resolve("service.log");
    String rule = "owner /var/lib/service/jobs/1 w,";
    assertThat(Run.aamatch("explain", "--log", log, compiled).out())
        .contains(rule, "The policy is compiled", "1 no longer denied");
    assertThat(Run.aamatch("explain", "--log", log).out()).contains(rule).endsWith("6 denied\n");
    assertThat(Run.aamatch("explain", compiled, "service", "/etc/service.conf", "rw").out())
        .contains("/etc/service.conf w,");
  }

  @Test
  void refusesAMissingRequest() {
    Path policy = LOGS.resolve("service.profile");
    assertThat(Run.aamatch("explain", policy, "service").err()).contains("LABEL and a request");
  }
}
