package io.github.aamatch.core.io;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelNames;
import io.github.aamatch.core.internal.KnownKernels;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads feature trees, in the form {@code name {words or nodes}} or as a directory. */
public final class FeatureTrees {
  /** Real paths are under 100 characters; each node stores its own, so length multiplies. */
  private static final int LONGEST_PATH = 1024;

  /**
   * Some published feature files have one closing brace too many, and apparmor_parser sees nothing
   * after it. This node lists the top-level features that it misses.
   */
  public static final String BEYOND_STRAY_BRACE = "beyond_stray_brace";

  private FeatureTrees() {}

  private record Node(String path, int start, List<String> words) {}

  /** Writes each feature inside its own copy of its ancestors, which {@link #parse} joins again. */
  public static String print(Map<String, String> features) {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, String> feature : features.entrySet()) {
      // A name may itself hold slashes, and none is empty.
      String[] path = feature.getKey().split("(?<=[^/])/(?=[^/])", -1);
      text.append(String.join(" {", path)).append(" {").append(feature.getValue());
      text.append("}".repeat(path.length)).append('\n');
    }
    return text.toString();
  }

  /** Returns each node's words by path. */
  public static SortedMap<String, String> parse(String file, String text, Limits limits) {
    SortedMap<String, String> tree = new TreeMap<>();
    Deque<Node> open = new ArrayDeque<>();
    StringBuilder missed = new StringBuilder();
    Node node = new Node("", 0, new ArrayList<>());
    for (int i = 0; i < text.length(); ) {
      char c = text.charAt(i);
      if (c == '{') {
        if (node.words.isEmpty()) {
          throw TextFiles.error(file, text, i, "expected a feature's name before '{'");
        }
        String name = node.words.remove(node.words.size() - 1);
        String path = open.isEmpty() ? name : node.path + "/" + name;
        if (path.length() > LONGEST_PATH) {
          throw TextFiles.error(file, text, i, "this feature's path is too long to be real");
        }
        if (open.isEmpty() && tree.containsKey(BEYOND_STRAY_BRACE)) {
          missed.append(' ').append(name);
        }
        open.push(node);
        limits.check(Limit.NESTING, open.size(), file);
        node = new Node(path, i++, new ArrayList<>());
      } else if (c == '}' && open.isEmpty()) {
        tree.putIfAbsent(BEYOND_STRAY_BRACE, "");
        i++;
      } else if (c == '}') {
        tree.putIfAbsent(node.path, String.join(" ", node.words));
        limits.check(Limit.ITEMS, tree.size(), file);
        node = open.pop();
        i++;
      } else if (c <= ' ') {
        i++;
      } else {
        int end = wordEnd(file, text, i);
        if (open.isEmpty() && !text.startsWith("{", skipSpace(text, end))) {
          throw TextFiles.error(file, text, i, "not a features file: expected NAME {...}");
        }
        node.words.add(text.substring(i, end));
        limits.check(Limit.ITEMS, node.words.size(), file);
        i = end;
      }
    }
    if (!open.isEmpty()) {
      throw TextFiles.error(file, text, node.start, "this '{' is never closed");
    }
    tree.computeIfPresent(BEYOND_STRAY_BRACE, (key, names) -> (names + missed).strip());
    return tree;
  }

  private static int skipSpace(String text, int from) {
    int i = from;
    while (i < text.length() && text.charAt(i) <= ' ') {
      i++;
    }
    return i;
  }

  private static int wordEnd(String file, String text, int from) {
    int i = from;
    for (char c; i < text.length() && (c = text.charAt(i)) > ' ' && c != '{' && c != '}'; i++) {
      if (c > '~') {
        throw TextFiles.error(file, text, i, "unexpected " + TextFiles.describe(c));
      }
    }
    return i;
  }

  /**
   * Reads a features file or directory.
   *
   * @throws PolicyException if it holds none of the features that kernels have
   */
  public static SortedMap<String, String> read(Path path, Limits limits) throws IOException {
    SortedMap<String, String> tree = new TreeMap<>();
    if (!Files.isDirectory(path)) {
      tree = parse(path.toString(), TextFiles.read(path, limits), limits);
    } else if (holdsFeatureFile(path)) {
      readInto(tree, path, "", limits);
    }
    for (String feature : tree.keySet()) {
      if (KernelNames.isFeature(feature)) {
        return tree;
      }
    }
    throw new PolicyException(
        Bytes.printable(path.toString())
            + ": names no features; expected a tree like /sys/kernel/security/apparmor/features");
  }

  /** Looks before reading, since any other directory may be huge. */
  private static boolean holdsFeatureFile(Path root) {
    for (String feature : KnownKernels.DEFAULT.features().keySet()) {
      if (feature.contains("/") && Files.isRegularFile(root.resolve(feature))) {
        return true;
      }
    }
    return false;
  }

  private static void readInto(
      SortedMap<String, String> tree, Path directory, String prefix, Limits limits)
      throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        String name = String.valueOf(entry.getFileName());
        if (name.startsWith(".")) {
          continue;
        }
        if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
          tree.put(prefix + name, "");
          readInto(tree, entry, prefix + name + "/", limits);
        } else if (Files.isRegularFile(entry)) {
          tree.put(prefix + name, TextFiles.read(entry, limits).strip().replaceAll("\\s+", " "));
        }
        limits.check(Limit.ITEMS, tree.size(), directory.toString());
      }
    }
  }
}
