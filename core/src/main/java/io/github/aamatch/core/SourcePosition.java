package io.github.aamatch.core;

import java.util.List;

/**
 * A place in a text file.
 *
 * @param file the file's name as the user would type it
 * @param line counted from 1
 * @param column counted from 1, in characters
 * @param includedFrom the include lines that led to this file, innermost first
 */
public record SourcePosition(String file, int line, int column, List<SourcePosition> includedFrom) {
  /** Copies the include chain. */
  public SourcePosition {
    includedFrom = List.copyOf(includedFrom);
  }

  /** Creates a position in a file that nothing included. */
  public SourcePosition(String file, int line, int column) {
    this(file, line, column, List.of());
  }

  /** Returns {@code file:line:column}. */
  @Override
  public String toString() {
    return file + ":" + line + ":" + column;
  }
}
