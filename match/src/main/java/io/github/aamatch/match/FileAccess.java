package io.github.aamatch.match;

import io.github.aamatch.core.internal.Access;

/** What a task can ask of a file. A rule's {@code w} grants several of these at once. */
public enum FileAccess {
  /** Reading. */
  READ(Access.READ),
  /** Writing anywhere in it. */
  WRITE(Access.WRITE),
  /** Writing at its end only. */
  APPEND(Access.APPEND),
  /** Creating it. */
  CREATE(Access.CREATE),
  /** Deleting it. */
  DELETE(Access.DELETE),
  /** Being the new name of some hard link. {@link LinkRequest} also checks the target. */
  LINK(Access.LINK),
  /** Locking it. */
  LOCK(Access.LOCK),
  /** Mapping it as executable. */
  MMAP(Access.MMAP_EXEC),
  /** Running it, as an {@link ExecRequest} without xattrs does. */
  EXEC(Access.EXEC),
  /** Reading its metadata. */
  GETATTR(Access.GETATTR),
  /** Changing its size or times. */
  SETATTR(Access.SETATTR),
  /** Changing its mode. */
  CHMOD(Access.CHMOD),
  /** Changing its owner. */
  CHOWN(Access.CHOWN);

  final int bit;

  FileAccess(int bit) {
    this.bit = bit;
  }
}
