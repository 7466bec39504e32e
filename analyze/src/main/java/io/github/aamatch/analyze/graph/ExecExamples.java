package io.github.aamatch.analyze.graph;

import io.github.aamatch.analyze.forms.AttachmentPerms;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.ExecTarget.Fallback;
import io.github.aamatch.analyze.forms.ExecTarget.Lookup;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.wider.Attachments;
import io.github.aamatch.analyze.wider.ExecRule;
import io.github.aamatch.analyze.wider.PathSet;
import io.github.aamatch.analyze.wider.Transitions;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.ProductSearch;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds programs that between them take every way out of one profile: the shortest for each exec
 * mode and each set of attachments that match. Where several match, or extended attributes count,
 * the winner can differ within such a set, and {@link Transitions} tells those programs apart. It
 * could list the rest too, but takes longer and keeps every profile that it has seen. Not
 * thread-safe.
 */
final class ExecExamples {
  /** Programs tried for each attachment and mode, if the attachments are read one by one. */
  private static final int TRIES_ALONE = 32;

  /** Some profiles' attachments, with the profiles that match in each state that has been met. */
  private record Candidates(Attachments run, Map<Integer, List<LoadedProfile>> matching) {
    Candidates(List<LoadedProfile> profiles, WorkBudget work) {
      this(new Attachments(profiles, work), new HashMap<>());
    }

    List<LoadedProfile> at(int state) {
      return matching.computeIfAbsent(state, run::matching);
    }
  }

  /** The top-level attachments of each namespace, whose states all searches share. Thread-safe. */
  static final class TopLevel {
    private final Decider heads;
    private final Map<String, Candidates> byNamespace = new HashMap<>();

    TopLevel(Decider heads) {
      this.heads = heads;
    }

    /** Whether a search fits the limit must not depend on the states that others have added. */
    private synchronized void use(String namespace, Consumer<Candidates> search) {
      Candidates used = byNamespace.remove(namespace);
      Candidates all =
          used != null
              ? used
              : new Candidates(
                  heads.tree().topLevel(namespace),
                  WorkBudget.forAnalysis(heads.limits(), "the attachments"));
      try {
        search.accept(all);
        byNamespace.put(namespace, all);
      } catch (LimitExceededException e) {
        if (used == null) {
          throw e;
        }
        use(namespace, search);
      }
    }
  }

  /** Where a rule looks for the next profile. */
  private enum Scope {
    NO_ATTACHMENT,
    TOP_LEVEL,
    CHILDREN
  }

  private final Decider decider;
  private final LoadedProfile profile;
  private final TopLevel topLevel;
  private final Set<Question.Exec> programs = new LinkedHashSet<>();

  /** For programs that only one top-level profile matches, that one. */
  private final Map<Question.Exec, LoadedProfile> unrivalled = new HashMap<>();

  /** The profiles that match some program along with another, or that need attributes. */
  private final SortedMap<ProfileName, CompiledProfile> rivals = new TreeMap<>();

  private boolean complete = true;

  ExecExamples(Decider decider, LoadedProfile profile, TopLevel topLevel) {
    this.decider = decider;
    this.profile = profile;
    this.topLevel = topLevel;
  }

  /** Searches, once. A few of the programs may be ones that no rule lets out of the profile. */
  Set<Question.Exec> all() {
    ExecPaths paths = new ExecPaths(profile.rules(), perms -> scope(perms) != null, budget());
    for (Scope scope : Scope.values()) {
      PermsAutomaton files = paths.toward(perms -> scope(perms) == scope);
      if (files.start() != 0) {
        searchScope(scope, files);
      }
    }
    if (!rivals.isEmpty()) {
      Predicate<Perms> attaches = perms -> ExecRule.of(profile, perms).attaches();
      PermsAutomaton files = paths.toward(attaches);
      addContested(
          new PathSet(
              files,
              at -> attaches.test(files.perms(at, true)) || attaches.test(files.perms(at, false))));
    }
    return programs;
  }

  /** Tells whether the search stayed within the limit, so that no way out is left out. */
  boolean isComplete() {
    return complete;
  }

  /** Returns the only top-level profile that can attach to a program, if that is known. */
  @Nullable LoadedProfile onlyCandidate(Question.Exec exec) {
    return unrivalled.get(exec);
  }

