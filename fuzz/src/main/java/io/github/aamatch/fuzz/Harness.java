package io.github.aamatch.fuzz;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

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

  static final List<Kernel> KERNELS = Kernel.known();

  private Harness() {}

  /** Returns a parser that finds no include, so that no input reads a file. */
  static PolicyParser parser() {
    return PolicyParser.create()
        .withResolver((name, searched, limits) -> Optional.empty())
        .withLimits(LIMITS);
  }

  /** Returns what a reader makes of its input, or nothing if it refuses it as documented. */
  static <T> Optional<T> unlessRefused(Supplier<T> reader) {
    try {
      return Optional.of(reader.get());
    } catch (PolicyException refusal) {
      return Optional.empty();
    }
  }

  /** Fails unless a law holds. Arrays are compared by content. */
  static void requireEqual(Object expected, Object actual, String law) {
    if (!Objects.deepEquals(expected, actual)) {
      throw new AssertionError("broken law: " + law + "\n" + expected + "\n" + actual);
    }
  }
}
