package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.Accessor;
import io.github.aamatch.lang.PolicyParser;

/** What a {@link PolicyParser} does not export. */
public final class ParserAccess {
  public static final Accessor<PolicyParser, TextReader> READER = new Accessor<>();

  private ParserAccess() {}
}
