package io.github.aamatch.match.question;

import io.github.aamatch.rules.MountOptions;
import java.util.ArrayList;
import java.util.List;

/** The flags of mount(2). */
public final class MountFlags {
  public static final int READ_ONLY = 1;
  public static final int REMOUNT = 1 << 5;
  public static final int NO_SYMLINKS = 1 << 8;
  public static final int BIND = 1 << 12;
  public static final int MOVE = 1 << 13;
  public static final int RECURSIVE = 1 << 14;
  public static final int SILENT = 1 << 15;

  /** Unbindable, private, slave and shared. */
  public static final int PROPAGATION = 0xF << 17;

  /** Logged by no name. */
  public static final int LAZY_TIME = 1 << 25;

  /** By bit number; empty where a bit has no word of its own. */
  private static final List<String> WORDS =
      List.of(
          ("ro nosuid nodev noexec sync remount mand dirsync nosymfollow  noatime nodiratime bind"
                  + " move  silent acl unbindable private slave shared relatime  iversion"
                  + " strictatime lazytime      nouser")
              .split(" ", -1));

  private MountFlags() {}

  /**
   * Returns the flags that these words of a mount rule turn on.
   *
   * @throws IllegalArgumentException if a word is not a flag
   */
  public static int of(List<String> words) {
    return words.isEmpty() ? 0 : MountOptions.of(words.toArray(new String[0])).setBits();
  }

  /** Returns the words for {@code flags}, in the order of their bits. */
  public static List<String> words(int flags) {
    List<String> words = new ArrayList<>();
    for (int bit = 0; bit < WORDS.size(); bit++) {
      if ((flags & (1 << bit)) != 0 && !WORDS.get(bit).isEmpty()) {
        boolean recursive = (flags & RECURSIVE) != 0 && ((BIND | PROPAGATION) & (1 << bit)) != 0;
        words.add((recursive ? "r" : "") + WORDS.get(bit));
      }
    }
    return words;
  }
}
