package io.github.aamatch.rules;

import org.jspecify.annotations.Nullable;

/**
 * What a rule matches a path, label or other name against: a {@link Glob} or a {@link Literal}. Two
 * patterns are equal when their {@linkplain #glob() glob texts} are.
 */
public abstract sealed class NamePattern permits Glob, Literal {
  private final String glob;

  NamePattern(String glob) {
    Checks.require(glob.indexOf('\0') < 0, "a name or pattern cannot hold a NUL character");
    this.glob = glob;
  }

  /**
   * Returns the pattern in the glob syntax of apparmor.d(5), without quotes or variables. A
   * backslash makes the next character literal, except that a numeric escape of the zero byte, such
   * as {@code \000} or {@code \x00}, stays as it was written. Repeated slashes are not collapsed.
   */
  public final String glob() {
    return glob;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof NamePattern pattern && glob.equals(pattern.glob);
  }

  @Override
  public final int hashCode() {
    return glob.hashCode();
  }

  /** Returns the glob text. */
  @Override
  public final String toString() {
    return glob;
  }
}
