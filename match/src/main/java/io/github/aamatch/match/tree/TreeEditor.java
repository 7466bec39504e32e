package io.github.aamatch.match.tree;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.tree.ProfileTree.Namespace;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Adds, replaces and removes profiles, as Linux does in {@code aa_replace_profiles} and {@code
 * aa_remove_profiles}. Each call makes a new tree.
 */
public final class TreeEditor {
  /** Namespaces and profiles get directories in the kernel's file system, which has this limit. */
  private static final int LONGEST_FILE_NAME = 255;

  private static final int DEEPEST_NAMESPACE = 33;

  private final ProfileTree before;
  private final Map<String, Namespace> namespaces;
  private final Map<Integer, Siblings> children;
  private final Set<Integer> copied = new HashSet<>();
  private int nextId;

  private TreeEditor(ProfileTree before) {
    this.before = before;
    this.namespaces = new LinkedHashMap<>(before.namespaces);
    this.children = new HashMap<>(before.children);
    this.nextId = before.nextId;
  }

  private ProfileTree after() {
    return new ProfileTree(namespaces, children, nextId);
  }

  /**
   * Loads a stream as a loader that lives in the namespace {@code home} would.
   *
   * @param replace whether profiles that are already loaded may be replaced
   * @throws MalformedPolicyException if the kernel would refuse
   */
  public static ProfileTree load(
      ProfileTree tree, String home, PackedStream stream, boolean replace) {
    TreeEditor editor = new TreeEditor(tree);
    String namespace = "";
    for (String part : home.isEmpty() ? List.<String>of() : Names.path(home)) {
      namespace = editor.enter(namespace, part);
    }
    String inner = stream.namespace();
    namespace = inner.isEmpty() ? namespace : editor.enter(namespace, inner);
    Map<String, LoadedProfile> added = new HashMap<>();
    for (CompiledProfile profile : stream.profiles()) {
      editor.load(namespace, profile, stream.checksum(), replace, added);
    }
    return editor.after();
  }

  /**
   * Returns the path of a namespace directly below {@code parent}, creating it if need be, as
   * {@code aa_prepare_ns} does.
   */
  private String enter(String parent, String name) {
    // The kernel trims the name. One of spaces alone keeps them here, to differ from its parent's.
    String trimmed = Names.stripTrailing(name);
    String path = Names.nest(parent, trimmed.isEmpty() ? name : trimmed);
    if (path.equals(parent) || name.contains("/") || name.equals(".") || name.equals("..")) {
      throw badNamespace(name, "is not a single file name", Errno.EACCES);
    }
    if (Bytes.encode(name).length > LONGEST_FILE_NAME) {
      throw badNamespace(name, "is longer than 255 bytes", Errno.ENAMETOOLONG);
    }
    if (Names.path(path).size() > DEEPEST_NAMESPACE) {
      throw badNamespace(name, "is nested too deeply", Errno.ENOSPC);
    }
    if (!namespaces.containsKey(path)) {
      namespaces.put(path, Namespace.create(path, nextId));
      nextId += Namespace.IDS;
    }
    return path;
  }

  private static MalformedPolicyException badNamespace(String name, String why, Errno errno) {
    return new MalformedPolicyException(
        0, "the namespace \"" + Bytes.printable(name) + "\" " + why, errno);
  }

  /** Names are looked up in the tree as it was before this load. */
  private void load(
      String namespace,
      CompiledProfile profile,
      long origin,
      boolean replace,
      Map<String, LoadedProfile> added) {
    ProfileName name = new ProfileName(namespace, profile.name());
    LoadedProfile old = before.find(name);
    String rename = profile.packed().rename();
    boolean renames = rename != null && before.find(new ProfileName(namespace, rename)) != null;
    if (!replace && (old != null || renames)) {
      throw refuse(profile, "it is already loaded", Errno.EEXIST);
    }
    if (old != null) {
      replace(old, profile, origin);
      return;
    }
    Namespace home = Objects.requireNonNull(namespaces.get(namespace));
    int parent = renames ? home.id() : parent(home, name, profile, added);
    String base = Names.base(name.name());
    if (directoryLength(base, home.created()) > LONGEST_FILE_NAME) {
      throw refuse(profile, "its name is too long for a directory", Errno.ENAMETOOLONG);
    }
    namespaces.put(namespace, new Namespace(home.id(), home.unconfined(), home.created() + 1));
    LoadedProfile loaded = new LoadedProfile(nextId++, parent, name, base, profile, origin);
    siblings(parent).add(loaded);
    added.putIfAbsent(name.name(), loaded);
  }

