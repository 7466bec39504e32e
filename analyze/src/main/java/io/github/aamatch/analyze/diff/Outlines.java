package io.github.aamatch.analyze.diff;

import io.github.aamatch.match.profile.CompiledProfile;

/**
 * Completes the profiles of a diff, which may be outlines: their heads and exec rules alone. The
 * rest of one is compiled when it is asked for, and not kept for long. A profile that is no outline
 * is returned as it is. Thread-safe.
 */
public interface Outlines {
  /** For profiles that are all whole. */
  Outlines NONE = new Outlines() {};

  /** Returns a profile with all its rules. */
  default CompiledProfile whole(CompiledProfile profile) {
    return profile;
  }

  /** Returns it with at least its change_profile rules. */
  default CompiledProfile withProfileChanges(CompiledProfile profile) {
    return profile;
  }

  /** Returns it with at least the rules that name peers. */
  default CompiledProfile withPeerRules(CompiledProfile profile) {
    return profile;
  }

  /**
   * Returns false only if all that {@code now} allows a peer named {@code newName}, {@code was}
   * allows one named {@code oldName}.
   */
  default boolean mayFavour(
      CompiledProfile was, CompiledProfile now, String oldName, String newName) {
    return true;
  }

  /** Returns false if file rules are left out of the comparison, and so execs. */
  default boolean hasFileRules() {
    return true;
  }
}
