package io.github.aamatch.pack.automata;

import java.util.Arrays;
import java.util.concurrent.CancellationException;

/**
 * Counts the work of building one automaton. A step is a transition handled or a byte of memory
 * claimed, so one limit bounds both time and memory.
 */
final class Budget {
  /** The limit was passed. Whoever knows the rules turns this into the error that names them. */
  static final class Exhausted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private Exhausted() {
      super(null, null, false, false);
    }
  }

  private static final int STEPS_BETWEEN_CHECKS = 1 << 18;

  private final long limit;
  private long spent;
  private long nextCheck;

  Budget(long limit) {
    this.limit = limit;
  }

  /** Stops with a {@link CancellationException} if the thread is interrupted, which it stays. */
  static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted");
    }
  }

  long spent() {
    return spent;
  }

  void spend(long steps) {
    spent += steps;
    if (spent > nextCheck) {
      check();
    }
  }

  private void check() {
    if (spent > limit) {
      throw new Exhausted();
    }
    stopIfInterrupted();
    nextCheck = Math.min(limit, spent + STEPS_BETWEEN_CHECKS);
  }

  /** Returns a copy of {@code array} with room for at least {@code needed} entries. */
  int[] grow(int[] array, int needed) {
    long length =
        Math.max(needed, array.length + Math.min(array.length, array.length / 4 + 65536L));
    spend((length - array.length) * Integer.BYTES);
    if (length > Integer.MAX_VALUE - 8) {
      throw AutomatonTooLargeException.tooManyToBuild();
    }
    return Arrays.copyOf(array, (int) length);
  }

  /** Returns {@code array} if it has {@code needed} entries, or else a larger copy. */
  int[] atLeast(int[] array, int needed) {
    return array.length >= needed ? array : grow(array, needed);
  }
}
