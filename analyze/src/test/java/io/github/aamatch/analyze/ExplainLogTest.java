package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.github.aamatch.analyze.LogEntry.Status;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.rules.ProfileSet;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplainLogTest {
  private static final Path LOGS = Path.of(System.getProperty("aamatch.root"), "testdata", "logs");
  private static final String OPEN = "apparmor=\"DENIED\" operation=\"open\" profile=\"service\" ";

  private static Explainer explainer(Limits limits) throws IOException {
    ProfileSet profiles = PolicyParser.create().parse(LOGS.resolve("service.profile"));
    return Explainer.of(List.of(profiles), Kernel.byDefault(), limits);
  }

  private static List<LogEntry> read(byte[] log, Limits limits) throws IOException {
    return explainer(limits).explainLog("audit.log", new ByteArrayInputStream(log));
  }

  private static LogEntry only(String line) throws IOException {
    List<LogEntry> entries = read(line.getBytes(UTF_8), Limits.defaults());
    assertThat(entries).hasSize(1);
    return entries.get(0);
  }

  private static String request(LogEntry entry) {
    return entry.request().orElseThrow().toString();
  }

  private static List<String> digest(byte[] log) throws IOException {
    return read(log, Limits.defaults()).stream()
        .map(entry -> entry.count() + " " + entry.explanation().orElseThrow())
        .toList();
  }

  private static byte[] gzip(byte[] data) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(data);
    }
    return bytes.toByteArray();
  }

  @Test
  void damagedGzipMemberIsNotTheEndOfTheLog() throws IOException {
    byte[] member = gzip((OPEN + "name=\"/a\" requested_mask=\"r\"\n").getBytes(UTF_8));
    byte[] both = Arrays.copyOf(member, 2 * member.length);
    System.arraycopy(member, 0, both, member.length, member.length);
    assertThat(read(both, Limits.defaults())).extracting(LogEntry::count).containsExactly(2);
    assertThatThrownBy(() -> read(Arrays.copyOf(both, member.length + 6), Limits.defaults()))
        .hasMessageContaining("cut short");
    both[member.length] = 'x';
    assertThatThrownBy(() -> read(both, Limits.defaults())).hasMessageContaining("damaged");
  }

  @Test
  void denialOfAProfileInComplainModeSaysThatTheModesDiffer() throws IOException {
    Explainer explainer =
        Explainer.of(PolicyParser.create().parse("p", "profile service flags=(complain) {}"));
    for (String verdict : List.of("DENIED", "ALLOWED")) {
      String log = OPEN.replace("DENIED", verdict) + "name=\"/a\" requested_mask=\"r\"\n";
      LogEntry entry =
          explainer.explainLog("log", new ByteArrayInputStream(log.getBytes(UTF_8))).get(0);
      assertThat(entry.explanation().orElseThrow().notes().toString().contains("kernel enforced"))
          .isEqualTo(verdict.equals("DENIED"));
    }
  }

  @Test
  void groupsRepeatsAndTellsWhichDenialsAreGone() throws IOException {
    List<LogEntry> entries = explainer(Limits.defaults()).explainLog(LOGS.resolve("service.log"));

    assertThat(entries)
        .extracting(LogEntry::firstLine, LogEntry::count, LogEntry::status)
        .containsExactly(
            tuple(3, 1, Status.NO_LONGER_DENIED),
            tuple(5, 2, Status.DENIED),
            tuple(7, 1, Status.DENIED),
            tuple(8, 1, Status.DENIED),
            tuple(9, 1, Status.DENIED),
            tuple(10, 1, Status.DENIED));
    assertThat(entries.get(1).commands()).containsExactly("service", "worker");
    assertThat(request(entries.get(2))).isEqualTo("\"/home/an/My café\" r");
    assertThat(entries.get(4).explanation().orElseThrow().toString())
        .contains("another member", "lacks the feature dbus");
  }

  @Test
  void readsLogsAsPeopleSaveThem() throws IOException {
    String log = Files.readString(LOGS.resolve("service.log"));
    List<String> expected = digest(log.getBytes(UTF_8));
    for (String saved :
        List.of(
            log.replace("\n", "\r\n"),
            "\uFEFF" + log.strip(),
            log.replace("\n", " \n\n"),
            log.replace(' ', '\t'),
            log.replace("DENIED", "\u001b[01;31m\u001b[KDENIED\u001b[m\u001b[K"),
            log.replace("\n", "\u001dFSUID=\"root\" OUID=\"root\"\n"))) {
      assertThat(digest(saved.getBytes(UTF_8))).isEqualTo(expected);
    }
    assertThat(digest(log.getBytes(UTF_16))).isEqualTo(expected);
    assertThat(digest(gzip(log.getBytes(UTF_8)))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "apparmor=DENIED operation=open profile=service name=/a b pid=1 comm=dd requested_mask=r"
            + " fsuid=an ouid=an | owner \"/a b\" r",
        "{\"MESSAGE\":\"AVC apparmor=\\\"DENIED\\\" operation=\\\"open\\\" profile=\\\"service\\\""
            + " name=\\\"/a\\\" requested_mask=\\\"w\\\" fsuid=0 ouid=0\",\"A\":1} | owner /a w",
        OPEN + "name=\"/a\" requested_mask=\"::rw\" | /a rw",
        OPEN
            + "info=\"Failed name lookup - disconnected path\" name=\"run/a\" requested_mask=\"r\""
            + " | /run/a reached=(disconnected) r",
        "apparmor=\"DENIED\" operation=\"chmod\" profile=\"service\" name=\"/a\""
            + " requested_mask=\"w\" | /a chmod",
        "apparmor=\"DENIED\" operation=\"connect\" profile=\"service\" family=\"unix\""
            + " sock_type=\"stream\" protocol=0 requested_mask=\"send receive connect\""
            + " denied_mask=\"connect\" addr=none peer_addr=\"@/tmp/.X11-unix/X0\" peer=\"xorg\""
            + " | unix connect type=stream peer=(addr=@/tmp/.X11-unix/X0 label=xorg)",
        "apparmor=\"DENIED\" operation=\"bind\" profile=\"service\" laddr=10.0.0.1 lport=80"
            + " family=\"inet\" sock_type=\"stream\" protocol=6 requested_mask=\"bind\""
            + " | network bind inet stream ip=10.0.0.1 port=80",
      })
  void makesOutTheRequest(String line, String request) throws IOException {
    LogEntry entry = only(line);
    assertThat(request(entry)).isEqualTo(request);
    assertThat(entry.status()).isEqualTo(Status.DENIED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        OPEN + "name=\"/etc/serv | lacks name=",
        OPEN + "name=\"/a/../b\" requested_mask=\"r\" | not a resolved path",
        OPEN + "info=\"Failed name lookup - name too long\" requested_mask=\"r\" | name too long",
        OPEN + "name=\"/a\u2013b\" requested_mask=\"r\" | U+2013",
        "apparmor=\"DENIED\" operation=\"userns_create\" profile=\"other\" | no profile other",
        "apparmor=\"DENIED\" operation=\"exec\" info=\"no new privs\" | as with ix",
      })
  void saysWhyALineHasNoAnswer(String line, String problem) throws IOException {
    LogEntry entry = only(line);
    assertThat(entry.status()).isEqualTo(Status.UNANSWERED);
    assertThat(entry.problem().orElseThrow()).contains(problem);
  }

  @Test
  void aClassThatIsNotMediatedIsNotReportedAsFixed() throws IOException {
    Explainer old =
        Explainer.of(
            List.of(SmallPolicies.parse("profile p { }")), Kernel.linux("6.1"), Limits.defaults());
    byte[] line = "apparmor=\"DENIED\" operation=\"userns_create\" profile=\"p\"".getBytes(UTF_8);
    assertThat(old.explainLog("log", new ByteArrayInputStream(line)).get(0).status())
        .isEqualTo(Status.UNANSWERED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mount options=rw -> /m/, | operation=\"mount\" name=\"/m/\" srcname=\"/a\" flags=\"rw, bi",
        "unix peer=(label=unconfined), | operation=\"connect\" family=\"unix\" sock_type=\"stream\""
            + " requested_mask=\"connect\" addr=none peer_addr=\"@a\" peer=\"xo",
      })
  void aRecordThatIsCutShortIsNotReportedAsFixed(String rule, String fields) throws IOException {
    Explainer explainer = Explainer.of(SmallPolicies.parse("profile p { " + rule + " }"));
    byte[] line = ("apparmor=\"DENIED\" profile=\"p\" " + fields).getBytes(UTF_8);
    LogEntry entry = explainer.explainLog("log", new ByteArrayInputStream(line)).get(0);
    assertThat(entry.problem().orElseThrow()).contains("cut short in");
  }

  @Test
  void aValueCannotForgeAField() throws IOException {
    String line = OPEN + "name=\"/a\" comm=\"name=/etc/service.conf\" requested_mask=\"r\"";
    assertThat(request(only(line))).isEqualTo("/a r");
  }

  @Test
  void refusesALogPastALimit() throws IOException {
    byte[] log = Files.readAllBytes(LOGS.resolve("service.log"));
    assertThatThrownBy(() -> read(log, Limits.defaults().with(Limit.LOG_REQUESTS, 5)))
        .hasMessageContainingAll("audit.log", "--limit log-requests");
    assertThatThrownBy(() -> read(log, Limits.defaults().with(Limit.ANALYSIS_WORK, 5_000)))
        .hasMessageContainingAll("audit.log", "--limit analysis-work");
    assertThatThrownBy(() -> read(log, Limits.defaults().with(Limit.TEXT_BYTES, 500)))
        .hasMessageContainingAll("audit.log", "--limit text-bytes");
  }

  @Test
  void onlyDistinctRecordsCountTowardsALimit() throws IOException {
    String record = OPEN + "name=\"/a\" requested_mask=\"r\"\n";
    String log = "\0\u201c\n".repeat(100_000) + "x".repeat(1 << 20) + record.repeat(5_000);
    assertThat(read(gzip(log.getBytes(UTF_8)), Limits.defaults().with(Limit.TEXT_BYTES, 500)))
        .extracting(LogEntry::firstLine, LogEntry::count)
        .containsExactly(tuple(100_001, 5_000));
  }
}
