package io.github.aamatch.analyze.input;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.core.internal.Accessor;
import io.github.aamatch.match.Request;
import java.util.function.BiFunction;

/**
 * The short cuts that commands take through large trees, which are too easy to misuse to export.
 */
public final class InputAccess {
  /** {@code PolicyReader.remembering}. */
  public static final Accessor<PolicyReader, PolicyReader> REMEMBERING = new Accessor<>();

  /** {@code PolicyInput.forRequest}. */
  public static final Accessor<PolicyInput, BiFunction<String, Request, PolicyInput>> FOR_REQUEST =
      new Accessor<>();

  private InputAccess() {}
}
