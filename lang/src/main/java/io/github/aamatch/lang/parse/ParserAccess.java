package io.github.aamatch.lang.parse;

import io.github.aamatch.lang.PolicyParser;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives the project's other modules the reader behind a {@link PolicyParser}. */
public abstract class ParserAccess {
  /** Set once, by the initialiser of {@link PolicyParser}. */
  public static @Nullable ParserAccess instance;

  protected abstract TextReader reader(PolicyParser parser);

  public static TextReader readerOf(PolicyParser parser) {
    return Objects.requireNonNull(instance).reader(parser);
  }
}
