package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.input.Content;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Archives, compressed files, trees with their links and lists, and Kubernetes manifests. */
public final class ContainersTarget {
  /** In a listing of a tree, a line such as {@code == local/web} starts each member. */
  private static final Pattern MEMBER = Pattern.compile("\n?== ([\\w./-]*\\w)\n");

  private ContainersTarget() {}

  /** Reads the input as a POLICY argument, or if it is text, the tree that it lists. */
  public static void fuzzerTestOneInput(byte[] data) {
    byte[] input = Archives.withTarChecksums(data);
    Content content = Content.of(input);
    if (content == Content.TEXT) {
      Map<String, String> tree = members(new String(input, ISO_8859_1));
      requireEqual(
          read(Archives.tar(tree)), read(Archives.zip(tree)), "a tree is the same in tar and zip");
      return;
    }
    unlessRefused(() -> CompiledPolicy.of("input", input, Harness.LIMITS).files())
        .ifPresent(files -> files.forEach(file -> unlessRefused(file::toBytes)));
    if (content != Content.OTHER) {
      requireEqual(read(input), read(Archives.gzip(input)), "compression changes nothing");
    }
  }

  private static Map<String, String> members(String listing) {
    Map<String, String> members = new LinkedHashMap<>();
    String name = "first.yaml";
    int from = 0;
    for (Matcher next = MEMBER.matcher(listing); next.find(); from = next.end()) {
      members.put(name, listing.substring(from, next.start()));
      name = next.group(1).replace("..", "_"); // tar refuses what unzip only warns of
    }
    members.put(name, listing.substring(from));
    return members;
  }

  private static Optional<List<String>> read(byte[] data) {
    return unlessRefused(
        () -> {
          List<String> found = new ArrayList<>();
          Harness.READER
              .read("input", data)
              .skippingProblems(problem -> found.add(problem.getMessage()))
              .sources()
              .forEach(one -> found.add(one + " " + one.profiles() + one.isForcedComplain()));
          return found;
        });
  }
}
