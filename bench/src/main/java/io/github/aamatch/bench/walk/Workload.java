package io.github.aamatch.bench.walk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.aamatch.core.internal.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * A bare table set, NAME.dfa, and beside it NAME.inputs: one input per line, with {@code \xNN}
 * escapes.
 */
record Workload(Path dfa) {
  private static final String DFA = ".dfa";
  private static final String INPUTS = ".inputs";

  /** Returns the workloads in a directory, smallest first. */
  static List<Workload> in(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files
          .filter(file -> file.toString().endsWith(DFA))
          .sorted(Comparator.comparingLong(file -> file.toFile().length()))
          .map(Workload::new)
          .toList();
    }
  }

  /** Copies the files of a .tar.xz into one directory, and returns the workloads there. */
  static List<Workload> unpack(Path archive, Path directory) throws IOException {
    try (InputStream file = Files.newInputStream(archive);
        TarArchiveInputStream tar = new TarArchiveInputStream(new XZInputStream(file))) {
      for (ArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        if (!entry.isDirectory()) {
          Files.write(
              directory.resolve(Path.of(entry.getName()).getFileName()), tar.readAllBytes());
        }
      }
    }
    return in(directory);
  }

  String name() {
    String file = dfa.getFileName().toString();
    return file.substring(0, file.length() - DFA.length());
  }

  Path inputsFile() {
    return dfa.resolveSibling(name() + INPUTS);
  }

  byte[][] inputs() throws IOException {
    List<byte[]> inputs = new ArrayList<>();
    for (String line : Files.readAllLines(inputsFile(), ISO_8859_1)) {
      inputs.add(Bytes.unescape(line.getBytes(ISO_8859_1)));
    }
    return inputs.toArray(byte[][]::new);
  }
}
