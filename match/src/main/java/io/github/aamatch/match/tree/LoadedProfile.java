package io.github.aamatch.match.tree;

import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.match.profile.CompiledProfile;

/**
 * A profile in its place in a {@link ProfileTree}.
 *
 * @param id the key of its children; a replacement keeps it
 * @param parent the id of its parent or namespace; {@link #BUILT_IN} for "unconfined"
 * @param base the name by which its parent finds it
 * @param origin a checksum of the stream that it came from
 */
public record LoadedProfile(
    int id, int parent, ProfileName name, String base, CompiledProfile rules, long origin) {
  static final int BUILT_IN = -1;

  public String namespace() {
    return name.namespace();
  }

  public Mode mode() {
    return rules.mode();
  }

  public boolean isUnconfined() {
    return rules.mode() == Mode.UNCONFINED;
  }

  /** Tells whether this is a namespace's own "unconfined", not a profile in that mode. */
  public boolean isBuiltIn() {
    return parent == BUILT_IN;
  }
}
