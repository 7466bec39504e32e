package io.github.aamatch.pack.input;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Resolves paths as they would resolve once a directory is installed as {@code /etc/apparmor.d}. So
 * {@code disable/web} may link to {@code ../web}, {@code /etc/apparmor.d/web} or {@code
 * ../../apparmor.d/web}, wherever the directory is now and whatever it is called.
 *
 * <p>Any other path leads to what lies around the directory: the rest of its unpacked root or its
 * archive, which it never leaves, or else the disk.
 */
public final class InstalledTree {
  private static final List<String> INSTALLED = List.of("etc", "apparmor.d");

  /** Linux's MAXSYMLINKS. */
  static final int MOST_LINKS = 40;

  /** A path that leaves the directory and finds nothing, though it might on the real system. */
  public static final class OutsideException extends IOException {
    private static final long serialVersionUID = 1L;

    OutsideException(String message) {
      super(message);
    }
  }

  private final FileNode directory;
  private final @Nullable FileNode root;

  private InstalledTree(FileNode directory, @Nullable FileNode root) {
    this.directory = directory;
    this.root = root;
  }

  /** Returns the tree that is this directory. */
  public static InstalledTree of(FileNode directory) {
    return new InstalledTree(directory, null);
  }

  /** Returns the tree in {@code etc/apparmor.d} of an unpacked root; null if there is none. */
  public static @Nullable InstalledTree inRoot(FileNode root) throws IOException {
    if (root.child("etc") == null) {
      return null;
    }
    try {
      // No directory is installed yet, so absolute links start at the root.
      FileNode found =
          new InstalledTree(MemoryNode.NULL_DEVICE, root).resolve(root, "etc/apparmor.d");
      return found != null && found.isDirectory() ? new InstalledTree(found, root) : null;
    } catch (OutsideException e) {
      return null;
    }
  }

  public FileNode directory() {
    return directory;
  }

  /** Returns the unpacked root, if the directory is its {@code etc/apparmor.d}. */
  public @Nullable FileNode root() {
    return root;
  }

  /** Tells whether paths stay within an archive or an unpacked root. */
  public boolean isConfined() {
    return root != null || directory instanceof MemoryNode;
  }

  /** Returns the node itself or, for a link, what {@link #resolve} makes of it. */
  public @Nullable FileNode follow(FileNode node) throws IOException {
    FileNode parent = node.parent();
    return node.kind() != FileNode.Kind.LINK || parent == null
        ? node
        : resolve(parent, node.fileName());
  }

  /**
   * Returns what a path leads to, which is never a link; null if the directory has no such entry.
   *
   * @param from where a relative path starts
   * @throws OutsideException if it leads out of the directory, and nothing is there
   */
  public @Nullable FileNode resolve(FileNode from, String path) throws IOException {
    Deque<String> names = new ArrayDeque<>();
    FileNode at = start(from, path, names);
    String last = path;
    for (int links = 0; at != null && !names.isEmpty(); ) {
      if (at.equals(directory) && returnsToDirectory(names, INSTALLED.size())) {
        continue;
      }
      String name = names.pop();
      FileNode next = !name.equals("..") ? at.child(name) : at.equals(root) ? at : at.up();
      if (next == null && !name.equals("..") && isInside(at)) {
        return null;
      } else if (next == null || next.kind() != FileNode.Kind.LINK) {
        at = next;
      } else if (++links > MOST_LINKS) {
        throw new IOException("too many levels of symbolic links");
      } else {
        last = next.linkTarget();
        at = start(at, last, names);
      }
    }
    if (at == null) {
      throw new OutsideException(
          "it leads to "
              + last
              + (isConfined() ? ", which is not part of this input" : ", which does not exist"));
    }
    return at;
  }

  /** Puts a path in front of {@code names}, and returns where they start; null if nowhere. */
  private @Nullable FileNode start(FileNode from, String path, Deque<String> names)
      throws IOException {
    if (path.equals("/dev/null")) {
      return MemoryNode.NULL_DEVICE;
    }
    List<String> parts = split(path);
    for (int i = parts.size() - 1; i >= 0; i--) {
      names.push(parts.get(i));
    }
    if (!path.startsWith("/")) {
      return from;
    } else if (directory.isDirectory() && returnsToDirectory(names, 0)) {
      return directory;
    }
    return root == null && directory instanceof DiskNode disk ? disk.root() : root;
  }

  /**
   * Removes leading names that walk among {@code /} and {@code /etc} and end in the directory.
   *
   * @param level where they start: 0 is {@code /}, and 2 is the directory
   */
  private static boolean returnsToDirectory(Deque<String> names, int level) {
    int count = 0;
    for (String name : names) {
      count++;
      if (name.equals("..")) {
        level = Math.max(0, level - 1);
      } else if (level == INSTALLED.size() || !name.equals(INSTALLED.get(level))) {
        return false;
      } else if (++level == INSTALLED.size()) {
        for (; count > 0; count--) {
          names.pop();
        }
        return true;
      }
    }
    return false;
  }

  /** Returns the part of an absolute path after {@code /etc/apparmor.d}; null if it has none. */
  public static @Nullable String relative(String path) {
    Deque<String> names = new ArrayDeque<>(split(path));
    return path.startsWith("/") && returnsToDirectory(names, 0) ? String.join("/", names) : null;
  }

  private boolean isInside(FileNode node) {
    FileNode at = node;
    while (at != null && !at.equals(directory)) {
      at = at.parent();
    }
    return at != null;
  }

  /** Returns the names in a path, without the empty ones and {@code .}. */
  public static List<String> split(String path) {
    List<String> names = new ArrayList<>(List.of(path.split("/", -1)));
    names.removeAll(List.of("", "."));
    return names;
  }
}
