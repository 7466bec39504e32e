package io.github.aamatch.analyze.input;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.PolicyFiles;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.lang.Include;
import io.github.aamatch.lang.IncludeResolver;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.input.Content;
import io.github.aamatch.pack.input.FileNode;
import io.github.aamatch.pack.input.InstalledTree;
import io.github.aamatch.pack.input.MemoryNode;
import io.github.aamatch.pack.input.Unpacker;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the files of policy text in an input. In a directory or archive it looks for the tree: the
 * {@code etc/apparmor.d} of a root, or else the outermost folder that holds profiles. Like
 * apparmor_parser it takes the files directly in that, and leaves those in subfolders to includes.
 */
public final class TextFinder {
  /** Folders whose files are included or are lists, and are never loaded by themselves. */
  private static final Set<String> SUPPORT =
      Set.of("abi", "abstractions", "disable", "force-complain", "local", "mappings", "tunables");

  /** Where a root keeps profiles that are not loaded with {@code /etc/apparmor.d}. */
  private static final List<String> ELSEWHERE =
      List.of(
          "usr/share/apparmor/extra-profiles",
          "var/lib/snapd/apparmor/profiles",
          "var/lib/incus/security/apparmor/profiles",
          "var/lib/lxd/security/apparmor/profiles",
          "var/snap/lxd/common/lxd/security/apparmor/profiles");

  /** How much text of trees is held in memory. The files after that are read each time. */
  private static final long KEPT_BYTES = 32 << 20;

  private final Unpacker unpacker;
  private final SearchPath search;
  private final Limits limits;
  private final InputNotes notes;
  private final PolicyParser plainParser;

  private final Set<String> notLoaded = new TreeSet<>(Bytes::compare);
  private final Set<String> notText = new TreeSet<>(Bytes::compare);
  private final Set<String> included = ConcurrentHashMap.newKeySet();
  private final Set<String> withheld = new ConcurrentSkipListSet<>();
  private final Set<String> unused = new ConcurrentSkipListSet<>();

  private long keptBytes;

  public TextFinder(Unpacker unpacker, SearchPath search, Limits limits, InputNotes notes) {
    this.unpacker = unpacker;
    this.search = search;
    this.limits = limits;
    this.notes = notes;
    this.plainParser = search.parser(limits);
  }

  /** Returns the parser for files that belong to no tree. */
  public PolicyParser plainParser() {
    return plainParser;
  }

  /**
   * Returns the texts in what {@link Unpacker#open} returned, in the order of loading. A file that
   * is not a manifest is returned as it is; if it is compiled, parsing it says so.
   */
  public List<PolicyText> find(FileNode input) throws IOException {
    if (input.isDirectory()) {
      return inDirectory(input, true);
    }
    Content content = input.content();
    if (content.isCompiled() || content == Content.TABLES) {
      PolicyText.Reader refusal =
          () -> {
            throw InputNotes.error(input.name(), "expected policy text, but this file is compiled");
          };
      return List.of(PolicyText.named(input.name(), input.path(), refusal, plainParser));
    }
    if (TextKinds.isKubernetes(head(input))) {
      ConfigMaps maps = ConfigMaps.read(input.name(), read(input), limits, notes);
      List<PolicyText> texts = inConfigMaps(maps);
      if (texts.stream().noneMatch(PolicyText::isPolicy)) {
        throw new PolicyException(input.name() + ": " + maps.whyNoProfiles());
      }
      return texts;
    }
    return List.of(PolicyText.named(input.name(), input.path(), () -> asSaved(input), plainParser));
  }

