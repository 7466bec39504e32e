package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The forms in which records reach a user. */
class LogFormsTest {
  private static final Explainer EXPLAINER =
      Explainer.withoutPolicy(Kernel.byDefault(), Limits.defaults());
  private static final String PREFIX =
      "Mar 03 10:00:00 host kernel: audit: type=1400 audit(17.1:10): ";

  private static final List<String> RECORDS =
      """
      operation="open" class="file" profile="shop" name="/srv/shop-data/x86_64-linux-gnu/orders.db" pid=700 comm="shop" requested_mask="wr" denied_mask="w" fsuid=1000 ouid=1000
      operation="open" profile="shop" name=2F7372762F6D792073686F702F6F72646572732E6462 pid=700 comm="shop" requested_mask="r" denied_mask="r" fsuid=1000 ouid=100
      operation="sendmsg" info="Failed name lookup - disconnected path" error=-13 profile="shop" name="run/journal/socket" pid=700 comm="shop" requested_mask="w" denied_mask="w" fsuid=0 ouid=0
      operation="mount" info="failed flags match" error=-13 profile="box_</var/lib/box>" name="/run/" pid=7 comm="mount" fstype="tmpfs" srcname="tmpfs" flags="rw, nosuid, nodev, strictatime"
      operation="signal" class="signal" profile="shop" pid=700 comm="stopper" requested_mask="receive" denied_mask="receive" signal=term peer="stopper"
      operation="capable" class="cap" profile="shop" pid=700 comm="shop" capability=12  capname="net_admin"
      operation="connect" profile="shop" pid=700 comm="shop" family="unix" sock_type="stream" protocol=0 requested_mask="send receive connect" denied_mask="send connect" addr=none peer_addr="@/tmp/bus" peer="unconfined"
      operation="dbus_signal"  bus="system" path="/org/example" interface="org.example.Shop" member="Opened" name=":1.9" mask="receive" pid=700 label="shop" peer_pid=15 peer_label="till"
      """
          .lines()
          .map(fields -> PREFIX + "apparmor=\"DENIED\" " + fields)
          .toList();

  private static List<LogEntry> read(String log) throws IOException {
    return EXPLAINER.explainLog("log", new ByteArrayInputStream(log.getBytes(UTF_8)));
  }

  private static List<String> requests(String log) throws IOException {
    return read(log).stream()
        .map(
            entry ->
                entry
                    .problem()
                    .orElseGet(
                        () -> entry.label().orElseThrow() + ": " + entry.request().orElseThrow()))
        .toList();
  }

  private static void assertReadAlike(String form, UnaryOperator<String> change)
      throws IOException {
    List<String> expected = requests(String.join("\n", RECORDS));
    assertThat(expected).hasSize(RECORDS.size());
    String log =
        String.join("\n", RECORDS.stream().map(change).toList()) + "\nThanks for any help\n";
    assertThat(requests(log)).as("%s:%n%s", form, log).isEqualTo(expected);
  }

  @Test
  void joinsRecordsThatAreWrappedAtAnyColumn() throws IOException {
    for (int width = 40; width <= 140; width++) {
      String line = "(.{" + width + "})(?=.)";
      assertReadAlike("column " + width, record -> record.replaceAll(line, "$1\n"));
      assertReadAlike("mail " + width, record -> "> " + record.replaceAll(line, "$1\n> "));
    }
  }

  @Test
  void joinsRecordsThatAreWrappedAtWordsAndHyphens() throws IOException {
    for (int width = 60; width <= 140; width += 3) {
      String line = "\\G(?=.{" + width + "})(.{1," + width + "}[ /-])";
      assertReadAlike("words " + width, record -> record.replaceAll(line, "$1\n    "));
    }
    assertReadAlike("a field a line", record -> record.replaceAll(" +(?=\\w+=)", "\n"));
    assertReadAlike("doubled line ends", record -> record.replaceAll(" +(?=\\w+=)", "\r\n\r\n"));
  }

