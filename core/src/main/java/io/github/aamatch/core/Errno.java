package io.github.aamatch.core;

/** The error numbers with which the kernel refuses a load or a request. More may be added. */
public enum Errno {
  /** Operation not permitted. */
  EPERM(1),
  /** No such file, profile or namespace. */
  ENOENT(2),
  /** The profile has no hats. */
  ECHILD(10),
  /** Out of memory. */
  ENOMEM(12),
  /** Permission denied. */
  EACCES(13),
  /** Already exists. */
  EEXIST(17),
  /** Invalid argument. */
  EINVAL(22),
  /** Namespaces nested too deeply. */
  ENOSPC(28),
  /** Name too long. */
  ENAMETOOLONG(36),
  /** Malformed policy. */
  EPROTO(71),
  /** Unknown version of the packed format. */
  EPROTONOSUPPORT(93);

  private final int number;

  Errno(int number) {
    this.number = number;
  }

  /** Returns the positive number that Linux uses on x86 and Arm. */
  public int number() {
    return number;
  }
}
