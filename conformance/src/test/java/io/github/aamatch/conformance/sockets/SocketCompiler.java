package io.github.aamatch.conformance.sockets;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The two sources of compiled socket rules. */
enum SocketCompiler {
  AAMATCH,
  /** Debian 13's apparmor_parser, or the one that {@code -Daamatch.parser} names. */
  PARSER;

  private static Path parser;
  private static boolean reference;

  private static synchronized Path parser() {
    if (parser == null) {
      String named = System.getProperty("aamatch.parser");
      if (named == null) {
        Commands.check(Corpus.ROOT.resolve("oracle/setup"), "parser13");
      }
      parser = named == null ? Oracle.cache().resolve("debian13/apparmor_parser") : Path.of(named);
      reference = Commands.check(parser, "--config-file=/dev/null", "-V").contains("5.0.2");
    }
    return parser;
  }

  /** Tells whether the other compiler is the one whose meaning ours follows. */
  static boolean parserIsReference() {
    parser();
    return reference;
  }

  /** Writes a features file. */
  static Path features(Path file, Map<String, String> tree) throws IOException {
    return Files.writeString(file, below("", tree));
  }

  private static String below(String parent, Map<String, String> tree) {
    StringBuilder text = new StringBuilder();
    tree.forEach(
        (path, words) -> {
          if (path.startsWith(parent) && path.indexOf('/', parent.length()) < 0) {
            text.append(path.substring(parent.length())).append(" {").append(words);
            text.append(words.isEmpty() ? below(path + "/", tree) : "\n").append("}\n");
          }
        });
    return text.toString();
  }

  /** Returns the compiled file, or null if the text does not compile. */
  Path compile(Path source, Path kernel, Path abi) {
    Path output = Path.of(source + "." + this);
    Commands.Result result =
        this == AAMATCH
            ? Commands.aamatch(
                "compile",
                "-q",
                "--kernel-features",
                kernel,
                "--policy-features",
                abi,
                "-o",
                output,
                source)
            : Commands.run(
                Oracle.parserCommandWithAbi(parser(), kernel, abi, "-o", output, source));
    return result.status() == 0 ? output : null;
  }
}
