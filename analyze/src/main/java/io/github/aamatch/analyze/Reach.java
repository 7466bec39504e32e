package io.github.aamatch.analyze;

import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.reach.AccessSearch;
import io.github.aamatch.analyze.reach.ChainSearch;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.analyze.reach.RequestSet;
import io.github.aamatch.analyze.reach.RuleText;
import io.github.aamatch.analyze.reach.TaskState;
import io.github.aamatch.core.Errno;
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
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.decide.PolicyAccess;
import io.github.aamatch.match.profile.CompiledProfile;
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
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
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
 * reach.following(true).who("capability sys_module").forEach(System.out::println);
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

    /** Returns the request, which goes ahead. */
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

  /** Guards itself and {@link #chains}. */
  private final GatePolicy policy;

  private final ChainSearch chains;
  private final List<ProfileName> profiles;

  /** Why a kernel that was named would not load the policy, if it would not. */
  private final @Nullable String refusal;

  private final ChainSearch.Scope scope;
  private final Consumer<String> warnings;
  private final Limits limits;

  private Reach(CompiledPolicy compiled, @Nullable PolicyInput input, Limits limits) {
    Kernel kernel = input == null ? Kernel.byDefault() : input.kernel();
    Decider decider;
    String refused = null;
    List<ProfileName> names;
    try {
      // No table is walked often enough here to be worth the memory of a faster one.
      Policy loaded = compiled.loadInto(Policy.empty(kernel, limits.with(Limit.DERIVED_BYTES, 0)));
      decider = PolicyAccess.DECIDER.of(loaded);
      names = loaded.profiles();
    } catch (MalformedPolicyException e) {
      SortedMap<ProfileName, CompiledProfile> all = CompiledProfiles.of(compiled, limits);
      decider =
          PolicyAccess.DECIDER
              .of(Policy.empty(kernel, limits))
              .with(CompiledProfiles.loadWithParents(all));
      names = List.copyOf(all.keySet());
      if (input != null && input.isKernelNamed() && e.errno() != Errno.ENOENT) {
        refused = input + ": kernel " + kernel + " refuses it: " + e.getMessage();
      }
    }
    this.policy =
        input == null ? new GatePolicy(decider, false, null) : EveryRule.gate(input, decider);
    this.chains = new ChainSearch(policy);
    this.profiles = names;
    this.refusal = refused;
    this.scope = new ChainSearch.Scope(false, false, List.of(), name -> false);
    this.warnings = warning -> {};
    this.limits = limits;
  }

  private Reach(Reach rest, ChainSearch.Scope scope, Consumer<String> warnings) {
    this.policy = rest.policy;
    this.chains = rest.chains;
    this.profiles = rest.profiles;
    this.refusal = rest.refusal;
    this.scope = scope;
    this.warnings = warnings;
    this.limits = rest.limits;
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
    return new Reach(policy, null, limits);
  }

  /**
   * Reads an input, within its limits. What {@code prompt} puts to an agent counts too, unless the
   * input names a kernel that asks none.
   *
   * @throws PolicyException as {@link PolicyInput#compile()} does
   */
  public static Reach of(PolicyInput input) {
    return new Reach(input.compile(), input, input.limits());
  }

  /**
   * Returns a search that also goes through exec, hat and change_profile transitions.
   *
   * @param writtenFiles whether a profile that gets nowhere by those may also write a file that
   *     another runs or maps
   */
  public Reach following(boolean writtenFiles) {
    return new Reach(
        this, new ChainSearch.Scope(true, writtenFiles, List.of(), name -> false), warnings);
  }

  /**
   * Returns a search that tells {@code listener} what a "no" has not examined, such as an exec
   * whose target is not loaded. Not escaped; the wording may change.
   */
  public Reach withWarnings(Consumer<String> listener) {
    return new Reach(this, scope, listener);
  }

  /**
   * Returns a request by which a profile makes any one of {@code accesses} to a path that {@code
   * glob} matches, or nothing if there is none.
   *
   * @throws PolicyException if the policy has no such profile
   */
  public Optional<Example> can(String profile, String glob, Set<FileAccess> accesses) {
    return searchFiles(List.of(find(profile)), glob, accesses).stream().findFirst();
  }

  /**
   * Returns a request that a rule of any class covers and that a profile can make, or nothing if
   * there is none. The rule is written as in a profile, such as {@code mount fstype=proc} or {@code
   * ptrace trace peer=web*}.
   *
   * @throws PolicyException if the policy has no such profile, or the text is not one rule
   */
  public Optional<Example> can(String profile, String rule) {
    return search(List.of(find(profile)), covered(rule)).stream().findFirst();
  }

  /** Returns an example for each profile of which {@link #can} finds one, sorted by profile. */
  public List<Example> who(String glob, Set<FileAccess> accesses) {
    return searchFiles(profiles, glob, accesses);
  }

  /** Like {@link #who(String, Set)}, for a rule of any class. */
  public List<Example> who(String rule) {
    return search(profiles, covered(rule));
  }

  private ProfileName find(String profile) {
    ProfileName name = ProfileName.parse(profile);
    if (!profiles.contains(name)) {
      throw LabelResolver.unknown(policy.decider.tree(), name);
    }
    return name;
  }

  private List<Example> search(List<ProfileName> names, AccessSearch access) {
    if (refusal != null && scope.transitions()) {
      throw new PolicyException(refusal);
    }
    synchronized (policy) {
      List<TaskState> tasks =
          names.stream()
              .map(name -> TaskState.of(policy.decider, new Label(List.of(name))))
              .toList();
      ChainSearch.Search search = chains.search(access, scope);
      List<Optional<ChainSearch.Chain>> found = search.from(tasks);
      List<Example> examples = new ArrayList<>();
      List<TaskState> cleared = new ArrayList<>();
      for (int i = 0; i < names.size(); i++) {
        if (found.get(i).isPresent()) {
          examples.add(new Example(names.get(i), found.get(i).orElseThrow()));
        } else {
          cleared.add(tasks.get(i));
        }
      }
      search.caveats(cleared).forEach(warnings);
      cleared.stream()
          .map(task -> access.refused(policy, task).note())
          .filter(note -> !note.isEmpty())
          .limit(1)
          .forEach(note -> warnings.accept("for some profiles that cannot, " + note));
      return List.copyOf(examples);
    }
  }

  private AccessSearch covered(String rule) {
    if (refusal != null) {
      throw new PolicyException(refusal);
    }
    Rule parsed = RuleText.parse(rule, 0, new SourcePosition("the question", 1, 1), limits);
    return AccessSearch.of(RequestSet.of(parsed, limits), List.of(), limits);
  }

  private List<Example> searchFiles(
      List<ProfileName> names, String glob, Set<FileAccess> accesses) {
    if (glob.contains("@{")) {
      throw new IllegalArgumentException(
          Bytes.printable(glob) + " holds a variable; write out its values");
    }
    Optional<AccessSearch> access = files(glob, mask(accesses));
    // A "no" about a glob that matches nothing would be true, and would mislead.
    if (access.isEmpty() && (mask(accesses) != Access.LINK || files(glob, Access.READ).isEmpty())) {
      throw new IllegalArgumentException(
          Bytes.printable(glob) + " matches no path; start with / and leave out \".\" and \"..\"");
    }
    // A sound glob may match only directories, which nobody can link.
    return access.isEmpty() ? List.of() : search(names, access.get());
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
