package io.github.aamatch.bench.compile;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The commands that are timed on a whole tree, and the edited copies of it that they need. */
final class TreeCommands {
  /**
   * One command.
   *
   * @param worstStatus the highest exit status that is an answer, so that no failure is timed
   */
  record Timed(String name, int worstStatus, List<String> line) {}

  private static final String NEVER =
      """
      aamatch-test 2
      profile * {
        never /etc/shadow w,
        never capability sys_module,
        never mount,
        never follow /boot/** w,
      }
      """;

  private final String launcher;
  private final String profile;
  private final Path directory;
  private final Path tree;

  /**
   * Copies a tree into an empty directory: its folders, the file {@code profile}, and one in {@code
   * every} of its other files.
   */
  TreeCommands(Path launcher, Path whole, String profile, int every, Path directory)
      throws IOException, InterruptedException {
    this.launcher = launcher.toString();
    this.profile = profile;
    this.directory = directory;
    this.tree = copy(whole, "tree");
    List<Path> files = CompileJob.tree(tree).files();
    for (int i = 0; i < files.size(); i++) {
      if (i % every != 0 && !files.get(i).endsWith(profile)) {
        Files.delete(files.get(i));
      }
    }
  }

  private Path copy(Path from, String name) throws IOException, InterruptedException {
    Path copy = directory.resolve(name);
    List<String> cp = List.of("cp", "-R", from + "/.", copy.toString());
    Measurement.required(cp, directory.resolve("output"));
    return copy;
  }

  /** Returns the command line with which either compiler compiles the tree. */
  List<String> compile(List<String> compiler, Path features) throws IOException {
    return CompileJob.tree(tree).command(compiler, features);
  }

  /** Returns the commands that take seconds. */
  List<Timed> quick(Path features) throws IOException, InterruptedException {
    Path changed = copy(tree, "changed");
    String text = Files.readString(changed.resolve(profile));
    int end = text.lastIndexOf("\n}");
    if (end < 0) {
      throw new IOException(profile + ": no line begins with the brace that ends its profile");
    }
    Files.writeString(
        changed.resolve(profile),
        text.substring(0, end) + "\n  /aamatch-bench w," + text.substring(end));
    Path added = copy(tree, "added");
    Files.writeString(added.resolve("aamatch-bench"), "profile aamatch-bench /usr/bin/ls {\n}\n");
    Path compiled = directory.resolve("compiled");
    List<String> compile = compile(List.of(launcher, "compile"), features);
    Measurement.required(compile, compiled);
    return List.of(
        new Timed("`compile`", 0, compile),
        command("`query`, one request", 1, "query", tree, profile, "/aamatch-bench", "w"),
        command("`explain`, one request", 1, "explain", tree, profile, "/aamatch-bench", "w"),
        command("`diff --no-wider`, one line changed", 1, "diff", "--no-wider", tree, changed),
        command("`diff --no-wider`, one profile added", 1, "diff", "--no-wider", tree, added),
        command("`graph`, of the compiled tree", 0, "graph", compiled),
        command("`lint`", 1, "lint", tree));
  }

  /** Returns the commands that take longest. */
  List<Timed> slow() throws IOException {
    Path never = Files.writeString(directory.resolve("never.expect"), NEVER);
    return List.of(
        command("`reach`", 1, "reach", tree, "/etc/shadow", "w"),
        command("`reach --follow`", 1, "reach", "--follow", tree, "/etc/shadow", "w"),
        command("`test`, four `never` lines for every profile", 1, "test", tree, never),
        command("`compat`", 1, "compat", tree),
        command("`report`", 0, "report", "-o", directory.resolve("report.html"), tree));
  }

  private Timed command(String name, int worstStatus, Object... arguments) {
    List<String> line = new ArrayList<>(List.of(launcher));
    Stream.of(arguments).map(Object::toString).forEach(line::add);
    return new Timed(name, worstStatus, line);
  }
}
