package io.github.aamatch.rules;

import io.github.aamatch.core.internal.Escapes;

/**
 * A pattern in which <code>* ** ? [ ] { }</code> and the backslash mean what they do in
 * apparmor.d(5). Use a {@link Literal} for a name that comes from a user or a file system.
 */
public final class Glob extends NamePattern {
  private Glob(String text) {
    super(text);
  }

  /**
   * Returns the glob that {@code text} spells between double quotes in a policy file. The model has
   * no variables, so <code>&#64;{name}</code> is not expanded.
   */
  public static Glob of(String text) {
    return new Glob(Escapes.withPlainAtSigns(Escapes.resolve(text)));
  }
}
