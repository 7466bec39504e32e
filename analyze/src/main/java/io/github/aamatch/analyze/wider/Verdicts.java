package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.diff.Difference;
import io.github.aamatch.analyze.diff.Difference.Kind;
import io.github.aamatch.analyze.diff.Outlines;
import io.github.aamatch.analyze.diff.PolicyDiff;
import io.github.aamatch.analyze.diff.RequestGains;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.CompiledPolicy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Lists the differences between two policies, runs the {@link Simulation} from each label that both
 * have, and gives the reason for each widening to the difference that causes it.
 */
public final class Verdicts {
  private static final String PROFILE = "profile";
  private static final String ATTACHMENT = "attachment";

  /** The topics in which one kernel's compiled policy can lack what another's has. */
  private static final Set<String> DROPPED = Set.of("dbus", "mqueue", "unix", "network", "flags");

  /**
   * One difference.
   *
   * @param reason why it is wider, if the simulation says so
   */
  public record JudgedDifference(
      ProfileName profile, Difference difference, @Nullable String reason) {
    private boolean saysTheSameAs(JudgedDifference other) {
      return difference.kind() == other.difference.kind()
          && difference.topic().equals(other.difference.topic())
          && difference.detail().equals(other.difference.detail());
    }
  }

  private final SortedMap<ProfileName, List<JudgedDifference>> found = new TreeMap<>();
  private final Limits limits;

  /** The profiles that took a confined task over from one which they are within. */
  private final Set<ProfileName> proved = new HashSet<>();

  private boolean comparedOthers;

  /** Only the profiles that differ, so that a tree can be let go. Null if there are none. */
  private @Nullable ComparedPolicies loaded;

  private Verdicts(Limits limits) {
    this.limits = limits;
  }

  /** Compares two policies, whose transitions {@code kernel} decides. */
  public static Verdicts between(
      CompiledPolicy before, CompiledPolicy after, Kernel kernel, Limits limits, int examples) {
    return between(
        CompiledProfiles.of(before, limits),
        CompiledProfiles.of(after, limits),
        Outlines.NONE,
        kernel,
        limits,
        examples);
  }

  /** The same, for profiles that are read already, and may be outlines. */
  public static Verdicts between(
      SortedMap<ProfileName, CompiledProfile> was,
      SortedMap<ProfileName, CompiledProfile> now,
      Outlines outlines,
      Kernel kernel,
      Limits limits,
      int examples) {
    Verdicts verdicts = new Verdicts(limits);
    verdicts.list(new PolicyDiff(was, now, limits), outlines, examples);
    if (!verdicts.found.isEmpty()) {
      verdicts.judge(
          new ComparedPolicies(
              new PolicySide(was, outlines, kernel, limits),
              new PolicySide(now, outlines, kernel, limits),
              verdicts.changedIn(PROFILE),
              verdicts.reattached(was, now)));
      verdicts.loaded =
          new ComparedPolicies(
              new PolicySide(verdicts.changedPart(was), outlines, kernel, limits),
              new PolicySide(verdicts.changedPart(now), outlines, kernel, limits),
              Set.of(),
              Set.of());
    }
    return verdicts;
  }

  /** A profile and its children are compiled together, so one thread takes them all. */
  private void list(PolicyDiff diff, Outlines outlines, int examples) {
    Map<String, List<ProfileName>> families = new LinkedHashMap<>();
    for (ProfileName name : diff.names()) {
      String top = outlines.equals(Outlines.NONE) ? "" : family(name);
      families.computeIfAbsent(top, unused -> new ArrayList<>()).add(name);
    }
    List<List<JudgedDifference>> all =
        Workers.map(
            List.copyOf(families.values()),
            (names, threads) -> {
              List<JudgedDifference> own = new ArrayList<>();
              for (ProfileName name : names) {
                diff.of(name, outlines, examples)
                    .forEach(one -> own.add(new JudgedDifference(name, one, null)));
              }
              return own;
            });
    all.forEach(own -> own.forEach(one -> add(one.profile, one.difference, null)));
  }

  private static String family(ProfileName name) {
    return Names.path(name.name()).get(0);
  }

  private SortedMap<ProfileName, CompiledProfile> changedPart(
      SortedMap<ProfileName, CompiledProfile> all) {
    SortedMap<ProfileName, CompiledProfile> changed = new TreeMap<>(all);
    changed.keySet().retainAll(found.keySet());
    return changed;
  }

  /** Returns the differences in the order of their profiles. */
  public List<JudgedDifference> all() {
    return found.values().stream().flatMap(List::stream).toList();
  }

