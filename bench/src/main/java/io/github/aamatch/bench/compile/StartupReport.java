package io.github.aamatch.bench.compile;

import io.github.aamatch.bench.Scratch;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Compares whole processes that compile one small profile, where the JVM's start counts most. */
public final class StartupReport {
  private static final String USAGE =
      """
      usage: bin/bench startup PARSER [TREE FEATURES FILE...]
        Times the archive that mvn -Pdist package made, beside the apparmor_parser PARSER.
        By default on four of Debian's profiles, from the corpus, for Linux 6.12.\
      """;
  private static final List<String> PROFILES =
      List.of("bin.ping", "usr.sbin.dnsmasq", "usr.sbin.sshd", "usr.bin.man");
  private static final int RUNS = 15;

  private StartupReport() {}

  /** Prints a Markdown table. The properties aamatch.root and aamatch.corpus name those folders. */
  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length != 1 && args.length < 4) {
      throw new IllegalArgumentException(USAGE);
    }
    Path corpus = Path.of(System.getProperty("aamatch.corpus"));
    try (Scratch scratch = new Scratch()) {
      Path output = scratch.directory().resolve("output");
      Path built = Path.of(System.getProperty("aamatch.root"), "dist", "target");
      unpack(find(built, "aamatch-*-linux-*.tar.gz"), output);
      String launcher = find(scratch.directory(), "aamatch-*") + "/bin/aamatch";
      boolean own = args.length > 1;
      if (!own) {
        unpack(corpus.resolve("sources/debian.tar.xz"), output);
      }
      Path tree = own ? Path.of(args[1]) : scratch.directory().resolve("debian");
      Path features = own ? Path.of(args[2]) : corpus.resolve("features/linux-6.12");
      System.out.println("| Profile | aamatch, ms | apparmor_parser, ms | Times as long |");
      System.out.println("|---|--:|--:|--:|");
      for (String name : own ? List.of(args).subList(3, args.length) : PROFILES) {
        CompileJob job = new CompileJob(name, tree, List.of(tree.resolve(name)));
        List<Measurement> ours = new ArrayList<>();
        List<Measurement> theirs = new ArrayList<>();
        for (int run = 0; run < RUNS; run++) {
          ours.add(
              Measurement.required(job.command(List.of(launcher, "compile"), features), output));
          theirs.add(Measurement.required(job.command(List.of(args[0]), features), output));
        }
        double us = 1000 * Measurement.median(ours).seconds();
        double them = 1000 * Measurement.median(theirs).seconds();
        System.out.printf(Locale.ROOT, "| %s | %.0f | %.0f | %.1f |%n", name, us, them, us / them);
      }
    }
  }

  private static void unpack(Path archive, Path output) throws IOException, InterruptedException {
    Measurement.required(
        List.of("tar", "-xf", archive.toString(), "-C", output.resolveSibling(".").toString()),
        output);
  }

  private static Path find(Path directory, String glob) throws IOException {
    if (Files.isDirectory(directory)) {
      try (DirectoryStream<Path> found = Files.newDirectoryStream(directory, glob)) {
        for (Path path : found) {
          return path;
        }
      }
    }
    throw new IllegalArgumentException("there is no " + directory + "/" + glob + "\n" + USAGE);
  }
}
