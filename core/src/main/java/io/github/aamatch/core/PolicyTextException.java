package io.github.aamatch.core;

import java.util.List;
import java.util.StringJoiner;

/** Policy text, or another text file, with one or more faults. The message shows them all. */
public final class PolicyTextException extends PolicyException {
  private static final long serialVersionUID = 1L;

  private final transient List<Diagnostic> diagnostics;

  /** Creates an exception for faults in the order that they should be shown. */
  public PolicyTextException(List<Diagnostic> diagnostics) {
    super(join(diagnostics));
    this.diagnostics = List.copyOf(diagnostics);
  }

  private static String join(List<Diagnostic> diagnostics) {
    StringJoiner text = new StringJoiner("\n");
    for (Diagnostic diagnostic : diagnostics) {
      text.add(diagnostic.toString());
    }
    return text.toString();
  }

  /** Returns the faults. */
  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }
}
