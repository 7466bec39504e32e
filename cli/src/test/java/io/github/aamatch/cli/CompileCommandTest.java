package io.github.aamatch.cli;

import static io.github.aamatch.cli.Run.aamatch;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Limits;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompileCommandTest {
  private static final String WEB =
      """
      # café
      profile web /usr/bin/web {
        /srv/** r,
        network inet tcp,
        ^upload {
          /srv/in/* w,
        }
      }
      """;

  @TempDir Path dir;

  private Path file(String name, String text) throws IOException {
    Files.createDirectories(dir.resolve(name).getParent());
    return Files.writeString(dir.resolve(name), text);
  }

  private byte[] compiled(Object... args) throws IOException {
    Path out = dir.resolve("out.bin");
    Run run = aamatch(Stream.concat(Stream.of("compile", "-o", out), Stream.of(args)).toArray());
    assertThat(run.status()).as(run.err()).isZero();
    return Files.readAllBytes(out);
  }

  private static PackedProfile first(byte[] policy) {
    return PackedStream.read(policy, Dialect.ANY, Limits.defaults()).profiles().get(0).packed();
  }

  @Test
  void outputIsInTheFormatOfTheChosenKernel() throws IOException {
    Path web = file("web", WEB);
    assertThat(first(compiled("--kernel", "6.1", web)).file().perms()).isNull();
    assertThat(first(compiled("--kernel", "6.12", web)).file().perms()).isNotEmpty();
  }

  @Test
  void savedVariantsGiveTheSameBytes() throws IOException {
    byte[] clean = compiled(file("web", WEB));
    String crlf = WEB.replace("\n", "\r\n");
    for (byte[] variant :
        List.of(
            crlf.getBytes(UTF_8),
            ("\uFEFF" + WEB).getBytes(UTF_8),
            WEB.getBytes(UTF_16),
            ("\uFEFF" + crlf).getBytes(UTF_16LE),
            WEB.getBytes(ISO_8859_1),
            WEB.replace("  ", "\t").strip().getBytes(UTF_8))) {
      assertThat(compiled(Files.write(dir.resolve("sa ved é"), variant))).isEqualTo(clean);
    }
  }

  @Test
  void combinedFlagsAndStandardInputWork() {
    Run run = Run.withInput(WEB, "compile", "-QKTqN");
    assertThat(run).isEqualTo(new Run(0, "web\nweb//upload\n", ""));
    assertThat(Run.withInput(WEB, "compile", "-N", "-n", "ns").out()).startsWith(":ns://web\n");
    assertThat(Run.withInput(WEB, "compile", "-Sj0").out()).contains("web//upload", "aadfa");
  }

  @Test
  void outDirGoesOnPastAFaultyFile() throws IOException {
    file("in/a-bad", "profile a {\n  /x q,\n}\n");
    file("in/empty", "# nothing\n");
    file("in/web", WEB);
    file("in/web.dpkg-old", "ignored");
    Path out = dir.resolve("new/out");
    Run run = aamatch("compile", "--out-dir", out, dir.resolve("in"));
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).startsWith(dir.resolve("in/a-bad") + ":2:");
    assertThat(out.toFile().list()).containsExactlyInAnyOrder("empty.bin", "web.bin");
    assertThat(out.resolve("empty.bin")).isEmptyFile();
  }

  @Test
  void outDirRefusesTwoFilesOfOneName() throws IOException {
    Run run = aamatch("compile", "--out-dir", dir, file("a/web", WEB), file("b/web", WEB));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("both be written to web.bin");
  }

  @Test
  void failureLeavesEarlierOutputWhole() throws IOException {
    Path out = file("out.bin", "earlier");
    assertThat(aamatch("compile", "-o", out, file("web", WEB), file("bad", "{")).status()).isOne();
    assertThat(out).hasContent("earlier");
  }

  @Test
  void unreadableFileAndLimitAreNoAnswer() throws IOException {
    assertThat(aamatch("compile", "-Q", dir.resolve("missing")).status()).isEqualTo(2);
    Run run = aamatch("compile", "-Q", "--limit", "compile-work=1K", file("web", WEB));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("compile-work", "web:");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-a", "-r", "-R", "--replace"})
  void loadingIsRefusedUnlessSkipped(String flag) {
    Run run = Run.withInput(WEB, "compile", flag);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("running kernel", "-Q");
    assertThat(Run.withInput(WEB, "compile", flag, "-Q")).isEqualTo(new Run(0, "", ""));
  }

  @Test
  void warningsCanBeHiddenOrMadeErrors() throws IOException {
    Path bus = file("bus", "profile p {\n  dbus,\n}\n");
    assertThat(aamatch("compile", "-Q", bus).err())
        .startsWith(bus + ":2:3: warning: dbus rules are not enforced");
    assertThat(aamatch("compile", "-Qq", bus).err()).isEmpty();
    assertThat(aamatch("compile", "-Q", "--warn=no-rule-not-enforced", bus).err()).isEmpty();
    assertThat(aamatch("compile", "-Q", "--Werror", bus).status()).isOne();
    assertThat(aamatch("compile", "-Q", "--Werror=rule-not-enforced", bus).status()).isOne();
    assertThat(aamatch("compile", "-Q", "--Werror=deprecated", bus).status()).isZero();
    assertThat(aamatch("compile", "-Q", "--warn=nonsense", bus).status()).isEqualTo(2);
  }

  @Test
  void abiComesFromTheOverrideThenThePolicyThenTheFlags() throws IOException {
    Path web = file("web", WEB);
    Path declared = file("declared", "abi <default>,\n" + WEB);
    byte[] modern = compiled("-M", "6.12", web);
    byte[] old = compiled("--kernel-features", "6.12", web);
    assertThat(old).isNotEqualTo(modern).isEqualTo(compiled("-M", "6.12", declared));
    assertThat(compiled("--kernel-features=6.12", "--policy-features=6.12", web)).isEqualTo(modern);
    assertThat(compiled("--override-policy-abi", "<kernel>", declared)).isEqualTo(modern);
  }

  @Test
  void configFileComesBeforeTheCommandLine() throws IOException {
    Path web = file("web", WEB);
    Path config = file("parser.conf", "# mine\r\ncomplain\r\nnamespace=one\r\nfrobnicate\r\n");
    assertThat(compiled("--config-file", config, web)).isEqualTo(compiled("-C", "-n", "one", web));
    assertThat(first(compiled("-n", "two", "--config-file", config, web)).header().namespace())
        .isEqualTo("two");
    assertThat(aamatch("compile", "-Q", "--config-file", config, web).err())
        .contains("parser.conf:4: skipping the unknown option frobnicate");
    Path commented = file("commented.conf", "namespace=one # mine");
    assertThat(aamatch("compile", "-Q", "--config-file", commented, web).err())
        .contains("commented.conf:1: quotes and '#' are part of the value");
  }

  @Test
  void aConfigFileHidesNoWarningAndIsNamedForItsBadValues() throws IOException {
    Path web = file("web", WEB);
    Path config = file("parser.conf", "Optimize=no-equiv\n");
    assertThat(
            aamatch("compile", "-Q", "--config-file", config, "--kernel=ubuntu-26.04", web).err())
        .contains("read and not run");
    for (String line :
        List.of("warn=nonsense", "Optimize=nonsense", "zstd-compress-level=nonsense")) {
      Path bad = file("bad.conf", line);
      assertThat(aamatch("compile", "-Q", "--config-file", bad, web).err())
          .startsWith("aamatch: " + bad + ": -")
          .contains("nonsense");
      assertThat(aamatch("compile", "-Q", "--" + line, web).err()).startsWith("aamatch: -");
    }
  }

  @Test
  void everySpellingOfIncludeAddsToOneSearchPath() throws IOException {
    Path web = file("web", "profile web {\n include <one>\n include <two>\n}\n");
    Path first = file("first/one", "/first r,\n").getParent();
    Path second = file("second/one", "/second r,\n").getParent();
    file("second/two", "/two r,\n");
    byte[] expected = compiled("-I", first, "-I", second, web);
    Path config = file("parser.conf", "Include " + first + "\n");
    assertThat(compiled("--Include", first, "-I", second, web)).isEqualTo(expected);
    assertThat(compiled("-I", first, "--Include", second, web)).isEqualTo(expected);
    assertThat(compiled("--config-file", config, "-I", second, web)).isEqualTo(expected);
    assertThat(compiled("--Include", second, "-I", first, web)).isNotEqualTo(expected);
  }

  @Test
  void unmatchableRulesAreShownOnlyByName() throws IOException {
    Path idle = file("idle", "profile p { deny /c/../d r, }\n");
    assertThat(aamatch("compile", "-Q", "--warn=all", "--Werror", idle).status()).isZero();
    assertThat(aamatch("compile", "-Q", "--warn=rule-unmatchable", idle).err())
        .contains("idle:1:", "[rule-unmatchable]");
    assertThat(aamatch("compile", "-Q", "--warn=nonsense", idle).err())
        .startsWith("aamatch: --warn: there is no kind of warning nonsense");
  }

  @Test
  void baseDirectoryDisablesAndForcesComplainMode() throws IOException {
    Path web = file("web", WEB);
    file("base/force-complain/web", "");
    assertThat(compiled("-b", dir.resolve("base"), web)).isEqualTo(compiled("-C", web));
    file("base/disable/web", "");
    assertThat(compiled("-b", dir.resolve("base"), web)).isEmpty();
  }

  @Test
  void policyIsCompressedForAKernelThatLoadsThat() throws IOException {
    Path web = file("web", WEB);
    Path kernel = file("features", "policy {set_load {yes} compressed_load {yes}}");
    byte[] compressed = compiled("-M", kernel, "-c19", web);
    assertThat(compressed).startsWith(1, 19);
    assertThat(compiled("-M", kernel, "-c", web)).startsWith(1, 10);
    assertThat(CompiledPolicy.of("z", compressed).toBytes())
        .isEqualTo(compiled("-M", kernel, "--zstd-compress-level=none", web));
  }

  @Test
  void theWordAllowKeepsAFileRuleFromBeingLost() throws IOException {
    String rules = "/bin/a r, change_profile -> /bin/a, }";
    Path lost = file("lost", "profile p { " + rules);
    Path kept = file("kept", "profile p { audit allow /b r, priority=0 allow " + rules);
    assertThat(aamatch("compile", "-Q", lost).err()).contains("/bin/a is lost");
    assertThat(aamatch("query", lost, "p", "/bin/a", "r").status()).isOne();
    assertThat(aamatch("query", kept, "p", "/bin/a", "r").status()).isZero();
  }

  @Test
  void threadCountChangesNoByte() throws IOException {
    Path web = file("web", WEB);
    Path other = file("other", "profile other { /x r, }");
    assertThat(compiled("-j", "x4", web, other)).isEqualTo(compiled("-j1", web, other));
  }

  @Test
  void statisticsNameProfilesAndCostlyRules() throws IOException {
    Path web = file("web", WEB.replace("/srv/in/*", "/srv/in/**.???"));
    assertThat(aamatch("compile", "--stats", web).out())
        .contains("web//upload", "'/srv/in/**.??? w,'");
    assertThat(aamatch("compile", "--json", web).out()).contains("\"name\" : \"web\"");
  }

  @Test
  void preprocessFillsInIncludes() throws IOException {
    file("inc/rules", "/from/include r,\n");
    Run run =
        Run.withInput(
            "profile p {\n include <rules>\n}\n", "compile", "-p", "-I", dir.resolve("inc"));
    assertThat(run.out()).contains("/from/include r,");
  }

  @Test
  void otherCommandsTakeTextInFilesDirectoriesAndArchives() throws IOException {
    Map<String, String> tree =
        Map.of(
            "etc/apparmor.d/p", "profile p {\n include <local/p.d>\n}\n",
            "etc/apparmor.d/local/p.d/one", "/allowed r,\n");
    Path zip = dir.resolve("policy.zip");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip))) {
      for (Map.Entry<String, String> entry : tree.entrySet()) {
        file(entry.getKey(), entry.getValue());
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue().getBytes(UTF_8));
      }
    }
    Path root = dir.resolve("etc/apparmor.d");
    assertThat(aamatch("query", "-I", root, root.resolve("p"), "p", "/allowed", "r").status())
        .isZero();
    for (Path policy : List.of(root, zip)) {
      assertThat(aamatch("query", policy, "p", "/allowed", "r").status()).isZero();
      assertThat(aamatch("query", policy, "p", "/other", "r").status()).isOne();
    }
  }
}
