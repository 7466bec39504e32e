package io.github.aamatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Prints completion.sh with the commands and options filled in. Picocli's own script has the shell
 * expand the names of files, and so runs the commands that they hold.
 */
@Command(
    description = "Print a completion script for bash and zsh.",
    footer = {"", "Example:", "  source <(aamatch completion)"})
final class CompletionCommand extends Subcommand {
  @Override
  public int run(Console console) throws IOException {
    Map<String, List<String>> optionsByOffer = new LinkedHashMap<>();
    CommandLine top = Main.commandLine();
    StringBuilder words = new StringBuilder();
    words.append(branch("' -'*", offer(options(top.getCommandSpec()), "none")));
    words.append(branch("' '*", offer(Subcommands.names(), "none")));
    for (CommandLine command : top.getSubcommands().values()) {
      String name = command.getCommandName();
      words.append(branch("'" + name + " -'*", offer(options(command.getCommandSpec()), "none")));
      for (OptionSpec option : command.getCommandSpec().options()) {
        if (option.arity().min() > 0) {
          Arrays.stream(option.names())
              .map(form -> "'" + name + " " + form + "'")
              .forEach(optionsByOffer.computeIfAbsent(values(option), k -> new ArrayList<>())::add);
        }
      }
    }
    StringBuilder values = new StringBuilder();
    optionsByOffer.forEach(
        (offer, options) -> values.append(branch(String.join(" | ", options), offer + "; return")));
    try (InputStream in = CompletionCommand.class.getResourceAsStream("completion.sh")) {
      String script = new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
      console.out.print(
          script.replace("\r\n", "\n").replace("#VALUES\n", values).replace("#WORDS\n", words));
    }
    return YES;
  }

  private static List<String> options(CommandSpec command) {
    return command.options().stream()
        .filter(option -> !option.hidden())
        .flatMap(option -> Arrays.stream(option.names()))
        .toList();
  }

  private static String values(OptionSpec option) {
    String label = option.paramLabel();
    if (List.of("KERNEL", "FEATURES", "SYSTEM").contains(label)) {
      List<String> kernels = new ArrayList<>(Kernel.names());
      kernels.addAll(List.of("host", "newest"));
      return offer(kernels, "files");
    } else if (label.startsWith("DIR")) {
      return offer(List.of(), "directories");
    }
    boolean file =
        option.auxiliaryTypes()[0] == Path.class || List.of("FILE", "LOG").contains(label);
    return offer(List.of(), file ? "files" : "none");
  }

  private static String offer(List<String> words, String paths) {
    return "offer='" + String.join(" ", words) + "' paths=" + paths;
  }

  private static String branch(String patterns, String action) {
    return "    " + patterns + ")\n      " + action + " ;;\n";
  }
}
