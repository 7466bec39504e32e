package io.github.aamatch.analyze.diff;

import io.github.aamatch.analyze.diff.Difference.Kind;
import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.table.LeftMatch;
import io.github.aamatch.match.table.WalkEnd;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.automata.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/**
 * Pairs the profiles of two policies by name, and lists their differences. A difference is marked
 * as wider only if its own profile shows that; package {@code wider} judges the rest.
 */
public final class PolicyDiff {
  private final SortedMap<ProfileName, CompiledProfile> was;
  private final SortedMap<ProfileName, CompiledProfile> now;
  private final Limits limits;

  public PolicyDiff(CompiledPolicy before, CompiledPolicy after, Limits limits) {
    this(CompiledProfiles.of(before, limits), CompiledProfiles.of(after, limits), limits);
  }

  public PolicyDiff(
      SortedMap<ProfileName, CompiledProfile> before,
      SortedMap<ProfileName, CompiledProfile> after,
      Limits limits) {
    this.was = before;
    this.now = after;
    this.limits = limits;
  }

  /** Tells whether there is no difference, searching no further than the first. */
  public boolean isSame() {
    if (!was.keySet().equals(now.keySet())) {
      return false;
    }
    for (Map.Entry<ProfileName, CompiledProfile> entry : was.entrySet()) {
      CompiledProfile other = Objects.requireNonNull(now.get(entry.getKey()));
      if (!ProfileDiff.isSame(entry.getValue(), other, limits)
          || rank(entry.getKey(), entry.getValue(), other).isPresent()) {
        return false;
      }
    }
    return true;
  }

  /** Returns the profiles that may differ, in order. One object on both sides is unchanged. */
  public List<ProfileName> names() {
    Set<ProfileName> names = new TreeSet<>(was.keySet());
    names.addAll(now.keySet());
    names.removeIf(name -> Objects.equals(was.get(name), now.get(name)));
    return List.copyOf(names);
  }

  /** Hands over every difference, in the order of the profiles' names. */
  public void forEach(int examples, BiConsumer<ProfileName, Difference> action) {
    for (ProfileName name : names()) {
      of(name, Outlines.NONE, examples).forEach(difference -> action.accept(name, difference));
    }
  }

  /** Returns the differences in one of the {@link #names}. */
  public List<Difference> of(ProfileName name, Outlines outlines, int examples) {
    CompiledProfile a = was.get(name);
    CompiledProfile b = now.get(name);
    if (a == null || b == null) {
      return oneSided(name, Objects.requireNonNull(a == null ? b : a), a == null);
    }
    List<Difference> found = new ArrayList<>();
    rank(name, a, b).ifPresent(found::add);
    found.addAll(ProfileDiff.differences(outlines.whole(a), outlines.whole(b), limits, examples));
    return found;
  }

  private List<Difference> oneSided(ProfileName name, CompiledProfile profile, boolean added) {
    WorkBudget work = WorkBudget.forAnalysis(limits, "profile " + name);
    ProfileAutomata only = new ProfileAutomata(profile, work);
    ProfileAutomata none =
        new ProfileAutomata(CompiledProfile.empty("", profile.mode(), false, 0), work);
    List<Difference> found = new ArrayList<>();
    if (!profile.isHat()) {
      found.addAll(AttachmentDiff.compare(added ? none : only, added ? only : none, work));
    }
    String detail =
        (added ? "new " : "removed ")
            + (profile.isHat() ? "hat" : "profile")
            + " in "
            + profile.mode()
            + " mode";
    found.add(0, Difference.of(added ? Kind.GAINED : Kind.LOST, "profile", detail, false));
    return found;
  }

  /**
   * Compilers differ in whether a profile named after a plain path gets a pattern. Without one it
   * wins outright; with one it can tie or lose, which shows only if the policy has such a rival.
   */
  private Optional<Difference> rank(ProfileName name, CompiledProfile a, CompiledProfile b) {
    String path = Names.base(name.name());
    if ((a.attachment() == null) == (b.attachment() == null) || !Field.PATH.holds(path)) {
      return Optional.empty();
    }
    byte[] input = Bytes.encode(path);
    Map<ProfileName, CompiledProfile> policy = a.attachment() == null ? now : was;
    for (Map.Entry<ProfileName, CompiledProfile> rival : policy.entrySet()) {
      RuleTable table = rival.getValue().attachment();
      if (table == null || !areSiblings(name, rival.getKey())) {
        continue;
      }
      WalkEnd end =
          table.tables().leftMatch(table.start(), input, 0, input.length, LeftMatch.LINUX_6_12);
      if (end.count() >= input.length && (table.perms(end.state()).allow() & Access.EXEC) != 0) {
        String detail =
            (b.attachment() == null ? "no longer" : "now") + " competes with " + rival.getKey();
        Question exec = new Question.Exec(Location.of(path), false, Map.of(), null);
        return Optional.of(Difference.of(Kind.CHANGED, "attachment", detail, false, exec));
      }
    }
    return Optional.empty();
  }

  private static boolean areSiblings(ProfileName a, ProfileName b) {
    return !a.equals(b) && a.namespace().equals(b.namespace()) && a.parent().equals(b.parent());
  }
}
