package io.github.aamatch.core.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;

/** Replaces files so that a reader sees the old content or the new, and never a part. */
public final class AtomicFiles {
  private static final int MOST_LINKS = 40;

  private AtomicFiles() {}

  /**
   * Writes {@code data} beside {@code file} and renames it into place. A symbolic link is followed
   * and permissions are kept. A device or pipe, such as /dev/null, is written directly, and so is
   * an open descriptor such as /dev/fd/3, at the end of whatever lies behind it.
   */
  public static void write(Path file, byte[] data) throws IOException {
    boolean exists = Files.exists(file);
    if (exists && (!Files.isRegularFile(file) || descriptor(file) >= 0)) {
      try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
        out.write(data);
      }
      return;
    }
    Path target = exists ? file.toRealPath() : endOfLinks(file.toAbsolutePath());
    Path draft = createDraft(target);
    try {
      PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
      Files.write(draft, data);
      if (exists && old != null) {
        Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Returns where a file that does not exist yet is to be, if a link already names it. */
  private static Path endOfLinks(Path file) throws IOException {
    Path at = file;
    for (int links = 0; Files.isSymbolicLink(at); links++) {
      if (links == MOST_LINKS) {
        throw new IOException(file + ": too many levels of symbolic links");
      }
      at = at.resolveSibling(Files.readSymbolicLink(at));
    }
    return at;
  }

  /** Returns the open descriptor that a path names, as /dev/stdout names 1; -1 if none. */
  public static int descriptor(Path file) throws IOException {
    Path at = file.toAbsolutePath();
    for (int links = 0; links < MOST_LINKS; links++) {
      Path parent = at.getParent();
      if (parent == null || !Files.isDirectory(parent)) {
        break;
      }
      String name = String.valueOf(at.getFileName());
      if (name.matches("[0-9]{1,9}") && isOwnDescriptors(parent.toRealPath())) {
        return Integer.parseInt(name);
      }
      if (!Files.isSymbolicLink(at)) {
        break;
      }
      at = parent.resolve(Files.readSymbolicLink(at));
    }
    return -1;
  }

  private static boolean isOwnDescriptors(Path directory) throws IOException {
    Path self = Path.of("/proc/self");
    return directory.equals(Path.of("/dev/fd"))
        || (directory.endsWith("fd")
            && Files.exists(self)
            && directory.startsWith(self.toRealPath()));
  }

  private static Path createDraft(Path target) throws IOException {
    for (long unique = System.nanoTime(); ; unique++) {
      try {
        return Files.createFile(target.resolveSibling(".aamatch-" + Long.toHexString(unique)));
      } catch (FileAlreadyExistsException taken) {
        // Another writer has this name; the loop tries the next.
      } catch (NoSuchFileException e) {
        throw new NoSuchFileException(String.valueOf(target.getParent()));
      }
    }
  }
}
