package io.github.aamatch.core;

import io.github.aamatch.core.internal.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeSet;

/**
 * What confines a task: one profile, or a stack of them, all of which must agree to a request.
 *
 * @param profiles in the kernel's order, without repeats
 */
public record Label(List<ProfileName> profiles) {
  /**
   * Sorts the profiles and drops repeats.
   *
   * @throws IllegalArgumentException if there are none
   */
  public Label {
    profiles = List.copyOf(new TreeSet<>(profiles));
    if (profiles.isEmpty()) {
      throw new IllegalArgumentException("a label needs a profile");
    }
  }

  /**
   * Parses a profile's name, or several joined by {@code //&}. As in the kernel, a member without a
   * namespace is in that of the member before it.
   *
   * @throws IllegalArgumentException if a member is blank
   */
  public static Label parse(String text) {
    List<ProfileName> profiles = new ArrayList<>();
    String namespace = "";
    for (String member : Names.stack(text)) {
      ProfileName parsed = ProfileName.parse(member);
      if (Names.stripLeading(member).startsWith(":")) {
        namespace = parsed.namespace();
      }
      profiles.add(new ProfileName(namespace, parsed.name()));
    }
    return new Label(profiles);
  }

  /** Returns the namespace that a task with this label lives in: that of the last profile. */
  public String namespace() {
    return profiles.get(profiles.size() - 1).namespace();
  }

  /**
   * Returns this label as a task in {@code namespace} sees it: without the profiles of namespaces
   * above or beside its own, and with names relative to it. Empty if it sees none.
   */
  public Optional<Label> viewedFrom(String namespace) {
    List<ProfileName> visible = new ArrayList<>();
    for (ProfileName profile : profiles) {
      String relative = Names.relative(namespace, profile.namespace());
      if (relative != null) {
        visible.add(new ProfileName(relative, profile.name()));
      }
    }
    return visible.isEmpty() ? Optional.empty() : Optional.of(new Label(visible));
  }

  /** Returns the kernel's spelling, which gives each namespace once. {@link #parse} reads it. */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(Names.STACK);
    String namespace = "";
    for (ProfileName profile : profiles) {
      text.add(profile.namespace().equals(namespace) ? profile.name() : profile.toString());
      namespace = profile.namespace();
    }
    return text.toString();
  }
}
