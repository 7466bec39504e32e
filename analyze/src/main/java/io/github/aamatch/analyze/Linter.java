package io.github.aamatch.analyze;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.lint.AttachmentTies;
import io.github.aamatch.analyze.lint.FindingGroups;
import io.github.aamatch.analyze.lint.LintRun;
import io.github.aamatch.analyze.lint.LintSource;
import io.github.aamatch.analyze.lint.LoadedFile;
import io.github.aamatch.analyze.lint.Occurrence;
import io.github.aamatch.analyze.lint.PolicyWalk;
import io.github.aamatch.analyze.security.SecurityChecks;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/**
 * Finds faults and risks in policy, and proves each on the automata.
 *
 * <pre>{@code
 * List<Finding> findings = Linter.create().lint(PolicyParser.create().parse(file));
 * }</pre>
 *
 * <p>Immutable and safe to share between threads. Each {@code with} method returns a changed copy.
 */
public final class Linter {
  private final Kernel kernel;
  private final Limits limits;
  private final boolean includedRules;
  private final Set<Finding.Kind> kinds;
  private final SensitivePaths sensitive;
  private final boolean silenced;

  private Linter(
      Kernel kernel,
      Limits limits,
      boolean includedRules,
      Set<Finding.Kind> kinds,
      SensitivePaths sensitive,
      boolean silenced) {
    this.kernel = requireNonNull(kernel);
    this.limits = requireNonNull(limits);
    this.includedRules = includedRules;
    this.kinds = Set.copyOf(kinds);
    this.sensitive = requireNonNull(sensitive);
    this.silenced = silenced;
  }

  /**
   * Returns a linter for the {@linkplain Kernel#byDefault default kernel} and limits, and for the
   * kinds from {@code NO_EFFECT} to {@code SKIPPED}. Later kinds must be {@linkplain #withKinds
   * asked for}.
   */
  public static Linter create() {
    Set<Finding.Kind> kinds = EnumSet.range(Finding.Kind.NO_EFFECT, Finding.Kind.SKIPPED);
    return new Linter(
        Kernel.byDefault(), Limits.defaults(), false, kinds, SensitivePaths.standard(), false);
  }

  /** Judges policy as {@code kernel} enforces it. Rules of a class that it lacks are not judged. */
  public Linter withKernel(Kernel kernel) {
    return new Linter(kernel, limits, includedRules, kinds, sensitive, silenced);
  }

  /**
   * Sets the limits, of which {@link Limit#ANALYSIS_WORK} holds for each profile. A proof that
   * passes one gives a finding of the kind {@code SKIPPED}.
   */
  public Linter withLimits(Limits limits) {
    return new Linter(kernel, limits, includedRules, kinds, sensitive, silenced);
  }

  /**
   * Sets whether the rules that a profile includes are judged as its own are. By default they count
   * in every proof but are reported only in security findings: a shared rule that is idle in one
   * profile may be needed in the next.
   */
  public Linter withIncludedRules(boolean checked) {
    return new Linter(kernel, limits, checked, kinds, sensitive, silenced);
  }

  /** Sets the kinds to report. {@code SKIPPED} is always among them. */
  public Linter withKinds(Set<Finding.Kind> kinds) {
    return new Linter(kernel, limits, includedRules, kinds, sensitive, silenced);
  }

  /** Sets the paths that the security findings are about. */
  public Linter withSensitivePaths(SensitivePaths paths) {
    return new Linter(kernel, limits, includedRules, kinds, paths, silenced);
  }

  /**
   * Sets whether the findings that a comment {@linkplain Finding#silenced silences} are returned.
   */
  public Linter withSilenced(boolean returned) {
    return new Linter(kernel, limits, includedRules, kinds, sensitive, returned);
  }

  /** Like {@link #lint(List)}, for one file. */
  public List<Finding> lint(ProfileSet profiles) {
    return lint(List.of(profiles));
  }

  /**
   * Returns the findings in files that are loaded together, in the order of their positions.
   *
   * @throws PolicyException if a file does not compile or load, or passes a limit
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  public List<Finding> lint(List<ProfileSet> files) {
    PolicyWalk walk = new PolicyWalk(files.stream().map(LintSource::of).toList(), kernel, limits);
    List<Finding> findings = lint(walk, file -> {});
    if (!walk.failures().isEmpty()) {
      throw walk.failures().get(0);
    }
    return findings;
  }

  /**
   * Like {@link #lint(List)}, for what a reader found. Files are examined side by side, and let go
   * one by one. If the input names a kernel, that is used in place of this linter's. A compiled
   * file has security findings only. Where there is one, top-level attachments are not checked for
   * ties, nor for whether a {@code Px} rule meets any.
   *
   * @throws PolicyException if the input is compiled and no security kind is asked for, or as
   *     {@link PolicyInput#load} does
   */
  public List<Finding> lint(PolicyInput input) {
    return lint(input, file -> {});
  }

  /** Also shows each file to {@code visitor}, on any thread, while it is loaded. */
  List<Finding> lint(PolicyInput input, Consumer<LoadedFile> visitor) {
    if (!input.isText() && kinds.stream().noneMatch(Finding.Kind::isSecurity)) {
      throw new PolicyException(
          input
              + ": is compiled, and has no rules to cite; give its text, decompile it, or ask for the security findings");
    }
    input.requireOneKernel();
    List<LintSource> files =
        input.sources().stream()
            .map(source -> LintSource.of(source, source.isText() ? source.heads() : null))
            .toList();
    PolicyWalk walk =
        new PolicyWalk(files, input.isKernelNamed() ? input.kernel() : kernel, limits);
    List<Finding> findings = lint(walk, visitor);
    input.report(walk.failures(), walk.failures().size() < files.size());
    return findings;
  }

  private List<Finding> lint(PolicyWalk walk, Consumer<LoadedFile> visitor) {
    boolean ofRules =
        kinds.stream().anyMatch(kind -> !kind.isSecurity() && kind != Finding.Kind.SKIPPED);
    SecurityChecks security =
        kinds.stream().anyMatch(Finding.Kind::isSecurity)
            ? new SecurityChecks(walk, sensitive.list())
            : null;
    List<Occurrence> all = new ArrayList<>();
    walk.map(
            file -> {
              List<Occurrence> found = new ArrayList<>();
              for (ProfileName name : file.profiles) {
                found.addAll(
                    ofRules && file.text != null
                        ? LintRun.of(file, name, includedRules)
                        : List.of());
                found.addAll(security != null ? security.check(file, name) : List.of());
              }
              visitor.accept(file);
              return wanted(found);
            })
        .forEach(all::addAll);
    all.addAll(ofRules && walk.isText() ? wanted(AttachmentTies.atTopLevel(walk)) : List.of());
    return new ArrayList<>(Finding.of(FindingGroups.number(all)));
  }

  /** Where its own kind is not asked for, a partly cancelled rule that can go has no effect. */
  private List<Occurrence> wanted(List<Occurrence> found) {
    return found.stream()
        .filter(one -> silenced || one.silenced().isEmpty())
        .map(
            one ->
                one.kind() == Finding.Kind.PARTLY_CANCELLED
                        && one.removable()
                        && !kinds.contains(one.kind())
                    ? one.as(Finding.Kind.NO_EFFECT)
                    : one)
        .filter(one -> kinds.contains(one.kind()) || one.kind() == Finding.Kind.SKIPPED)
        .toList();
  }
}
