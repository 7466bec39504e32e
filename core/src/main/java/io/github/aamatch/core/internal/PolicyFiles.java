package io.github.aamatch.core.internal;

import java.util.List;

/** Which files of a directory AppArmor takes as policy. */
public final class PolicyFiles {
  /** What package managers and editors leave behind. */
  private static final List<String> IGNORED_SUFFIXES =
      List.of(
          ".dpkg-new",
          ".dpkg-old",
          ".dpkg-dist",
          ".dpkg-bak",
          ".dpkg-remove",
          ".pacsave",
          ".pacnew",
          ".rpmnew",
          ".rpmsave",
          ".orig",
          ".rej",
          "~");

  private PolicyFiles() {}

  /** Tells whether a file of this name, without its directory, is passed over. */
  public static boolean isIgnored(String name) {
    for (String suffix : IGNORED_SUFFIXES) {
      // Only the first occurrence is looked at, so "a~b~" is policy.
      if (name.endsWith(suffix) && name.indexOf(suffix) == name.length() - suffix.length()) {
        return true;
      }
    }
    return name.isEmpty() || name.startsWith(".") || name.equals("README");
  }
}
