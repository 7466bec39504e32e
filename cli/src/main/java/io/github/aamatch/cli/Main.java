package io.github.aamatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.command.KernelOption;
import io.github.aamatch.cli.command.PolicyOptions;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.cli.report.ProgressLine;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point: picks the command, and turns its exceptions into messages and exit status. */
@Command(
    name = "aamatch",
    description = "Verifies, queries, compiles and reviews AppArmor policy, without a kernel.",
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "",
    footer = {
      "",
      "Exit status: 0 yes, 1 no, 2 could not answer.",
      "",
      "Example:",
      "  aamatch query web.bin web /etc/passwd r"
    })
public final class Main {
  /** The commands that can take long, and that do not wait for input once they have begun. */
  private static final Set<String> SHOW_PROGRESS =
      Set.of("compile", "diff", "lint", "graph", "reach", "test", "compat", "report");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help; after a command, that command's.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Main() {}

  /** Runs one command and exits. */
  public static void main(String[] args) {
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    OutputStream err = new FileOutputStream(FileDescriptor.err);
    String[] recovered;
    try {
      recovered = Arguments.recover(args);
    } catch (IllegalArgumentException e) {
      Errors.report(new Console(System.in, out, err), e);
      System.exit(Subcommand.NO_ANSWER);
      return;
    }
    if (args.length == 0 || !SHOW_PROGRESS.contains(args[0])) {
      System.exit(run(recovered, System.in, out, err));
    }
    int status;
    try (ProgressLine progress = ProgressLine.start(args[0], err)) {
      status = run(recovered, System.in, progress.out(out), progress.err());
    }
    System.exit(status);
  }

  /** Runs one command on the given streams and returns its exit status. */
  public static int run(String[] args, InputStream in, OutputStream out, OutputStream err) {
    Console console = new Console(in, out, err);
    Subcommand command = args.length == 0 ? null : Subcommands.create(args[0]);
    int status;
    try {
      status = command == null ? overview(args, console) : run(command, args, console);
    } catch (ParameterException e) {
      Errors.report(console, e);
      UnmatchedArgumentException.printSuggestions(e, console.err);
      console.err.print("Try 'aamatch " + (command == null ? "" : args[0] + " ") + "--help'.\n");
      status = Subcommand.NO_ANSWER;
    } catch (OutOfMemoryError e) {
      console.err.print("aamatch: out of memory; give Java more, as in JAVA_OPTS=-Xmx2g\n");
      status = Subcommand.NO_ANSWER;
    } catch (RuntimeException | Error e) {
      // Left to the JVM this would be exit status 1, which means "no".
      console.err.print("aamatch: internal error; please report it\n");
      e.printStackTrace(console.err);
      status = Subcommand.NO_ANSWER;
    }
    if (console.out.checkError()) {
      console.err.print("aamatch: cannot write to standard output\n");
      return Subcommand.NO_ANSWER;
    }
    return status;
  }

  private static int run(Subcommand command, String[] args, Console console) {
    List<String> arguments = Arrays.asList(args).subList(1, args.length);
    QuickParser quick = new QuickParser(command, QuickParser.table(args[0]));
    if (quick.parse(arguments)) {
      command.rawArguments = arguments;
      return run(command, quick.parts(), quick.hasMatched("--json"), console);
    }
    Subcommand fresh = Objects.requireNonNull(Subcommands.create(args[0]));
    fresh.rawArguments = arguments;
    CommandLine line = fresh.commandLine().setCommandName("aamatch " + args[0]);
    boolean json = line.parseArgs(arguments.toArray(new String[0])).hasMatchedOption("--json");
    if (line.isUsageHelpRequested()) {
      line.usage(new PrintWriter(console.out, true, UTF_8));
      return Subcommand.YES;
    }
    return run(fresh, line.getMixins().values(), json, console);
  }

  private static int run(
      Subcommand command, Iterable<Object> mixins, boolean json, Console console) {
    for (Object mixin : mixins) {
      if (mixin instanceof PolicyOptions options) {
        options.console = console;
        options.kernel.chosen = console::answerFor;
      } else if (mixin instanceof KernelOption option) {
        option.chosen = console::answerFor;
      }
    }
    try {
      return command.run(console);
    } catch (PolicyTextException | MalformedPolicyException e) {
      if (e instanceof PolicyTextException text && json) {
        console.json(command.jsonOfErrors(text.diagnostics()));
      }
      Errors.report(console, e);
      return command.statusOfBadPolicy();
    } catch (PolicyException | IOException | UncheckedIOException | IllegalArgumentException e) {
      Errors.report(console, e);
      return Subcommand.NO_ANSWER;
    }
  }

  private static int overview(String[] args, Console console) {
    if (args.length == 1 && (args[0].equals("--version") || args[0].equals("-V"))) {
      console.line("aamatch " + Reports.version());
      return Subcommand.YES;
    }
    CommandLine line = commandLine();
    boolean asked = line.parseArgs(args).isUsageHelpRequested();
    line.usage(new PrintWriter(asked ? console.out : console.err, true, UTF_8));
    return asked ? Subcommand.YES : Subcommand.NO_ANSWER;
  }

  /** Returns the model of all commands, for help, completion and manual pages. */
  public static CommandLine commandLine() {
    CommandLine line = new CommandLine(new Main());
    for (String name : Subcommands.names()) {
      line.addSubcommand(name, Subcommands.create(name));
    }
    line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, Main::commandsByJob);
    return line.setExpandAtFiles(false);
  }

  private static String commandsByJob(Help help) {
    StringBuilder text = new StringBuilder();
    for (Subcommands.Job job : Subcommands.jobs()) {
      Map<String, Help> commands = new LinkedHashMap<>();
      job.commands().forEach(name -> commands.put(name, help.subcommands().get(name)));
      text.append("\n" + job.heading() + "\n" + help.commandList(commands));
    }
    return text.toString();
  }
}
