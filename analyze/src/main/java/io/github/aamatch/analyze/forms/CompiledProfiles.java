package io.github.aamatch.analyze.forms;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.TreeEditor;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.PackedAccess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Reads the profiles of compiled policy, whichever kernel it was made for. */
public final class CompiledProfiles {
  private CompiledProfiles() {}

  /**
   * Returns the profiles by name. Of two with one name, the later replaces the earlier.
   *
   * @throws MalformedPolicyException if no kernel could read one of the files
   */
  public static SortedMap<ProfileName, CompiledProfile> of(CompiledPolicy policy, Limits limits) {
    SortedMap<ProfileName, CompiledProfile> all = new TreeMap<>();
    for (CompiledPolicy file : policy.files()) {
      try {
        all.putAll(
            named(PackedStream.readInPlace(PackedAccess.BYTES.of(file), Dialect.ANY, limits)));
      } catch (MalformedPolicyException e) {
        String reason = Bytes.printable(file.name()) + ": " + e.reason();
        throw new MalformedPolicyException(e.offset(), reason, e.errno());
      }
    }
    return all;
  }

  /**
   * Returns the name in {@code profiles} that a user means.
   *
   * @throws PolicyException if there is none; the message suggests some
   */
  public static ProfileName find(SortedMap<ProfileName, CompiledProfile> profiles, String name) {
    ProfileName wanted = ProfileName.parse(name);
    if (!profiles.containsKey(wanted)) {
      throw LabelResolver.unknown(load(profiles), wanted);
    }
    return wanted;
  }

  /** Loads the profiles for decisions. One that a kernel would refuse to place is left out. */
  public static ProfileTree load(SortedMap<ProfileName, CompiledProfile> profiles) {
    // Each load copies the list that it adds to, so the long one is made at once.
    Map<Boolean, List<ProfileName>> names =
        profiles.keySet().stream()
            .collect(Collectors.partitioningBy(name -> isPlainTopLevel(name, profiles)));
    List<ProfileName> singly = Objects.requireNonNull(names.get(false));
    ProfileTree tree = ProfileTree.EMPTY;
    try {
      List<CompiledProfile> top =
          Objects.requireNonNull(names.get(true)).stream().map(name -> profiles.get(name)).toList();
      tree =
          top.isEmpty()
              ? tree
              : TreeEditor.load(tree, "", new PackedStream(top, List.of(), 0), true);
    } catch (MalformedPolicyException e) {
      singly = List.copyOf(profiles.keySet());
    }
    for (ProfileName name : singly) {
      try {
        tree = load(tree, name, Objects.requireNonNull(profiles.get(name)));
      } catch (MalformedPolicyException e) {
        // Its parent is in another file; callers find that it is not in the tree.
      }
    }
    return tree;
  }

  private static boolean isPlainTopLevel(
      ProfileName name, SortedMap<ProfileName, CompiledProfile> profiles) {
    CompiledProfile profile = Objects.requireNonNull(profiles.get(name));
    return name.namespace().isEmpty()
        && !name.name().contains(Names.CHILD)
        && profile.namespaceInName() == null
        && profile.packed().header().namespace() == null;
  }

  /** Adds or replaces one profile. */
  public static ProfileTree load(ProfileTree tree, ProfileName name, CompiledProfile profile) {
    PackedStream alone = new PackedStream(List.of(profile), List.of(), 0);
    return TreeEditor.load(tree, alone.namespace().isEmpty() ? name.namespace() : "", alone, true);
  }

  /**
   * Like {@link #load(SortedMap)}, with an empty profile for each parent that is in another file.
   */
  public static ProfileTree loadWithParents(SortedMap<ProfileName, CompiledProfile> profiles) {
    SortedMap<ProfileName, CompiledProfile> all = new TreeMap<>(profiles);
    for (ProfileName name : profiles.keySet()) {
      for (ProfileName up = name; (up = up.parent().orElse(null)) != null; ) {
        all.putIfAbsent(up, CompiledProfile.empty(up.name(), Mode.ENFORCE, false, 0));
      }
    }
    return load(all);
  }

  /** Returns a stream's profiles by name. Of two with one name, the later counts. */
  public static Map<ProfileName, CompiledProfile> named(PackedStream stream) {
    Map<ProfileName, CompiledProfile> all = new HashMap<>();
    List<ProfileName> names = stream.names();
    for (int i = 0; i < names.size(); i++) {
      all.put(names.get(i), stream.profiles().get(i));
    }
    return all;
  }
}