  @Test
  void undoesWhatPagesAndSpreadsheetsDo() throws IOException {
    assertReadAlike(
        "entities",
        record -> record.replace("\"", "&quot;").replace("<", "&lt;").replace(">", "&gt;"));
    assertReadAlike(
        "curled",
        record -> record.replaceAll("\"([^\"]*)\"", "\u201c$1\u201d").replace(" - ", " \u2013 "));
    assertReadAlike("bold", record -> record.replaceAll("profile=\\S+", "**$0**"));
    assertReadAlike("no-break spaces", record -> record.replace(' ', '\u00a0'));
    assertReadAlike("csv", record -> "1,\"" + record.replace("\"", "\"\"") + " \"");
    assertReadAlike(
        "json",
        record ->
            "{\"log\":\""
                + record.replace("\"", "\\\"").replace("<", "\\u003c").replace(">", "\\u003e")
                + "\\n\"}");
    for (String quote : List.of("\"", "&quot;")) {
      assertThat(requests(String.join(" ", RECORDS).replace("\"", quote)))
          .isEqualTo(requests(String.join("\n", RECORDS)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Profile: p\\nOperation: open\\nName: /my music/a\\nDenied: r\\nLogfile: /l | p: "/my music/a" r
          Profile: p Operation: capable Name: sys_nice Logfile: /l | p: capability sys_nice
          Profile: p\\nOperation: create\\nDenied: create\\nFamily: inet\\nSocket: dgram | p: network create inet dgram
          Profile: p\\nOperation: mkdir\\nName: /a/\\nDenied: c | p: owner /a/ c
          DENIED  p open owner @{HOME}/.a comm=p requested_mask=r denied_mask=r | p: owner /home/user/.a r
          ALLOWED p exec @{bin}/ls -> p//null-@{bin}/ls comm=p requested_mask=x | p: exec /usr/bin/ls
          DENIED  p open "/a b" comm=p requested_mask=w | p: "/a b" w
          DENIED  p capable comm=p capname=chown capability=0 | p: capability chown
          DENIED  p dbus_method_call a.b send bus=system path=/ member=C peer_label=q | p: dbus send bus=system path=/ member=C peer=(name=a.b label=q)
          DENIED  p dbus_method_call send bus=system method=C peer_label=q | p: dbus send bus=system member=C peer=(label=q)
          type=APPARMOR_ALLOWED msg=audit(1.1:1): operation="open" requested_mask="r::" name="/a" profile="p" | p: owner /a r
          audit(1.1:1): type=1503 operation="inode_link" name="/a" name2="/b" profile="p" | p: link /a -> /b
          type=UNKNOWN[1503] msg=audit(1.1:1):\\n operation="capable" name="setuid" profile="p" | p: capability setuid
          type=1503 operation="socket_recvmsg" family="inet" sock_type="raw" profile="p" | p: network receive inet raw
          audit(1.1:1): REJECTING w access to /a (sh(7) profile p active h) | p//h: /a w
          operation="open" profile="p" name="/a" denied_mask="r" | p: /a r
          apparmor="DENIED" operation="open" profile="p" name="/a" denied_mask="r" fsuid=7 ouid=7FSUID="an" | p: owner /a r
          apparmor="DENIED" operation="open" profile="p" name="/a/@{HOME}" pid=1 denied_mask="r" | p: /a/@{HOME} r
          apparmor="DENIED" operation="sysv_mqueue" profile="p" name="12" denied="read"class="sysv_mqueue" | p: mqueue read 12
          apparmor="DENIED" operation="open" name="/a" denied_mask="r" | PROFILE: /a r
          apparmor=DENIED operation=open name=/a denied_mask=r | PROFILE: /a r
          apparmor="DENIED" operation="open" name="/a" denied_mask="r" comm="c | PROFILE: /a r
          """)
  void readsOtherWriters(String log, String request) throws IOException {
    LogEntry entry = read(log.replace("\\n", "\n")).get(0);
    assertThat(entry.label().orElseThrow().toString())
        .isEqualTo(request.substring(0, request.indexOf(':')));
    assertThat(entry.request())
        .contains(Request.parse(request.substring(request.indexOf(':') + 2)));
    assertThat(entry.status()).isEqualTo(LogEntry.Status.DENIED);
  }

  @Test
  void aLineOfAaLogThatIsCutShortIsUnanswered() throws IOException {
    assertThat(requests("DENIED  p open owner /etc/sh\n"))
        .singleElement()
        .asString()
        .contains("cut short");
    assertThat(read("DENIED means that it failed\n")).isEmpty();
  }

  @Test
  void takesNothingFromTheLinesOfOtherPrograms() throws IOException {
    String cut =
        "apparmor=\"DENIED\" operation=\"open\" profile=\"p\" requested_mask=\"r\" name=\"/etc/sh";
    for (String next :
        List.of("Mar 03 host a: \"b\"", "time=1 name=\"/b\"", "type=PATH name=\"/b\"")) {
      assertThat(requests(cut + "\n" + next)).singleElement().asString().contains("lacks name=");
    }
    assertThat(
            read(
                "sudo: COMMAND=grep 'apparmor=\"DENIED\"' log\njob: operation=\"open\" profile=\"p\"\nProfile: dark\nACCESS DENIED for user=an\n"))
        .isEmpty();
  }

  @Test
  void findsAndNumbersEveryRecordWhereverItLiesInTheBuffer() throws IOException {
    Random random = new Random(1);
    StringBuilder log = new StringBuilder();
    List<Integer> lines = new ArrayList<>();
    for (int line = 1; line <= 30_000; line++) {
      int length = random.nextInt(5_000) == 0 ? 600_000 : random.nextInt(60);
      log.append("Operation, ratio ".repeat(length / 17 + 1), 0, length);
      if (random.nextInt(100) == 0 || length > 60) {
        log.append(" apparmor=\"DENIED\" operation=\"mknod\" profile=\"p\" name=\"/" + line + "\"");
        lines.add(line);
      }
      log.append('\n');
    }
    assertThat(read(log.toString())).extracting(LogEntry::firstLine).isEqualTo(lines);
  }

  @Test
  void aNameCannotStartARecord() throws IOException {
    String record =
        "apparmor=\"DENIED\" operation=\"open\" profile=\"p\" name=\"/apparmor=\" comm=\"apparmor=DENIED\" denied_mask=\"r\"";
    assertThat(read(record))
        .singleElement()
        .extracting(LogEntry::commands)
        .isEqualTo(List.of("apparmor=DENIED"));

    String forged =
        "apparmor=\"DENIED\" operation=\"open\" profile=\"p\" name=\"/etc/shadow\" denied_mask=\"w\"";
    String name = "/tmp/" + forged.replace("\"", "&quot;").replace(" ", "");
    assertThat(read(record.replace("/apparmor=", name)))
        .singleElement()
        .satisfies(entry -> assertThat(entry.request().orElseThrow().toString()).contains(name));
    assertThat(read("type=PATH name=\"" + name + "\" inode=1")).isEmpty();
    assertThat(requests("apparmor=DENIED operation=open profile=p name=/tmp/ " + forged))
        .singleElement()
        .asString()
        .contains("operation= twice");
  }

  @Test
  void recordsThatCannotBeToldApartAreNotTakenForTheFirst() throws IOException {
    for (String record :
        List.of(
            "apparmor=DENIED operation=open profile=p name=/a denied_mask=r ",
            "type=1503 operation=\"open\" profile=\"p\" name=\"/a\" denied_mask=\"r\" ")) {
      assertThat(requests(record + record.replace("/a", "/b")))
          .singleElement()
          .asString()
          .contains("operation= twice");
    }
  }

  @Test
  void warnsOfRecordsThatTheKernelLeftOut() throws IOException {
    List<String> warnings = new ArrayList<>();
    String log = "kauditd_printk_skb: 20 callbacks suppressed\n" + RECORDS.get(0);
    EXPLAINER.explainLog("log", new ByteArrayInputStream(log.getBytes(UTF_8)), warnings::add);
    assertThat(warnings).singleElement().asString().contains("left 20 audit records out");

    log = log.replace("DENIED", "STATUS");
    EXPLAINER.explainLog("log", new ByteArrayInputStream(log.getBytes(UTF_8)), warnings::add);
    assertThat(warnings).hasSize(2).last().asString().contains("left 20 audit records out");
  }
}
