package io.github.aamatch.pack.input;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the compiled files in a directory or archive, and in the archives that it holds. */
public final class Inputs {
  /** In a policy cache, the file that describes the kernel which its folder is for. */
  public static final String FEATURES = ".features";

  /** Receives what is found. */
  public interface Listener {
    void found(InputFile file) throws IOException;

    /** Told of each file that is not wanted, and of each link that is not followed. */
    default void passedOver(String name) {}

    /** Told of a member that cannot be read. If this returns, reading goes on with the next. */
    default void unreadable(String name, IOException fault) throws IOException {
      throw fault;
    }
  }

  private final Unpacker unpacker;
  private final Limits limits;
  private final Predicate<Content> wanted;
  private final Listener listener;

  /**
   * Creates a finder.
   *
   * @param wanted which members to hand over; a file that the caller names is handed over whatever
   *     it holds. Wrappers are opened only if it wants them
   */
  public Inputs(Unpacker unpacker, Limits limits, Predicate<Content> wanted, Listener listener) {
    this.unpacker = unpacker;
    this.limits = limits;
    this.wanted = wanted;
    this.listener = listener;
  }

  /**
   * Reads what {@link Unpacker#open} returned: a directory in order of name, and an archive in its
   * own order. Links to files are followed; links to directories are not, since they can form
   * cycles.
   */
  public void read(FileNode input) throws IOException {
    if (!input.isDirectory()) {
      Path folder =
          input.path() == null
              ? null
              : Objects.requireNonNull(input.path()).resolveSibling(FEATURES);
      FileNode features =
          folder != null && Files.isRegularFile(folder) ? unpacker.onDisk(folder) : null;
      listener.found(new InputFile(input.name(), input.bytes(Limit.FILE_BYTES, limits), features));
      return;
    }
    List<FileNode> files = new ArrayList<>();
    list(input, files);
    files.sort(
        Comparator.comparingInt(file -> file instanceof MemoryNode member ? member.number : 0));
    InstalledTree tree =
        Objects.requireNonNullElse(InstalledTree.inRoot(input), InstalledTree.of(input));
    for (FileNode file : files) {
      try {
        member(file, tree);
      } catch (IOException e) {
        listener.unreadable(file.name(), e);
      }
    }
  }

  private void list(FileNode directory, List<FileNode> files) throws IOException {
    for (FileNode entry : directory.children()) {
      if (!entry.isDirectory()) {
        files.add(entry);
        continue;
      }
      try {
        list(entry, files);
      } catch (IOException e) {
        listener.unreadable(entry.name(), e);
      }
    }
  }

  private void member(FileNode entry, InstalledTree tree) throws IOException {
    FileNode file = target(entry, tree);
    FileNode opened =
        file != null && file.kind() == FileNode.Kind.FILE && wanted.test(file.content())
            ? unpacker.open(file)
            : null;
    if (opened != null && opened.isDirectory()) {
      read(opened);
    } else if (opened != null && wanted.test(opened.content())) {
      FileNode features = Objects.requireNonNull(entry.parent()).child(FEATURES);
      byte[] bytes = opened.bytes(Limit.FILE_BYTES, limits);
      listener.found(
          new InputFile(entry.name(), bytes, features == null ? null : target(features, tree)));
    } else if (!entry.fileName().equals(FEATURES) && !entry.fileName().equals("CACHEDIR.TAG")) {
      listener.passedOver(entry.name());
    }
  }

  /** A link that leads nowhere is passed over, like any file that is not compiled policy. */
  private static @Nullable FileNode target(FileNode entry, InstalledTree tree) {
    try {
      return tree.follow(entry);
    } catch (IOException e) {
      return null;
    }
  }
}
