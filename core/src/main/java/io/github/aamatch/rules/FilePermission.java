package io.github.aamatch.rules;

/** An access to a file. Execution has modes and targets, so it is given as an {@link Exec}. */
public enum FilePermission {
  /** {@code r}. */
  READ,
  /** {@code w}, which includes appending. */
  WRITE,
  /** {@code a}. */
  APPEND,
  /** {@code l}: making a hard link at the path. */
  LINK,
  /** {@code k}. */
  LOCK,
  /** {@code m}: mapping as executable. */
  MMAP
}
