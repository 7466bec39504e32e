package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.pack.glob.GlobSyntaxException;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.pack.glob.ParsedGlob;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the lowering of one profile's rules shares. For one thread. */
final class LoweringContext {
  /** Roughly the memory of an entry with its permissions and pattern. */
  private static final int ENTRY_BYTES = 400;

  final QualifiedProfile member;
  final CompileTarget target;
  final CompileDiagnostics findings;

  /** The entries of the file automaton, which also serves links and changes of profile. */
  final List<LoweredRule> files = new ArrayList<>();

  /** The entries of the automaton of every other class. */
  final List<LoweredRule> classes = new ArrayList<>();

  /** The statements with a path or link target that no request may have. */
  final Set<Statement> maybeUnmatchable = Collections.newSetFromMap(new IdentityHashMap<>());

  private final SharedParts shared;
  private final Limits limits;
  private final WorkBudget budget;

  LoweringContext(QualifiedProfile member, CompileTarget target, SharedParts shared) {
    this.member = member;
    this.target = target;
    this.shared = shared;
    this.limits = shared.limits;
    this.budget =
        new WorkBudget(
            limits,
            Limit.COMPILE_WORK,
            () -> "the rules of profile " + CompileDiagnostics.shorten(member.name()));
    this.findings = new CompileDiagnostics(member);
  }

  /** Adds an entry for a class other than files. */
  void add(RuleQualifiers qualifiers, RequestPattern query, int bits) {
    add(qualifiers.entry(query, bits));
  }

  void add(LoweredRule entry) {
    spend(ENTRY_BYTES);
    classes.add(entry);
  }

  void addFile(LoweredRule entry) {
    spend(ENTRY_BYTES);
    files.add(entry);
  }

  /** Counts memory against {@link Limit#COMPILE_WORK}, since one rule can give many entries. */
  void spend(long bytes) {
    budget.spend(bytes);
  }

  /** Tells whether the target has a feature, and warns that {@code rules} need it if not. */
  boolean enforces(Feature feature, RuleQualifiers qualifiers, String rules) {
    if (!target.has(feature) && !qualifiers.implied()) {
      notEnforced(qualifiers.source(), rules + " are", feature);
    }
    return target.has(feature);
  }

  /** Warns that {@code subject}, which ends in its verb, is left out for lack of a feature. */
  void notEnforced(@Nullable Statement source, String subject, Feature feature) {
    findings.warn(
        Warning.NOT_ENFORCED, source, subject + " not enforced: " + target.whyNot(feature));
  }

  /** Runs one step of lowering, and records a faulty glob as an error in {@code source}. */
  void guard(@Nullable Statement source, Runnable step) {
    try {
      step.run();
    } catch (GlobSyntaxException e) {
      findings.error(source, String.valueOf(e.getMessage()));
    } catch (LimitExceededException e) {
      throw new LimitExceededException(
          e.limit(), e.value(), member.position(source) + ": " + e.subject());
    }
  }

  ParsedGlob parse(String glob) {
    return Globs.parse(glob, limits);
  }

  RequestPattern glob(String text) {
    return query(parse(text));
  }

  /** Reads the glob of a file rule, with runs of slashes made one. */
  RequestPattern filePath(Statement source, String text) {
    SharedParts.PathGlob path = shared.path(text);
    if (!path.matchable()) {
      maybeUnmatchable.add(source);
    }
    return path.query();
  }

  /** Reads a glob over raw bytes, whose wildcards match NUL too. */
  RequestPattern binaryGlob(String text) {
    return query(Globs.parseAdmittingNul(text, limits));
  }

  private static RequestPattern query(ParsedGlob glob) {
    return new RequestPattern(glob.pattern(), glob.exact());
  }

  /** Reads a condition on a name; one that is absent matches {@code otherwise}. */
  RequestPattern name(Optional<NamePattern> name, RequestPattern otherwise) {
    return name.isPresent() ? glob(name.get().glob()) : otherwise;
  }

  /** Reads a condition on a name that, if absent, matches any field. */
  RequestPattern name(Optional<NamePattern> name) {
    return name(name, RequestPattern.ANY_NAME);
  }

  /** Like {@link #name(Optional)}, with runs of slashes made one. */
  RequestPattern path(Optional<NamePattern> path) {
    return path.isPresent()
        ? glob(Escapes.collapseSlashes(path.get().glob()))
        : RequestPattern.ANY_NAME;
  }
}
