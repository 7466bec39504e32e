package io.github.aamatch.cli;

import io.github.aamatch.cli.report.Reports;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A command's help as a page for {@code man}. Picocli's own generator writes AsciiDoc, which takes
 * a Ruby tool chain to turn into a page.
 */
final class ManualPage {
  private static final int UNWRAPPED = 2000;

  private final CommandSpec spec;

  ManualPage(CommandLine command) {
    this.spec = command.getCommandSpec();
  }

  /** Returns the name under which {@code man} finds the page, such as aamatch-verify. */
  String name() {
    return spec.qualifiedName("-");
  }

  String roff() {
    String[] description = spec.usageMessage().description();
    spec.usageMessage().width(UNWRAPPED);
    String synopsis =
        new CommandLine.Help(spec, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
            .synopsis(0);
    return ".TH "
        + name()
        + " 1 \"\" \"aamatch "
        + Reports.version()
        + "\"\n.nh\n.ad l\n"
        + section("NAME", text(name() + " - " + description[0]))
        + section("SYNOPSIS", text(synopsis.strip()).replaceAll("\\R +", "\n.br\n"))
        + section("DESCRIPTION", text(String.join(" ", description)))
        + section("COMMANDS", commands())
        + section("ARGUMENTS", arguments(spec.positionalParameters()))
        + section("OPTIONS", arguments(spec.options()))
        + section("NOTES", verbatim(String.join("\n", spec.usageMessage().footer()).strip()))
        + section("SEE ALSO", spec.parent() == null ? "" : ".BR aamatch (1)\n");
  }

  private String commands() {
    if (spec.subcommands().isEmpty()) {
      return "";
    }
    StringBuilder items = new StringBuilder();
    for (Subcommands.Job job : Subcommands.jobs()) {
      items.append(".SS \"" + job.heading() + "\"\n");
      for (String name : job.commands()) {
        CommandSpec other = Objects.requireNonNull(spec.subcommands().get(name)).getCommandSpec();
        items.append(item(other.qualifiedName("-") + "(1)", other.usageMessage().description()[0]));
      }
    }
    return items.toString();
  }

  private static String arguments(List<? extends ArgSpec> arguments) {
    StringBuilder items = new StringBuilder();
    for (ArgSpec argument : arguments) {
      if (!argument.hidden()) {
        items.append(item(term(argument), String.join(" ", argument.description())));
      }
    }
    return items.toString();
  }

  private static String term(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option)) {
      return argument.paramLabel();
    }
    String label = option.paramLabel();
    if (option.arity().min() == 0 && option.arity().max() > 0) {
      // As with getopt, a value that may be left out cannot be a word of its own.
      return String.join("[=" + label + "], ", option.names()) + "[=" + label + "]";
    }
    return String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + label : "");
  }

  private static String section(String title, String body) {
    return body.isEmpty() ? "" : ".SH \"" + title + "\"\n" + body;
  }

  private static String item(String term, String meaning) {
    return ".TP\n.B\n" + text(term) + text(meaning);
  }

  private static String verbatim(String lines) {
    return lines.isEmpty()
        ? ""
        : ".nf\n" + text(lines.replace("%n", "\n").replace("%%", "%")) + ".fi\n";
  }

  /** Escapes what roff would take for markup, or would set as a typographer's character. */
  private static String text(String plain) {
    return plain
            .replace("\\", "\\e")
            .replace("-", "\\-")
            .replace("'", "\\(aq")
            .replace("~", "\\(ti")
            .replace("^", "\\(ha")
            .replaceAll("(?m)^\\.", "\\\\&.")
        + "\n";
  }
}
