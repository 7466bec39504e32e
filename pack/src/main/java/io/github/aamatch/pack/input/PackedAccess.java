package io.github.aamatch.pack.input;

import io.github.aamatch.core.internal.Accessor;
import io.github.aamatch.pack.CompiledPolicy;

/** What a {@link CompiledPolicy} does not export. */
public final class PackedAccess {
  /** What {@link CompiledPolicy#toBytes} copies, which nobody may change. */
  public static final Accessor<CompiledPolicy, byte[]> BYTES = new Accessor<>();

  private PackedAccess() {}
}
