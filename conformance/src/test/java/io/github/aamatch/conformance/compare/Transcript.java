package io.github.aamatch.conformance.compare;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Prints what the build on the class path answers to a fixed list of commands, for {@code
 * bin/compare-builds}. It uses the command line alone, so it runs against any release.
 */
public final class Transcript {
  private static final List<String> SECTIONS =
      List.of("compile", "verify", "decide", "random", "review", "decompile");
  private static final List<String> KERNELS = List.of("6.1", "6.12");
  private static final Pattern AUDIT_LINE = Pattern.compile("(?m)^  log: (.*)$");

  private final PrintStream out =
      new PrintStream(new BufferedOutputStream(System.out), false, ISO_8859_1);
  private final Path scratch = Files.createTempDirectory("transcript");
  private final Path syntax = Corpus.unpacked("syntax");

  private Transcript() throws IOException {}

  public static void main(String[] args) throws IOException {
    Transcript transcript = new Transcript();
    for (String section : args.length == 0 ? SECTIONS : List.of(args)) {
      switch (section) {
        case "compile" -> transcript.compile();
        case "verify" -> transcript.verify();
        case "decide" -> transcript.decide();
        case "random" -> transcript.random();
        case "review" -> transcript.review();
        case "decompile" -> transcript.decompile();
        default -> throw new IllegalArgumentException(section + " is not one of " + SECTIONS);
      }
    }
    transcript.out.flush();
    Commands.check("rm", "-r", transcript.scratch);
  }

  private void compile() throws IOException {
    Path cases = syntax.resolve("simple_tests");
    for (String row : Files.readAllLines(syntax.resolve("expected.tsv"))) {
      Path file = cases.resolve(row.split("\t", -1)[0]);
      for (Path features : List.of(syntax.resolve("features.all"), features("linux-6.1"))) {
        run("compile", "-S", "--warn=all", "-M", features, "-I", cases, file);
      }
    }
    compileTree("debian", "linux-6.1", "ubuntu-5.4");
    compileTree("upstream", "linux-6.12", "abi-5.0");
    compileTree("community", "linux-6.12+diff");
  }

  private void compileTree(String name, String... targets) {
    Path tree = Corpus.unpacked("sources/" + name);
    Path includes = name.equals("community") ? Corpus.unpacked("sources/upstream") : tree;
    for (String target : targets) {
      for (Path file : Corpus.files(tree)) {
        run("compile", "-S", "-M", features(target), "-b", tree, "-I", tree, "-I", includes, file);
      }
    }
  }

  private void verify() {
    List<Path> folders = new ArrayList<>(List.of(Corpus.path("tour"), syntax.resolve("compiled")));
    Corpus.sets().forEach(set -> folders.add(Corpus.unpacked(set)));
    for (Path folder : folders) {
      for (String kernel : KERNELS) {
        run("verify", "--json", "--kernel", kernel, folder);
      }
      run("inspect", "--json", folder);
    }
  }

  /** Asks the recorded questions, which gives masks and labels. */
  private void decide() {
    List<Path> folders = new ArrayList<>(List.of(Corpus.path("tour")));
    Corpus.sets().forEach(set -> folders.add(Corpus.unpacked(set)));
    for (Path folder : folders) {
      StringBuilder script = new StringBuilder();
      for (Path answers : Corpus.list(folder, ".answers")) {
        script.append("reset\nload\t" + answers.toString().replaceAll("answers$", "bin\n"));
        Corpus.answers(answers).forEach(line -> script.append(line.question()).append('\n'));
      }
      for (String kernel : KERNELS) {
        runWithInput(script.toString(), "batch", "--kernel", kernel);
      }
    }
  }

