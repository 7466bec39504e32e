package io.github.aamatch.analyze;

import io.github.aamatch.analyze.diff.PolicyDiff;
import io.github.aamatch.analyze.wider.Verdicts;
import io.github.aamatch.analyze.wider.Verdicts.JudgedDifference;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import java.util.List;
import java.util.Optional;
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
  private final List<Diagnostic> ignored;

  private Diff(List<JudgedDifference> verdicts, List<Diagnostic> ignored) {
    this.changes =
        verdicts.stream()
            .map(one -> new Change(one.profile(), one.difference(), one.reason()))
            .toList();
    this.ignored = List.copyOf(ignored);
  }

  /** Compares two policies, profile by profile. Transitions are followed as Linux 6.12 does. */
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
    checkExamples(examples);
    return new Diff(
        Verdicts.between(before, after, Kernel.byDefault(), limits, examples).all(), List.of());
  }

  /** Like {@link #between(PolicyInput, PolicyInput, int)}, with up to five examples. */
  public static Diff between(PolicyInput before, PolicyInput after) {
    return between(before, after, USUAL_EXAMPLES);
  }

  /**
   * Compares two inputs on the kernel that either names, the second first, within the second's
   * limits. If both are text and no kernel is named, that is Linux 6.12, and the rules that it
   * drops are compared too. Otherwise they are {@linkplain #ignoredRules ignored}.
   *
   * <p>A file whose expanded rules are the same in both is checked for faults, but its automata are
   * built only if a verdict needs them.
   *
   * @throws PolicyException as {@link PolicyInput#compile()} does
   * @throws IllegalArgumentException if {@code examples} is not from 1 to 1,000
   */
  public static Diff between(PolicyInput before, PolicyInput after, int examples) {
    checkExamples(examples);
    ComparedInputs inputs = new ComparedInputs(before, after, examples);
    Verdicts first = inputs.asLoaded();
    Optional<Verdicts> second = Optional.empty();
    if (inputs.countsEveryRule()) {
      // File rules matter again only where they led a task to a profile of another name.
      second =
          first.comparedOthers() ? Optional.of(inputs.underEveryRule()) : inputs.withoutFiles();
    }
    return new Diff(second.map(first::with).orElseGet(first::all), inputs.ignored());
  }

  private static void checkExamples(int examples) {
    if (examples < 1 || examples > 1000) {
      throw new IllegalArgumentException("the number of examples must be from 1 to 1000");
    }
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

  /**
   * Returns the first rule of each kind that was left out of the comparison, because the kernel or
   * the policy's {@code abi} lacks it. There are none for compiled policy.
   */
  public List<Diagnostic> ignoredRules() {
    return ignored;
  }

  /**
   * Tells whether a task may do something under the second policy that it may not under the first,
   * at once or after any transitions, or whether that cannot be ruled out. docs/review.md has the
   * definition.
   */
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