  /** Tells whether a file is rules for others to include, as those that were parsed have done. */
  public boolean isFragment(PolicyText text) {
    try {
      return included.contains(text.name()) && !TextKinds.definesProfile("", text.reader().read());
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Warns of what was passed over. Call it once the texts are parsed, when includes are known.
   *
   * @param notPolicy the files that neither parse nor look like policy
   */
  public void warnOfTheRest(List<String> notPolicy) {
    notText.addAll(notPolicy);
    notText.removeAll(included);
    notLoaded.removeAll(included);
    notes.warn("not policy, so passed over", List.copyOf(notText));
    notes.warn(
        "profiles that are not loaded with the tree, so passed over (name them to read them)",
        List.copyOf(notLoaded));
    notes.warn("includes that lead out of the input are taken to be absent", List.copyOf(withheld));
    notes.warn(
        "not included, since their tree is not named and not on the search path",
        List.copyOf(unused));
    notText.clear();
    notLoaded.clear();
    withheld.clear();
    unused.clear();
  }

  /** With {@code anyForm}, a folder without profiles may hold them in manifests or archives. */
  private List<PolicyText> inDirectory(FileNode directory, boolean anyForm) throws IOException {
    InstalledTree root = InstalledTree.inRoot(directory);
    if (root != null) {
      return inRoot(directory, root);
    }
    InstalledTree tree = InstalledTree.of(directory);
    List<PolicyText> own = texts(tree, entries(directory));
    if (own.stream().anyMatch(PolicyText::isPolicy)) {
      noteSubfolders(tree);
      return own;
    }
    boolean supported = false;
    Set<FileNode> folders = new LinkedHashSet<>();
    for (FileNode entry : entries(directory)) {
      if (isSupport(entry)) {
        supported = true;
      } else if (entry.isDirectory() && !profilesIn(entry, tree).isEmpty()) {
        folders.add(entry);
      }
    }
    if (folders.isEmpty()) {
      List<PolicyText> wrapped = anyForm ? inOtherForms(directory, tree) : List.of();
      return wrapped.isEmpty() ? own : wrapped;
    }
    for (FileNode entry : entries(directory)) {
      if (entry.isDirectory() && !isSupport(entry) && !folders.contains(entry)) {
        noteOtherForms(entry);
      }
    }
    // As in a checkout that sorts its profiles into groups, and installs them side by side.
    List<PolicyText> texts = new ArrayList<>(own);
    for (FileNode folder : folders) {
      texts.addAll(
          supported && !isTree(folder) ? inGroup(folder, tree) : inDirectory(folder, false));
    }
    if (supported || folders.size() > 1) {
      notes.warn(
          "profiles in subfolders are read as if loaded together",
          folders.stream().map(FileNode::name).toList());
    }
    return texts;
  }

  /** The "local" of usr/local/etc/apparmor.d is not. */
  private static boolean isSupport(FileNode entry) {
    return entry.isDirectory()
        && SUPPORT.contains(entry.fileName())
        && childIfReadable(entry, "etc") == null;
  }

  private static boolean isTree(FileNode folder) throws IOException {
    return InstalledTree.inRoot(folder) != null
        || folder.children().stream().anyMatch(TextFinder::isSupport);
  }

  private List<PolicyText> inRoot(FileNode root, InstalledTree tree) throws IOException {
    for (FileNode entry : entries(root)) {
      if (definesProfile(entry, tree)) {
        notes.problem(
            entry.name(),
            "this profile lies outside "
                + tree.directory().name()
                + ", which is what is read; move it there, or name one of the two");
      }
    }
    for (FileNode folder : isWholeSystem(root) ? elsewhere(root) : entries(root)) {
      List<FileNode> files = folder.isDirectory() ? profilesIn(folder, tree) : List.of();
      files.stream()
          .map(FileNode::name)
          .filter(name -> !name.startsWith(tree.directory().nameOf("")))
          .forEach(notLoaded::add);
    }
    noteSubfolders(tree);
    return texts(tree, entries(tree.directory()));
  }

  /** Tells whether a root is that of a whole system, which is too large to search. */
  public static boolean isWholeSystem(FileNode root) {
    return childIfReadable(root, "proc") != null;
  }

  private static List<FileNode> elsewhere(FileNode root) {
    List<FileNode> folders = new ArrayList<>();
    for (String path : ELSEWHERE) {
      FileNode folder = root;
      for (String name : InstalledTree.split(path)) {
        folder = folder == null ? null : childIfReadable(folder, name);
      }
      if (folder != null) {
        folders.add(folder);
      }
    }
    return folders;
  }

  private static @Nullable FileNode childIfReadable(FileNode folder, String name) {
    try {
      return folder.child(name);
    } catch (IOException e) {
      return null;
    }
  }

  private List<PolicyText> inGroup(FileNode folder, InstalledTree tree) throws IOException {
    List<FileNode> files = new ArrayList<>();
    walk(folder, files);
    return texts(tree, files);
  }

  private void noteSubfolders(InstalledTree tree) throws IOException {
    for (FileNode entry : entries(tree.directory())) {
      if (entry.isDirectory() && !isSupport(entry)) {
        profilesIn(entry, tree).forEach(file -> notLoaded.add(file.name()));
        noteOtherForms(entry);
      }
    }
  }

  /** Names the archives and manifests below a folder, which are not opened beside a tree. */
  private void noteOtherForms(FileNode folder) throws IOException {
    List<FileNode> files = new ArrayList<>();
    walk(folder, files);
    for (FileNode file : files) {
      try {
        if (isText(file) && TextKinds.isManifestWithProfile(head(file))) {
          notLoaded.add(file.name());
        } else if (file.kind() == FileNode.Kind.FILE && file.content().isWrapper()) {
          notText.add(file.name());
        }
      } catch (AccessDeniedException e) {
        notText.add(file.name());
      }
    }
  }

  /** Returns the files below a folder that seem to define profiles. */
  private List<FileNode> profilesIn(FileNode folder, InstalledTree tree) throws IOException {
    List<FileNode> files = new ArrayList<>();
    walk(folder, files);
    // A link may be meant for its own folder as the tree.
    files.removeIf(
        file ->
            !definesProfile(file, tree)
                && !(file.kind() == FileNode.Kind.LINK
                    && definesProfile(
                        file, InstalledTree.of(Objects.requireNonNull(file.parent())))));
    return files;
  }

  private static boolean definesProfile(FileNode entry, InstalledTree tree) {
    try {
      FileNode file = tree.follow(entry);
      return file != null && isText(file) && TextKinds.definesProfile(entry.fileName(), head(file));
    } catch (IOException e) {
      return false;
    }
  }

  /** Adds what lies below a folder, apart from the folders of includes. */
  private void walk(FileNode folder, List<FileNode> files) throws IOException {
    try {
      for (FileNode entry : entries(folder)) {
        if (!entry.isDirectory()) {
          files.add(entry);
        } else if (!isSupport(entry)) {
          walk(entry, files);
        }
      }
    } catch (AccessDeniedException e) {
      notText.add(folder.name());
    }
  }

  /** Looks into the manifests, archives and compressed files below a folder. */
  private List<PolicyText> inOtherForms(FileNode directory, InstalledTree tree) throws IOException {
    List<FileNode> entries = new ArrayList<>();
    walk(directory, entries);
    List<PolicyText> texts = new ArrayList<>();
    for (FileNode entry : entries) {
      try {
        FileNode file = entry.kind() == FileNode.Kind.LINK ? tree.follow(entry) : entry;
        if (file == null || file.kind() != FileNode.Kind.FILE) {
          continue;
        }
        FileNode opened = unpacker.open(file);
        if (opened.isDirectory()) {
          texts.addAll(inDirectory(opened, true));
        } else if (isText(opened) && TextKinds.isKubernetes(head(opened))) {
          texts.addAll(inConfigMaps(ConfigMaps.read(entry.name(), read(opened), limits, notes)));
        } else if (isText(opened)
            && !opened.equals(file)
            && TextKinds.definesProfile("", head(opened))) {
          texts.add(PolicyText.named(entry.name(), null, () -> asSaved(opened), parser(tree)));
        } else {
          continue;
        }
        notText.remove(entry.name());
      } catch (IOException e) {
        notes.problems.add(InputNotes.unreadable(entry.name(), e));
      } catch (PolicyTextException e) {
        notes.problems.add(e);
      }
    }
    return texts;
  }

  /** A ConfigMap is mounted as a directory, so one of its values may include another. */
  private List<PolicyText> inConfigMaps(ConfigMaps maps) {
    List<PolicyText> texts = new ArrayList<>();
    for (List<ConfigMaps.Value> values : maps.values()) {
      Map<String, byte[]> files = new HashMap<>();
      values.forEach(value -> files.put(value.key(), Bytes.encode(value.text())));
      FileNode directory = MemoryNode.directory(values.get(0).mapName(), files);
      PolicyParser parser = parser(InstalledTree.of(directory));
      for (ConfigMaps.Value value : values) {
        if (!PolicyFiles.isIgnored(value.key())) {
          boolean policy = TextKinds.isPolicy(value.key(), value.text());
          boolean inPlace =
              TextKinds.definesProfile(value.key(), value.text()) && value.isInPlace();
          String name = inPlace ? value.file() : directory.nameOf(value.key());
          texts.add(
              new PolicyText(
                  name,
                  value.key(),
                  null,
                  new PolicyText.HeldText(inPlace ? value.textInPlace() : value.text()),
                  parser,
                  policy,
                  null,
                  null));
        }
      }
    }
    return texts;
  }

  private PolicyParser parser(InstalledTree tree) {
    return plainParser.withResolver(new TreeResolver(tree, search, included, withheld));
  }

  /** Returns those of a tree's entries that are text, with what its two lists say of them. */
  private List<PolicyText> texts(InstalledTree tree, List<FileNode> entries) {
    PolicyParser parser = parser(tree);
    List<PolicyText> texts = new ArrayList<>();
    boolean disables = !TreeResolver.lacks(tree, "disable");
    boolean forces = !TreeResolver.lacks(tree, "force-complain");
    for (FileNode entry : entries) {
      try {
        FileNode file = tree.follow(entry);
        if (file == null) {
          notes.warnings.add(entry.name() + ": is a link to nothing, so passed over");
          continue;
        }
        byte[] start = file.kind() == FileNode.Kind.FILE ? file.head(TextKinds.HEAD) : null;
        Content content =
            start == null
                ? null
                : Content.of(Arrays.copyOf(start, Math.min(start.length, Content.HEAD)));
        if (start != null && content == Content.TEXT) {
          String head = TextFiles.decode(start);
          boolean policy =
              TextKinds.isPolicy(entry.fileName(), head)
                  || (TextKinds.isBlank(head) && head.length() > TextKinds.HEAD / 4);
          texts.add(
              new PolicyText(
                  entry.name(),
                  entry.fileName(),
                  file.path(),
                  reader(file, start, policy),
                  parser,
                  policy,
                  disables ? listing(tree, "disable", entry) : null,
                  forces ? listing(tree, "force-complain", entry) : null));
        } else if (content != null && !content.isCompiled()) {
          notText.add(entry.name());
        }
      } catch (IOException e) {
        notes.problems.add(InputNotes.unreadable(entry.name(), e));
      }
    }
    return texts;
  }

  /** Most files are no longer than their {@code start}, and need not be read again. */
  private PolicyText.Reader reader(FileNode file, byte[] start, boolean isPolicy) {
    boolean whole = start.length < Math.min(TextKinds.HEAD, limits.get(Limit.TEXT_BYTES));
    if (keptBytes <= KEPT_BYTES && (whole || isPolicy)) {
      try {
        String saved = whole ? Bytes.decode(start) : asSaved(file);
        keptBytes += saved.length();
        return new PolicyText.HeldText(saved);
      } catch (IOException | PolicyException e) {
        // It fails again if it is parsed, which a disabled file is not.
      }
    }
    return () -> asSaved(file);
  }

  /** Applies the two lists beside a file that the caller named. Includes there are only noted. */
  public PolicyText withListsBeside(PolicyText text) throws IOException {
    Path path = text.path();
    if (path == null) {
      return text;
    }
    FileNode folder = unpacker.onDisk(Objects.requireNonNullElse(path.getParent(), Path.of("")));
    FileNode entry = folder.child(text.fileName());
    InstalledTree tree = InstalledTree.of(folder);
    if (entry == null) {
      return text;
    }
    IncludeResolver searched = search.resolver();
    IncludeResolver watching =
        (name, inBrackets, within) -> {
          Optional<Include> found = searched.resolve(name, inBrackets, within);
          if (found.isEmpty()
              && inBrackets
              && Files.exists(FileNames.resolve(path.resolveSibling("."), "./" + name))) {
            unused.add(folder.nameOf(name));
          }
          return found;
        };
    return text.withParser(plainParser.withResolver(watching))
        .listedIn(listing(tree, "disable", entry), listing(tree, "force-complain", entry));
  }

  /**
   * Returns the name of a list such as {@code disable} if it has this file. As in apparmor_parser's
   * {@code test_for_dir_mode}, the entry's name counts, and it must lead somewhere, no matter
   * where.
   */
  private @Nullable String listing(InstalledTree tree, String list, FileNode file) {
    String path = list + "/" + file.fileName();
    try {
      if (tree.resolve(tree.directory(), path) != null) {
        return tree.directory().nameOf(list);
      }
      FileNode folder = tree.resolve(tree.directory(), list);
      if (folder != null && folder.child(file.fileName()) != null) {
        notes.warnings.add(
            tree.directory().nameOf(path) + ": is a link to nothing, so it has no effect");
      }
    } catch (IOException e) {
      notes.problem(
          tree.directory().nameOf(path), "cannot tell whether this counts: " + e.getMessage());
    }
    return null;
  }

  /** Leaves out what AppArmor ignores, such as dot files and a package manager's backups. */
  private static List<FileNode> entries(FileNode directory) throws IOException {
    List<FileNode> entries = new ArrayList<>(directory.children());
    entries.removeIf(entry -> PolicyFiles.isIgnored(entry.fileName()));
    return entries;
  }

  private static boolean isText(FileNode file) throws IOException {
    return file.kind() == FileNode.Kind.FILE && file.content() == Content.TEXT;
  }

  private static String head(FileNode file) throws IOException {
    return TextFiles.decode(file.head(TextKinds.HEAD));
  }

  /** The parser decodes this itself, and so learns how it was saved. */
  private String asSaved(FileNode file) throws IOException {
    return Bytes.decode(file.bytes(Limit.TEXT_BYTES, limits));
  }

  private String read(FileNode file) throws IOException {
    return TextFiles.decode(file.bytes(Limit.TEXT_BYTES, limits));
  }
}
