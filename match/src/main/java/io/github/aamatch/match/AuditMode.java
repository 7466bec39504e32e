package io.github.aamatch.match;

/** The kernel's {@code apparmor.audit} parameter, which overrides each profile's audit flag. */
public enum AuditMode {
  /** Each profile decides. */
  NORMAL,
  /** Denials are not logged. */
  QUIET_DENIED,
  /** Nothing is logged. */
  QUIET,
  /** Deny rules do not keep denials out of the log. */
  NOQUIET,
  /** Everything is logged. */
  ALL
}
