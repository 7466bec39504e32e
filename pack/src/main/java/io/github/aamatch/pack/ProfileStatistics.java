package io.github.aamatch.pack;

import io.github.aamatch.pack.compile.ProfileBytes;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** What it took to compile one profile, apart from its hats and children. Immutable. */
public final class ProfileStatistics {
  private final String name;
  private final int states;
  private final int bytes;
  private final long nanos;
  private final Supplier<List<String>> costliest;

  ProfileStatistics(ProfileBytes member) {
    this.name = member.name();
    this.states = member.states();
    this.bytes = member.bytes().length;
    this.nanos = member.nanos();
    this.costliest = member.costliest();
  }

  /** Returns the full name, such as {@code :ns://parent//hat}. */
  public String name() {
    return name;
  }

  /** Returns the number of states in all the profile's automata. */
  public int states() {
    return states;
  }

  /** Returns the size of the packed profile, uncompressed. */
  public int bytes() {
    return bytes;
  }

  /** Returns the wall time from rules to verified bytes. */
  public Duration time() {
    return Duration.ofNanos(nanos);
  }

  /**
   * Returns the position and text of the few rules that took most work, the worst first. Each call
   * builds the profile's automata again.
   */
  public List<String> costliestRules() {
    return costliest.get();
  }
}