  private WorkBudget budget() {
    return WorkBudget.forAnalysis(decider.limits(), "profile " + profile.name());
  }

  private void searchScope(Scope scope, PermsAutomaton files) {
    List<LoadedProfile> candidates =
        switch (scope) {
          case NO_ATTACHMENT -> List.of();
          case TOP_LEVEL -> decider.tree().topLevel(profile.namespace());
          case CHILDREN -> decider.tree().children(profile.id());
        };
    try {
      if (scope == Scope.TOP_LEVEL) {
        topLevel.use(profile.namespace(), all -> search(scope, files, all, 1, 1, budget()));
      } else {
        search(scope, files, new Candidates(candidates, budget()), 1, 1, budget());
      }
    } catch (LimitExceededException e) {
      // Together, n globs can take 2^n states. One by one, a rival may take each program tried.
      complete = false;
      programs.removeIf(exec -> scope(ruleFor(exec)) == scope);
      WorkBudget work = budget();
      search(scope, files, new Candidates(List.of(), work), 1, TRIES_ALONE, work);
      for (LoadedProfile one : candidates) {
        search(scope, files, new Candidates(List.of(one), work), 2, TRIES_ALONE, work);
      }
      rivals.values().removeIf(one -> AttachmentPerms.attributes(one).isEmpty());
    }
  }

  /** With two {@code leaders}, leaves out the paths that no attachment can go on to match. */
  private void search(
      Scope scope,
      PermsAutomaton files,
      Candidates among,
      int leaders,
      int tries,
      WorkBudget work) {
    ProductSearch search =
        new ProductSearch(List.of(Field.NON_DIRECTORY), work, files, among.run).ledByAll(leaders);
    Map<List<?>, Integer> tried = new HashMap<>();
    for (int end; (end = search.nextEnd()) >= 0; ) {
      for (boolean owner : new boolean[] {false, true}) {
        Perms perms = files.perms(search.state(end, 0), owner);
        if (scope(perms) != scope) {
          continue;
        }
        List<LoadedProfile> found = among.at(search.state(end, 1));
        if (found.size() >= leaders - 1
            && tried.merge(List.of(perms.exec(), found), 1, Integer::sum) <= tries) {
          Location path = Location.of(search.input(end).text(0));
          Question.Exec exec = new Question.Exec(path, owner, Map.of(), null);
          programs.add(exec);
          if (complete && scope == Scope.TOP_LEVEL && found.size() == 1) {
            unrivalled.put(exec, found.get(0));
          }
          for (LoadedProfile one : found) {
            if (found.size() > 1 || ExecRule.needsAttributes(one)) {
              rivals.put(one.name(), one.rules());
            }
          }
        }
      }
    }
  }

  /** Asks a kernel that has loaded only this profile and the rivals. */
  private void addContested(PathSet attaching) {
    rivals.put(profile.name(), profile.rules());
    Decider few = decider.with(CompiledProfiles.loadWithParents(rivals));
    ResolvedLabel task = ResolvedLabel.of(Objects.requireNonNull(few.tree().find(profile.name())));
    try {
      for (Question exec : new Transitions(few).execs(task, List.of(attaching))) {
        programs.add((Question.Exec) exec);
      }
    } catch (LimitExceededException e) {
      complete = false;
    }
  }

  /** Returns the mode that the rules give a program; null if they keep it in the profile. */
  @Nullable ExecTarget targetOf(Question.Exec exec) {
    ExecRule rule = ruleFor(exec);
    return scope(rule) == null ? null : rule.target();
  }

  private ExecRule ruleFor(Question.Exec exec) {
    return ExecRule.of(profile, exec.program().path(), exec.owner());
  }

  private @Nullable Scope scope(Perms perms) {
    return scope(ExecRule.of(profile, perms));
  }

  /** Returns null for a rule that lets no task out of the profile. */
  private static @Nullable Scope scope(ExecRule rule) {
    ExecTarget how = rule.target();
    if (how == null || (how.lookup() == Lookup.NONE && how.fallback() == Fallback.INHERIT)) {
      return null;
    }
    return !rule.attaches() ? Scope.NO_ATTACHMENT : rule.child() ? Scope.CHILDREN : Scope.TOP_LEVEL;
  }
}
