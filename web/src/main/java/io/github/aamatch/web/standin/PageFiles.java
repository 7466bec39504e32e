package io.github.aamatch.web.standin;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.lang.Include;
import io.github.aamatch.lang.IncludeResolver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Takes the place of the disk for includes. {@code /etc/apparmor.d} is both the base directory and
 * the working directory, and paths below it are given without it.
 */
public final class PageFiles {
  private static final String BASE = "/etc/apparmor.d/";

  /** A worker runs one call at a time, and each mounts its own files. */
  private static Map<String, String> files = Map.of();

  private static final Set<String> INCLUDED = new TreeSet<>();

  private PageFiles() {}

  /** Replaces all files. Their keys come from {@link #pathOf}. */
  public static void mount(Map<String, String> texts) {
    files = texts;
    INCLUDED.clear();
  }

  /** Returns the files that have been read since they were mounted. */
  public static List<String> included() {
    return INCLUDED.stream().map(PageFiles::shown).toList();
  }

  /** Returns the absolute path for a name, without dots or doubled slashes. */
  public static String pathOf(String name) {
    List<String> parts = new ArrayList<>();
    for (String part : (name.startsWith("/") ? name : BASE + name).split("/", -1)) {
      if (part.equals("..") && !parts.isEmpty()) {
        parts.remove(parts.size() - 1);
      } else if (!part.matches("\\.{0,2}")) {
        parts.add(part);
      }
    }
    return "/" + String.join("/", parts);
  }

  private static String shown(String path) {
    return path.startsWith(BASE) ? path.substring(BASE.length()) : path;
  }

  @Replaces("io.github.aamatch.lang.IncludeResolver")
  public static IncludeResolver searching(List<Path> directories) {
    return PageFiles::resolve;
  }

  private static Optional<Include> resolve(String name, boolean searched, Limits limits) {
    String path = pathOf(searched ? BASE + name : name);
    String text = files.get(path);
    if (text != null && !name.endsWith("/")) {
      byte[] content = Bytes.encode(text);
      limits.check(Limit.TEXT_BYTES, content.length, name);
      INCLUDED.add(path);
      return Optional.of(Include.file(shown(path), content));
    }
    String folder = path.endsWith("/") ? path : path + "/";
    List<String> entries =
        files.keySet().stream()
            .filter(file -> file.startsWith(folder))
            .map(file -> file.substring(folder.length()).split("/", -1)[0])
            .distinct()
            .toList();
    return entries.isEmpty() || (name.isEmpty() && !searched)
        ? Optional.empty()
        : Optional.of(Include.directory(shown(path), entries));
  }
}
