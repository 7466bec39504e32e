package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.TreeEditor;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.input.PackedAccess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * A large tree of text whose file tables, which are nearly all of its size, are never in memory
 * together. No request of a profile reads another's file rules. So every profile is loaded without
 * those, and each file in turn is compiled in full, loaded over the rest, examined and let go.
 *
 * <p>It gives up on a tree in which a file does not compile or load as it stands. What follows from
 * that is for {@link LoadedWhole} to say. Thread-safe.
 */
final class LoadedByFile {
  private final PolicyInput input;
  private final PolicyCompiler compiler;
  private final Limits limits;

  /** Sorted. */
  final List<ProfileName> profiles;

  /** Every profile, without its file rules. */
  final GatePolicy rest;

  /** Whether each file has been seen to compile, so that one which is not asked about can wait. */
  private volatile boolean allCompile;

  private LoadedByFile(PolicyInput input, Policy loaded) {
    this.input = input;
    this.compiler = EveryRule.compiler(input, input.kernel()).withExecutor(Runnable::run);
    this.limits = input.limits().with(Limit.DERIVED_BYTES, 0);
    this.profiles = loaded.profiles();
    this.rest = EveryRule.gate(input, PolicyAccess.DECIDER.of(loaded));
  }

  /**
   * Returns nothing unless the text loads each of its profiles once.
   *
   * @throws PolicyTextException if the input has a problem that it does not skip
   */
  static Optional<LoadedByFile> of(PolicyInput input) {
    input.report(List.of(), true);
    try {
      Kernel kernel = input.kernel();
      Policy loaded =
          LoadedWhole.load(EveryRule.compileWithoutFiles(input, kernel), kernel, input.limits());
      List<ProfileName> defined =
          input.sources().stream().flatMap(source -> source.profiles().stream()).sorted().toList();
      return defined.equals(loaded.profiles())
          ? Optional.of(new LoadedByFile(input, loaded))
          : Optional.empty();
    } catch (PolicyTextException | MalformedPolicyException e) {
      return Optional.empty();
    }
  }

  /**
   * Returns what {@code step} makes of each of some {@link #profiles}, in their order, or nothing
   * if it gives up. Each step is given a policy in which its profile has all of its rules.
   */
  <R> Optional<List<R>> map(List<ProfileName> names, BiFunction<GatePolicy, ProfileName, R> step) {
    Set<ProfileName> wanted = Set.copyOf(names);
    List<PolicySource> files =
        input.sources().stream()
            .filter(file -> !allCompile || file.profiles().stream().anyMatch(wanted::contains))
            .toList();
    Map<ProfileName, R> results = new HashMap<>();
    try {
      Workers.map(files, (file, threads) -> examine(file, wanted, step)).forEach(results::putAll);
    } catch (PolicyTextException | MalformedPolicyException e) {
      return Optional.empty();
    }
    allCompile = true;
    return Optional.of(
        names.stream().map(name -> Objects.requireNonNull(results.get(name))).toList());
  }

  private <R> Map<ProfileName, R> examine(
      PolicySource file, Set<ProfileName> wanted, BiFunction<GatePolicy, ProfileName, R> step) {
    Map<ProfileName, R> results = new HashMap<>();
    if (!file.profiles().isEmpty()) {
      GatePolicy policy = rest.withFileRulesOf(rest.decider.with(treeWith(file)));
      file.profiles().stream()
          .filter(wanted::contains)
          .forEach(name -> results.put(name, step.apply(policy, name)));
    }
    return results;
  }

  /** With the checksum of what it replaces, a profile keeps the order of its children. */
  private ProfileTree treeWith(PolicySource file) {
    ProfileTree tree = rest.decider.tree();
    byte[] bytes = PackedAccess.BYTES.of(file.compile(compiler));
    PackedStream stream = PackedStream.readInPlace(bytes, Dialect.of(input.kernel()), limits);
    long checksum = Objects.requireNonNull(tree.find(file.profiles().get(0))).origin();
    return TreeEditor.load(
        tree,
        "",
        new PackedStream(stream.profiles(), List.of(), stream.headerNamespace(), checksum),
        true);
  }
}
