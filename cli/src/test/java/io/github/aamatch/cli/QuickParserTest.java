package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.cli.command.Subcommand;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

class QuickParserTest {
  private static final List<String> VALUES =
      List.of(
          "a",
          "b/c",
          "2",
          "all",
          "no-equiv",
          "-",
          "true",
          "false",
          "a=b",
          "=",
          "x,y",
          "a b",
          "@a",
          "${sys:user.dir}",
          "'a'",
          "\"a\"",
          "",
          " a ",
          "--",
          "-1",
          "->",
          "a\0");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "compile --config-file=/dev/null -QKqS -j2 --kernel-features f -b d -I d -I e web",
        "compile --kernel 6.1 -o web.bin web",
        "query web.bin web /etc/passwd r --json",
        "explain --log - /etc/apparmor.d",
        "test web web.expect --junit report.xml"
      })
  void commonLinesNeedNoPicocli(String line) throws Exception {
    List<String> words = List.of(line.split(" "));
    String table = OptionTable.of(Subcommands.create(words.get(0)));
    assertThat(agrees(words.get(0), table, words.subList(1, words.size()))).isTrue();
  }

  @Test
  void whateverItTakesMeansTheSameToPicocli() throws Exception {
    Random random = new Random(1);
    int taken = 0;
    for (String name : Subcommands.names()) {
      String table = OptionTable.of(Subcommands.create(name));
      List<String> options =
          List.copyOf(
              Subcommands.create(name).commandLine().getCommandSpec().optionsMap().keySet());
      for (int i = 0; i < 60 * options.size(); i++) {
        List<String> words = new ArrayList<>();
        for (int count = random.nextInt(6); count > 0; count--) {
          String option = options.get(random.nextInt(options.size()));
          String other = options.get(random.nextInt(options.size()));
          String value = VALUES.get(random.nextInt(1 + random.nextInt(VALUES.size())));
          words.addAll(
              switch (random.nextInt(9)) {
                case 0, 1 -> List.of(option);
                case 2 -> List.of(option, value);
                case 3 -> List.of(option + "=" + value);
                case 4 -> List.of(option + (random.nextBoolean() ? value : other.substring(1)));
                default -> List.of(value);
              });
        }
        taken += agrees(name, table, words) ? 1 : 0;
      }
    }
    assertThat(taken).isGreaterThan(1000);
  }

  /** Returns false if the quick parser gives up. */
  private static boolean agrees(String name, String table, List<String> words) throws Exception {
    Subcommand quick = Subcommands.create(name);
    QuickParser parser = new QuickParser(quick, table);
    if (!parser.parse(words)) {
      return false;
    }
    Subcommand full = Subcommands.create(name);
    CommandLine.ParseResult result = full.commandLine().parseArgs(words.toArray(new String[0]));
    assertThat(state(quick)).as("%s %s", name, words).isEqualTo(state(full));
    assertThat(parser.hasMatched("--json")).isEqualTo(result.hasMatchedOption("--json"));
    return true;
  }

  private static Map<String, Object> state(Object owner) throws IllegalAccessException {
    Map<String, Object> state = new TreeMap<>();
    for (Field field : owner.getClass().getDeclaredFields()) {
      field.setAccessible(true);
      if (field.isAnnotationPresent(Mixin.class)) {
        state.put(field.getName(), state(field.get(owner)));
      } else if (!Modifier.isStatic(field.getModifiers())
          && field.getType() != CommandLine.class
          && field.getType() != Consumer.class
          && !field.getType().getName().startsWith("io.github.aamatch.cli")) {
        state.put(field.getName(), field.get(owner));
      }
    }
    return state;
  }
}
