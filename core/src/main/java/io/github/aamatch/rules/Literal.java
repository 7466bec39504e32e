package io.github.aamatch.rules;

import io.github.aamatch.core.internal.Escapes;

/** A name that matches only itself, whatever characters it holds. */
public final class Literal extends NamePattern {
  private final String text;

  private Literal(String text) {
    super(Escapes.literal(text));
    this.text = text;
  }

  /**
   * Returns the pattern that matches exactly {@code text}, which may hold anything but NUL. The
   * characters U+DC80 to U+DCFF stand for the bytes 0x80 to 0xFF where those are not UTF-8.
   */
  public static Literal of(String text) {
    // Half a surrogate pair would be encoded as a question mark, which is a wildcard.
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      int c = text.codePointAt(i);
      Checks.require(
          Character.getType(c) != Character.SURROGATE || (c >= 0xDC80 && c <= 0xDCFF),
          "a name cannot hold half a surrogate pair");
    }
    return new Literal(text);
  }

  /** Returns the name as it was given. */
  public String text() {
    return text;
  }
}
