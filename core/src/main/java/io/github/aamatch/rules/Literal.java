package io.github.aamatch.rules;

import io.github.aamatch.core.internal.Escapes;

/** A name that matches only itself, whatever characters it holds. */
public final class Literal extends NamePattern {
  private final String text;

  private Literal(String text) {
    super(Escapes.literal(text));
    this.text = text;
  }

  /** Returns the pattern that matches exactly {@code text}, which may hold anything but NUL. */
  public static Literal of(String text) {
    return new Literal(text);
  }

  /** Returns the name as it was given. */
  public String text() {
    return text;
  }
}
