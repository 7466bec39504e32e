package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.analyze.Expectations;
import io.github.aamatch.match.Policy;

/** Files of expectations, in both versions. */
public final class ExpectationsTarget {

  private ExpectationsTarget() {}

  /** Reads the input, and checks what is accepted against a small policy. */
  public static void fuzzerTestOneInput(byte[] data) {
    Policy policy = Harness.pick(RequestsTarget.POLICIES, data);
    unlessRefused(() -> Expectations.read(Harness.asFile(data), Harness.LIMITS).check(policy))
        .ifPresent(results -> results.forEach(ExpectationsTarget::check));
  }

  private static void check(Expectations.Result result) {
    require(!result.toString().contains("\n"), "a result takes one line");
    require(
        result.counterexample().isEmpty() || result.decision().isAllowed(),
        "what refutes a never line is allowed");
  }
}
