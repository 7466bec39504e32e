package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Trees of policy text, with their includes, links and lists. */
public final class TreesTarget {
  /** In a listing of a tree, a line such as {@code == local/web} starts each member. */
  private static final Pattern MEMBER = Pattern.compile("\n?== ([\\w./-]*\\w)\n");

  private TreesTarget() {}

  /** Reads the tree that the input lists. */
  public static void fuzzerTestOneInput(byte[] data) {
    Map<String, String> tree = members(new String(data, ISO_8859_1));
    requireEqual(
        ContainersTarget.read(Archives.tar(tree)),
        ContainersTarget.read(Archives.zip(tree)),
        "a tree is the same in tar and zip");
  }

  private static Map<String, String> members(String listing) {
    Map<String, String> members = new LinkedHashMap<>();
    String name = "first";
    int from = 0;
    for (Matcher next = MEMBER.matcher(listing); next.find(); from = next.end()) {
      members.put(name, listing.substring(from, next.start()));
      name = next.group(1).replace("..", "_"); // tar refuses what unzip only warns of
    }
    members.put(name, listing.substring(from));
    return members;
  }
}
