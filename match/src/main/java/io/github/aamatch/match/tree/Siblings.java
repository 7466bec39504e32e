package io.github.aamatch.match.tree;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The profiles directly under one parent. Their order matters, because the search for an attachment
 * depends on it. Only the {@link TreeEditor} that made a copy changes it.
 */
final class Siblings {
  /** Oldest first. The kernel searches newest first. */
  private final List<LoadedProfile> profiles;

  /** The newest profile of each name. One load can add the same name twice. */
  private final Map<String, Integer> byName = new HashMap<>();

  Siblings(List<LoadedProfile> oldestFirst) {
    profiles = new ArrayList<>(oldestFirst.size() + 1);
    for (LoadedProfile profile : oldestFirst) {
      add(profile);
    }
  }

  Siblings copy() {
    return new Siblings(profiles);
  }

  List<LoadedProfile> newestFirst() {
    List<LoadedProfile> reversed = new ArrayList<>(profiles);
    Collections.reverse(reversed);
    return reversed;
  }

  @Nullable LoadedProfile find(String base) {
    Integer index = byName.get(base);
    return index == null ? null : profiles.get(index);
  }

  void add(LoadedProfile profile) {
    byName.put(profile.base(), profiles.size());
    profiles.add(profile);
  }

  /** Puts a profile in the place of the one with its id. */
  void replace(LoadedProfile profile) {
    int index = byName.getOrDefault(profile.base(), -1);
    while (profiles.get(index).id() != profile.id()) {
      index--;
    }
    profiles.set(index, profile);
  }

  Siblings without(LoadedProfile gone) {
    List<LoadedProfile> rest = new ArrayList<>(profiles);
    rest.removeIf(profile -> profile.id() == gone.id());
    return new Siblings(rest);
  }
}
