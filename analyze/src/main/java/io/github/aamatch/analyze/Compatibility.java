package io.github.aamatch.analyze;

import io.github.aamatch.analyze.compat.CompatFinding;
import io.github.aamatch.analyze.compat.CompatRun;
import io.github.aamatch.analyze.compat.MergedFindings;
import io.github.aamatch.analyze.compat.SystemModel;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.pack.PolicyCompiler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * What other systems' compilers and kernels make of policy. Immutable.
 *
 * <pre>{@code
 * TargetSystem debian = TargetSystem.named("debian-12");
 * Compatibility result = Compatibility.check(PolicyReader.create().read(file), List.of(debian));
 * if (!result.loadsOn(debian)) result.findings().forEach(System.out::println);
 * }</pre>
 */
public final class Compatibility {
  private static final Comparator<Incompatibility> ORDER =
      Comparator.comparing(Incompatibility::kind)
          .thenComparing(
              finding ->
                  finding.position().map(SourcePosition::file).orElse(finding.files().get(0)))
          .thenComparingInt(finding -> finding.position().map(SourcePosition::line).orElse(0))
          .thenComparingInt(finding -> finding.position().map(SourcePosition::column).orElse(0))
          .thenComparing(Incompatibility::toString)
          .thenComparing(Incompatibility::text)
          .thenComparing(finding -> finding.spelling().orElse(""));

  private final List<TargetSystem> systems;
  private final List<String> files;
  private final List<Incompatibility> findings;

  private Compatibility(List<TargetSystem> systems, List<String> files, MergedFindings found) {
    this.systems = systems;
    this.files = files;
    this.findings =
        found.list().stream()
            .map(
                one ->
                    new Incompatibility(
                        one.finding(),
                        systems.stream()
                            .filter(system -> one.systems().contains(system.model()))
                            .toList(),
                        one.files().stream().mapToObj(files::get).toList()))
            .sorted(ORDER)
            .toList();
  }

  /**
   * Examines every file of {@code input}, text or compiled, for each system. A file that does not
   * parse, cannot be read or passes a limit of the reader's is a finding.
   *
   * @throws IllegalArgumentException if there is no system
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  public static Compatibility check(PolicyInput input, List<TargetSystem> systems) {
    List<TargetSystem> distinct = systems.stream().distinct().toList();
    if (distinct.isEmpty()) {
      throw new IllegalArgumentException("name at least one system");
    }
    List<SystemModel> models = distinct.stream().map(TargetSystem::model).toList();
    CompatRun run = new CompatRun(models, input.limits());
    List<PolicyTextException> problems = new ArrayList<>();
    List<PolicySource> sources = input.skippingProblems(problems::add).sources();
    Map<String, Integer> numbers = new LinkedHashMap<>();
    Stream.concat(
            sources.stream().map(PolicySource::name),
            problems.stream().map(Compatibility::policyFileOf))
        .forEach(name -> numbers.putIfAbsent(name, numbers.size()));
    MergedFindings found = new MergedFindings();
    BiConsumer<String, List<CompatFinding>> add =
        (file, findings) -> found.add(Objects.requireNonNull(numbers.get(file)), findings, models);
    Workers.map(
        sources,
        (source, threads) -> {
          add.accept(
              source.name(),
              source instanceof TextSource text
                  ? run.ofText(text::parse, threads)
                  : run.ofCompiled(source.compile(PolicyCompiler.create()), sources.size() > 1));
          return source;
        });
    problems.forEach(problem -> add.accept(policyFileOf(problem), CompatRun.ofErrors(problem)));
    return new Compatibility(distinct, List.copyOf(numbers.keySet()), found);
  }

  private static String policyFileOf(PolicyTextException problem) {
    SourcePosition at = problem.diagnostics().get(0).position();
    List<SourcePosition> chain = at.includedFrom();
    return (chain.isEmpty() ? at : chain.get(chain.size() - 1)).file();
  }

  /** Returns the systems, each once, in the order given. */
  public List<TargetSystem> systems() {
    return systems;
  }

  /** Returns the names of the policy files, without the files that they include. */
  public List<String> files() {
    return files;
  }

  /**
   * Returns the findings by kind and position. Where a system refuses a file, nothing is said of
   * what its rules mean there.
   */
  public List<Incompatibility> findings() {
    return findings;
  }

  /**
   * Tells whether a system's compiler and kernel take every file, whatever they make of its rules.
   *
   * @throws IllegalArgumentException if it is not one of {@link #systems}
   */
  public boolean loadsOn(TargetSystem system) {
    if (!systems.contains(system)) {
      throw new IllegalArgumentException(system + " was not examined");
    }
    return findings.stream()
        .noneMatch(finding -> finding.kind().isFatal() && finding.systems().contains(system));
  }
}
