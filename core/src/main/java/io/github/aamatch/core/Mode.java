package io.github.aamatch.core;

import java.util.Locale;

/** What a profile does about a request that its rules do not allow. */
public enum Mode {
  /** Denies it. */
  ENFORCE,
  /** Logs it and lets it go ahead. */
  COMPLAIN,
  /** Denies it and kills the task. */
  KILL,
  /** Consults no rules. */
  UNCONFINED,
  /**
   * Asks user space where the kernel can, and otherwise denies it. The kernel calls this "user".
   */
  PROMPT,
  /** Allows it. Compilers write this as {@link #UNCONFINED}, so no loaded profile has it. */
  DEFAULT_ALLOW;

  /** Returns the profile flag that selects this mode, such as "default_allow". */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
