package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompatCommandTest {
  private record Run(int status, String out, String err) {}

  @TempDir Path directory;

  private Run run(String text, String... arguments) throws IOException {
    List<String> all = new ArrayList<>(List.of(arguments));
    all.addAll(
        List.of(
            "-b",
            directory.toString(),
            Files.writeString(directory.resolve("p"), text).toString()));
    return aamatch(all.toArray());
  }

  private static Run aamatch(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            Stream.of(arguments).map(String::valueOf).toArray(String[]::new),
            InputStream.nullInputStream(),
            out,
            err);
    return new Run(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  @Test
  void failsOnlyForASystemThatRefuses() throws IOException {
    String text = "profile p {\n  userns,\n  dbus,\n}\n";
    Run old = run(text, "compat", "--on", "debian-12");
    assertThat(old.status()).isEqualTo(1);
    assertThat(old.out()).contains("p:2:3: refused on debian-12: ").doesNotContain("debian-13");
    Run newer = run(text, "compat", "--on", "debian-13");
    assertThat(newer.status()).isZero();
    assertThat(newer.out())
        .contains("p:3:3: ignored on debian-13: ")
        .containsPattern("debian-13 +4.1.0 +6.12 +ok +ok +yes +1 ignored");
  }

  @Test
  void showsAllSystemsAndMarksThoseThatWereNotRun() throws IOException {
    Run run = run("profile p {}\n", "compat");
    assertThat(run.status()).isZero();
    assertThat(run.out())
        .containsPattern("debian-12 +3.0.8 ")
        .containsPattern("ubuntu-24.04 +4.0.1\\* ")
        .contains("ubuntu-26.04", "not run");
  }

  @Test
  void knowsTheStandardAbisWhereTheyAreNotInstalled() throws IOException {
    String text = "abi <abi/4.0>,\nprofile p {}\n";
    assertThat(run(text, "compat", "--on", "debian-13").status()).isZero();
    Run old = run(text, "compat", "--on", "debian-12", "--json");
    assertThat(old.status()).isEqualTo(1);
    assertThat(old.out())
        .contains(
            "\"ok\" : false",
            "\"kind\" : \"missing-file\"",
            "\"line\" : 1",
            "\"spelling\" : \"abi <abi/3.0>,\"");
  }

  @Test
  void loadingThatRestsOnTheTreeAroundAFileIsNoPlainYes() throws IOException {
    Files.writeString(Files.createDirectory(directory.resolve("tunables")).resolve("global"), "");
    Files.writeString(Files.createDirectory(directory.resolve("abi")).resolve("4.0"), "mount {\n}");
    assertThat(run("abi <abi/4.0>,\nprofile p {}\n", "compat", "--on", "debian-12").out())
        .contains("does not load there by itself")
        .containsPattern("ok +assumed +only with those");

    Files.writeString(directory.resolve("tunables/global"), "include <tunables/system>\n");
    Files.writeString(directory.resolve("tunables/system"), "@{int}=[0-9]\n");
    String text = "include <tunables/global>\nprofile p { /@{int} r, }\n";
    assertThat(run(text, "compat", "--on", "debian-12").out())
        .containsPattern("ok +assumed +only with those");
  }

  @Test
  void shortensLongListsUnlessAskedForAll() throws IOException {
    String text = "profile p {\n" + "dbus,\n".repeat(5) + "}\n";
    assertThat(run(text, "compat", "--on", "debian-12").out())
        .contains("and 2 more")
        .doesNotContain("p:6:1");
    assertThat(run(text, "compat", "--on", "debian-12", "--all").out()).contains("p:6:1");
  }

  @Test
  void passesNothingThatItCouldNotExamine() throws IOException {
    assertThat(run("profile p { /a nonsense, }\n", "compat").status()).isEqualTo(1);
    assertThat(run("", "compat").status()).isEqualTo(2);
    assertThat(run("profile p {}\n", "compat", "--on", "debian-9").status()).isEqualTo(2);
    Path twin = Files.writeString(directory.resolve("twin"), "profile p { /a r, }\n");
    assertThat(run("profile p {}\n", "compat", twin.toString()).status()).isEqualTo(2);
  }

  @Test
  void anIncludeIsOnlyMissingIfThereIsADirectoryToLookIn() throws IOException {
    Run run = run("profile p { include <abstractions/a>\n}\n", "compat", "--json");
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.out()).contains("\"ok\" : false");
    assertThat(aamatch("compat", "-b", directory.resolve("none"), directory.resolve("p")).status())
        .isEqualTo(2);
  }

  @Test
  void aFindingIsNotRepeatedAsAWarning() throws IOException {
    Run run = run("profile p {\r\n  deny network inet,\r\n}\r\n", "compat");
    assertThat(run.out()).contains("CRLF");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void anAnswerThatRestsOnAnAssumedAbiSaysSo() throws IOException {
    Path bare = Files.writeString(directory.resolve("bare"), "profile p { network inet6, }\n");
    Path named =
        Files.writeString(
            directory.resolve("named"), "abi <kernel>,\nprofile p { network inet6, }\n");
    String warning = "bare: there is no abi rule";
    for (String command : List.of("query", "explain")) {
      assertThat(aamatch(command, bare, "p", "network", "inet", "stream").err()).contains(warning);
      assertThat(aamatch(command, bare, "p", "userns", "create").err()).contains(warning);
      assertThat(aamatch(command, bare, "p", "network", "inet6", "stream").err()).isEmpty();
      assertThat(aamatch(command, bare, "p", "/a", "r").err()).isEmpty();
      assertThat(aamatch(command, named, "p", "network", "inet", "stream").err()).isEmpty();
    }
    Path expected =
        Files.writeString(
            directory.resolve("e"), "aamatch-test 1\nprofile p {\n deny network inet stream,\n}\n");
    assertThat(aamatch("test", bare, expected).err()).containsOnlyOnce(warning);
    assertThat(aamatch("diff", "--no-wider", named, bare).err()).contains(warning);
    assertThat(aamatch("diff", "--no-wider", bare, bare).err()).isEmpty();
  }

  @Test
  void compileWarnsOfCrlfWithoutFailing() throws IOException {
    String text = "profile p {\r\n  signal send,\r\n}\r\n";
    Run run = run(text, "compile", "-Q", "--Werror");
    assertThat(run.status()).isZero();
    assertThat(run.err()).contains("p:2:10: ", "CRLF");
    assertThat(run(text, "compile", "-Qq").err()).isEmpty();
  }
}
