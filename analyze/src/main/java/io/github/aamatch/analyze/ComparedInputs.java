package io.github.aamatch.analyze;

import io.github.aamatch.analyze.diff.Outlines;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.wider.Verdicts;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Two inputs of a {@link Diff}. Trees of text are held as {@link OutlinedTrees}, and other inputs
 * are compiled whole. Not thread-safe.
 */
final class ComparedInputs {
  private final PolicyInput before;
  private final PolicyInput after;
  private final Kernel kernel;
  private final Limits limits;
  private final int examples;

  /** The kernel that decides which rules count. */
  private final Kernel ruleKernel;

  private List<Diagnostic> ignored = List.of();
  private final @Nullable OutlinedTrees trees;

  ComparedInputs(PolicyInput before, PolicyInput after, int examples) {
    this.before = before;
    this.after = after;
    this.examples = examples;
    this.kernel = after.isKernelNamed() ? after.kernel() : before.kernel();
    this.limits = after.limits();
    this.ruleKernel = countsEveryRule() ? EveryRule.KERNEL : kernel;
    boolean several = before.sources().size() > 1 || after.sources().size() > 1;
    this.trees = several && before.isSoundText() && after.isSoundText() ? outline() : null;
  }

  /** Tells whether the rules that the kernel drops are to be compared too. */
  boolean countsEveryRule() {
    return EveryRule.appliesTo(before) && EveryRule.appliesTo(after);
  }

  private @Nullable OutlinedTrees outline() {
    IgnoredRuleSearch search = new IgnoredRuleSearch(ruleKernel, limits);
    OutlinedTrees outlined = new OutlinedTrees(before, after, kernel, search::add);
    ignored = search.found();
    // Compiling the broken files reports all their faults together, each with its own includes.
    for (Kernel target : List.of(kernel, ruleKernel)) {
      for (PolicyInput input : List.of(before, after)) {
        input
            .only(input.texts().stream().filter(outlined.broken::contains).toList())
            .compileEach(EveryRule.compiler(after, target), file -> file.name());
      }
    }
    return outlined.broken.isEmpty() ? outlined : null;
  }

  /** Compares the two as the kernel loads them. */
  Verdicts asLoaded() {
    return compare(kernel, true);
  }

  /** Compares the two under every rule. */
  Verdicts underEveryRule() {
    return compare(EveryRule.KERNEL, true);
  }

  /** Compares the two under every rule but those for files; nothing if those are the same. */
  Optional<Verdicts> withoutFiles() {
    boolean same =
        trees == null ? withoutFiles(before).equals(withoutFiles(after)) : trees.haveSameClasses();
    return same ? Optional.empty() : Optional.of(compare(EveryRule.KERNEL, false));
  }

  private static List<Map.Entry<ProfileSet, Boolean>> withoutFiles(PolicyInput input) {
    return EveryRule.withoutFiles(input).entrySet().stream()
        .map(file -> Map.entry(file.getValue(), file.getKey().isForcedComplain()))
        .toList();
  }

  private Verdicts compare(Kernel target, boolean withFiles) {
    if (trees != null) {
      Outlines outlines = trees.compiledFor(target, withFiles);
      return Verdicts.between(trees.was, trees.now, outlines, kernel, limits, examples);
    }
    PolicyCompiler compiler = EveryRule.compiler(after, target);
    return Verdicts.between(
        compile(before, compiler, withFiles),
        compile(after, compiler, withFiles),
        Outlines.NONE,
        kernel,
        limits,
        examples);
  }

  private SortedMap<ProfileName, CompiledProfile> compile(
      PolicyInput input, PolicyCompiler compiler, boolean withFiles) {
    TreeMap<ProfileName, CompiledProfile> all = new TreeMap<>();
    if (withFiles) {
      input
          .compileEach(compiler, file -> CompiledProfiles.of(file, limits))
          .values()
          .forEach(all::putAll);
    } else {
      for (TextSource source : input.texts()) {
        all.putAll(CompiledProfiles.of(EveryRule.compileWithoutFiles(source, compiler), limits));
      }
    }
    return all;
  }

  /** Returns the first rule of each kind that is left out, looking in the second input first. */
  List<Diagnostic> ignored() {
    if (trees != null) {
      return ignored;
    }
    IgnoredRuleSearch search = new IgnoredRuleSearch(ruleKernel, limits);
    search.addAll(after);
    search.addAll(before);
    return search.found();
  }
}
