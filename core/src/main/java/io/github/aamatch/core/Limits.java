package io.github.aamatch.core;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A value for each {@link Limit}. Work is counted in steps, not time, so the same input always
 * passes or always fails. Immutable.
 */
public final class Limits {
  private static final Limits DEFAULTS = standard();

  /** Indexed by ordinal. */
  private final long[] values;

  private Limits(long[] values) {
    this.values = values;
  }

  private static Limits standard() {
    Limit[] all = Limit.values();
    long[] values = new long[all.length];
    for (int i = 0; i < all.length; i++) {
      values[i] = all[i].standard();
    }
    return new Limits(values);
  }

  /** Returns limits that sit above real policy and hold hostile input within a 512 MB heap. */
  public static Limits defaults() {
    return DEFAULTS;
  }

  /** Returns the largest amount that {@code limit} allows. */
  @SuppressWarnings("EnumOrdinal")
  public long get(Limit limit) {
    return values[limit.ordinal()];
  }

  /**
   * Checks an amount against a limit.
   *
   * @param subject the file, and what in it grew, for the message
   * @throws LimitExceededException if the amount is larger
   */
  public void check(Limit limit, long amount, String subject) {
    if (amount > get(limit)) {
      throw new LimitExceededException(limit, get(limit), subject);
    }
  }

  /**
   * Returns these limits with one changed.
   *
   * @throws IllegalArgumentException if {@code value} is negative
   */
  @SuppressWarnings("EnumOrdinal")
  public Limits with(Limit limit, long value) {
    if (value < 0) {
      throw new IllegalArgumentException("the limit " + limit + " cannot be negative: " + value);
    }
    long[] changed = values.clone();
    changed[limit.ordinal()] = value;
    return new Limits(changed);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Limits that && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }
}
