package io.github.aamatch.cli;

import static io.github.aamatch.cli.Run.aamatch;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.cache.CacheEntry;
import io.github.aamatch.analyze.cache.CompiledFile;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompileCacheTest {
  private static final String WEB =
      """
      abi <abi/mine>,
      include <tunables/global>
      profile web /usr/bin/web {
        include <abstractions/base>
        include <parts.d>
        include <empty.d>
        include "%s"
        include if exists <local/web>
        @{DATA}/** r,
        network inet tcp,
        dbus send,
      }
      """;

  @TempDir Path dir;
  private Path cache;
  private Path web;

  @BeforeEach
  void makeTree() throws IOException {
    cache = dir.resolve("cache");
    web = write("base/web", WEB.formatted(write("quoted", "/quoted r,\n")));
    write("base/abi/mine", features("6.12"));
    write("base/tunables/global", "include <tunables/data>\n");
    write("base/tunables/data", "@{DATA}=/srv\n");
    write("base/abstractions/base", "/lib/** r,\ninclude if exists <abstractions/base.d>\n");
    write("base/parts.d/a", "/a r,\n");
    Files.createDirectories(dir.resolve("base/empty.d"));
    Files.createDirectories(dir.resolve("first"));
  }

  private static String features(String kernel) {
    return FeatureTrees.print(Kernel.linux(kernel).features());
  }

  /** Every file has the same time, so that only content can tell. */
  private Path write(String name, String text) throws IOException {
    Files.createDirectories(dir.resolve(name).getParent());
    Files.writeString(dir.resolve(name), text);
    return Files.setLastModifiedTime(dir.resolve(name), FileTime.fromMillis(0));
  }

  private Run compile(Object... args) {
    Stream<Object> common =
        Stream.of("compile", "-I", dir.resolve("first"), "-b", dir.resolve("base"));
    return aamatch(Stream.concat(common, Stream.of(args)).toArray());
  }

  /** Checks that a run is the same with the cache as without, and returns what -k says. */
  private String cached(Object... args) throws IOException {
    List<Object> outcomes = new ArrayList<>();
    String shown = "";
    for (String flags : List.of("-K", "-kW")) {
      Path out = dir.resolve("out.bin");
      Files.deleteIfExists(out);
      Run run =
          compile(
              Stream.concat(Stream.of(flags, "-L", cache, "-o", out), Stream.of(args)).toArray());
      String ours = "(Cache hit|Cache miss|Wrote cache|Not cached): .*";
      shown =
          run.err().lines().filter(line -> line.matches(ours)).collect(Collectors.joining("\n"));
      outcomes.add(
          List.of(
              run.status(),
              run.err().replaceAll(ours + "\n", ""),
              Files.exists(out) ? HexFormat.of().formatHex(Files.readAllBytes(out)) : ""));
    }
    assertThat(outcomes.get(1)).isEqualTo(outcomes.get(0));
    return shown;
  }

  private void warm(Object... args) throws IOException {
    assertThat(cached(args)).contains("Cache miss", "Wrote cache");
    assertThat(cached(args)).contains("Cache hit").doesNotContain("Cache miss", "Wrote");
  }

  private List<Path> entries() throws IOException {
    try (Stream<Path> files = Files.list(cache.resolve("aamatch"))) {
      return files.toList();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          base/web                   | profile web {}     | the text
          base/tunables/data         | @{DATA}=/var       | <tunables/data>
          base/abstractions/base     | /usr/** r,         | <abstractions/base>
          base/parts.d/a             | /b r,              | <parts.d>
          base/parts.d/b             | /b r,              | <parts.d>
          base/empty.d/b             | /b r,              | <empty.d>
          base/local/web             | deny /srv/key r,   | <local/web>
          base/abstractions/base.d/x | /x r,              | <abstractions/base.d>
          first/abstractions/base    | /shadowing r,      | <abstractions/base>
          first/parts.d/z            | /z r,              | <parts.d>
          base/abi/mine              | file {mask {read}} | <abi/mine>
          quoted                     | /other r,          | quoted"
          """)
  void aChangedOrNewFileIsAMiss(String file, String text, String reason) throws IOException {
    warm(web);
    write(file, text + "\n");
    assertThat(cached(web)).contains(reason + " has changed", "Wrote cache");
    assertThat(cached(web)).startsWith("Cache hit");
    assertThat(entries()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"base/tunables/data", "base/parts.d/a", "base/empty.d", "quoted"})
  void aRemovedFileIsAMiss(String file) throws IOException {
    warm(web);
    Files.delete(dir.resolve(file));
    assertThat(cached(web)).contains("has changed");
  }

  @Test
  void aLinkToNothingInAnIncludedDirectoryIsAMiss() throws IOException {
    warm(web);
    Files.createSymbolicLink(dir.resolve("base/parts.d/b"), dir.resolve("nothing"));
    assertThat(cached(web)).contains("<parts.d> has changed").doesNotContain("Wrote");
  }

  @Test
  void timesAndIgnoredFilesDoNotCount() throws IOException {
    warm(web);
    Files.setLastModifiedTime(web, FileTime.fromMillis(4_000_000_000_000L));
    write("base/parts.d/a.dpkg-old", "/old r,\n");
    assertThat(cached(web)).startsWith("Cache hit");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--kernel=6.1",
        "--kernel=7.3",
        "-M6.12",
        "--override-policy-abi=6.1",
        "-C",
        "-nlxd",
        "-Ono-equiv",
        "--limit=nesting=9"
      })
  void otherOptionsHaveAnEntryOfTheirOwn(String option) throws IOException {
    warm(web);
    warm(option, web);
    assertThat(cached(web)).startsWith("Cache hit");
  }

  @Test
  void theValuesAndOrderOfOptionsCount() throws IOException {
    warm("--kernel=7.3", "-c", web);
    warm("--kernel=7.3", "-cnone", web);
    warm("-Oequiv", "-Ono-equiv", web);
    warm("-Ono-equiv", "-Oequiv", web);
    warm("--limit=compile-work=1M", web);
    assertThat(cached("--limit=compile-work=1K", web)).doesNotContain("Cache hit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--kernel", "--policy-features", "--override-policy-abi"})
  void changedFeaturesAreAMiss(String option) throws IOException {
    warm(option, write("features", features("6.12")), web);
    warm(option, write("features", features("6.1")), web);
  }

  @Test
  void aChangedConfigurationIsAMiss() throws IOException {
    warm("--config-file", write("parser.conf", "optimize=no-equiv\n"), web);
    warm("--config-file", write("parser.conf", "complain\n"), web);
  }

  @Test
  void theTwoListsAreHonoured() throws IOException {
    warm(web);
    write("base/force-complain/web", "");
    warm(web);
    write("base/disable/web", "");
    assertThat(cached(web)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-v", "-q", "--Werror", "--warn=no-rule-not-enforced", "-j1", "-Qr"})
  void oneEntryServesEveryChoiceOfWarnings(String option) throws IOException {
    assertThat(compile("-Q", web).err()).contains("[rule-not-enforced]");
    warm("-q", web);
    assertThat(cached(option, web)).startsWith("Cache hit");
  }

  @Test
  void warningsAboutSeveralFilesAreTheSame() throws IOException {
    Path twin = write("base/twin", "profile web {}\n");
    warm(web, twin);
    assertThat(compile("-QL", cache, web, twin).err()).contains("also defined");
    write("base/tunables/data", "\uFEFF@{DATA}=/srv\n");
    assertThat(cached(web, twin)).contains("<tunables/data> has changed", "Not cached");
  }

  @Test
  void aTreeIsCheckedAgainstItsOwnIncludes() throws IOException {
    write("tree/app", "profile app {\n include <more/child>\n}\n");
    write("tree/more/child", "profile child {\n}\n");
    Object[] args = {"compile", "-QkWL", cache, dir.resolve("tree")};
    assertThat(aamatch(args).err()).contains("Wrote cache");
    assertThat(aamatch(args).err()).startsWith("Cache hit").hasLineCount(1);
    write("tree/more/child", "profile other {\n}\n");
    assertThat(aamatch(args).err()).contains("<more/child> has changed");
  }

  @Test
  void aHitIsNotCompiledAgainButAnotherBuildsEntryIs() throws IOException {
    warm(web);
    Path file = entries().get(0);
    CacheEntry real = CacheEntry.read(Files.readAllBytes(file)).orElseThrow();
    CompiledFile marked = new CompiledFile(List.of(), List.of(), ByteBuffer.wrap(new byte[] {'x'}));
    Files.write(
        file, new CacheEntry(real.build(), real.source(), real.includes(), marked).toBytes());
    assertThat(compile("-SL", cache, web).out()).isEqualTo("x");
    assertThat(compile("-STL", cache, web).out()).contains("web");
    assertThat(compile("-SKWL", cache, web).out()).contains("web");
    assertThat(compile("--stats", "-L", cache, web).out()).contains("web");
    Files.write(file, new CacheEntry("other", real.source(), real.includes(), marked).toBytes());
    assertThat(cached(web)).contains("another build", "Wrote cache");
  }

  @Test
  void aDamagedEntryIsAMissAndIsReplaced() throws IOException {
    warm(web);
    Path file = entries().get(0);
    byte[] whole = Files.readAllBytes(file);
    byte[] flipped = whole.clone();
    flipped[whole.length - 20] ^= 1;
    for (byte[] damaged : List.of(new byte[0], Arrays.copyOf(whole, whole.length - 1), flipped)) {
      Files.write(file, damaged);
      assertThat(cached("--skip-bad-cache", web)).contains("damaged").doesNotContain("Wrote");
      assertThat(cached(web)).contains("damaged");
      assertThat(file).hasBinaryContent(whole);
    }
  }

  @Test
  void onlyTheFirstLocationIsWrittenAndOnlyOnRequest() throws IOException {
    Path other = dir.resolve("a,b");
    String both = dir + "/a\\,b," + cache;
    assertThat(compile("-qQL", both, web)).isEqualTo(new Run(0, "", ""));
    assertThat(compile("-QW", web).err()).contains("no cache is written");
    assertThat(cache).doesNotExist();
    warm(web);
    assertThat(compile("-qQkWL", both, web).err()).startsWith("Cache hit: " + cache);
    assertThat(other).doesNotExist();
    assertThat(compile("-qQkTWL", both, web).err()).contains("Wrote cache: " + other);
    assertThat(compile("--print-cache-dir", "-L", both).out())
        .isEqualTo(other + "/aamatch\n" + cache + "/aamatch\n");
  }

  @Test
  void anUnwritableCacheIsOneWarning() throws IOException {
    write("cache", "a file");
    Path out = dir.resolve("out.bin");
    Path plain = write("a", "profile a {}\n");
    Run run = compile("-WL", cache, "-o", out, plain, write("b", "profile b {}\n"));
    assertThat(run.status()).isZero();
    assertThat(run.err()).contains("cannot write the cache in " + cache).hasLineCount(1);
    assertThat(out).isNotEmptyFile();
    assertThat(compile("--Werror=cache", "-WL", cache, plain).status()).isOne();
  }

  @Test
  void theFilesOfApparmorParserAreLeftAlone() throws IOException {
    List<Path> theirs =
        List.of(write("cache/0a1b2c3d.0/web", "theirs"), write("cache/web", "theirs"));
    warm(web);
    Path entry = entries().get(0);
    Files.delete(entry);
    Files.createSymbolicLink(entry, theirs.get(0));
    warm(web);
    assertThat(compile("--purge-cache", "-L", cache)).isEqualTo(new Run(0, "", ""));
    assertThat(entries()).isEmpty();
    assertThat(theirs).allSatisfy(file -> assertThat(file).hasContent("theirs"));
    assertThat(compile("--purge-cache").status()).isEqualTo(2);
  }

  @Test
  void runsThatWriteOneEntryAtOnceEachGetTheirOwnPolicy() throws IOException {
    List<CompletableFuture<Void>> runs = new ArrayList<>();
    for (String name : List.of("a", "b", "c")) {
      String text = "profile " + name + " {}\n";
      Run expected = Run.withInput(text, "compile", "-S");
      runs.add(
          CompletableFuture.runAsync(
              () -> {
                for (int i = 0; i < 3; i++) {
                  assertThat(Run.withInput(text, "compile", "-SWL", cache)).isEqualTo(expected);
                }
              },
              task -> new Thread(task).start()));
    }
    runs.forEach(CompletableFuture::join);
    assertThat(entries()).hasSize(1);
  }
}
