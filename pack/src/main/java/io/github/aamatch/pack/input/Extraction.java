package io.github.aamatch.pack.input;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.pack.input.FileNode.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;

/** Lays the members of one archive out in memory, as {@code tar -x} would on disk. */
final class Extraction {
  /** Linux's PATH_MAX, which also bounds how deep the tree is. */
  static final int LONGEST_PATH = 4096;

  final MemoryNode top;
  private final Unpacker unpacker;
  private int members;

  Extraction(String name, int depth, Unpacker unpacker) {
    this.top = new MemoryNode(null, name, Kind.DIRECTORY, depth);
    this.unpacker = unpacker;
  }

  void file(String path, InputStream content) throws IOException {
    unpacker.fill(add(path, Kind.FILE), content);
  }

  void link(String path, String target) throws IOException {
    if (target.isEmpty() || target.length() > LONGEST_PATH) {
      throw new IOException(path + " is a link without a valid target");
    }
    add(path, Kind.LINK).data = Bytes.encode(target);
  }

  /** The new name keeps the content that {@code target} has now, even if that is replaced. */
  void hardLink(String path, String target) throws IOException {
    Deque<String> names = names(target);
    String last = names.pollLast();
    MemoryNode old = last == null ? null : directory(names, target).child(last);
    if (old == null || old.isDirectory()) {
      throw new IOException(path + " is a hard link to " + target + ", which is no earlier file");
    }
    MemoryNode added = add(path, old.kind());
    added.data = old.data;
    added.whole = old.whole;
    unpacker.hold(top.name(), old.data.length);
  }

  /** Adds a member. It replaces an earlier one of its name, but directories are merged. */
  MemoryNode add(String path, Kind kind) throws IOException {
    unpacker.countEntry(top.name());
    Deque<String> names = names(path);
    String last = names.pollLast();
    MemoryNode parent = directory(names, path);
    MemoryNode old = last == null ? top : parent.child(last);
    if (old != null && old.isDirectory() && kind == Kind.DIRECTORY) {
      return old;
    } else if (last == null || (old != null && !old.entries.isEmpty())) {
      throw new IOException("'" + path + "' would replace a directory");
    }
    MemoryNode added = parent.put(last, kind);
    added.number = members++;
    return added;
  }

  /** A leading slash is dropped. */
  private static Deque<String> names(String path) throws IOException {
    if (path.length() > LONGEST_PATH) {
      throw new IOException("a member's name is longer than " + LONGEST_PATH + " bytes");
    }
    Deque<String> names = new ArrayDeque<>(InstalledTree.split(path));
    if (names.contains("..")) {
      throw new IOException("the name " + path + " holds '..'");
    }
    return names;
  }

  /** Makes the directories on the way. Like GNU tar, it follows only links that lead downwards. */
  private MemoryNode directory(Deque<String> names, String member) throws IOException {
    MemoryNode at = top;
    int length = 0;
    for (int links = 0; !names.isEmpty(); ) {
      String name = names.pop();
      MemoryNode next = at.child(name);
      if (next == null) {
        unpacker.countEntry(top.name());
        next = at.put(name, Kind.DIRECTORY);
      }
      if (next.isDirectory() && (length += name.length() + 1) <= LONGEST_PATH) {
        at = next;
        continue;
      }
      String target = next.kind() == Kind.LINK ? next.linkTarget() : "/";
      if (target.startsWith("/")
          || ++links > InstalledTree.MOST_LINKS
          || InstalledTree.split(target).contains("..")) {
        throw new IOException(member + " cannot be unpacked, since " + name + " is no directory");
      }
      names(target).descendingIterator().forEachRemaining(names::push);
    }
    return at;
  }

  /** Tells of something that unpacking passes over or settles. */
  void warn(String message) {
    unpacker.warn(top.name() + ": " + message);
  }
}
