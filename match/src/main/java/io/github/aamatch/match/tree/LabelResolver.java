package io.github.aamatch.match.tree;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.internal.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the profiles that a label names. */
public final class LabelResolver {
  private static final int SUGGESTIONS = 8;

  private LabelResolver() {}

  /**
   * Finds a label that a user gave, by its exact names from the root namespace.
   *
   * @throws PolicyException if a profile is not loaded
   */
  public static ResolvedLabel require(ProfileTree tree, Label label) {
    List<LoadedProfile> profiles = new ArrayList<>();
    for (ProfileName name : label.profiles()) {
      LoadedProfile profile = tree.find(name);
      if (profile == null && name.name().equals(Names.UNCONFINED)) {
        profile = tree.unconfined(name.namespace());
      }
      if (profile == null) {
        throw unknown(tree, name);
      }
      profiles.add(profile);
    }
    return new ResolvedLabel(profiles);
  }

  /** Returns an error that names the loaded profiles closest to {@code name}. */
  public static PolicyException unknown(ProfileTree tree, ProfileName name) {
    String wanted = name.toString().toLowerCase(Locale.ROOT);
    List<String> loaded = new ArrayList<>();
    for (LoadedProfile profile : tree.profiles()) {
      loaded.add(profile.name().toString());
    }
    loaded.sort(
        (a, b) -> {
          int order = Integer.compare(likeness(wanted, b), likeness(wanted, a));
          return order != 0 ? order : a.compareTo(b);
        });
    String some =
        loaded.isEmpty() ? "" : "; the policy has " + Messages.firstFew(loaded, SUGGESTIONS, ", ");
    return new PolicyException(Bytes.printable("no profile " + name + some));
  }

  /** Counts the pairs of neighbouring characters that two names share. */
  private static int likeness(String wanted, String other) {
    String lower = other.toLowerCase(Locale.ROOT);
    int shared = 0;
    for (int i = 0; i + 2 <= Math.min(wanted.length(), 64); i++) {
      shared += lower.contains(wanted.substring(i, i + 2)) ? 1 : 0;
    }
    return shared;
  }

  /**
   * Finds a label as {@code aa_label_parse} does for a task labelled {@code base}: namespaces are
   * relative to the task's, and a leading {@code &} stacks on it. Returns null if a profile is
   * missing.
   */
  public static @Nullable ResolvedLabel parse(ProfileTree tree, ResolvedLabel base, String text) {
    String rest = Names.stripLeading(text);
    List<LoadedProfile> profiles = new ArrayList<>();
    if (rest.startsWith("&")) {
      profiles.addAll(base.profiles());
      rest = rest.substring(1);
    }
    String current = base.namespace();
    for (String member : Names.stack(rest)) {
      Names.Qualified split = Names.split(member);
      if (Names.stripLeading(member).startsWith(":")) {
        current = Names.nest(base.namespace(), split.namespace() == null ? "" : split.namespace());
      }
      LoadedProfile profile = member(tree, current, split.name());
      if (profile == null) {
        return null;
      }
      profiles.add(profile);
    }
    return new ResolvedLabel(profiles);
  }

  /** The kernel compares only as many bytes as it is given, so "unconf" finds "unconfined". */
  private static @Nullable LoadedProfile member(
      ProfileTree tree, String namespace, @Nullable String name) {
    LoadedProfile found = name == null ? null : tree.find(new ProfileName(namespace, name));
    if (found == null && (name == null || Names.UNCONFINED.startsWith(name))) {
      return tree.unconfined(namespace);
    }
    return found;
  }
}
