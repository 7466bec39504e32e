package io.github.aamatch.bench.compile;

import io.github.aamatch.bench.Scratch;
import io.github.aamatch.bench.compile.TreeCommands.Timed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the processor time of each command on a whole tree, as a share of apparmor_parser's. */
@Command(
    name = "bin/bench tree",
    sortOptions = false,
    showDefaultValues = true,
    description = "Time each command on a whole tree of policy text, and on a tenth of its files.")
@SuppressWarnings("NullAway.Init") // picocli sets tree
public final class TreeReport implements Callable<Integer> {
  private static final int RUNS = 3;

  @Parameters(paramLabel = "TREE", description = "The apparmor.d project's profiles, as one tree.")
  Path tree;

  @Option(names = "--parser", description = "The apparmor_parser to compare with.")
  @Nullable String parser;

  @Option(names = "--parser-runs", description = "How often it compiles the tree.")
  int parserRuns = RUNS;

  @Option(names = "--profile", description = "The profile to ask and edit, and its file's name.")
  String profile = "firefox";

  @Option(names = "--features", description = "The features that both compilers target.")
  Path features = Path.of(System.getProperty("aamatch.corpus"), "features", "linux-6.12");

  @Option(names = "--slow", description = "Also run reach, test, compat and report, once each.")
  boolean slow;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private TreeReport() {}

  /** The properties aamatch.root and aamatch.corpus name those directories. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new TreeReport()).execute(args));
  }

  @Override
  public Integer call() throws InterruptedException {
    try (Scratch scratch = new Scratch()) {
      print(scratch.directory());
      return 0;
    } catch (IOException e) {
      System.err.println("bench: " + e.getMessage());
      return 2;
    }
  }

  private void print(Path scratch) throws IOException, InterruptedException {
    if (!Files.isRegularFile(tree.resolve(profile))) {
      throw new IOException(tree + " has no file " + profile + "; name one with --profile");
    }
    Path output = scratch.resolve("output");
    TreeCommands whole = commands(1, scratch.resolve("whole"));
    List<Timed> quick = whole.quick(features);
    List<Timed> tenth = commands(10, scratch.resolve("tenth")).quick(features);
    System.out.println("| Command | Processor, s | Share | Peak MB | Against a tenth |");
    System.out.println("|---|--:|--:|--:|--:|");
    Measurement peer = null;
    if (parser != null) {
      Timed compile = new Timed("apparmor_parser", 0, whole.compile(List.of(parser), features));
      peer = best(compile, parserRuns, output);
      printRow(compile, peer, null, null);
    }
    for (int i = 0; i < quick.size(); i++) {
      printRow(
          quick.get(i), best(quick.get(i), RUNS, output), peer, best(tenth.get(i), RUNS, output));
    }
    for (Timed command : slow ? whole.slow() : List.<Timed>of()) {
      printRow(command, best(command, 1, output), peer, null);
    }
  }

  private TreeCommands commands(int every, Path directory)
      throws IOException, InterruptedException {
    Path launcher = Path.of(System.getProperty("aamatch.root"), "bin", "aamatch");
    return new TreeCommands(launcher, tree, profile, every, Files.createDirectory(directory));
  }

  private static Measurement best(Timed command, int runs, Path output)
      throws IOException, InterruptedException {
    Measurement best = Measurement.required(command.line(), output, command.worstStatus());
    for (int run = 1; run < runs; run++) {
      Measurement next = Measurement.required(command.line(), output, command.worstStatus());
      best = next.processorSeconds() < best.processorSeconds() ? next : best;
    }
    return best;
  }

  private static void printRow(
      Timed command, Measurement run, @Nullable Measurement peer, @Nullable Measurement tenth) {
    double seconds = run.processorSeconds();
    System.out.printf(
        Locale.ROOT,
        "| %s | %.1f | %s | %.0f | %s |%n",
        command.name(),
        seconds,
        peer == null ? "" : share(seconds, peer),
        run.megabytes(),
        tenth == null
            ? ""
            : String.format(Locale.ROOT, "%.1f", seconds / tenth.processorSeconds()));
  }

  /** Rounds against us. */
  private static String share(double seconds, Measurement peer) {
    double times = peer.processorSeconds() / seconds;
    return times < 2 ? String.format(Locale.ROOT, "%.2f", 1 / times) : "1/" + (long) times;
  }
}
