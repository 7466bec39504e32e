package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.Profile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncludesTest {
  @TempDir Path directory;

  private Path write(String name, String text) throws IOException {
    Path file = directory.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  @Test
  void searchesIncludeDirectoriesBeforeTheBase() throws IOException {
    write("base/a", "/base/a r,");
    write("base/b", "/base/b r,");
    write("first/a", "/first/a r,");
    PolicyParser parser =
        PolicyParser.create()
            .withBaseDirectory(directory.resolve("base"))
            .withIncludeDirectories(List.of(directory.resolve("first")));
    assertThat(
            Texts.rules(
                parser.parse(
                    "test", "profile p {\n#include <a>\ninclude <b> include if exists <c>\n}")))
        .containsExactly("/first/a r,", "/base/b r,");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFileInAFolderThatCannotBeSearchedIsNotTakenForAbsent() throws IOException {
    Path file = write("local/p", "deny /a r,");
    PolicyParser parser = PolicyParser.create().withBaseDirectory(directory);
    assertThat(Texts.rules(parser.parse("test", "profile p { include if exists <local/p/q> }")))
        .isEmpty();
    Files.setPosixFilePermissions(file.getParent(), Set.of());
    try {
      assumeFalse(Files.exists(file), "this user may search any folder");
      assertThat(Texts.errors(parser, "profile p { include if exists <local/p> }"))
          .singleElement()
          .asString()
          .contains("cannot read 'local/p': permission denied");
    } finally {
      Files.setPosixFilePermissions(file.getParent(), PosixFilePermissions.fromString("rwx------"));
    }
  }

  @Test
  void readsADirectoryBackwardsWithoutBackupsOrSubdirectories() throws IOException {
    for (String name : List.of("a", "b", "b~", "c.dpkg-old", ".hidden", "README", "sub/d")) {
      write("d/" + name, "/" + name + " r,");
    }
    PolicyParser parser = PolicyParser.create().withBaseDirectory(directory);
    assertThat(Texts.rules(parser.parse("test", "profile p { include <d> }")))
        .containsExactly("/b r,", "/a r,");
  }

  @Test
  void eachProfileReadsAFileOnceSoCyclesEnd() {
    PolicyParser parser = Texts.parser("a", "/a r, include <b>", "b", "/b r, include <a>");
    Profile profile =
        parser
            .parse("test", "profile p { include <a> ^h { include <b> } include <b> }")
            .profiles()
            .get(0);
    assertThat(Texts.rules(profile)).containsExactly("/a r,", "/b r,");
    assertThat(Texts.rules(profile.children().get(0))).containsExactly("/b r,", "/a r,");
  }

  @Test
  void aCycleThroughAProfileIsAnError() {
    assertThat(Texts.errors(Texts.parser("a", "^h { include <a> }"), "profile p { include <a> }"))
        .singleElement()
        .asString()
        .contains("includes itself");
  }

  @Test
  void onlyTheFirstAbiCounts() {
    PolicyParser parser = Texts.parser("one", "file {mask {read}}", "two", "file {mask {write}}");
    Abi abi =
        parser
            .parse("test", "abi <one>, abi <two>, profile p { abi <kernel>, }")
            .abi()
            .orElseThrow();
    assertThat(abi.features().orElseThrow().value("file/mask")).hasValue("read");
    assertThat(parser.parse("test", "profile p { abi <one>, }").abi()).isEmpty();
  }

  @Test
  void threadsShareWhatWasRead() {
    AtomicInteger reads = new AtomicInteger();
    PolicyParser parser =
        PolicyParser.create()
            .withResolver(
                (name, searched, limits) -> {
                  reads.incrementAndGet();
                  return Optional.of(
                      Include.file(name, "/@{profile_name} r,".getBytes(StandardCharsets.UTF_8)));
                });
    parser.parse("first", "profile p { include <shared> }");
    IntStream.range(0, 200)
        .parallel()
        .forEach(
            i ->
                assertThat(
                        Texts.rules(
                            parser.parse("test", "profile p" + i + " { include <shared> }")))
                    .containsExactly("/p" + i + " r,"));
    assertThat(reads).hasValue(1);
  }

  @Test
  void preprocessedTextMeansTheSameWithoutItsIncludes() {
    PolicyParser parser = Texts.parser("vars", "@{a} = x", "rules", "# note\n/@{a} r,");
    String text =
        "include <vars>\nprofile p {\n  include <rules>\n  #include <rules>\n  include if exists <none>\n}\n";
    String flat = parser.preprocess("test", text);
    assertThat(flat)
        .contains(
            "##included <rules>\n# note\n",
            "##skipped duplicate include <rules>",
            "##failed include <none>");
    assertThat(Texts.parse(flat)).isEqualTo(parser.parse("test", text));
  }

  private PolicyParser confined() throws IOException {
    Path root = write("root/in/rules", "/in r,").getParent().getParent();
    write("secret", "/secret r,");
    Files.createSymbolicLink(root.resolve("near"), Path.of("in/../in/rules"));
    Files.createSymbolicLink(root.resolve("absolute"), root.resolve("in"));
    Files.createSymbolicLink(root.resolve("up"), Path.of(".."));
    Files.createSymbolicLink(root.resolve("dangling"), directory.resolve("none"));
    Files.createSymbolicLink(
        Files.createDirectory(root.resolve("linked.d")).resolve("entry"),
        directory.resolve("secret"));
    return PolicyParser.create().withResolver(IncludeResolver.confinedTo(root));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<in/rules>",
        "\"in/../in/rules\"",
        "<near>",
        "<absolute>",
        "\"DIR/root/in/rules\""
      })
  void confinedResolverReadsInsideItsDirectory(String name) throws IOException {
    String text = "profile p { include " + name.replace("DIR", directory.toString()) + " }";
    assertThat(Texts.rules(confined().parse("test", text))).containsExactly("/in r,");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<../secret>",
        "<../none>",
        "\"in/../../secret\"",
        "\"DIR/secret\"",
        "\"DIR/root/../secret\"",
        "<up/secret>",
        "<dangling>",
        "<linked.d>"
      })
  void confinedResolverRefusesEveryWayOutWhetherOrNotItExists(String name) throws IOException {
    String text =
        "profile p { include if exists " + name.replace("DIR", directory.toString()) + " }";
    assertThat(Texts.errors(confined(), text)).singleElement().asString().contains("leads outside");
  }
}
