package io.github.aamatch.lang;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.io.BoundedInput;
import io.github.aamatch.core.io.FileNames;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds includes in the file system, and if it has a root, only below that. */
final class FileResolver implements IncludeResolver {
  private static final int MAX_LINKS = 40;

  private final List<Path> directories;
  private final @Nullable Path root;

  FileResolver(List<Path> directories, @Nullable Path root) {
    this.directories = List.copyOf(directories);
    this.root = root;
  }

  @Override
  public Optional<Include> resolve(String name, boolean searched, Limits limits)
      throws IOException {
    if (name.isEmpty() && !searched) {
      return Optional.empty();
    }
    try {
      if (!searched && (root == null || name.startsWith("/"))) {
        return read(name, FileNames.path(name), limits);
      }
      for (Path directory : directories) {
        Optional<Include> found =
            read(directory + "/" + name, directory.resolve(FileNames.path("./" + name)), limits);
        if (found.isPresent()) {
          return found;
        }
      }
      return Optional.empty();
    } catch (IllegalArgumentException e) {
      throw new IOException("no file can have that name", e);
    }
  }

  private Optional<Include> read(String name, Path path, Limits limits) throws IOException {
    if (root != null) {
      confine(path, root);
    }
    if (Files.isRegularFile(path)) {
      return Optional.of(Include.file(name, BoundedInput.readFile(path, Limit.TEXT_BYTES, limits)));
    }
    if (Files.isDirectory(path)) {
      return Optional.of(Include.directory(name, entries(path, limits)));
    }
    // A device or a pipe holds no policy, and reading it might never end.
    return exists(path) ? Optional.of(Include.directory(name, List.of())) : Optional.empty();
  }

  /** A folder that this user may not search is no proof of absence: policy is loaded by root. */
  private static boolean exists(Path path) throws AccessDeniedException {
    try {
      path.getFileSystem().provider().checkAccess(path);
      return true;
    } catch (AccessDeniedException e) {
      throw e;
    } catch (IOException absent) {
      return false;
    }
  }

  /** Follows links one at a time, so that the answer does not tell what exists outside the root. */
  private static void confine(Path path, Path root) throws IOException {
    Path realRoot = root.toRealPath();
    Path absoluteRoot = root.toAbsolutePath();
    Path current = realRoot;
    Deque<Path> remaining = new ArrayDeque<>();
    prepend(below(path.toAbsolutePath(), absoluteRoot, realRoot), remaining);
    for (int links = 0; !remaining.isEmpty(); ) {
      Path next = current.resolve(remaining.pop()).normalize();
      if (!next.startsWith(realRoot)) {
        throw outside(absoluteRoot);
      }
      if (!Files.isSymbolicLink(next)) {
        current = next;
      } else if (++links > MAX_LINKS) {
        throw new IOException("too many levels of symbolic links");
      } else {
        Path target = Files.readSymbolicLink(next);
        current = target.isAbsolute() ? realRoot : current;
        prepend(target.isAbsolute() ? below(target, absoluteRoot, realRoot) : target, remaining);
      }
    }
  }

  /** Returns the part of an absolute path after the root, with any {@code ..} still in it. */
  private static Path below(Path path, Path absoluteRoot, Path realRoot) throws IOException {
    Path start = path.startsWith(absoluteRoot) ? absoluteRoot : realRoot;
    if (!path.startsWith(start)) {
      throw outside(absoluteRoot);
    }
    return path.equals(start)
        ? path.getFileSystem().getPath(".")
        : path.subpath(start.getNameCount(), path.getNameCount());
  }

  private static IOException outside(Path root) {
    return new IOException("it leads outside " + root + ", to which includes are confined");
  }

  private static void prepend(Path relative, Deque<Path> remaining) {
    for (int i = relative.getNameCount() - 1; i >= 0; i--) {
      remaining.push(relative.getName(i));
    }
  }

  private static List<String> entries(Path directory, Limits limits) throws IOException {
    List<String> names = new ArrayList<>();

    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        limits.check(Limit.ARCHIVE_ENTRIES, names.size() + 1L, directory.toString());
        names.add(FileNames.name(entry.getFileName()));
      }
    }
    return names;
  }
}
