package io.github.aamatch.match.question;

import org.jspecify.annotations.Nullable;

/** {@code [owner] PATH} with no permissions, which asks for all that is allowed there. */
public record BarePath(String path, boolean owner) {
  /**
   * Reads the path as a request's is read, with its quotes and escapes. Returns null for any other
   * text, whose faults {@link QuestionParser} words.
   */
  public static @Nullable BarePath parse(String text) {
    try {
      RequestWords words = RequestWords.of(text);
      boolean owner = words.accept("owner");
      String path = words.take("a path");
      return path.startsWith("/") && words.isEmpty() ? new BarePath(path, owner) : null;
    } catch (RequestWords.SyntaxException e) {
      return null;
    }
  }
}
