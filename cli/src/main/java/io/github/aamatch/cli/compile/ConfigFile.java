package io.github.aamatch.cli.compile;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.io.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Reads apparmor_parser's parser.conf: one long option a line, without its dashes. */
public final class ConfigFile {
  private ConfigFile() {}

  /** Returns the file as arguments. A line that {@code command} has no option for is skipped. */
  public static List<String> arguments(
      Path file, Supplier<CommandSpec> command, Limits limits, Consumer<String> warnings)
      throws IOException {
    if (!Files.exists(file)) {
      warnings.accept("the configuration file " + file + " does not exist");
      return List.of();
    }
    List<String> arguments = new ArrayList<>();
    int number = 0;
    String text = TextFiles.read(file, limits);
    limits.check(Limit.ITEMS, text.chars().filter(c -> c == '\n').count(), file.toString());
    for (String whole : text.split("\n", -1)) {
      number++;
      String line = whole.strip();
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      String where = file + ":" + number + ": ";
      String[] parts = line.split("[ \t=]", 2);
      String name = "--" + parts[0];
      String value = parts.length == 1 ? "" : parts[1].strip();
      OptionSpec option = command.get().optionsMap().get(name);
      if (option == null) {
        warnings.accept(where + unknown(parts[0]));
      } else if (value.isEmpty() && option.arity().min() > 0) {
        throw new IllegalArgumentException(where + line + " needs a value");
      } else {
        if (option.arity().max() > 0 && (value.contains(" #") || value.startsWith("\""))) {
          warnings.accept(where + "quotes and '#' are part of the value " + value);
        }
        arguments.add(value.isEmpty() || option.arity().max() == 0 ? name : name + "=" + value);
      }
    }
    return arguments;
  }

  private static String unknown(String name) {
    String message = "skipping the unknown option " + name;
    for (int i = 0; i < name.length(); i++) {
      if (TextFiles.isLookalike(name.charAt(i))) {
        return message + ", which holds " + TextFiles.describe(name.charAt(i));
      }
    }
    return message;
  }
}
