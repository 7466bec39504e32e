package io.github.aamatch.rules;

import java.util.Locale;

/**
 * A flag of a profile that has no value. The first six are its modes, of which it has one at most.
 */
public enum ProfileFlag {
  /** Refuses what is not allowed; the default. */
  ENFORCE,
  /** Logs what is not allowed, and permits it. */
  COMPLAIN,
  /** Kills a task that tries what is not allowed. */
  KILL,
  /** Mediates nothing. */
  UNCONFINED,
  /** Asks user space about what is not allowed. */
  PROMPT,
  /** Allows what is not denied. */
  DEFAULT_ALLOW,
  /** Logs every access. */
  AUDIT,
  /** Turns on the kernel's debugging messages. */
  DEBUG,
  /** Lets a signal interrupt a task that waits for a prompt. */
  INTERRUPTIBLE,
  /** Resolves paths from the task's root. */
  CHROOT_RELATIVE,
  /** Resolves paths from the mount namespace's root. */
  NAMESPACE_RELATIVE,
  /** Mediates deleted files by their last path. */
  MEDIATE_DELETED,
  /** Leaves open deleted files unmediated. */
  DELEGATE_DELETED,
  /** Treats paths outside the mount namespace as if they started at its root. */
  ATTACH_DISCONNECTED,
  /** The same for the paths of IPC objects only: {@code attach_disconnected.ipc}. */
  ATTACH_DISCONNECTED_IPC,
  /** Refuses paths outside the mount namespace. */
  NO_ATTACH_DISCONNECTED,
  /** Treats paths outside the task's root as if they started there. */
  CHROOT_ATTACH,
  /** Refuses paths outside the task's root. */
  CHROOT_NO_ATTACH;

  /** Returns the flag as policy text spells it. */
  public String keyword() {
    return this == ATTACH_DISCONNECTED_IPC
        ? "attach_disconnected.ipc"
        : name().toLowerCase(Locale.ROOT);
  }

  boolean excludes(ProfileFlag other) {
    if (compareTo(other) > 0) {
      return other.excludes(this);
    }
    return switch (this) {
      case ENFORCE, COMPLAIN, KILL, UNCONFINED, PROMPT ->
          other != this && other.compareTo(DEFAULT_ALLOW) <= 0;
      // Either counts only as the first of a profile's flags, so no text has both.
      case DEBUG -> other == INTERRUPTIBLE;
      case CHROOT_RELATIVE -> other == NAMESPACE_RELATIVE;
      case MEDIATE_DELETED -> other == DELEGATE_DELETED;
      case ATTACH_DISCONNECTED, ATTACH_DISCONNECTED_IPC -> other == NO_ATTACH_DISCONNECTED;
      case CHROOT_ATTACH -> other == CHROOT_NO_ATTACH;
      default -> false;
    };
  }
}
