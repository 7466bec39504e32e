package io.github.aamatch.core.internal;

import io.github.aamatch.rules.Origin;
import java.util.List;
import java.util.function.Function;

/** What an {@link Origin} does not export. */
public final class OriginAccess {
  /**
   * What follows {@code # aamatch:} in the comment at the end of the text's last line, and in the
   * lines of comment directly above it.
   */
  public static final Accessor<Origin, List<String>> DIRECTIVES = new Accessor<>();

  /** Makes a copy with other {@link #DIRECTIVES}. */
  public static final Accessor<Origin, Function<List<String>, Origin>> WITH_DIRECTIVES =
      new Accessor<>();

  private OriginAccess() {}
}
