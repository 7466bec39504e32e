package io.github.aamatch.rules;

/** The words for mount flags, and the bits of mount(2) that each stands for. */
final class MountWords {
  private static final int RECURSIVE = 1 << 14;

  private MountWords() {}

  /** Returns the bits that {@code word} turns on, or 0. */
  static int sets(String word) {
    return switch (word) {
      case "ro", "r", "read-only" -> 1;
      case "nosuid" -> 1 << 1;
      case "nodev" -> 1 << 2;
      case "noexec" -> 1 << 3;
      case "sync" -> 1 << 4;
      case "remount" -> 1 << 5;
      case "mand" -> 1 << 6;
      case "dirsync" -> 1 << 7;
      case "nosymfollow" -> 1 << 8;
      case "noatime" -> 1 << 10;
      case "nodiratime" -> 1 << 11;
      case "bind", "B" -> 1 << 12;
      case "rbind", "R" -> 1 << 12 | RECURSIVE;
      case "move", "M" -> 1 << 13;
      case "silent", "verbose" -> 1 << 15;
      case "acl" -> 1 << 16;
      case "relatime" -> 1 << 21;
      case "iversion" -> 1 << 23;
      case "strictatime" -> 1 << 24;
      case "lazytime" -> 1 << 25;
      case "nouser" -> 1 << 31;
      default -> propagation(word.startsWith("make-") ? word.substring("make-".length()) : word);
    };
  }

  private static int propagation(String word) {
    boolean recursive = word.startsWith("r");
    int bit =
        switch (recursive ? word.substring(1) : word) {
          case "unbindable" -> 1 << 17;
          case "private" -> 1 << 18;
          case "slave" -> 1 << 19;
          case "shared" -> 1 << 20;
          default -> 0;
        };
    return recursive && bit != 0 ? bit | RECURSIVE : bit;
  }

  /** Returns the bits that {@code word} turns off, or 0. */
  static int clears(String word) {
    return switch (word) {
      case "rw", "w" -> sets("ro");
      case "async" -> sets("sync");
      case "loud" -> sets("silent");
      case "suid", "dev", "exec", "symfollow", "atime", "diratime", "user" -> sets("no" + word);
      case "nomand", "noacl", "norelatime", "noiversion", "nostrictatime", "nolazytime" ->
          sets(word.substring(2));
      default -> 0;
    };
  }
}
