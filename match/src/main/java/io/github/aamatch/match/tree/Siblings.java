package io.github.aamatch.match.tree;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The profiles directly under one parent. Their order matters, because the search for an attachment
 * depends on it. Only the {@link TreeEditor} that made a copy changes it.
 */
final class Siblings {
  /** By place. The kernel searches from the highest place down or, if reversed, from the lowest. */
  private final TreeMap<Integer, LoadedProfile> profiles = new TreeMap<>();

  /** The place of the newest profile of each name. One load can add the same name twice. */
  private final Map<String, Integer> places = new HashMap<>();

  private boolean reversed;

  Siblings copy() {
    Siblings copy = new Siblings();
    copy.profiles.putAll(profiles);
    copy.places.putAll(places);
    copy.reversed = reversed;
    return copy;
  }

  List<LoadedProfile> inSearchOrder() {
    return new ArrayList<>((reversed ? profiles : profiles.descendingMap()).values());
  }

  @Nullable LoadedProfile find(String base) {
    Integer place = places.get(base);
    return place == null ? null : profiles.get(place);
  }

  /** Adds a profile at the start of the search. */
  void add(LoadedProfile profile) {
    int place =
        profiles.isEmpty() ? 0 : reversed ? profiles.firstKey() - 1 : profiles.lastKey() + 1;
    places.put(profile.base(), place);
    profiles.put(place, profile);
  }

  /** Puts a profile in the place of the one with its name. */
  void replace(LoadedProfile profile) {
    profiles.put(Objects.requireNonNull(places.get(profile.base())), profile);
  }

  void reverse() {
    reversed = !reversed;
  }

  /** Removes a profile, which uncovers any older one of the same name. */
  void remove(LoadedProfile gone) {
    profiles.remove(Objects.requireNonNull(places.remove(gone.base())));
    profiles.forEach(
        (place, profile) -> {
          if (profile.base().equals(gone.base())) {
            places.put(gone.base(), place);
          }
        });
  }
}
