package io.github.aamatch.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the manual's examples, in a directory that has testdata/.
 *
 * <p>In a {@code console} block, what follows each {@code $} line is its output, where {@code ...}
 * stands for anything. The {@code java} blocks of a page run in order as methods, and print what
 * their {@code // prints:} comments say.
 */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the examples are for a POSIX shell")
class DocsIT {
  private static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final List<String> IMPORTS =
      List.of(
          "java.nio.file",
          "java.util",
          "java.util.concurrent.atomic",
          "io.github.aamatch.core",
          "io.github.aamatch.kernel",
          "io.github.aamatch.rules",
          "io.github.aamatch.match",
          "io.github.aamatch.pack",
          "io.github.aamatch.lang",
          "io.github.aamatch.analyze");

  @TempDir Path directory;

  static List<Path> pages() {
    List<Path> pages = new ArrayList<>(Corpus.list(Corpus.ROOT.resolve("docs"), ".md"));
    pages.add(Corpus.ROOT.resolve("README.md"));
    return pages;
  }

  @ParameterizedTest
  @MethodSource("pages")
  void examplesWorkAsPrinted(Path page) throws IOException {
    Commands.check("cp", "-R", Corpus.ROOT.resolve("testdata"), directory);
    Commands.installLauncher(directory.resolve("bin"));
    String text = Files.readString(page);
    for (String block : find("(?ms)^```console\n(.*?)^```", text)) {
      for (String example : block.substring("$ ".length()).split("(?m)^\\$ ", -1)) {
        String[] parts = example.replace("\\\n", " ").split("\n", 2);
        assertPrints(parts[0], parts[1]);
      }
    }
    runJava(find("(?ms)^```java\n(.*?)^```", text));
    for (String link : find("\\]\\(([^):#]+)(?:#[^)]*)?\\)", text)) {
      assertThat(page.resolveSibling(link)).as("a link in %s", page).exists();
    }
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private void runJava(List<String> blocks) throws IOException {
    if (blocks.isEmpty()) {
      return;
    }
    StringBuilder source = new StringBuilder();
    IMPORTS.forEach(name -> source.append("import ").append(name).append(".*;\n"));
    source.append("class Examples { public static void main(String[] args) throws Exception {\n");
    blocks.forEach(block -> source.append("{\n").append(block).append("}\n"));
    Files.writeString(directory.resolve("Examples.java"), source + "}}\n");
    String expected =
        find("// prints: (.*)", source.toString()).stream()
            .map(line -> line + "\n")
            .collect(Collectors.joining("...\n", "...\n", "...\n"));
    assertPrints(
        "'%s' -XX:TieredStopAtLevel=1 -cp '%s' Examples.java && echo finished"
            .formatted(JAVA, CLASS_PATH),
        expected + "finished\n");
  }

  private void assertPrints(String command, String expected) {
    String script = "cd \"$0\" && PATH=$PWD/bin:$PATH && exec 2>&1 && " + command;
    String latin = Commands.run("bash", "-c", script, directory).out();
    String actual = new String(latin.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    Matcher matcher = Pattern.compile(pattern(expected), Pattern.DOTALL).matcher(actual);
    assertThat(matcher.matches())
        .as("$ %.200s%nshould print%n%sbut printed%n%s", command, expected, actual)
        .isTrue();
  }

  /** Tabs and runs of spaces look alike on a page. */
  private static String pattern(String expected) {
    return Arrays.stream(expected.replaceAll("(?m)^ *\\.\\.\\.\n", "...").split("\\.\\.\\.", -1))
        .map(part -> Pattern.quote(part).replaceAll("[ \t]+", "\\\\E[ \t]+\\\\Q"))
        .collect(Collectors.joining(".*"));
  }
}
