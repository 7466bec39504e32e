package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** What a terminal makes of the completion script is tested by .ci/completion. */
class ManualAndCompletionTest {
  /** A value for the labels whose options do not take 1. */
  private static final Map<String, String> SAMPLES =
      Map.of("[no-]KIND", "no-cache", "[no-]NAME", "no-equiv", "NAME=N", "states=1");

  @TempDir static Path pages;

  @BeforeAll
  static void writePages() {
    assertThat(Run.aamatch("manual", pages.resolve("man1")).status()).isZero();
  }

  static List<String> commands() {
    return Subcommands.names();
  }

  private static String page(String name) throws IOException {
    return Files.readString(pages.resolve("man1/" + name + ".1"))
        .replace("\\-", "-")
        .replace("\\(aq", "'")
        .replace("\\(ti", "~");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasAPageWithAnExample(String name) throws IOException {
    assertThat(page("aamatch")).contains("aamatch-" + name + "(1)");
    assertThat(page("aamatch-" + name)).contains("SYNOPSIS", "Example");
  }

  @Test
  void roffGetsNoMarkupFromTheHelp() {
    assertThat(pages.resolve("man1/aamatch-walk.1")).content().contains("\\-\\-states", "\\exNN");
  }

  @Test
  void helpGroupsTheCommandsByJob() {
    assertThat(Run.aamatch("--help").out())
        .containsSubsequence(
            "Why was this denied?\n  explain ",
            "Is this change safe?\n  diff ",
            "Will it work on that system?\n  compat ",
            "\n  compile ");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyFormOfAnOptionParsesAsShown(String name) throws IOException {
    String page = page("aamatch-" + name);
    List<String> forms = new ArrayList<>();
    List<String> terms = find("(?m)^\\.B\n(-.*)", page);
    terms.addAll(find("(?m)^ {2,6}((?:-\\S+, )*-\\S*[^,\\s])", Run.aamatch(name, "--help").out()));
    for (String term : terms) {
      // In "-o, --ofile FILE" the value belongs to both names.
      String shared = term.contains("[=") ? "" : term.replaceFirst("^[-\\w]+(, [-\\w]+)*", "");
      for (String form : term.substring(0, term.length() - shared.length()).split(", ", -1)) {
        forms.add(form + shared);
      }
    }
    String synopsis = find("(?s)\"SYNOPSIS\"\n(.*?)\n\\.SH", page).get(0);
    for (String word : find("(?<= )(\\[?-\\S+)", synopsis)) {
      forms.add(word.replaceFirst("^\\[(.*)](\\.\\.\\.)?$", "$1"));
    }
    assertThat(forms).contains("--limit NAME=N", "--limit=NAME=N", "-h");
    for (String form : forms) {
      if (form.contains("[=")) {
        assertParses(name, form.substring(0, form.indexOf("[=")));
        assertParses(name, form.replaceFirst("\\[=(.*)]", "=$1"));
      } else {
        assertParses(name, form);
      }
    }
  }

  /** With {@code --help}, nothing else is required. */
  private static void assertParses(String name, String form) {
    String[] parts = form.split("[ =]", 2);
    String value = parts.length == 1 ? "" : SAMPLES.getOrDefault(parts[1], "1");
    String line = form.substring(0, Math.min(form.length(), parts[0].length() + 1)) + value;
    boolean helps = form.equals("--help") || form.matches("-\\w*h\\w*");
    CommandLine parser = Subcommands.create(name).commandLine();
    ParseResult result = parser.parseArgs(((helps ? "" : "--help ") + line).split(" "));
    assertThat(result.matchedPositionals()).as("%s %s", name, line).isEmpty();
    assertThat(result.unmatched()).as("%s %s", name, line).isEmpty();
    if (parts.length == 2) {
      OptionSpec option = result.matchedOption(parts[0]);
      assertThat(option.originalStringValues()).as("%s %s", name, line).containsExactly(value);
    }
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyExampleParses(String name) throws IOException {
    String page = page("aamatch-" + name);
    List<String> examples =
        find(
            "aamatch " + name + "\\b([^|>&)\n']*(?:'.*')?)",
            page.substring(page.indexOf("Example")));
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      String[] words = find("('[^']*'|\\S+)", example).toArray(new String[0]);
      assertThatCode(() -> Subcommands.create(name).commandLine().parseArgs(words))
          .as(example)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void completionKnowsCommandsAndTheirOptions() {
    assertThat(Run.aamatch("completion").out())
        .contains("'walk -'*", "--states", "ubuntu-24.04")
        .doesNotContain("compgen", "eval", "#WORDS", "#VALUES");
  }

  private static List<String> find(String regex, String text) {
    return new ArrayList<>(
        Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList());
  }
}
