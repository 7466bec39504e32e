package io.github.aamatch.core;

import io.github.aamatch.core.internal.Bytes;

/**
 * One fault in a text file.
 *
 * @param position where it is
 * @param message what is wrong and what to do
 * @param sourceLine the line that holds it, or empty if that is not known
 */
public record Diagnostic(SourcePosition position, String message, String sourceLine) {
  private static final int CONTEXT = 100;

  /** Returns {@code file:line:column: message}, the line with a caret, and the include chain. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(Bytes.printable(position + ": " + message));
    if (!sourceLine.isEmpty()) {
      String line = sourceLine.replace('\t', ' ');
      int caret = Math.max(0, Math.min(position.column() - 1, line.length()));
      String before = Bytes.printable(line.substring(Math.max(0, caret - CONTEXT), caret));
      String after = line.substring(caret, Math.min(line.length(), caret + CONTEXT));
      text.append("\n    ").append(before).append(Bytes.printable(after));
      text.append("\n    ").append(" ".repeat(before.length())).append('^');
    }
    for (SourcePosition include : position.includedFrom()) {
      text.append("\n  included from ").append(Bytes.printable(include.toString()));
    }
    return text.toString();
  }
}
