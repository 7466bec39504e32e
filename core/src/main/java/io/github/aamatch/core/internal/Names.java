package io.github.aamatch.core.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes names apart where the kernel does. */
public final class Names {
  /** Between a parent's name and its child's, for profiles and for namespaces. */
  public static final String CHILD = "//";

  /** Between the members of a stack. */
  public static final String STACK = "//&";

  /** The profile that every namespace starts with. */
  public static final String UNCONFINED = "unconfined";

  /** Where Ubuntu's kernels move an unconfined task that creates a user namespace. */
  public static final String UNPRIVILEGED_USERNS = "unprivileged_userns";

  /** What starts the name of a child that complain mode makes up, as in {@code a//null-/bin/b}. */
  public static final String LEARNING = "null-";

  /**
   * The parts of {@code :namespace:name} or {@code :namespace://name}.
   *
   * @param namespace null if there is none
   * @param name null if nothing follows the namespace
   */
  public record Qualified(@Nullable String namespace, @Nullable String name) {}

  private Names() {}

  /** Splits off a namespace. Space before either part is ignored. */
  public static Qualified split(String text) {
    String name = stripLeading(text);
    String namespace = "";
    if (name.startsWith(":")) {
      int colon = name.indexOf(':', 1);
      namespace = stripLeading(colon < 0 ? name.substring(1) : name.substring(1, colon));
      name = colon < 0 ? "" : name.substring(colon + (name.startsWith(CHILD, colon + 1) ? 3 : 1));
      name = stripLeading(name);
    }
    return new Qualified(namespace.isEmpty() ? null : namespace, name.isEmpty() ? null : name);
  }

  /** Splits {@code parent//child} from the left, so {@code a///b} is "a" and "/b". */
  public static List<String> path(String name) {
    List<String> parts = new ArrayList<>();
    int from = 0;
    for (int at; (at = name.indexOf(CHILD, from)) >= 0; from = at + CHILD.length()) {
      parts.add(name.substring(from, at));
    }
    parts.add(name.substring(from));
    return parts;
  }

  /** Returns the last part of {@link #path}: the name by which its parent knows a profile. */
  public static String base(String name) {
    List<String> parts = path(stripLeading(name));
    return parts.get(parts.size() - 1);
  }

  /** Splits a stack. A separator counts only after a character that is not a slash. */
  public static List<String> stack(String label) {
    List<String> members = new ArrayList<>();
    int from = 0;
    for (int at = label.indexOf(STACK); at >= 0; at = label.indexOf(STACK, at + 1)) {
      if (at > from && label.charAt(at - 1) != '/') {
        members.add(label.substring(from, at));
        from = at + STACK.length();
      }
    }
    members.add(label.substring(from));
    return members;
  }

  /** Tells whether the kernel takes a byte for white space. It reads bytes as Latin-1. */
  public static boolean isSpace(byte b) {
    return b == ' ' || (b >= '\t' && b <= '\r') || b == (byte) 0xA0;
  }

  public static String stripLeading(String text) {
    byte[] bytes = Bytes.encode(text);
    int from = 0;
    while (from < bytes.length && isSpace(bytes[from])) {
      from++;
    }
    return from == 0 ? text : Bytes.decode(bytes, from, bytes.length - from);
  }

  public static String stripTrailing(String text) {
    byte[] bytes = Bytes.encode(text);
    int to = bytes.length;
    while (to > 0 && isSpace(bytes[to - 1])) {
      to--;
    }
    return to == bytes.length ? text : Bytes.decode(bytes, 0, to);
  }

  /** Returns the namespace {@code inner} as the root sees it, when {@code outer} calls it that. */
  public static String nest(String outer, String inner) {
    return outer.isEmpty() || inner.isEmpty() ? outer + inner : outer + CHILD + inner;
  }

  /** Returns what {@code viewer} calls {@code namespace}: "" for itself, null if out of sight. */
  public static @Nullable String relative(String viewer, String namespace) {
    if (viewer.isEmpty() || viewer.equals(namespace)) {
      return namespace.substring(viewer.length());
    }
    String prefix = viewer + CHILD;
    return namespace.startsWith(prefix) ? namespace.substring(prefix.length()) : null;
  }
}
