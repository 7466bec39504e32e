package io.github.aamatch.match.decide;

/** How much is logged: the kernel's {@code audit} parameter, or a profile's own flag. */
public enum AuditLevel {
  NORMAL,
  QUIET_DENIED,
  QUIET,
  NOQUIET,
  ALL;

  /** Tells whether deny rules may keep a denial out of the log. */
  boolean honoursQuiet() {
    return this != NOQUIET && this != ALL;
  }
}
