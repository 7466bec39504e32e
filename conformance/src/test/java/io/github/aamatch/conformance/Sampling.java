package io.github.aamatch.conformance;

/** How much the random and the sampled tests try, which system properties can change. */
public final class Sampling {
  /** What the default amount is multiplied by. */
  public static final int SCALE = Integer.getInteger("aamatch.scale", 1);

  public static final long SEED = Long.getLong("aamatch.seed", 1);

  private Sampling() {}
}
