package io.github.aamatch.analyze.decompile.cover;

import io.github.aamatch.analyze.search.Work;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;

/** The work spent on one profile, where large structures come and go. Not thread-safe. */
public final class Effort {
  /** How many structures of the largest size the count allows for. */
  private static final int COPIES = 2;

  /** The part of the limit that is kept for making use of an unfinished search. */
  private static final int RESERVED_PART = 8;

  private final Work reserve;
  private Work work;
  private long peak;

  /** Starts a count against {@link Limit#ANALYSIS_WORK}. */
  public Effort(Limits limits, String subject) {
    long limit = limits.get(Limit.ANALYSIS_WORK);
    long kept = limit / RESERVED_PART;
    this.work = new Work(limits.with(Limit.ANALYSIS_WORK, limit - kept), subject);
    this.reserve = new Work(limits.with(Limit.ANALYSIS_WORK, kept), subject);
  }

  /** Counts against the reserve from now on. */
  public void drawOnReserve() {
    work = reserve;
  }

  /** Counts steps, and throws as {@link Work#spend} does. */
  public void spend(long steps) {
    work.spend(steps);
  }

  /** Counts a structure of so many ints, as far as it is larger than every one before it. */
  void hold(long ints) {
    if (ints > peak) {
      work.claim((ints - peak) * Integer.BYTES * COPIES);
      peak = ints;
    }
  }
}
