package io.github.aamatch.analyze.input;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.internal.Accessor;
import io.github.aamatch.match.Request;
import java.util.List;
import java.util.function.BiFunction;

/** The short cuts that commands and the playground take, which are too easy to misuse to export. */
public final class InputAccess {
  /** {@code PolicyReader.remembering}. */
  public static final Accessor<PolicyReader, PolicyReader> REMEMBERING = new Accessor<>();

  /** {@code PolicyInput.forRequest}. */
  public static final Accessor<PolicyInput, BiFunction<String, Request, PolicyInput>> FOR_REQUEST =
      new Accessor<>();

  /** The parser's warnings about a source, which must be text. */
  public static final Accessor<PolicySource, List<Diagnostic>> WARNINGS = new Accessor<>();

  private InputAccess() {}
}