  private int parent(
      Namespace home, ProfileName name, CompiledProfile profile, Map<String, LoadedProfile> added) {
    List<String> path = Names.path(name.name());
    if (path.size() == 1) {
      return home.id();
    }
    LoadedProfile parent = before.descend(home.id(), path.subList(0, path.size() - 1));
    if (parent == null) {
      parent = name.parent().map(ProfileName::name).map(added::get).orElse(null);
    }
    if (parent == null) {
      throw refuse(profile, "its parent is neither loaded nor earlier in the file", Errno.ENOENT);
    }
    return parent.id();
  }

  /**
   * The new profile inherits the children. {@code __replace_profile} moves them one by one, so hats
   * a, b, c are afterwards searched as c, b, a.
   */
  private void replace(LoadedProfile old, CompiledProfile profile, long origin) {
    siblings(old.parent())
        .replace(
            new LoadedProfile(old.id(), old.parent(), old.name(), old.base(), profile, origin));
    if (children.containsKey(old.id()) && origin != old.origin()) {
      siblings(old.id()).reverse();
    }
  }

  /**
   * A profile's directory is named by the letters and digits of its name, a dot and a serial:
   * {@code mangle_name} turns /usr/bin/a+b into usr.bin.ab.7.
   */
  private static int directoryLength(String base, int serial) {
    int length = 0;
    boolean started = false;
    for (byte b : Bytes.encode(base)) {
      int c = b & 0xFF;
      started |= c != '/' && c != '.';
      boolean letter = Character.isLetterOrDigit(c) && (c < 0x80 || c >= 0xC0);
      length += started && (letter || Names.isSpace(b) || "/._-".indexOf(c) >= 0) ? 1 : 0;
    }
    return length + 1 + Integer.toString(serial).length();
  }

  private static MalformedPolicyException refuse(CompiledProfile profile, String why, Errno errno) {
    return new MalformedPolicyException(
        profile.offset(), "profile " + Bytes.printable(profile.name()) + ": " + why, errno);
  }

  private Siblings siblings(int parent) {
    Siblings current = children.get(parent);
    if (copied.add(parent) || current == null) {
      current = current == null ? new Siblings() : current.copy();
      children.put(parent, current);
    }
    return current;
  }

  /** Removes a profile with its hats and children. */
  public static ProfileTree remove(ProfileTree tree, LoadedProfile profile) {
    TreeEditor editor = new TreeEditor(tree);
    editor.siblings(profile.parent()).remove(profile);
    editor.forget(profile.id());
    return editor.after();
  }

  /** Removes a namespace other than the root, with all that is in it. */
  public static ProfileTree removeNamespace(ProfileTree tree, String path) {
    TreeEditor editor = new TreeEditor(tree);
    for (Map.Entry<String, Namespace> namespace : tree.namespaces.entrySet()) {
      if (Names.relative(path, namespace.getKey()) != null) {
        editor.namespaces.remove(namespace.getKey());
        editor.forget(namespace.getValue().id());
      }
    }
    return editor.after();
  }

  private void forget(int id) {
    children.remove(id);
    for (LoadedProfile descendant : before.below(id)) {
      children.remove(descendant.id());
    }
  }

  /** A tree, and the profile in it that a task in complain mode has moved to. */
  public record Learned(ProfileTree tree, LoadedProfile profile) {}

  /**
   * Finds or adds the empty child that complain mode gives a missing {@code target}, such as {@code
   * web//null-/bin/sh}, as {@code aa_new_learning_profile} does.
   */
  public static Learned addLearningProfile(
      ProfileTree tree, LoadedProfile parent, String target, boolean hat) {
    String name = Names.stripTrailing(parent.name().child(Names.LEARNING + target).name());
    String base = Names.base(name);
    LoadedProfile known = tree.child(parent.id(), base);
    if (known != null) {
      return new Learned(tree, known);
    }
    TreeEditor editor = new TreeEditor(tree);
    LoadedProfile child =
        new LoadedProfile(
            editor.nextId++,
            parent.id(),
            new ProfileName(parent.namespace(), name),
            base,
            CompiledProfile.empty(name, Mode.COMPLAIN, hat, parent.rules().pathFlags()),
            0);
    editor.siblings(parent.id()).add(child);
    return new Learned(editor.after(), child);
  }
}
