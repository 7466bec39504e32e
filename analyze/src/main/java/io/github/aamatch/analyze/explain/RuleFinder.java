package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.compile.CompileOptions;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rules behind decisions that were made on a whole tree. It reads one file again at a
 * time, so that a large tree's rules are never in memory together. Not thread-safe.
 */
public final class RuleFinder {
  private final Map<ProfileName, PolicySource> sources = new HashMap<>();
  private final Limits limits;

  /** The file that was read last, for each kernel that has been asked about. */
  private final Map<Kernel, TextPolicy> texts = new HashMap<>();

  private final Map<Kernel, CompileOptions> settings = new HashMap<>();
  private @Nullable PolicySource current;

  public RuleFinder(List<PolicySource> files, Limits limits) {
    this.limits = limits;
    files.forEach(source -> source.profiles().forEach(name -> sources.put(name, source)));
  }

  /** Returns the file whose definition of a profile holds. */
  public Optional<PolicySource> sourceOf(ProfileName name) {
    return Optional.ofNullable(sources.get(name));
  }

  /** Returns the profiles that had a say in an answer. */
  public static Set<ProfileName> consulted(ResolvedLabel task, Answer answer) {
    Set<ProfileName> names = new LinkedHashSet<>(task.label().profiles());
    answer.probes().forEach(probe -> names.add(probe.profile()));
    return names;
  }

  /** Cites the rules of one profile that granted, denied or were overridden in a decision. */
  public List<Citation> cite(
      ProfileName profile, Decider decider, ResolvedLabel task, Question question) {
    PolicySource source = sources.get(profile);
    if (source == null) {
      return List.of();
    }
    if (source != current) {
      texts.clear();
      current = source;
    }
    TextPolicy text =
        texts.computeIfAbsent(
            decider.kernel(),
            kernel ->
                new TextPolicy(
                    source.rules().orElseThrow(),
                    source.isForcedComplain(),
                    decider,
                    profile.namespace(),
                    settings.computeIfAbsent(kernel, one -> CompileOptions.defaults(one, limits))));
    WorkBudget work = WorkBudget.forAnalysis(limits, "citing the rules of " + profile);
    Answer answer = decider.decide(task, question);
    List<RuleLookup> lookups = RuleLookup.of(text, question.plain(), answer, work);
    return Citations.distinct(DecidingRules.of(text, task, question.plain(), answer, lookups, work))
        .stream()
        .filter(citation -> citation.profile().equals(profile))
        .toList();
  }
}
