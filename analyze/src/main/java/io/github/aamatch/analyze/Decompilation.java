package io.github.aamatch.analyze;

import io.github.aamatch.analyze.decompile.Decompiler;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Policy text made from compiled policy, whichever compiler wrote that. The text has been compiled
 * and compared with the original, as {@link Diff} compares. Immutable.
 *
 * <pre>{@code
 * Decompilation result = Decompilation.of(CompiledPolicy.read(Path.of("web.bin")));
 * if (result.isExact()) Files.writeString(Path.of("web"), result.text());
 * }</pre>
 *
 * <p>A profile that takes more than {@link Limit#ANALYSIS_WORK} comes out inexact, with the rules
 * found until then. Each method that decompiles throws {@link MalformedPolicyException} if no
 * kernel could read a file.
 */
public final class Decompilation {
  private final Decompiler.Result result;

  private Decompilation(CompiledPolicy policy, @Nullable Kernel kernel, Limits limits) {
    this.result = Decompiler.decompile(policy, kernel, limits);
  }

  /** Decompiles every profile of {@code policy}, for the kernel that it seems to be made for. */
  public static Decompilation of(CompiledPolicy policy) {
    return of(policy, Limits.defaults());
  }

  /** Like {@link #of(CompiledPolicy)}, within other limits. */
  public static Decompilation of(CompiledPolicy policy, Limits limits) {
    return new Decompilation(policy, null, limits);
  }

  /** Like {@link #of(CompiledPolicy, Limits)}, into text that is to be compiled for a kernel. */
  public static Decompilation of(CompiledPolicy policy, Kernel kernel, Limits limits) {
    return new Decompilation(policy, Objects.requireNonNull(kernel), limits);
  }

  /** Returns the text of one policy file, which includes no other and is safe on a terminal. */
  public String text() {
    return result.text();
  }

  /** Returns the kernel that the text was checked for, with that kernel's features as its abi. */
  public Kernel kernel() {
    return result.kernel();
  }

  /** Tells whether the text, compiled for {@link #kernel}, has no difference from the original. */
  public boolean isExact() {
    return result.faults().isEmpty();
  }

  /** Returns a line for each inexact part, which the text also has as a comment. Not escaped. */
  public List<String> inexactParts() {
    return result.faults();
  }
}
