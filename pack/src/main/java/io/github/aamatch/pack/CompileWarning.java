package io.github.aamatch.pack;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.internal.Bytes;

/** A rule or flag that compiles, but that the kernel will not enforce as written. Immutable. */
public final class CompileWarning {
  private final String kind;
  private final Diagnostic diagnostic;

  CompileWarning(String kind, Diagnostic diagnostic) {
    this.kind = kind;
    this.diagnostic = diagnostic;
  }

  /**
   * Returns the name that apparmor_parser's {@code --warn} has for this kind of warning: {@code
   * rule-not-enforced}, {@code rule-downgraded}, {@code deprecated}, {@code override} or {@code
   * unexpected}. One is our own: {@code rule-unmatchable}, for a path that no request can have.
   * Later releases may add more.
   */
  public String kind() {
    return kind;
  }

  /** Returns the place and the message. */
  public Diagnostic diagnostic() {
    return diagnostic;
  }

  /** Returns {@code file:line:column: warning: message [kind]}, fit for a terminal. */
  @Override
  public String toString() {
    return Bytes.printable(
        diagnostic.position() + ": warning: " + diagnostic.message() + " [" + kind + "]");
  }
}
