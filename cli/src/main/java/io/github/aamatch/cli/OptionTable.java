package io.github.aamatch.cli;

import io.github.aamatch.cli.command.Subcommand;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Writes what {@link QuickParser} needs of picocli's model. The build runs it for each command.
 *
 * <p>A line is {@code NAME TYPE PLACE}, as in {@code -I paths policy.includes}. NAME is an option,
 * or {@code mixin}, or for the parameters in their order {@code required} or {@code optional}.
 * PLACE leads through mixins to a field, or to a setter, which ends in {@code ()}. An option that
 * does more than store its value is left out, so that picocli gets the lines that hold it.
 */
public final class OptionTable {
  private OptionTable() {}

  /** Takes the directory of this package's classes. */
  public static void main(String[] args) throws IOException, IllegalAccessException {
    for (String name : Subcommands.names()) {
      Files.writeString(
          Path.of(args[0], name + QuickParser.SUFFIX),
          of(Objects.requireNonNull(Subcommands.create(name))));
    }
  }

  /** Returns a command's table, which is empty if only picocli can parse its arguments. */
  static String of(Subcommand command) throws IllegalAccessException {
    CommandSpec spec = command.commandLine().getCommandSpec();
    if (!spec.argGroups().isEmpty() || spec.parser().stopAtPositional()) {
      return "";
    }
    StringBuilder table = new StringBuilder();
    Map<Class<?>, String> owners = new HashMap<>();
    addMixins(command, "", owners, table);
    for (OptionSpec option : spec.options()) {
      if (option.required() || option.defaultValue() != null) {
        return "";
      }
      String slot = slot(option, owners);
      boolean plain = option.arity().min() == option.arity().max() && option.arity().max() <= 1;
      if (slot != null && plain && !option.hidden() && !option.usageHelp() && !option.negatable()) {
        for (String name : option.names()) {
          table.append(name + " " + slot + "\n");
        }
      }
    }
    for (PositionalParamSpec parameter : spec.positionalParameters()) {
      String slot = slot(parameter, owners);
      if (slot == null || parameter.defaultValue() != null || parameter.arity().min() > 1) {
        return "";
      }
      table.append((parameter.arity().min() > 0 ? "required " : "optional ") + slot + "\n");
    }
    return table.toString();
  }

  private static void addMixins(
      Object owner, String place, Map<Class<?>, String> owners, StringBuilder table)
      throws IllegalAccessException {
    owners.put(owner.getClass(), place);
    for (Field field : owner.getClass().getDeclaredFields()) {
      if (field.isAnnotationPresent(Mixin.class)) {
        field.setAccessible(true);
        table.append("mixin - " + place + field.getName() + "\n");
        addMixins(field.get(owner), place + field.getName() + ".", owners, table);
      }
    }
  }

  /** Returns {@code TYPE PLACE}, or null if picocli does more with the value than to store it. */
  private static @Nullable String slot(ArgSpec argument, Map<Class<?>, String> owners) {
    Member member = (Member) argument.userObject();
    Object initial = argument.initialValue();
    String type =
        Map.<Class<?>, String>of(boolean.class, "flag", String.class, "text", Path.class, "path")
            .get(argument.auxiliaryTypes()[0]);
    boolean list = argument.type() == List.class;
    String owner = owners.get(member.getDeclaringClass());
    if (type == null
        || owner == null
        || (argument.isMultiValue() && (!list || member instanceof Method))
        || Boolean.TRUE.equals(initial)
        || (initial instanceof List<?> values && !values.isEmpty())
        || !argument.splitRegex().isEmpty()
        || argument.converters().length > 0
        || argument.parameterConsumer() != null
        || !argument.preprocessor().getClass().getPackageName().equals("picocli")) {
      return null;
    }
    String place = owner + member.getName() + (member instanceof Method ? "()" : "");
    return type + (list ? "s " : " ") + place;
  }
}
