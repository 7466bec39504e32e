package io.github.aamatch.conformance.decisions;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The two sources of compiled policy in the live tests. */
enum Compilers {
  /** Legacy accept words, which both kernels load. */
  DEBIAN,
  /** Permission tables, for Linux 6.12. */
  AAMATCH;

  /** Returns the compiled file, or null if the text does not compile. */
  Path compile(Path directory, String name, String text) throws IOException {
    Path source = Files.writeString(directory.resolve(name), text);
    Path output = directory.resolve(name + ".bin");
    Path features = Oracle.features("6.12");
    Commands.Result result =
        this == DEBIAN
            ? Oracle.compile(source, output)
            : Commands.aamatch(
                "compile",
                "-q",
                "--kernel-features",
                features,
                "--policy-features",
                features,
                "-o",
                output,
                source);
    return result.status() == 0 ? output : null;
  }

  /** Returns both files of a policy, or none if one has conflicting rules. */
  List<Path> compile(Path directory, int number, RandomPolicy policy) throws IOException {
    List<Path> files = new ArrayList<>();
    files.add(compile(directory, "root" + number, policy.root));
    files.add(compile(directory, "namespace" + number, policy.namespace));
    return files.contains(null) ? List.of() : files;
  }
}
