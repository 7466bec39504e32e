package io.github.aamatch.match;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.question.Location;
import org.jspecify.annotations.Nullable;

/**
 * A file, and how a task reaches it. Each profile's flags turn this into the name that its rules
 * are matched against, or into an error; {@link Decision#name} gives that name. Immutable.
 */
public final class FilePath {
  final Location location;

  private FilePath(Location location) {
    this.location = location;
  }

  /**
   * Returns a file by its path from the root of its mount namespace, with symbolic links already
   * followed. A directory's path ends in a slash.
   *
   * @throws IllegalArgumentException if the path is relative, or holds a NUL, ".", ".." or "//",
   *     since the kernel never matches such a path
   */
  public static FilePath of(String path) {
    return new FilePath(Location.of(path).requireResolved());
  }

  /** Like {@link #of(String)}, for a path that may not be UTF-8. */
  public static FilePath of(byte[] path) {
    return of(Bytes.decode(path));
  }

  /** Says that the task's root is this directory, which matters to a chroot_relative profile. */
  public FilePath underChroot(String root) {
    return with(of(root).location.path(), location.fileSystemPath(), false, false);
  }

  /**
   * Gives the path within the file's own file system, if that is mounted below the root. The kernel
   * falls back on it for a detached mount, and under chroot_relative for a file outside the chroot.
   */
  public FilePath withinFileSystem(String path) {
    return with(location.root(), of(path).location.path(), false, false);
  }

  /** Says that the file's mount is detached or in another mount namespace. */
  public FilePath disconnected() {
    return with(location.root(), location.fileSystemPath(), true, false);
  }

  /** Says that the file has been deleted, and is reached through an open descriptor. */
  public FilePath deleted() {
    return with(location.root(), location.fileSystemPath(), false, true);
  }

  private FilePath with(String root, @Nullable String inner, boolean disconnect, boolean delete) {
    return new FilePath(
        new Location(
            location.path(),
            root,
            inner,
            location.disconnected() || disconnect,
            location.deleted() || delete));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FilePath that && location.equals(that.location);
  }

  @Override
  public int hashCode() {
    return location.hashCode();
  }

  /** Returns the path. */
  @Override
  public String toString() {
    return location.path();
  }
}
