package io.github.aamatch.match.table;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;

/**
 * The memory that a group of table sets may derive between them, first come, first served. Safe to
 * share between threads.
 */
public final class MemoryBudget {
  private static final long LARGEST_ARRAY_BYTES = Integer.BYTES * (Integer.MAX_VALUE - 8L);

  private final long total;
  private long claimed;

  /** Creates a budget of {@link Limit#DERIVED_BYTES}. */
  public MemoryBudget(Limits limits) {
    this.total = limits.get(Limit.DERIVED_BYTES);
  }

  /** Returns whether one table set could claim this much, if no other had claimed any. */
  boolean couldHold(long bytes) {
    return bytes <= Math.min(total, LARGEST_ARRAY_BYTES);
  }

  /** Takes {@code bytes} for good, or returns false and takes nothing. */
  synchronized boolean claim(long bytes) {
    boolean fits = couldHold(bytes) && bytes <= total - claimed;
    if (fits) {
      claimed += bytes;
    }
    return fits;
  }
}
