package io.github.aamatch.conformance.decisions;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The sources of compiled policy in the live tests. */
enum Compilers {
  /** Legacy accept words, which every kernel loads. */
  DEBIAN,
  /** Whatever suits the kernel: permission tables, where it has them. */
  AAMATCH,
  /** An apparmor_parser from 5.0 on, if {@code -Daamatch.parser=PATH} names one. */
  REFERENCE;

  private static final String UNCOMPRESSED = "--zstd-compress-level=none";
  private static final String PARSER = System.getProperty("aamatch.parser");

  static List<Compilers> available() {
    return PARSER == null ? List.of(DEBIAN, AAMATCH) : List.of(values());
  }

  /** Returns the compiler for the policy of that number, so that one boot tries them all. */
  static Compilers inTurn(int number) {
    return available().get(number % available().size());
  }

  /** Returns the newer words of the language that both this compiler and the kernel take. */
  Set<String> wordsFor(Kernel kernel) {
    Set<String> words = new HashSet<>();
    if (this != DEBIAN && kernel.has("policy/permstable32")) {
      words.addAll(List.of("userns", "attach_disconnected.path", "prompt"));
    }
    if (this != DEBIAN && kernel.has("domain/kill.signal")) {
      words.add("kill.signal");
    }
    return words;
  }

  /** Compiles for the default kernel. */
  Path compile(Path directory, String name, String text) throws IOException {
    return compile("6.12", directory, name, text);
  }

  /** Returns the compiled file, or null if the text does not compile. */
  Path compile(String kernel, Path directory, String name, String text) throws IOException {
    Path source = Files.writeString(directory.resolve(name), text);
    Path output = directory.resolve(name + ".bin");
    Path abi = Oracle.features(kernel);
    Commands.Result result =
        switch (this) {
          case DEBIAN -> Oracle.compile(source, output);
          case AAMATCH ->
              Commands.aamatch(
                  "compile",
                  "-q",
                  UNCOMPRESSED,
                  "--kernel",
                  kernel,
                  "--policy-features",
                  abi,
                  "-o",
                  output,
                  source);
          case REFERENCE ->
              Commands.run(
                  Oracle.parserCommand(Path.of(PARSER), abi, UNCOMPRESSED, "-o", output, source));
        };
    return result.status() == 0 ? output : null;
  }

  /** Returns both files of a policy, or none if one has conflicting rules. */
  List<Path> compile(String kernel, Path directory, int number, RandomPolicy policy)
      throws IOException {
    List<Path> files = new ArrayList<>();
    files.add(compile(kernel, directory, "root" + number, policy.root));
    files.add(compile(kernel, directory, "namespace" + number, policy.namespace));
    return files.contains(null) ? List.of() : files;
  }
}
