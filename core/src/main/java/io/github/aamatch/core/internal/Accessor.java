package io.github.aamatch.core.internal;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets the project's other packages call what an exported class does not export. An internal class
 * declares the accessor, and the exported class defines it in its static initialiser, which has
 * therefore run for any caller that holds an instance. It needs no reflection, which the playground
 * lacks.
 */
public final class Accessor<T, R> {
  private @Nullable Function<T, R> body;

  /** Says what {@link #of} does. This can be done only once. */
  public void define(Function<T, R> function) {
    if (body != null) {
      throw new IllegalStateException("this accessor is already defined");
    }
    body = function;
  }

  public R of(T value) {
    return Objects.requireNonNull(body).apply(value);
  }
}
