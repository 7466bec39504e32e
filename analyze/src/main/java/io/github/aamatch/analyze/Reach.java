package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.Lazy;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.reach.AccessSearch;
import io.github.aamatch.analyze.reach.ChainSearch;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.analyze.reach.RequestSet;
import io.github.aamatch.analyze.reach.RuleText;
import io.github.aamatch.analyze.reach.TaskState;
import io.github.aamatch.analyze.reach.Witness;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers "can this profile write anything under /etc?" and "which profiles can?" with an example
 * or a definite no. The answer is about the profile's own requests; a program that it may run is
 * judged by the profile that it then has, unless you ask for {@link #following}. Threads may share
 * it.
 *
 * <pre>{@code
 * Reach reach = Reach.of(CompiledPolicy.read(Path.of("web.bin")));
 * reach.who("/etc/**", Reach.WRITING).forEach(System.out::println);
 * reach.following().who("capability sys_module").forEach(System.out::println);
 * }</pre>
 *
 * <p>Each search throws {@link PolicyException} if the glob is not one, {@link
 * LimitExceededException} if a profile takes more than {@link Limit#ANALYSIS_WORK}, and {@link
 * IllegalArgumentException} if the glob matches no path or the set of accesses is empty.
 */
public final class Reach {
  /** Every way of changing a file: all that a rule's {@code w} grants. */
  public static final Set<FileAccess> WRITING =
      Collections.unmodifiableSet(
          EnumSet.of(
              FileAccess.WRITE,
              FileAccess.APPEND,
              FileAccess.CREATE,
              FileAccess.DELETE,
              FileAccess.SETATTR,
              FileAccess.CHMOD,
              FileAccess.CHOWN));

  /** One request on the way to an {@link Example}. Immutable. */
  public static final class Step {
    /** How a step passes control on. */
    public enum Kind {
      /** An exec, a hat or a change of profile. */
      TRANSITION,
      /** Writing the file that the next step runs. */
      WRITE,
      /** Running or mapping that file, which another task must come to do. */
      RUN_WRITTEN
    }

    private final ChainSearch.Link link;

    private Step(ChainSearch.Link link) {
      this.link = link;
    }

    /** Returns how the step passes control on. */
    public Kind kind() {
      return link.kind();
    }

    /** Returns the label of the task that makes the request. */
    public Label label() {
      return link.label();
    }

    /** Returns the request, which goes ahead; a write may need a prompting agent to allow it. */
    public Request request() {
      return Request.parse(QuestionPrinter.print(link.request()));
    }

    /** Returns that task's label afterwards. */
    public Label labelAfter() {
      return link.after();
    }

    /** Returns one line that is safe to show on a terminal. */
    @Override
    public String toString() {
      String rest =
          switch (kind()) {
            case TRANSITION -> " => " + labelAfter();
            case WRITE -> " (written file)";
            case RUN_WRITTEN -> " => " + labelAfter() + " (if it runs the written file)";
          };
      return Bytes.printable(label() + ": " + request() + rest);
    }
  }

  /** A request that goes ahead. Immutable. */
  public static final class Example {
    private final ProfileName profile;
    private final Request request;
    private final boolean granted;
    private final String note;
    private final Label label;
    private final List<Step> steps;

    Example(ProfileName profile, ChainSearch.Chain chain) {
      this.profile = profile;
      this.request = Request.parse(QuestionPrinter.print(chain.end().request()));
      this.granted = chain.end().granted();
      this.note = chain.end().note();
      this.label = chain.end().task().label().label();
      this.steps = chain.links().stream().map(Step::new).toList();
    }

    /** Returns the profile that can make the request, itself or after the {@link #steps}. */
    public ProfileName profile() {
      return profile;
    }

    /**
     * Returns the shortest chain from the profile to the {@link #label}; empty if it needs none.
     */
    public List<Step> steps() {
      return steps;
    }

    /** Returns the label that makes the request. */
    public Label label() {
      return label;
    }

    /** Returns the request. It is an owner's only if no other would do. */
    public Request request() {
      return request;
    }

    /** Tells whether a rule allows it, rather than a mode, a prompt or a lack of mediation. */
    public boolean isGranted() {
      return granted;
    }

    /**
     * Returns the mode or prompt that lets it through, or the transition of an exec, which fails
     * while its target is not loaded. Otherwise it is empty. Not escaped.
     */
    public String note() {
      return note;
    }

    /** Returns one line that is safe to show on a terminal. */
    @Override
    public String toString() {
      String remark = note.isEmpty() ? "" : " (" + note + ")";
      return steps.stream().map(step -> step + "; then ").collect(Collectors.joining())
          + Bytes.printable(label + ": " + request + remark);
    }
  }

  /** What is found for one profile: an example, or else what to know about the "no". */
  private record ProfileResult(@Nullable Example example, String note) {}

  private static final ChainSearch.Scope DIRECT =
      new ChainSearch.Scope(false, false, List.of(), name -> false);

  private final Supplier<LoadedWhole> whole;

  /** Serves the searches that follow no transition, if the policy is a large tree of text. */
  private final Supplier<Optional<LoadedByFile>> byFile;

  private final ChainSearch.Scope scope;
  private final Consumer<String> warnings;
  private final Limits limits;

  private Reach(
      Supplier<LoadedWhole> whole,
      Supplier<Optional<LoadedByFile>> byFile,
      ChainSearch.Scope scope,
      Consumer<String> warnings,
      Limits limits) {
    this.whole = whole;
    this.byFile = byFile;
    this.scope = scope;
    this.warnings = warnings;
    this.limits = limits;
  }

  private static Reach of(LoadedWhole whole, Limits limits) {
    return new Reach(() -> whole, Optional::empty, DIRECT, warning -> {}, limits);
  }

  /**
   * Reads policy for any kernel.
   *
   * @throws MalformedPolicyException if no kernel could read it
   */
  public static Reach of(CompiledPolicy policy) {
    return of(policy, Limits.defaults());
  }

  /** Like {@link #of(CompiledPolicy)}, within other limits. */
  public static Reach of(CompiledPolicy policy, Limits limits) {
    return of(LoadedWhole.of(policy, null, limits), limits);
  }

  /**
   * Reads an input, within its limits. What {@code prompt} puts to an agent counts too, unless the
   * input names a kernel that asks none.
   *
   * <p>A large tree of text is compiled only by a search, which then throws in this method's place.
   * Unless it follows transitions, each search compiles the files that it asks about, side by side,
   * and keeps none of their file tables.
   *
   * @throws PolicyException as {@link PolicyInput#compile()} does
   */
  public static Reach of(PolicyInput input) {
    Limits limits = input.limits();
    Supplier<LoadedWhole> whole = new Lazy<>(() -> LoadedWhole.of(input.compile(), input, limits));
    if (!input.isLargeText()) {
      return of(whole.get(), limits);
    }
    Supplier<Optional<LoadedByFile>> byFile = new Lazy<>(() -> LoadedByFile.of(input));
    return new Reach(whole, byFile, DIRECT, warning -> {}, limits);
  }

  /**
   * Returns a search that also goes through exec, hat and change_profile transitions. A profile
   * that gets nowhere by those may also write a file that another runs or maps.
   */
  public Reach following() {
    return withChains(true);
  }

  /** Like {@link #following}, but goes through no written file. */
  public Reach followingTransitionsOnly() {
    return withChains(false);
  }

  private Reach withChains(boolean writtenFiles) {
    ChainSearch.Scope wider = new ChainSearch.Scope(true, writtenFiles, List.of(), name -> false);
    return new Reach(whole, Optional::empty, wider, warnings, limits);
  }

  /**
   * Returns a search that tells {@code listener} what a "no" has not examined, such as an exec
   * whose target is not loaded. Not escaped; the wording may change.
   */
  public Reach withWarnings(Consumer<String> listener) {
    return new Reach(whole, byFile, scope, listener, limits);
  }

  /**
   * Returns a request by which a profile makes any one of {@code accesses} to a path that {@code
   * glob} matches, or nothing if there is none.
   *
   * @throws PolicyException if the policy has no such profile
   */
  public Optional<Example> can(String profile, String glob, Set<FileAccess> accesses) {
    return searchFiles(ProfileName.parse(profile), glob, accesses).stream().findFirst();
  }

  /**
   * Returns a request that a rule of any class covers and that a profile can make, or nothing if
   * there is none. The rule is written as in a profile, such as {@code mount fstype=proc} or {@code
   * ptrace trace peer=web*}.
   *
   * @throws PolicyException if the policy has no such profile, or the text is not one rule
   */
  public Optional<Example> can(String profile, String rule) {
    return searchRule(ProfileName.parse(profile), rule).stream().findFirst();
  }

  /** Returns an example for each profile of which {@link #can} finds one, sorted by profile. */
  public List<Example> who(String glob, Set<FileAccess> accesses) {
    return searchFiles(null, glob, accesses);
  }

  /** Like {@link #who(String, Set)}, for a rule of any class. */
  public List<Example> who(String rule) {
    return searchRule(null, rule);
  }

  private static List<ProfileName> chosen(
      @Nullable ProfileName profile, List<ProfileName> all, GatePolicy policy) {
    if (profile != null && !all.contains(profile)) {
      throw LabelResolver.unknown(policy.decider.tree(), profile);
    }
    return profile == null ? all : List.of(profile);
  }

  /**
   * Searches one profile, or with null all.
   *
   * @param question gives each thread its own
   * @param ofFiles whether it reads only the file automaton, which every kernel reads alike
   */
  private List<Example> search(
      @Nullable ProfileName profile, Supplier<AccessSearch> question, boolean ofFiles) {
    LoadedByFile tree = byFile.get().orElse(null);
    if (tree != null) {
      Optional<List<ProfileResult>> results =
          tree.map(
              chosen(profile, tree.profiles, tree.rest),
              (policy, name) -> direct(policy, name, question.get()));
      if (results.isPresent()) {
        return examples(results.get(), () -> question.get().caveats(tree.rest.decider));
      }
    }
    LoadedWhole loaded = whole.get();
    GatePolicy policy = loaded.gate();
    List<ProfileName> names = chosen(profile, loaded.profiles(), policy);
    if (loaded.refusal() != null && (scope.transitions() || !ofFiles)) {
      throw new PolicyException(loaded.refusal());
    } else if (scope.transitions()) {
      return follow(loaded, names, question);
    }
    return examples(
        Workers.map(names, (name, threads) -> direct(policy, name, question.get())),
        () -> question.get().caveats(policy.decider));
  }

  private static TaskState task(GatePolicy policy, ProfileName name) {
    return TaskState.of(policy.decider, new Label(List.of(name)));
  }

  private static ProfileResult direct(GatePolicy policy, ProfileName name, AccessSearch question) {
    Optional<Witness> found = question.find(policy, task(policy, name));
    return result(policy, name, found.map(end -> new ChainSearch.Chain(List.of(), end)), question);
  }

  private static ProfileResult result(
      GatePolicy policy,
      ProfileName name,
      Optional<ChainSearch.Chain> found,
      AccessSearch question) {
    return found.isPresent()
        ? new ProfileResult(new Example(name, found.get()), "")
        : new ProfileResult(null, question.refused(policy, task(policy, name)).note());
  }

  private List<Example> follow(
      LoadedWhole loaded, List<ProfileName> names, Supplier<AccessSearch> question) {
    List<TaskState> tasks = names.stream().map(name -> task(loaded.gate(), name)).toList();
    synchronized (loaded.chains()) {
      ChainSearch.Search search = loaded.chains().search(question, scope);
      List<Optional<ChainSearch.Chain>> found = search.from(tasks);
      List<ProfileResult> results = new ArrayList<>();
      List<TaskState> cleared = new ArrayList<>();
      for (int i = 0; i < names.size(); i++) {
        results.add(result(loaded.gate(), names.get(i), found.get(i), question.get()));
        if (found.get(i).isEmpty()) {
          cleared.add(tasks.get(i));
        }
      }
      return examples(results, () -> search.caveats(cleared));
    }
  }

  /** Returns the examples, and warns of what a "no" among the results leaves open. */
  private List<Example> examples(List<ProfileResult> results, Supplier<List<String>> caveats) {
    List<Example> examples =
        results.stream().flatMap(result -> Stream.ofNullable(result.example)).toList();
    if (examples.size() < results.size()) {
      caveats.get().forEach(warnings);
    }
    results.stream()
        .filter(result -> !result.note.isEmpty())
        .limit(1)
        .forEach(result -> warnings.accept("for some profiles that cannot, " + result.note));
    return examples;
  }

  private List<Example> searchRule(@Nullable ProfileName profile, String rule) {
    Rule parsed = RuleText.parse(rule, 0, new SourcePosition("the question", 1, 1), limits);
    return search(
        profile,
        Workers.perThread(() -> AccessSearch.of(RequestSet.of(parsed, limits), List.of(), limits)),
        false);
  }

  private List<Example> searchFiles(
      @Nullable ProfileName profile, String glob, Set<FileAccess> accesses) {
    if (glob.contains("@{")) {
      throw new IllegalArgumentException(
          Bytes.printable(glob) + " holds a variable; write out its values");
    }
    int mask = mask(accesses);
    boolean coversNone = files(glob, mask).isEmpty();
    // A "no" about a glob that matches nothing would be true, and would mislead.
    if (coversNone && (mask != Access.LINK || files(glob, Access.READ).isEmpty())) {
      throw new IllegalArgumentException(
          Bytes.printable(glob) + " matches no path; start with / and leave out \".\" and \"..\"");
    }
    // A sound glob may match only directories, which nobody can link.
    if (coversNone) {
      chosen(profile, whole.get().profiles(), whole.get().gate());
      return List.of();
    }
    return search(profile, Workers.perThread(() -> files(glob, mask).orElseThrow()), true);
  }

  private Optional<AccessSearch> files(String glob, int mask) {
    return AccessSearch.ifAny(RequestSet.ofFiles(glob, mask, limits), List.of(), limits);
  }

  private static int mask(Set<FileAccess> accesses) {
    if (accesses.isEmpty()) {
      throw new IllegalArgumentException("name at least one access");
    }
    int mask = 0;
    for (FileAccess access : accesses) {
      mask |= PermissionWords.FILE.bit(access.name().toLowerCase(Locale.ROOT));
    }
    return mask;
  }
}
