package io.github.aamatch.analyze;

import io.github.aamatch.analyze.diff.PolicyDiff;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.pack.CompiledPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The exact differences between two policies, over every request that a kernel can form. How they
 * are encoded plays no part, so they may come from different compilers and be meant for different
 * kernels. Immutable.
 *
 * <pre>{@code
 * Diff diff = Diff.between(CompiledPolicy.read(before), CompiledPolicy.read(after));
 * if (diff.isWider()) diff.changes().forEach(System.out::println);
 * }</pre>
 *
 * <p>Each method that compares throws {@link MalformedPolicyException} if no kernel could read a
 * file, and {@link LimitExceededException} if a profile takes more than {@link
 * Limit#ANALYSIS_WORK}.
 */
public final class Diff {
  private static final int USUAL_EXAMPLES = 5;

  private final List<Change> changes;

  private Diff(List<Change> changes) {
    this.changes = List.copyOf(changes);
  }

  /** Compares two policies, profile by profile. */
  public static Diff between(CompiledPolicy before, CompiledPolicy after) {
    return between(before, after, Limits.defaults(), USUAL_EXAMPLES);
  }

  /**
   * Like {@link #between(CompiledPolicy, CompiledPolicy)}, within other limits and with up to
   * {@code examples} requests for each change.
   *
   * @throws IllegalArgumentException if {@code examples} is not from 1 to 1,000
   */
  public static Diff between(
      CompiledPolicy before, CompiledPolicy after, Limits limits, int examples) {
    if (examples < 1 || examples > 1000) {
      throw new IllegalArgumentException("the number of examples must be from 1 to 1000");
    }
    List<Change> changes = new ArrayList<>();
    new PolicyDiff(before, after, limits)
        .forEach(examples, (name, difference) -> changes.add(new Change(name, difference)));
    return new Diff(changes);
  }

  /** Tells whether two policies have no difference. It stops at the first, so it is quicker. */
  public static boolean isSame(CompiledPolicy a, CompiledPolicy b) {
    return isSame(a, b, Limits.defaults());
  }

  /** Like {@link #isSame(CompiledPolicy, CompiledPolicy)}, within other limits. */
  public static boolean isSame(CompiledPolicy a, CompiledPolicy b, Limits limits) {
    return new PolicyDiff(a, b, limits).isSame();
  }

  /** Returns the changes, sorted by profile; none if the two decide and log alike. */
  public List<Change> changes() {
    return changes;
  }

  /** Tells whether the second policy lets anything happen that the first does not. */
  public boolean isWider() {
    return changes.stream().anyMatch(Change::isWider);
  }

  /** Returns one line for each change. */
  @Override
  public String toString() {
    return changes.isEmpty()
        ? "no differences"
        : changes.stream().map(Change::toString).collect(Collectors.joining("\n"));
  }
}
