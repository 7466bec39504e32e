package io.github.aamatch.analyze.search;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import java.util.concurrent.CancellationException;

/** Counts the steps spent on one profile against {@link Limit#ANALYSIS_WORK}. Not thread-safe. */
public final class Work {
  /** A byte held at one time weighs this many steps, so the one limit bounds memory too. */
  private static final int STEPS_PER_BYTE = 16;

  private final long limit;
  private final String subject;
  private long spent;

  /** Starts a count. {@code subject} names the file or profile in a refusal. */
  public Work(Limits limits, String subject) {
    this.limit = limits.get(Limit.ANALYSIS_WORK);
    this.subject = subject;
  }

  /**
   * Counts steps.
   *
   * @throws LimitExceededException if the limit is passed
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  public void spend(long steps) {
    spent += steps;
    if (spent > limit) {
      throw new LimitExceededException(Limit.ANALYSIS_WORK, limit, Bytes.printable(subject));
    }
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted");
    }
  }

  /** Counts memory that is about to be claimed. */
  public void claim(long bytes) {
    spend(bytes * STEPS_PER_BYTE);
  }
}
