package io.github.aamatch.cli;

import static io.github.aamatch.cli.Run.aamatch;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;

/** The commands verify, query, test, inspect and batch. */
class AskingCommandsTest {
  private static final Path WEB = Run.TESTDATA.resolve("web.bin");

  @TempDir Path directory;

  static List<String> commands() {
    return Subcommands.names();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithAnExample(String command) {
    Run run = aamatch(command, "--help");
    assertThat(run.status()).isZero();
    assertThat(run.out()).containsSubsequence("Usage:", "Example", "aamatch " + command);
  }

  @Test
  void wrongUsageIsNoAnswer() {
    assertThat(aamatch("verfy").status()).isEqualTo(2);
    assertThat(aamatch().status()).isEqualTo(2);
    assertThat(aamatch("--").status()).isEqualTo(2);
    assertThat(aamatch("-V", "verify", WEB).status()).isEqualTo(2);
    assertThat(aamatch("batch", directory).err()).contains(directory + ": is a directory");
    assertThat(aamatch("verify", "--kernel", "5.0", WEB).err())
        .contains("not one of [6.1, debian-12, 6.12,");
    assertThat(aamatch("verify", "--limit", "file-bytes=1K", WEB).err())
        .contains("limit file-bytes (1024)");
  }

  @Test
  void verifyJudgesEachFileAndGoesOnPastAMissingOne() {
    assertThat(aamatch("verify", WEB)).isEqualTo(new Run(0, "ok\t" + WEB + "\n", ""));
    Run refused = aamatch("verify", "--kernel", "6.1", WEB);
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.out()).matches("refused\t.*web.bin\toffset \\d+: .*permstable32.*\n");
    Run missing = aamatch("verify", "missing", WEB);
    assertThat(missing.status()).isEqualTo(2);
    assertThat(missing.out()).startsWith("ok\t");
    assertThat(missing.err()).contains("missing: no such file");
  }

  @ParameterizedTest
  @CsvSource({
    "web /etc/passwd r, 0, allowed",
    "web /etc/passwd rw, 1, web lacks write",
    "web /srv/www/cache/x w --owner, 0, allowed",
    "web /etc/passwd, 0, allowed: read",
    "web owner /srv/www/cache/x, 0, 'allowed: read, write'",
    "web /etc/shadow, 1, may do nothing",
    "web /usr/bin/convert x, 0, becomes web//images (enforce); the environment is scrubbed",
    "web link /a -> /b, 1, lacks link",
    "web capability sys_admin --json, 1, \"errno\" : \"EPERM\"",
    "wbe /etc/passwd r, 2, no profile wbe",
    "web /etc/passwd r --onwer, 2, unknown option",
    "web /srv/www/../../etc/shadow r, 2, not a resolved path"
  })
  void queryAnswersInWordsAndByStatus(String arguments, int status, String words) {
    List<Object> all = new ArrayList<>(List.of("query", WEB));
    all.addAll(List.of(arguments.split(" ", -1)));
    Run run = aamatch(all.toArray());
    assertThat(run.status()).isEqualTo(status);
    assertThat(run.out() + run.err()).contains(words);
  }

  @Test
  void queryWarnsOfPermissionsInsideThePath() {
    assertThat(aamatch("query", WEB, "web", "/srv/www/a w").err()).contains("part of the path");
    assertThat(aamatch("query", WEB, "web", "/srv/www/a b").err()).isEmpty();
  }

  @Test
  void testShowsEachFailureAndWritesJunitXml() throws Exception {
    String text = "aamatch-test 1\r\nprofile web {\r\n\tallow \"/<é>\\x1b\" r,\r\n\tdeny /x r\r\n}";
    Path file = Files.writeString(directory.resolve("wéb 1.expect"), text, UTF_16);
    Path xml = directory.resolve("report.xml");
    Run run = aamatch("test", WEB, file, "--junit", xml);
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out())
        .contains("expect:3:2: failed", "web lacks read")
        .endsWith("1 passed, 1 failed\n");
    Element root =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(xml.toFile())
            .getDocumentElement();
    assertThat(root.getAttribute("failures")).isEqualTo("1");
    assertThat(((Element) root.getElementsByTagName("failure").item(0)).getAttribute("message"))
        .contains("/<é>\\x1b");
  }

  @Test
  void reportsHoldTheNotesAndTheIgnoredRules() throws IOException {
    Path policy = Files.writeString(directory.resolve("p"), "profile p { /srv/ r, dbus, }");
    Path file =
        Files.writeString(directory.resolve("e"), "aamatch-test 1\nprofile p {\ndeny /srv r\n}");
    Path xml = directory.resolve("report.xml");
    Run run = aamatch("test", "--kernel", "6.12", "--json", "--junit", xml, policy, file);
    assertThat(run.out()).containsSubsequence("notes", "/srv/ r", "ignored", "dbus rules");
    assertThat(xml).content().containsSubsequence("<system-err>", "/srv/ r</system-err>");
  }

  @Test
  void verifySaysWhatItPassedOverAndGoesOnPastDamage() throws IOException {
    Files.write(directory.resolve("a.gz"), new byte[] {0x1f, (byte) 0x8b, 8});
    Files.write(directory.resolve("b.bin"), new byte[9]);
    Files.copy(WEB, directory.resolve("c.bin"));
    Run run = aamatch("verify", directory);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).startsWith("ok\t").endsWith("c.bin\n");
    assertThat(run.err()).contains("a.gz: cannot be read", "passed over", "b.bin");
  }

  @Test
  void compileNeitherOverwritesItsSourceNorParsesABinary() throws IOException {
    Path source = Files.writeString(directory.resolve("p"), "profile p {}");
    assertThat(aamatch("compile", "-o", source, source).status()).isEqualTo(2);
    assertThat(source).hasContent("profile p {}");
    assertThat(aamatch("compile", "-Q", WEB).err()).contains("this file is compiled");
  }

  @Test
  void inspectListsProfilesTablesAndKernels() {
    assertThat(aamatch("inspect", WEB).out())
        .contains("kernel 6.1: refused", "kernel 6.12: ok", "hat web//upload (enforce)")
        .contains("capabilities: net_bind_service", "permission table");
  }

  @Test
  void batchKeepsOneAnswerPerLine() throws IOException {
    Path junk = Files.write(directory.resolve("junk"), new byte[] {0, 1, 2});
    String script =
        String.join(
            "\n",
            "# no answer",
            "load\t" + junk,
            "load\tmissing",
            "load\t" + WEB,
            "file\tweb\tother\t/etc/\\x70asswd",
            "exec\tunconfined\t/usr//sbin/httpd",
            "file\tweb",
            "reset",
            "file\tweb\tother\t/");
    Run run = Run.withInput(script, "batch");
    assertThat(
            run.out()
                .replaceAll("(EPROTONOSUPPORT|missing):?[\t ].*(version|directory)", "$1")
                .lines())
        .containsExactly(
            "refused\tEPROTONOSUPPORT",
            "error\tmissing",
            "ok",
            "00000244\t00000000\t00000000\t00000000",
            "ok\tweb (enforce)",
            "error\tunknown command or missing field",
            "ok",
            "error\tENOENT");
    assertThat(run.status()).isEqualTo(2);
  }
}
