package io.github.aamatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.core.io.FileNames;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Parses plain, correct command lines from an {@link OptionTable}, since picocli takes as long to
 * read a command's annotations as a small profile takes to compile. It gives up on all else, so
 * that picocli alone decides the unusual forms and words the errors.
 */
final class QuickParser {
  static final String SUFFIX = ".options";

  private record Slot(String type, String place) {
    boolean isList() {
      return type.endsWith("s");
    }
  }

  private final Subcommand command;
  private final Map<String, Slot> options = new HashMap<>();
  private final Deque<Slot> parameters = new ArrayDeque<>();
  private final List<String> mixinPlaces = new ArrayList<>();
  private int missingParameters;

  /** The command under the empty name, and its mixins, by their places. */
  private final Map<String, Object> owners = new HashMap<>();

  /** The values that each place was given so far. */
  private final Map<String, List<Object>> given = new HashMap<>();

  QuickParser(Subcommand command, String table) {
    this.command = command;
    for (String line : table.isEmpty() ? new String[0] : table.split("\n", 0)) {
      String[] words = line.split(" ", -1);
      Slot slot = new Slot(words[1], words[2]);
      if (words[0].startsWith("-")) {
        options.put(words[0], slot);
      } else if (words[0].equals("mixin")) {
        mixinPlaces.add(slot.place);
      } else {
        parameters.add(slot);
        missingParameters += words[0].equals("required") ? 1 : 0;
      }
    }
  }

  /** Returns the table that the build wrote for a command, or else an empty one. */
  static String table(String name) {
    String path = "io/github/aamatch/cli/" + name + SUFFIX;
    try (InputStream in = QuickParser.class.getModule().getResourceAsStream(path)) {
      return in == null ? "" : new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }

  /** Fills in the command, once. After false it may be half filled, and must not be used. */
  boolean parse(List<String> arguments) {
    if (options.isEmpty()) {
      return false;
    }
    try {
      makeMixins();
      Deque<String> rest = new ArrayDeque<>();
      for (String argument : arguments) {
        rest.add(argument);
      }
      while (!rest.isEmpty()) {
        String word = rest.remove();
        if (!(isOption(word) ? option(word, rest) : parameter(word))) {
          return false;
        }
      }
      return missingParameters <= 0;
    } catch (ReflectiveOperationException | IllegalArgumentException refusedValue) {
      return false;
    }
  }

  /** Returns the command and its mixins. */
  Iterable<Object> parts() {
    return owners.values();
  }

  boolean hasMatched(String option) {
    Slot slot = options.get(option);
    return slot != null && given.containsKey(slot.place);
  }

  private void makeMixins() throws ReflectiveOperationException {
    owners.put("", command);
    for (String place : mixinPlaces) {
      Field field = field(place);
      if (field.get(owner(place)) == null) {
        var constructor = field.getType().getDeclaredConstructor();
        constructor.setAccessible(true);
        field.set(owner(place), constructor.newInstance());
      }
      owners.put(place, field.get(owner(place)));
    }
  }

  private static boolean isOption(String word) {
    return word.length() > 1 && word.startsWith("-");
  }

  private boolean parameter(String word) throws ReflectiveOperationException {
    Slot slot = parameters.peek();
    if (slot == null) {
      return false;
    } else if (!slot.isList()) {
      parameters.remove();
    }
    missingParameters--;
    return store(slot, word);
  }

  /** Takes {@code --name}, {@code --name=value}, {@code --name value} and {@code -abcVALUE}. */
  private boolean option(String word, Deque<String> rest) throws ReflectiveOperationException {
    int equals = word.indexOf('=');
    int end = equals >= 0 ? equals : word.startsWith("--") ? word.length() : 2;
    Slot slot = options.get(word.substring(0, end));
    String attached = word.substring(equals >= 0 ? end + 1 : end);
    if (slot == null) {
      return false;
    } else if (slot.type.equals("flag")) {
      return equals < 0
          && !attached.startsWith("-")
          && store(slot, word)
          && (attached.isEmpty() || option("-" + attached, rest));
    }
    String value = end < word.length() ? attached : rest.poll();
    return value != null && !isOption(value) && store(slot, value);
  }

  private boolean store(Slot slot, String word) throws ReflectiveOperationException {
    List<Object> values = given.getOrDefault(slot.place, new ArrayList<>());
    if (word.isEmpty() || word.contains("\"") || !(values.isEmpty() || slot.isList())) {
      return false;
    }
    given.put(slot.place, values);
    Class<?> type =
        slot.type.equals("flag")
            ? boolean.class
            : slot.type.startsWith("path") ? Path.class : String.class;
    values.add(type == boolean.class ? true : type == Path.class ? FileNames.path(word) : word);
    Object owner = owner(slot.place);
    if (slot.place.endsWith("()")) {
      Method setter = owner.getClass().getDeclaredMethod(name(slot.place).replace("()", ""), type);
      setter.setAccessible(true);
      setter.invoke(owner, values.get(0));
    } else {
      field(slot.place).set(owner, slot.isList() ? values : values.get(0));
    }
    return true;
  }

  private Object owner(String place) {
    return Objects.requireNonNull(
        owners.get(place.substring(0, Math.max(0, place.lastIndexOf('.')))));
  }

  private static String name(String place) {
    return place.substring(place.lastIndexOf('.') + 1);
  }

  private Field field(String place) throws NoSuchFieldException {
    Field field = owner(place).getClass().getDeclaredField(name(place));
    field.setAccessible(true);
    return field;
  }
}
