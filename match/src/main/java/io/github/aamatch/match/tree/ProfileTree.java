package io.github.aamatch.match.tree;

import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.CompiledProfile;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Loaded namespaces and profiles. Immutable: a {@link TreeEditor} makes the next version, which
 * shares what did not change. Nesting is by id, so no operation recurses on the input's depth.
 */
public final class ProfileTree {
  /** A kernel that has loaded nothing. */
  public static final ProfileTree EMPTY =
      new ProfileTree(Map.of("", Namespace.create("", 0)), Map.of(), Namespace.IDS);

  /**
   * One namespace.
   *
   * @param id the key of its top-level profiles
   * @param created how many profiles were ever added to it
   */
  record Namespace(int id, LoadedProfile unconfined, int created) {
    static final int IDS = 2;

    static Namespace create(String path, int id) {
      CompiledProfile rules = CompiledProfile.empty(Names.UNCONFINED, Mode.UNCONFINED, false, 0);
      ProfileName name = new ProfileName(path, Names.UNCONFINED);
      return new Namespace(
          id, new LoadedProfile(id + 1, LoadedProfile.BUILT_IN, name, name.name(), rules, 0), 0);
    }
  }

  /** By path from the root, in order of creation. */
  final Map<String, Namespace> namespaces;

  /** By the id of a profile or namespace. */
  final Map<Integer, Siblings> children;

  final int nextId;

  ProfileTree(Map<String, Namespace> namespaces, Map<Integer, Siblings> children, int nextId) {
    this.namespaces = namespaces;
    this.children = children;
    this.nextId = nextId;
  }

  /** Returns a namespace's own "unconfined", or null if there is no such namespace. */
  public @Nullable LoadedProfile unconfined(String namespace) {
    Namespace found = namespaces.get(namespace);
    return found == null ? null : found.unconfined;
  }

  /** Finds a loaded profile. That leaves out the built-in "unconfined". */
  public @Nullable LoadedProfile find(ProfileName name) {
    Namespace namespace = namespaces.get(name.namespace());
    List<String> path = Names.path(name.name());
    if (namespace == null || path.get(path.size() - 1).isEmpty()) {
      return null;
    }
    return descend(namespace.id, path);
  }

  @Nullable LoadedProfile descend(int from, List<String> path) {
    LoadedProfile profile = null;
    for (String part : path) {
      profile = child(profile == null ? from : profile.id(), part);
      if (profile == null) {
        break;
      }
    }
    return profile;
  }

  /** Finds a hat or child of the profile with the id {@code parent}. */
  public @Nullable LoadedProfile child(int parent, String base) {
    Siblings siblings = children.get(parent);
    return siblings == null ? null : siblings.find(base);
  }

  /** Returns the hats and children of the profile with that id, in the kernel's search order. */
  public List<LoadedProfile> children(int parent) {
    Siblings siblings = children.get(parent);
    return siblings == null ? List.of() : siblings.inSearchOrder();
  }

  /** Returns a namespace's top-level profiles, in the kernel's search order. */
  public List<LoadedProfile> topLevel(String namespace) {
    Namespace found = namespaces.get(namespace);
    return found == null ? List.of() : children(found.id);
  }

  /** Returns every loaded profile, each before its children. */
  public List<LoadedProfile> profiles() {
    List<LoadedProfile> all = new ArrayList<>();
    for (Namespace namespace : namespaces.values()) {
      all.addAll(below(namespace.id));
    }
    return all;
  }

  List<LoadedProfile> below(int id) {
    List<LoadedProfile> all = new ArrayList<>();
    Deque<LoadedProfile> pending = new ArrayDeque<>(children(id));
    while (!pending.isEmpty()) {
      LoadedProfile next = pending.pop();
      all.add(next);
      List<LoadedProfile> own = children(next.id());
      for (int i = own.size() - 1; i >= 0; i--) {
        pending.push(own.get(i));
      }
    }
    return all;
  }
}