  /**
   * Returns {@link #all}, with what only a comparison under more kinds of rule shows: its
   * differences in those rules, and whatever it finds wider by simulation.
   */
  public List<JudgedDifference> with(Verdicts fuller) {
    List<JudgedDifference> all = new ArrayList<>(all());
    for (JudgedDifference one : fuller.all()) {
      boolean dropped = DROPPED.contains(one.difference.topic());
      JudgedDifference known =
          of(one.profile).stream()
              .filter(
                  own -> dropped ? own.difference.equals(one.difference) : own.saysTheSameAs(one))
              .findFirst()
              .orElse(null);
      if (known == null && (one.reason != null || (dropped && !isToldByType(one)))) {
        all.add(one);
      } else if (known != null && one.reason != null) {
        all.replaceAll(own -> own.equals(known) && own.reason == null ? one : own);
      }
    }
    all.sort(Comparator.comparing(JudgedDifference::profile));
    return all;
  }

  /**
   * A socket type that comes or goes takes all its addresses with it, which needs no more lines.
   */
  private boolean isToldByType(JudgedDifference one) {
    ComparedPolicies policies = loaded;
    Kind kind = one.difference.kind();
    if (policies == null
        || !Set.of("unix", "network").contains(one.difference.topic())
        || of(one.profile).stream()
            .noneMatch(
                own -> own.difference.topic().equals("network") && own.difference.kind() == kind)) {
      return false;
    }
    return one.difference.examples().stream()
        .allMatch(
            request ->
                allows(policies.was(), one.profile, request)
                    != allows(policies.now(), one.profile, request));
  }

  private static boolean allows(PolicySide side, ProfileName name, Question request) {
    LoadedProfile profile = side.tree().find(name);
    return profile != null && side.decide(side.withPeerRules(profile), request).refusal() == null;
  }

  /** Tells whether a verdict rests on comparing profiles of different names. */
  public boolean comparedOthers() {
    return comparedOthers;
  }

  private void add(ProfileName name, Difference difference, @Nullable String reason) {
    found
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add(new JudgedDifference(name, difference, reason));
  }

  private List<JudgedDifference> of(ProfileName name) {
    return found.getOrDefault(name, List.of());
  }

  private Set<ProfileName> changedIn(String topic) {
    Set<ProfileName> names = new TreeSet<>(found.keySet());
    names.removeIf(
        name -> of(name).stream().noneMatch(one -> one.difference.topic().equals(topic)));
    return names;
  }

  /** A hat that comes or goes is listed without its attachment, but {@code cx} can find it. */
  private Set<ProfileName> reattached(
      Map<ProfileName, CompiledProfile> was, Map<ProfileName, CompiledProfile> now) {
    Set<ProfileName> names = changedIn(ATTACHMENT);
    for (ProfileName name : changedIn(PROFILE)) {
      CompiledProfile only = was.getOrDefault(name, now.get(name));
      if (only != null && only.isHat()) {
        names.add(name);
      }
    }
    return names;
  }

  private void judge(ComparedPolicies policies) {
    Set<ProfileName> changed = Set.copyOf(found.keySet());
    Simulation simulation = new Simulation(policies, limits);
    // The unconfined profiles come first, since their reasons are the plainest.
    Set<String> namespaces = new TreeSet<>(Set.of(""));
    policies.was().tree().profiles().forEach(profile -> namespaces.add(profile.namespace()));
    for (String namespace : namespaces) {
      LoadedProfile before = policies.was().tree().unconfined(namespace);
      LoadedProfile after = policies.now().tree().unconfined(namespace);
      if (before != null && after != null) {
        judge(simulation, before, after, false);
      }
    }
    // While every name and attachment stays, only a change in its own family can redirect a
    // profile.
    boolean local = policies.oneSided().isEmpty() && policies.reattached().isEmpty();
    Set<String> families = changed.stream().map(Verdicts::family).collect(Collectors.toSet());
    for (LoadedProfile before : policies.was().tree().profiles()) {
      LoadedProfile after = policies.now().tree().find(before.name());
      if (after != null
          && (!local || before.isUnconfined() || families.contains(family(before.name())))) {
        judge(simulation, before, after, changed.contains(before.name()));
      }
    }
    comparedOthers = simulation.comparedOthers();
    for (ProfileName name : changed) {
      if (!proved.contains(name)) {
        mark(
            name,
            one -> one.topic().equals(PROFILE) && one.kind() == Kind.GAINED,
            "tasks can be put in it by name, and the first policy has nothing to compare it with");
      }
      LoadedProfile after = policies.now().tree().find(name);
      if (after == null && !policies.oneSided().contains(name)) {
        mark(name, one -> true, Simulation.UNPROVED + "no kernel would load the profile");
      } else if (after != null && policies.now().isPlaceholder(after)) {
        mark(
            name,
            one -> one.topic().equals(PROFILE),
            Simulation.UNPROVED + "its children stay, and no kernel loads them without it");
      }
    }
  }

