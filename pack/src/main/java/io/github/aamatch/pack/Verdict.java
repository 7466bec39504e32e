package io.github.aamatch.pack;

import io.github.aamatch.core.MalformedPolicyException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whether a kernel that has nothing else loaded would load some policy. Immutable. */
public final class Verdict {
  private final @Nullable MalformedPolicyException refusal;
  private final List<String> warnings;

  Verdict(@Nullable MalformedPolicyException refusal, List<String> warnings) {
    this.refusal = refusal;
    this.warnings = List.copyOf(warnings);
  }

  /** Tells whether the kernel would load it. */
  public boolean isOk() {
    return refusal == null;
  }

  /** Returns the reason, its byte offset and the kernel's error, if the kernel would refuse. */
  public Optional<MalformedPolicyException> refusal() {
    return Optional.ofNullable(refusal);
  }

  /** Returns faults that the kernel lets through, and what a loader must do first. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return refusal == null ? "ok" : "refused: " + refusal.getMessage();
  }
}
