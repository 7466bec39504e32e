package io.github.aamatch.analyze.expect;

import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.reach.AccessSearch;
import io.github.aamatch.analyze.reach.ChainSearch;
import io.github.aamatch.analyze.reach.ChainSearch.Chain;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.analyze.reach.TaskState;
import io.github.aamatch.analyze.reach.Witness;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Proves the {@code never} lines about one policy. Not thread-safe. */
public final class NeverProver {
  /**
   * The result of a line for one label.
   *
   * @param chain to a counterexample, or else to a request that is refused
   */
  public record Proof(Label label, boolean holds, Chain chain, List<String> notes) {}

  private final GatePolicy policy;
  private final ChainSearch chains;
  private final List<ProfileName> names = new ArrayList<>();

  public NeverProver(GatePolicy policy) {
    this.policy = policy;
    this.chains = new ChainSearch(policy);
    for (LoadedProfile profile : policy.decider.tree().profiles()) {
      names.add(profile.name());
      names.add(new ProfileName(profile.namespace(), Names.UNCONFINED));
    }
  }

  /**
   * Returns a proof for each label that is not excepted.
   *
   * @throws PolicyException if an exception matches no profile, or all of the labels
   */
  public List<Proof> prove(Never line, List<Label> labels) {
    line.exceptedProfiles().forEach(glob -> glob.among(names));
    Map<ProfileName, Boolean> known = new HashMap<>();
    Predicate<ProfileName> excepted =
        name ->
            known.computeIfAbsent(
                name, one -> line.exceptedProfiles().stream().anyMatch(glob -> glob.matches(one)));
    List<TaskState> tasks =
        labels.stream()
            .filter(label -> label.profiles().stream().noneMatch(excepted))
            .map(label -> TaskState.of(policy.decider, label))
            .toList();
    if (tasks.isEmpty()) {
      throw new PolicyException("the exceptions leave no profile to prove this of");
    }
    Supplier<AccessSearch> access = Workers.perThread(() -> line.search(policy.decider.limits()));
    ChainSearch.Search search =
        chains.search(
            access,
            new ChainSearch.Scope(
                line.follows(),
                !line.exceptedFiles().contains(Never.ALL_FILES),
                line.exceptedFiles(),
                excepted));
    List<Optional<Chain>> found = search.from(tasks);
    List<TaskState> cleared =
        IntStream.range(0, tasks.size())
            .filter(i -> found.get(i).isEmpty())
            .mapToObj(tasks::get)
            .toList();
    // What holds for the line as a whole is said once, with the first label that passes.
    Set<String> untold = new LinkedHashSet<>(search.caveats(cleared));
    untold.addAll(RelatedRequests.of(line, policy, cleared));
    Set<String> told = new HashSet<>();
    List<Proof> proofs = new ArrayList<>();
    for (int i = 0; i < tasks.size(); i++) {
      Label label = tasks.get(i).label().label();
      if (found.get(i).isPresent()) {
        proofs.add(new Proof(label, false, found.get(i).orElseThrow(), List.of()));
      } else {
        Witness refused = access.get().refused(policy, tasks.get(i));
        untold.add(refused.note());
        List<String> notes =
            untold.stream().filter(note -> !note.isEmpty() && told.add(note)).toList();
        proofs.add(new Proof(label, true, new Chain(List.of(), refused), notes));
      }
    }
    return proofs;
  }
}
