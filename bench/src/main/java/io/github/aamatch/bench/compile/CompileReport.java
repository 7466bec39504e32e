package io.github.aamatch.bench.compile;

import io.github.aamatch.bench.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Compares whole-process compile time, peak memory and output size, in a Markdown table. */
public final class CompileReport {
  private static final String USAGE =
      """
      usage: bin/bench compile [OPTION VALUE]...
        --parser FILE    the apparmor_parser to compare with (default: Debian's, from the oracle)
        --tree DIR       compile the files in DIR instead of the corpus
        --features PATH  the target kernel's features (default: Linux 6.12's, from the corpus)
        --chart FILE     also draw the ratios of time as SVG\
      """;
  private static final Set<String> OPTIONS = Set.of("--parser", "--tree", "--features", "--chart");

  /** Each compiler runs this often in turn, unless the first run of the peer takes long. */
  private static final int RUNS = 5;

  private static final double LONG_SECONDS = 20;

  private final List<String> ours;
  private final List<String> theirs;
  private final Path features;
  private final Path output;
  private final Map<String, Double> ratios = new LinkedHashMap<>();

  private CompileReport(Path launcher, String parser, Path features, Path output) {
    this.ours = List.of(launcher.toString(), "compile");
    this.theirs = List.of(parser);
    this.features = features;
    this.output = output;
  }

  /** Runs the comparison. The properties aamatch.root and aamatch.corpus name those directories. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Map<String, String> options = new HashMap<>();
    for (int i = 0; i + 1 < args.length; i += 2) {
      options.put(args[i], args[i + 1]);
    }
    Path corpus = Path.of(System.getProperty("aamatch.corpus"));
    boolean ownInput = options.containsKey("--tree") && options.containsKey("--features");
    if (args.length % 2 != 0 || !OPTIONS.containsAll(options.keySet())) {
      throw new IllegalArgumentException(USAGE);
    } else if (!ownInput && !Files.isDirectory(corpus)) {
      throw new IllegalArgumentException("with no corpus, give --tree and --features\n" + USAGE);
    }
    try (Scratch scratch = new Scratch()) {
      run(options, corpus, scratch.directory());
    }
  }

  private static void run(Map<String, String> options, Path corpus, Path scratch)
      throws IOException, InterruptedException {
    Path root = Path.of(System.getProperty("aamatch.root"));
    Path launcher = root.resolve("bin/aamatch");
    Path output = scratch.resolve("output");
    String parser = options.get("--parser");
    if (parser == null) {
      parser =
          firstLine(output, root.resolve("oracle/setup") + "") + "/debian/sbin/apparmor_parser";
    }
    String peer = "apparmor_parser " + firstLine(output, parser, "-V").replaceAll(".* ", "");
    String features = options.getOrDefault("--features", corpus + "/features/linux-6.12");
    String tree = options.get("--tree");
    System.out.println(
        firstLine(output, launcher.toString(), "--version")
            + " against "
            + peer
            + ", on "
            + Runtime.getRuntime().availableProcessors()
            + " cores. In each pair of figures aamatch's is the first.\n");
    System.out.println("| Work | Seconds | Times faster | Peak MB | Output bytes |");
    System.out.println("|---|--:|--:|--:|--:|");
    CompileReport report = new CompileReport(launcher, parser, Path.of(features), output);
    for (CompileJob work :
        tree == null
            ? CompileJob.ofCorpus(corpus, scratch)
            : List.of(CompileJob.tree(Path.of(tree)))) {
      System.out.println("| " + work.name() + " | " + report.compare(work) + " |");
    }
    String chart = options.get("--chart");
    if (chart != null && !report.ratios.isEmpty()) {
      String title = "Compiling: times faster than " + peer + " (whole process, log scale)";
      Files.writeString(Path.of(chart), Chart.draw(List.of(new Chart.Panel(title, report.ratios))));
    }
  }

  private static String firstLine(Path output, String... command)
      throws IOException, InterruptedException {
    Measurement.required(List.of(command), output);
    return Files.readAllLines(output).get(0);
  }

  private String compare(CompileJob work) throws IOException, InterruptedException {
    Optional<Measurement> first = Measurement.of(work.command(theirs, features), output);
    if (first.isEmpty()) {
      return "this apparmor_parser cannot compile it | | | ";
    }
    long theirBytes = Files.size(output);
    List<Measurement> theirRuns = new ArrayList<>(List.of(first.get()));
    List<Measurement> ourRuns = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      if (run > 0 && first.get().seconds() < LONG_SECONDS) {
        theirRuns.add(Measurement.required(work.command(theirs, features), output));
      }
      ourRuns.add(Measurement.required(work.command(ours, features), output));
    }
    Measurement us = Measurement.median(ourRuns);
    Measurement them = Measurement.median(theirRuns);
    ratios.put(work.name(), them.seconds() / us.seconds());
    return String.format(
        Locale.ROOT,
        "%.2f / %.2f | %.1f | %,.0f / %,.0f | %,d / %,d",
        us.seconds(),
        them.seconds(),
        them.seconds() / us.seconds(),
        us.megabytes(),
        them.megabytes(),
        Files.size(output),
        theirBytes);
  }
}
