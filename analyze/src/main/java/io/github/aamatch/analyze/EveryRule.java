package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.RuleFilter;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compiles text so that the rules count which Linux 6.12 drops: D-Bus, queues, unix sockets and IP
 * addresses. Gates use it where no kernel is named.
 */
final class EveryRule {
  /** No real kernel enforces all rules. This is the one that comes closest, and what it lacks. */
  static final Kernel KERNEL = kernel();

  /**
   * Decides on what was compiled for that. It walks an IP request to its last field, as the rules
   * read. Ubuntu's kernels stop early, and so let {@code peer=(ip=...)} alone reach any address.
   */
  private static final Kernel AS_WRITTEN = asWritten();

  private EveryRule() {}

  private static Kernel asWritten() {
    Map<String, String> features = new TreeMap<>(KERNEL.features());
    features.keySet().removeIf(path -> path.startsWith("network_v8/af_inet"));
    return Kernel.parse("that enforces every rule", FeatureTrees.print(features));
  }

  private static Kernel kernel() {
    Map<String, String> features = new TreeMap<>(Kernel.named("ubuntu-26.04").features());
    for (String path : List.of("network_v8/af_inet", "network_v9/af_inet", "ipc/sysv_mqueue")) {
      features.put(path, "yes");
    }
    return Kernel.parse("that enforces every rule", FeatureTrees.print(features));
  }

  /** Tells whether a gate is to judge an input by every rule, and not by one kernel's. */
  static boolean appliesTo(PolicyInput input) {
    return input.isText() && !input.isKernelNamed();
  }

  static Policy load(PolicyInput input) {
    return input.compile(compiler(input, KERNEL)).load(AS_WRITTEN);
  }

  /** Loads an input {@linkplain #withoutFiles without its file rules}. */
  static Policy loadWithoutFiles(PolicyInput input, Set<ProfileName> wanted) {
    List<PolicySource> sources =
        input.sources().stream().filter(source -> wanted.containsAll(source.profiles())).toList();
    return compileWithoutFiles(input.only(sources), KERNEL).load(AS_WRITTEN);
  }

  /** Compiles an input without its file rules, side by side, and stops at the first fault. */
  static CompiledPolicy compileWithoutFiles(PolicyInput input, Kernel kernel) {
    PolicyCompiler compiler = compiler(input, kernel).withExecutor(Runnable::run);
    return CompiledPolicy.of(
        input.toString(),
        Workers.map(
            input.sources(),
            (source, threads) ->
                source instanceof TextSource text
                    ? compileWithoutFiles(text, compiler)
                    : source.compile(compiler)));
  }

  static CompiledPolicy compileWithoutFiles(TextSource text, PolicyCompiler compiler) {
    PolicyCompiler own = compiler.withForcedComplain(text.isForcedComplain());
    return text.withRules(rules -> own.compile(withoutFiles(rules))).policy();
  }

  /** Returns an input, which {@code loaded} holds, as {@code reach} and {@code never} judge it. */
  static GatePolicy gate(PolicyInput input, Decider loaded) {
    boolean prompts = !input.isKernelNamed() || KernelBehaviour.PROMPTS.holdsOn(input.kernel());
    // A file that was skipped as broken is left out here too.
    Set<ProfileName> names =
        loaded.tree().profiles().stream().map(LoadedProfile::name).collect(Collectors.toSet());
    return new GatePolicy(
        loaded,
        prompts,
        appliesTo(input) ? () -> PolicyAccess.DECIDER.of(loadWithoutFiles(input, names)) : null);
  }

  static PolicyCompiler compiler(PolicyInput input, Kernel kernel) {
    return PolicyCompiler.create().withKernel(kernel).withLimits(input.limits());
  }

  /** Returns the first rule or profile of an input's text that asks for a prompt. */
  static Optional<Origin> firstPrompt(PolicyInput input) {
    return input.sources().stream()
        .flatMap(source -> source.rules().stream())
        .flatMap(rules -> rules.profiles().stream())
        .flatMap(EveryRule::prompts)
        .findFirst();
  }

  private static Stream<Origin> prompts(Profile profile) {
    Stream<Origin> own =
        profile.flags().simple().contains(ProfileFlag.PROMPT)
            ? profile.origin().stream()
            : profile.statements().stream()
                .filter(one -> one.effect() == Statement.Effect.PROMPT)
                .flatMap(one -> one.origin().stream());
    return Stream.concat(own, profile.children().stream().flatMap(EveryRule::prompts));
  }

  /**
   * Returns an input's text without the rules of the file automaton, which take the time and which
   * no kernel drops.
   */
  static Map<PolicySource, ProfileSet> withoutFiles(PolicyInput input) {
    Map<PolicySource, ProfileSet> all = new LinkedHashMap<>();
    for (PolicySource source : input.sources()) {
      source.rules().ifPresent(rules -> all.put(source, withoutFiles(rules)));
    }
    return all;
  }

  static ProfileSet withoutFiles(ProfileSet rules) {
    return RuleFilter.apply(
        rules,
        profile ->
            one -> !(one.rule() instanceof FileRule || one.rule() instanceof ChangeProfileRule));
  }
}
