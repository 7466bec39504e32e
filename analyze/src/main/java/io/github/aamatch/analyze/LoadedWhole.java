package io.github.aamatch.analyze;

import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.reach.ChainSearch;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.pack.CompiledPolicy;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * A policy with all of its tables, as {@link Reach} searches it.
 *
 * @param chains not thread-safe, so it is its own lock
 * @param profiles sorted
 * @param refusal why a kernel that was named would not load the policy, if it would not
 */
record LoadedWhole(
    GatePolicy gate, ChainSearch chains, List<ProfileName> profiles, @Nullable String refusal) {

  /** Loads policy for the input's kernel or, if that refuses it, as any kernel would read it. */
  static LoadedWhole of(CompiledPolicy compiled, @Nullable PolicyInput input, Limits limits) {
    Kernel kernel = input == null ? Kernel.byDefault() : input.kernel();
    Decider decider;
    String refusal = null;
    List<ProfileName> names;
    try {
      Policy loaded = load(compiled, kernel, limits);
      decider = PolicyAccess.DECIDER.of(loaded);
      names = loaded.profiles();
    } catch (MalformedPolicyException e) {
      SortedMap<ProfileName, CompiledProfile> all = CompiledProfiles.of(compiled, limits);
      decider = Decider.empty(kernel, limits).with(CompiledProfiles.loadWithParents(all));
      names = List.copyOf(all.keySet());
      if (input != null && input.isKernelNamed() && e.errno() != Errno.ENOENT) {
        refusal = input + ": kernel " + kernel + " refuses it: " + e.getMessage();
      }
    }
    GatePolicy gate =
        input == null ? new GatePolicy(decider, false, null) : EveryRule.gate(input, decider);
    return new LoadedWhole(gate, new ChainSearch(gate), names, refusal);
  }

  /** No table is walked often enough in a search to be worth the memory of a faster one. */
  static Policy load(CompiledPolicy compiled, Kernel kernel, Limits limits) {
    return compiled.loadInto(Policy.empty(kernel, limits.with(Limit.DERIVED_BYTES, 0)));
  }
}