  private void judge(
      Simulation simulation, LoadedProfile before, LoadedProfile after, boolean changed) {
    ProfileName name = before.name();
    WorkBudget work = WorkBudget.forAnalysis(limits, "profile " + name);
    try {
      if (changed && of(name).stream().noneMatch(one -> one.difference.wider())) {
        judgeInPlace(simulation.policies, before, after, work);
      }
      for (LabelStep step : simulation.steps(before, after, work)) {
        if (!changed && isBlamedAlready(step)) {
          continue;
        }
        String reason = simulation.whyWider(step);
        if (reason != null) {
          blame(name, step, reason);
        } else {
          proved.addAll(simulation.proved(before.isUnconfined()));
        }
      }
    } catch (LimitExceededException e) {
      add(name, Difference.of(Kind.CHANGED, "transition", "", false), Simulation.unproved(e));
    }
  }

  /** In a large tree, one changed attachment makes the same step from hundreds of profiles. */
  private boolean isBlamedAlready(LabelStep step) {
    List<JudgedDifference> causes =
        step.involved().stream()
            .flatMap(name -> of(name).stream())
            .filter(one -> redirects(one.difference, step))
            .toList();
    return !causes.isEmpty() && causes.stream().allMatch(one -> one.reason != null);
  }

  /** Tells whether a difference in a profile that a step involves can change where it leads. */
  private static boolean redirects(Difference difference, LabelStep step) {
    return difference.topic().equals(PROFILE)
        || (step.request() instanceof Question.Exec && difference.topic().equals(ATTACHMENT));
  }

  /** In the other modes, a request that goes ahead is one that a rule allows, which is listed. */
  private void judgeInPlace(
      ComparedPolicies policies, LoadedProfile before, LoadedProfile after, WorkBudget work) {
    String reason = Simulation.otherNames(before, after);
    if (reason == null && (after.mode() == Mode.COMPLAIN || after.mode() == Mode.PROMPT)) {
      reason =
          RequestGains.first(
                  policies.was().whole(before).rules(), policies.now().whole(after).rules(), work)
              .map(gain -> "in " + after.mode() + " mode, " + Simulation.describe(gain))
              .orElse(null);
    }
    if (reason != null
        && !mark(
            after.name(),
            one -> one.topic().equals("flags") && one.detail().startsWith("audit"),
            reason)
        && !mark(
            after.name(),
            one -> one.kind() == Kind.LOST && !one.topic().equals(ATTACHMENT),
            reason)) {
      mark(after.name(), one -> true, reason);
    }
  }

  /**
   * The cause is a changed rule, else a profile on the way, else the mode; failing that, the step.
   */
  private void blame(ProfileName name, LabelStep step, String reason) {
    boolean placed =
        !step.rules().isEmpty()
            && mark(
                name,
                one -> one.topic().equals("file") && one.detail().contains(step.rules()),
                reason);
    String whole = name.name().equals(Names.UNCONFINED) ? reason : "in " + name + ", " + reason;
    for (ProfileName other : placed ? Set.<ProfileName>of() : step.involved()) {
      placed |= mark(other, one -> redirects(one, step), whole);
    }
    if (!placed
        && !mark(name, one -> one.topic().equals("mode"), reason)
        && !mark(name, one -> one.topic().equals("transition"), reason)) {
      add(name, Difference.of(Kind.CHANGED, "transition", "", false, step.request()), reason);
    }
  }

  /**
   * Gives the reason to a profile's differences that pass a test, and tells whether any did. A gain
   * that is shown takes the place of a doubt.
   */
  private boolean mark(ProfileName name, Predicate<Difference> causes, String reason) {
    boolean any = false;
    List<JudgedDifference> own = of(name);
    for (int i = 0; i < own.size(); i++) {
      JudgedDifference one = own.get(i);
      if (causes.test(one.difference)) {
        any = true;
        boolean better =
            one.reason == null || (Simulation.isDoubt(one.reason) && !Simulation.isDoubt(reason));
        if (better && !one.difference.wider()) {
          own.set(i, new JudgedDifference(name, one.difference, reason));
        }
      }
    }
    return any;
  }
}
