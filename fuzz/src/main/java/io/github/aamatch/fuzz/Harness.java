package io.github.aamatch.fuzz;

import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What the targets share. */
final class Harness {
  /** Low enough that an input which runs into one still takes milliseconds. */
  static final Limits LIMITS =
      Limits.defaults()
          .with(Limit.FILE_BYTES, 1 << 20)
          .with(Limit.ARCHIVE_ENTRIES, 100)
          .with(Limit.TEXT_BYTES, 1 << 18)
          .with(Limit.COMPILE_WORK, 1_000_000)
          .with(Limit.ANALYSIS_WORK, 1_000_000);

  static final List<Kernel> KERNELS =
      Kernel.names().stream().map(Kernel::named).distinct().toList();

  /** No directory has this name, so no input finds an include there. */
  static final Path NO_DIRECTORY = Path.of("/dev/null/none");

  static final PolicyReader READER =
      PolicyReader.create().withLimits(LIMITS).withBaseDirectory(NO_DIRECTORY);

  private static final Path SCRATCH = scratchFile();

  private Harness() {}

  private static Path scratchFile() {
    try {
      Path file = Files.createTempFile("aamatch-fuzz", "");
      file.toFile().deleteOnExit();
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns a file that holds {@code data} until the next call. */
  static Path asFile(byte[] data) {
    try (RandomAccessFile out = new RandomAccessFile(SCRATCH.toFile(), "rw")) {
      out.write(data);
      out.setLength(data.length); // emptying it first would make ext4 write each input to disk
      return SCRATCH;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A call of a reader. */
  interface Reading<T> {
    T get() throws IOException;
  }

  /** Picks one of several settings by the input's length, which a fuzzer varies freely. */
  static <T> T pick(List<T> choices, byte[] data) {
    return choices.get(data.length % choices.size());
  }

  /** Returns a parser that finds no include, so that no input reads a file. */
  static PolicyParser parser() {
    return PolicyParser.create()
        .withResolver((name, searched, limits) -> Optional.empty())
        .withLimits(LIMITS);
  }

  /** Returns what a reader makes of its input, or nothing if it refuses it as documented. */
  static <T> Optional<T> unlessRefused(Reading<T> reader) {
    try {
      return Optional.of(reader.get());
    } catch (PolicyException | IOException refusal) {
      return Optional.empty(); // a damaged compressed stream is an IOException
    }
  }

  /** The same for a reader of one argument, which refuses with IllegalArgumentException. */
  static <T> Optional<T> unlessIllegal(Reading<T> reader) {
    try {
      return unlessRefused(reader);
    } catch (IllegalArgumentException refusal) {
      if (!refusal.getStackTrace()[0].getClassName().startsWith("io.github.aamatch.")) {
        throw refusal; // not ours, so it does not say what is wrong with the input
      }
      return Optional.empty();
    }
  }

  /** Fails unless a law holds. */
  static void require(boolean holds, String law) {
    if (!holds) {
      throw new AssertionError("broken law: " + law);
    }
  }

  /** Fails if a result's text could steer a terminal. */
  static void requirePrintable(Object result) {
    require(
        result.toString().chars().noneMatch(c -> c != '\n' && Character.isISOControl(c)),
        "control characters are escaped");
  }

  /** Fails unless two values are equal, as a law demands. Arrays are compared by content. */
  static void requireEqual(Object expected, Object actual, String law) {
    if (!Objects.deepEquals(expected, actual)) {
      throw new AssertionError("broken law: " + law + "\n" + expected + "\n" + actual);
    }
  }
}
