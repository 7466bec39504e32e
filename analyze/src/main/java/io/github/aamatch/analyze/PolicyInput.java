package io.github.aamatch.analyze;

import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionParser;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link PolicyReader} found: the files that the system would load. Text is compiled only
 * when that is asked for. Immutable.
 *
 * <p>It fails closed. If some of it cannot be examined, such as a file that does not compile or a
 * profile that two files define differently, every use throws a {@link PolicyTextException} that
 * lists all of that, unless {@link #skippingProblems} says otherwise.
 */
public final class PolicyInput {
  static {
    InputAccess.FOR_REQUEST.define(input -> input::forRequest);
  }

  /** So few files take little time, and compiling them all reports every one that is broken. */
  static final int FEW_FILES = 32;

  private final SourceCollector.Collected found;

  /** Null unless problems are skipped. */
  private final @Nullable Consumer<PolicyTextException> skipped;

  PolicyInput(SourceCollector.Collected found, @Nullable Consumer<PolicyTextException> skipped) {
    this.found = found;
    this.skipped = skipped;
  }

  /** Returns the files in the order of loading, without those that are disabled or do not parse. */
  public List<PolicySource> sources() {
    return found.sources();
  }

  /** Returns the sources that are text, which for {@linkplain #isSoundText sound text} are all. */
  List<TextSource> texts() {
    return sources().stream().filter(PolicySource::isText).map(TextSource.class::cast).toList();
  }

  /** Returns what was passed over or settled, not escaped. The wording may change. */
  public List<String> warnings() {
    return found.warnings();
  }

  /**
   * Returns the kernel that the reader or a cache's {@code .features} named, or else Linux 6.12.
   */
  public Kernel kernel() {
    return found.kernel() != null ? found.kernel() : Kernel.byDefault();
  }

  /** Tells whether the reader or a cache named the {@link #kernel}. */
  public boolean isKernelNamed() {
    return found.kernel() != null;
  }

  /** Tells whether this is policy text, rather than compiled policy. */
  public boolean isText() {
    return found.isText();
  }

  /**
   * Returns the same input for questions that the rest of it can answer: a file that is broken is
   * left out, as the system would, and of two definitions the later holds. {@code listener} is told
   * of each problem, now or when compiling meets it. If no file is left, that still throws.
   */
  public PolicyInput skippingProblems(Consumer<PolicyTextException> listener) {
    found.problems().forEach(listener);
    return new PolicyInput(found, listener);
  }

  /**
   * Returns the first rule of each kind that the {@link #kernel} ignores, in whole or in part; none
   * for compiled policy. Where no kernel is named, {@link Diff} and {@link Expectations} judge the
   * rules that Linux 6.12 drops too, so these are the ones that no kernel enforces, such as those
   * that the policy's own {@code abi} lacks.
   */
  public List<Diagnostic> ignoredRules() {
    return IgnoredRuleSearch.in(this);
  }

  private boolean isAllText() {
    return sources().stream().allMatch(PolicySource::isText);
  }

  /** Tells whether this is more than {@link #FEW_FILES}, none of them compiled. */
  boolean isLargeText() {
    return sources().size() > FEW_FILES && isAllText();
  }

  /** Tells whether this is text in which no problem is known, and none would be skipped. */
  boolean isSoundText() {
    return isAllText() && skipped == null && found.problems().isEmpty();
  }

  /** Like {@link #skippingProblems}, and nobody is told. */
  PolicyInput quietly() {
    return new PolicyInput(found, problem -> {});
  }

  /**
   * Returns the part of a large tree of text that one request of a task with this label can touch.
   * Loaded or {@linkplain Explainer explained}, it answers that request as the whole does, in a
   * fraction of the time. Ask it nothing else. Files outside it are not compiled, so their faults
   * go unreported; an input that does not {@linkplain #skippingProblems skip problems} therefore
   * stays whole.
   *
   * @throws IllegalArgumentException if the label is blank
   */
  PolicyInput forRequest(String label, Request request) {
    Label task = Label.parse(label);
    return skipped == null || !isLargeText()
        ? this
        : only(RequestScope.of(this, task, QuestionParser.parse(request.toString())));
  }

  /** Like {@link #compile(PolicyCompiler)}, for the {@link #kernel} and the reader's limits. */
  public CompiledPolicy compile() {
    return compile(compiler());
  }

  private PolicyCompiler compiler() {
    return PolicyCompiler.create().withKernel(kernel()).withLimits(found.limits());
  }

  /**
   * Returns every source, {@linkplain PolicySource#compile compiled}. Several files are compiled
   * side by side, on as many threads as the heap has room for.
   *
   * @throws PolicyTextException if there is a problem that is not skipped
   * @throws PolicyException for a cache with folders for several kernels, or past a limit
   */
  public CompiledPolicy compile(PolicyCompiler compiler) {
    return CompiledPolicy.of(found.name(), List.copyOf(compileEach(compiler).values()));
  }

  private Map<PolicySource, CompiledPolicy> compileEach(PolicyCompiler compiler) {
    return compileEach(compiler, policy -> policy);
  }

  /** Keeps of each file only what {@code use} makes of it, so that its bytes are let go at once. */
  <T> Map<PolicySource, T> compileEach(PolicyCompiler compiler, Function<CompiledPolicy, T> use) {
    requireOneKernel();
    Map<PolicySource, PolicyTextException> failures = new ConcurrentHashMap<>();
    List<Optional<T>> results =
        Workers.map(
            sources(),
            (source, threads) -> {
              try {
                if (skipped != null && sources().size() > 1 && source.profiles().isEmpty()) {
                  throw InputNotes.error(source.name(), "no kernel can read this compiled file");
                }
                return Optional.of(
                    use.apply(
                        source.compile(
                            threads == null ? compiler : compiler.withExecutor(threads))));
              } catch (PolicyTextException e) {
                failures.put(source, e);
                return Optional.empty();
              }
            });
    Map<PolicySource, T> compiled = new LinkedHashMap<>();
    for (int i = 0; i < results.size(); i++) {
      PolicySource source = sources().get(i);
      results.get(i).ifPresent(policy -> compiled.put(source, policy));
    }
    List<PolicyTextException> errors =
        sources().stream().filter(failures::containsKey).map(failures::get).toList();
    report(errors, !compiled.isEmpty());
    return compiled;
  }

  /** Returns the same input with only some of its sources. */
  PolicyInput only(List<? extends PolicySource> some) {
    return new PolicyInput(found.with(List.copyOf(some), found.problems()), skipped);
  }

  /** Returns the same sources as an input that has no known problem, and fails on any other. */
  PolicyInput asSound() {
    return new PolicyInput(found.with(sources(), List.of()), null);
  }

  /** Refuses a cache with folders for several kernels. */
  void requireOneKernel() {
    if (found.ambiguity() != null) {
      throw new PolicyException(found.ambiguity());
    }
  }

  /** Throws all problems together, or skips the new ones if something is left to work with. */
  void report(List<PolicyTextException> errors, boolean somethingLeft) {
    if (skipped != null && somethingLeft) {
      errors.forEach(skipped);
      return;
    }
    List<PolicyTextException> all = new ArrayList<>(skipped == null ? found.problems() : List.of());
    all.addAll(errors);
    if (!all.isEmpty()) {
      throw InputNotes.join(all);
    }
  }

  /**
   * Returns the {@link #kernel} with this policy {@linkplain #compile() compiled} and loaded.
   *
   * @throws PolicyException if the kernel would refuse it, or as {@code compile} does
   */
  public Policy load() {
    Kernel kernel = kernel();
    CompiledPolicy all = compile();
    try {
      return all.load(kernel);
    } catch (MalformedPolicyException e) {
      // A refusal for want of a parent depends on the other files, so it is not one file's alone.
      List<CompiledPolicy> rest = new ArrayList<>();
      List<PolicyTextException> refused = new ArrayList<>();
      for (CompiledPolicy file : skipped == null ? List.<CompiledPolicy>of() : all.files()) {
        file.verify(kernel)
            .refusal()
            .filter(refusal -> refusal.errno() != Errno.ENOENT)
            .ifPresentOrElse(
                refusal -> refused.add(InputNotes.error(file.name(), refuses(refusal))),
                () -> rest.add(file));
      }
      if (rest.isEmpty() || refused.isEmpty()) {
        throw new PolicyException(found.name() + ": " + refuses(e), e);
      }
      report(refused, true);
      return CompiledPolicy.of(found.name(), rest).load(kernel);
    }
  }

  private String refuses(MalformedPolicyException refusal) {
    return "kernel " + kernel() + " refuses it: " + refusal.getMessage();
  }

  /** Compiles and loads the text, with the way back to its rules. */
  TextPolicy loadText(Kernel kernel, Limits limits) {
    if (!isText()) {
      throw new PolicyException(
          found.name() + ": is compiled, and has no rules to cite; give its text, or decompile it");
    }
    try {
      report(List.of(), true);
      return loadText(sources(), kernel, limits);
    } catch (PolicyTextException e) {
      // Only now is it worth compiling file by file, to find all that are broken.
      return loadText(
          compileEach(compiler().withKernel(kernel).withLimits(limits)).keySet(), kernel, limits);
    }
  }

  private static TextPolicy loadText(
      Collection<PolicySource> sources, Kernel kernel, Limits limits) {
    List<ProfileSet> files = new ArrayList<>();
    BitSet forced = new BitSet();
    for (PolicySource source : sources) {
      forced.set(files.size(), source.isForcedComplain());
      source.rules().ifPresent(files::add);
    }
    return new TextPolicy(files, forced, kernel, limits);
  }

  Limits limits() {
    return found.limits();
  }

  /** Returns the path or name that was read. */
  @Override
  public String toString() {
    return found.name();
  }
}
