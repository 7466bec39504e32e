package io.github.aamatch.cli.command;

import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.cli.report.Reports;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.io.FileNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** One of aamatch's commands, with the options that all of them take. */
public abstract class Subcommand {
  /** Exit status: ok, allowed, the same, passed. */
  public static final int YES = 0;

  /** Exit status: refused, does not compile, denied, different, failed. */
  public static final int NO = 1;

  /** Exit status: wrong usage, an unreadable file, or one of our own limits. */
  public static final int NO_ANSWER = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--limit",
      paramLabel = "NAME=N",
      description = "Change a limit, as a refusal suggests; N may end in K, M or G.")
  Map<String, String> limitOptions = new LinkedHashMap<>();

  /** What followed the command's name; {@code Main} sets it. */
  public List<String> rawArguments = List.of();

  /**
   * Does the command's work and returns its exit status. {@code Main} reports exceptions: {@code
   * IllegalArgumentException} is for wrong usage.
   */
  public abstract int run(Console console) throws IOException;

  /** Returns the parser of this command's arguments. */
  public final CommandLine commandLine() {
    CommandLine line =
        new CommandLine(this)
            .setExpandAtFiles(false)
            .registerConverter(Path.class, FileNames::path);
    configure(line);
    return line;
  }

  /** Returns what {@code --json} prints if the command ends at text that does not compile. */
  public JsonObject jsonOfErrors(List<Diagnostic> errors) {
    return new JsonObject().put("errors", errors.stream().map(Reports::error).toList());
  }

  /** Changes how picocli parses the arguments. Plain command lines are parsed without it. */
  public void configure(CommandLine line) {}

  /** Returns the exit status when policy does not compile or load, so there is none to ask. */
  public int statusOfBadPolicy() {
    return NO_ANSWER;
  }

  public final Limits limits() {
    Limits limits = Limits.defaults();
    for (Map.Entry<String, String> option : limitOptions.entrySet()) {
      limits = limits.with(limit(option.getKey()), amount(option.getValue()));
    }
    return limits;
  }

  private static Limit limit(String name) {
    for (Limit limit : Limit.values()) {
      if (limit.toString().equals(name)) {
        return limit;
      }
    }
    throw new IllegalArgumentException(
        "--limit: there is no limit " + name + "; there are " + Arrays.toString(Limit.values()));
  }

  private static long amount(String text) {
    int unit = text.isEmpty() ? 0 : "KMG".indexOf(text.charAt(text.length() - 1)) + 1;
    try {
      long number = Long.parseLong(unit == 0 ? text : text.substring(0, text.length() - 1));
      return Math.multiplyExact(number, 1L << (10 * unit));
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException("--limit: " + text + " is not a whole number", e);
    }
  }
}
