package io.github.aamatch.pack;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.compile.CompileOptions;
import io.github.aamatch.pack.compile.ProfileCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Compiles rules into the bytes that a kernel loads. They mean what apparmor_parser 5.0.2's output
 * for the same policy means, and equal input gives equal bytes on any machine.
 *
 * <pre>{@code
 * Profile web = Profile.build("web", p -> p.allow("/srv/www/**", READ));
 * CompiledPolicy policy = PolicyCompiler.create().compile(web).policy();
 * }</pre>
 *
 * <p>Immutable and safe to share between threads. Each {@code with} method returns a changed copy.
 *
 * <p>Use one compiler for many files: it and its copies with equal limits keep the parts of
 * automata that profiles have in common. That changes no result. It takes some tens of megabytes
 * for each of up to eight threads, until the compiler and those copies are unreachable.
 */
public final class PolicyCompiler {
  private final CompileOptions settings;

  private PolicyCompiler(CompileOptions settings) {
    this.settings = settings;
  }

  /** Returns a compiler for the {@linkplain Kernel#byDefault default kernel} and limits. */
  public static PolicyCompiler create() {
    return new PolicyCompiler(CompileOptions.defaults(Kernel.byDefault(), Limits.defaults()));
  }

  private PolicyCompiler with(Consumer<CompileOptions.Builder> change) {
    CompileOptions.Builder builder = new CompileOptions.Builder(settings);
    change.accept(builder);
    return new PolicyCompiler(builder.build());
  }

  /** Compiles for {@code kernel}, using the best encoding that it takes. */
  public PolicyCompiler withKernel(Kernel kernel) {
    return with(next -> next.kernel = Objects.requireNonNull(kernel));
  }

  /**
   * Sets the abi of policy that declares none. A class of rule is enforced only if both the kernel
   * and the abi have it. The default is {@link Abi#kernel()}; apparmor_parser's is {@link
   * Abi#byDefault()}, under which mainline kernels do not mediate sockets.
   */
  public PolicyCompiler withFallbackAbi(Abi abi) {
    return with(next -> next.fallbackAbi = Objects.requireNonNull(abi));
  }

  /** Uses {@code abi} whatever the policy declares. */
  public PolicyCompiler withForcedAbi(Abi abi) {
    return with(next -> next.forcedAbi = Objects.requireNonNull(abi));
  }

  /**
   * Puts every profile in a namespace, named without colons, whatever the policy says.
   *
   * @throws IllegalArgumentException if the name is empty or holds a NUL
   */
  public PolicyCompiler withNamespace(String namespace) {
    if (namespace.isEmpty() || namespace.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a namespace needs a name without NUL characters");
    }
    return with(next -> next.namespace = namespace);
  }

  /** Sets whether every profile loads in complain mode, whatever its flags. Off by default. */
  public PolicyCompiler withForcedComplain(boolean complain) {
    return with(next -> next.forceComplain = complain);
  }

  /** Sets whether bytes that act alike may share a column of the tables. On by default. */
  public PolicyCompiler withEquivalenceClasses(boolean allowed) {
    return with(next -> next.equivalenceClasses = allowed);
  }

  /**
   * Sets whether a state may be stored as its difference from another, where the kernel offers
   * that. On by default.
   */
  public PolicyCompiler withDiffEncoding(boolean allowed) {
    return with(next -> next.diffEncoding = allowed);
  }

  /** Sets the limits, of which {@link Limit#COMPILE_WORK} and {@link Limit#NESTING} matter most. */
  public PolicyCompiler withLimits(Limits limits) {
    return with(next -> next.limits = Objects.requireNonNull(limits));
  }

  /**
   * Sets what runs profiles beside the calling thread, which itself takes on whatever has not
   * started. The default is the common fork-join pool; {@code Runnable::run} uses no other thread.
   */
  public PolicyCompiler withExecutor(Executor executor) {
    return with(next -> next.executor = Objects.requireNonNull(executor));
  }

  /** Compiles profiles, with their hats and children, as {@link #compile(ProfileSet)} does. */
  public Compilation compile(Profile... profiles) {
    return compile(ProfileSet.of(profiles));
  }

  /**
   * Compiles a set of profiles. Each has passed the kernel's checks of a stream; a parent that is
   * not in the set must be loaded before it.
   *
   * @throws PolicyTextException if rules are faulty, conflict, or do not fit the kernel's format. A
   *     statement that was built in code is placed by its profile's name and its position there
   * @throws LimitExceededException if a profile passes a limit; it names the costliest rules
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  public Compilation compile(ProfileSet profiles) {
    return new Compilation(ProfileCompiler.compile(profiles, settings), settings.limits());
  }
}