  /** Takes random text of every class through every command, with decisions and audit lines. */
  private void random() throws IOException {
    List<Object> kernels = new ArrayList<>(KERNELS);
    kernels.addAll(List.of(features("abi-5.0"), features("abi-4.0"), features("ubuntu-5.4")));
    for (int seed = 0; seed < 150; seed++) {
      RandomRules random = new RandomRules(new Random(seed));
      Object kernel = kernels.get(seed % kernels.size());
      String before = random.policy();
      Path text = Files.writeString(scratch.resolve("before"), before);
      Path edited = Files.writeString(scratch.resolve("after"), random.edit(before));
      out.print(before);
      run("compile", "-S", "--warn=all", "--kernel", kernel, text);
      StringBuilder log = new StringBuilder();
      for (int i = 0; i < 40; i++) {
        String label = random.label();
        String request = random.request();
        Matcher lines = AUDIT_LINE.matcher(run("query", "--kernel", kernel, text, label, request));
        lines.results().forEach(line -> log.append(line.group(1)).append('\n'));
        if (i % 2 == 0) {
          run("explain", "--json", "--kernel", kernel, text, label, request);
        }
      }
      for (Object reader : List.of(kernel, "6.12")) {
        runWithInput(log.toString(), "explain", "--json", "--kernel", reader, "--log", "-", text);
      }
      run("lint", "--json", "--kernel", kernel, text);
      run("diff", "--json", "--kernel", kernel, text, edited);
      run("decompile", "--json", "--kernel", kernel, text);
      run("graph", "--json", "--kernel", kernel, text);
      run("inspect", "--json", "--kernel", kernel, text);
    }
  }

  private void review() {
    Path tree = Corpus.unpacked("sources/upstream");
    for (Path file : everyNth(6, Corpus.files(tree))) {
      run("lint", "--json", "--kernel", features("abi-5.0"), "-b", tree, "-I", tree, file);
    }
    Path debian = Corpus.unpacked("sources/debian");
    for (Path file : Corpus.list(Corpus.path("reports"), ".profile")) {
      run("lint", "--json", "-I", debian, file);
    }
    Path set = Corpus.unpacked("sets/5.0-linux-6.12");
    for (Path file : everyNth(6, Corpus.list(set, ".bin"))) {
      String name = file.getFileName().toString();
      run("diff", "--json", file, Corpus.unpacked("sets/5.0-abi-5.0").resolve(name));
      run("reach", "--json", file, "/{etc,home}/**", "w");
      run("graph", "--json", file);
      Path answers = set.resolve(name.replaceAll("bin$", "answers"));
      Path source = tree.resolve(name.replaceAll("\\.bin$", ""));
      if (Files.exists(answers) && Files.exists(source)) {
        for (Corpus.Recorded line : everyNth(40, Corpus.answers(answers))) {
          String[] words = line.question().split("\t", -1);
          if (words[0].equals("file")) {
            run("explain", "--json", "-b", tree, "-I", tree, source, words[1], words[3], "rw");
          }
        }
      }
    }
    Path previous = null;
    for (Path file : Corpus.list(Corpus.unpacked("sets/2.13-linux-6.1"), ".bin")) {
      run("diff", "--json", previous == null ? file : previous, file);
      previous = file;
    }
  }

  private void decompile() {
    for (Path folder : Corpus.list(syntax.resolve("compiled"), "")) {
      if (Files.isDirectory(folder)) {
        everyNth(2, Corpus.list(folder, ".bin")).forEach(file -> run("decompile", "--json", file));
      }
    }
    for (String set : List.of("2.13-ubuntu-5.4", "3.0-linux-6.1", "5.0-abi-5.0")) {
      for (Path file : everyNth(16, Corpus.list(Corpus.unpacked("sets/" + set), ".bin"))) {
        run("decompile", "--json", file);
      }
    }
  }

  private static Path features(String name) {
    return Corpus.path("features/" + name);
  }

  private static <T> List<T> everyNth(int n, List<T> all) {
    List<T> some = new ArrayList<>();
    for (int i = 0; i < all.size(); i += n) {
      some.add(all.get(i));
    }
    return some;
  }

  private String run(Object... args) {
    return runWithInput("", args);
  }

  private String runWithInput(String input, Object... args) {
    Commands.Result result = Commands.aamatchWithInput(input, args);
    String shown = args[0].equals("compile") ? sha256(result.out()) + "\n" : result.out();
    String entry = "$ " + List.of(args) + "\n" + shown + result.err() + "exit " + result.status();
    out.println(entry.replace(scratch.toString(), "SCRATCH").replace(Corpus.ROOT + "/", ""));
    return result.out();
  }

  private static String sha256(String bytes) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      return HexFormat.of().formatHex(digest.digest(bytes.getBytes(ISO_8859_1)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}
