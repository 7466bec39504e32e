package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * The options of one compilation.
 *
 * @param fallbackAbi the abi of policy that declares none
 * @param forcedAbi replaces whatever abi the policy declares
 * @param namespace replaces the namespace of every profile
 * @param shared the limits, with what is kept from one profile for the next under them
 * @param executor runs profiles and automata beside the calling thread
 */
public record CompileOptions(
    Kernel kernel,
    Abi fallbackAbi,
    @Nullable Abi forcedAbi,
    @Nullable String namespace,
    boolean forceComplain,
    boolean equivalenceClasses,
    boolean diffEncoding,
    SharedParts shared,
    Executor executor) {

  /** Returns the options that hold unless others are chosen. */
  public static CompileOptions defaults(Kernel kernel, Limits limits) {
    return new CompileOptions(
        kernel,
        Abi.kernel(),
        null,
        null,
        false,
        true,
        true,
        new SharedParts(limits),
        ForkJoinPool.commonPool());
  }

  public Limits limits() {
    return shared.limits;
  }

  CompileTarget targetOf(ProfileSet set) {
    return shared.target(kernel, forcedAbi != null ? forcedAbi : set.abi().orElse(fallbackAbi));
  }

  /** A copy of some settings that is open to change. */
  public static final class Builder {
    public Kernel kernel;
    public Abi fallbackAbi;
    public @Nullable Abi forcedAbi;
    public @Nullable String namespace;
    public boolean forceComplain;
    public boolean equivalenceClasses;
    public boolean diffEncoding;
    public Limits limits;
    public Executor executor;
    private final SharedParts shared;

    public Builder(CompileOptions from) {
      kernel = from.kernel;
      fallbackAbi = from.fallbackAbi;
      forcedAbi = from.forcedAbi;
      namespace = from.namespace;
      forceComplain = from.forceComplain;
      equivalenceClasses = from.equivalenceClasses;
      diffEncoding = from.diffEncoding;
      limits = from.limits();
      shared = from.shared;
      executor = from.executor;
    }

    public CompileOptions build() {
      return new CompileOptions(
          kernel,
          fallbackAbi,
          forcedAbi,
          namespace,
          forceComplain,
          equivalenceClasses,
          diffEncoding,
          limits.equals(shared.limits) ? shared : new SharedParts(limits),
          executor);
    }
  }
}
