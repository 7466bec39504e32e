package io.github.aamatch.analyze.input;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.lang.Include;
import io.github.aamatch.lang.IncludeResolver;
import io.github.aamatch.pack.input.FileNode;
import io.github.aamatch.pack.input.InstalledTree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Finds includes in a tree, and on the search path only those that the tree lacks. */
final class TreeResolver implements IncludeResolver {
  private final InstalledTree tree;
  private final SearchPath search;
  private final IncludeResolver outside;

  /** The names of the tree's files that have been included. */
  private final Set<String> included;

  /** The paths that were not looked for, since they lead out of an archive or a root. */
  private final Set<String> withheld;

  /** Each file of a tree looks for one of its own in {@code local}, which is often not there. */
  private final Map<String, Boolean> absentFolders = new ConcurrentHashMap<>();

  private final Map<String, Boolean> absentOutside = new ConcurrentHashMap<>();

  TreeResolver(InstalledTree tree, SearchPath search, Set<String> included, Set<String> withheld) {
    this.tree = tree;
    this.search = search;
    this.outside = search.resolver();
    this.included = included;
    this.withheld = withheld;
  }

  @Override
  public Optional<Include> resolve(String name, boolean searched, Limits limits)
      throws IOException {
    String installed = InstalledTree.relative(name);
    boolean absolute = !searched && installed == null && name.startsWith("/");
    String path =
        absolute
            ? name
            : installed != null && !searched
                ? installed
                : String.join("/", InstalledTree.split(name));
    List<String> names = InstalledTree.split(path);
    boolean leaves = absolute || names.contains("..");
    FileNode found = null;
    try {
      boolean absent =
          (name.isEmpty() && !searched)
              || (!leaves
                  && names.size() > 1
                  && absentFolders.computeIfAbsent(names.get(0), folder -> lacks(tree, folder)));
      found = absent ? null : tree.resolve(tree.directory(), path);
    } catch (InstalledTree.OutsideException e) {
      // A link may hide rules that the system would see. A path that names nothing is just absent.
      if (!leaves) {
        throw e;
      }
    }
    if (found != null) {
      return Optional.of(
          include(
              absolute && !tree.isConfined()
                  ? name
                  : absolute ? found.name() : tree.directory().nameOf(path),
              found,
              limits));
    }
    if (tree.isConfined() && leaves && !isOnSearchPath(path, names)) {
      withheld.add(name);
      return Optional.empty();
    }
    // A quoted name starts at the working directory, which an archive does not have.
    boolean fromSearchPath = searched || installed != null || (tree.isConfined() && !absolute);
    if (fromSearchPath
        && !leaves
        && names.size() > 1
        && absentOutside.computeIfAbsent(names.get(0), folder -> lacksOutside(folder, limits))) {
      return Optional.empty();
    }
    return outside.resolve(fromSearchPath ? path : name, fromSearchPath, limits);
  }

  /** Tells whether a tree is known to have no entry of a name, not even a link. */
  static boolean lacks(InstalledTree tree, String name) {
    try {
      return tree.directory().child(name) == null;
    } catch (IOException e) {
      return false;
    }
  }

  private boolean lacksOutside(String name, Limits limits) {
    try {
      return outside.resolve(name, true, limits).isEmpty();
    } catch (IOException | PolicyException e) {
      return false;
    }
  }

  /** A directory that the caller has named may be read, even by its absolute path. */
  private boolean isOnSearchPath(String path, List<String> names) {
    for (Path directory : search.includes()) {
      String start = FileNames.name(directory.toAbsolutePath().normalize());
      if (!names.contains("..") && (path + "/").startsWith(start + "/")) {
        return true;
      }
    }
    return false;
  }

  private Include include(String name, FileNode node, Limits limits) throws IOException {
    included.add(node.name());
    if (node.kind() == FileNode.Kind.FILE) {
      return Include.file(name, node.bytes(Limit.TEXT_BYTES, limits));
    }
    // A device or a pipe holds no policy, and reading it might never end.
    List<FileNode> entries = node.isDirectory() ? node.children() : List.of();
    return Include.directory(name, entries.stream().map(FileNode::fileName).toList());
  }
}
