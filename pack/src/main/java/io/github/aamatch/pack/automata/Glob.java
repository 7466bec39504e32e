package io.github.aamatch.pack.automata;

/**
 * What a glob's text means.
 *
 * @param pattern the inputs that it matches
 * @param shape how much of the glob syntax it uses
 * @param prefixLength the bytes of text before the first wildcard, class or brace
 * @param exact whether it has no star, question mark or negated class. An exact rule's exec mode
 *     overrides that of an inexact one.
 */
public record Glob(Pattern pattern, Shape shape, int prefixLength, boolean exact) {
  /** How much of the glob syntax a text uses. */
  public enum Shape {
    /** No wildcard, class or brace. */
    LITERAL,
    /** A literal and then {@code **}. */
    TAIL_GLOB,
    /** Anything else. */
    REGEX
  }
}
