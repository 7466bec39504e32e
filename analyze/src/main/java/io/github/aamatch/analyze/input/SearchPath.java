package io.github.aamatch.analyze.input;

import io.github.aamatch.core.Limits;
import io.github.aamatch.lang.IncludeResolver;
import io.github.aamatch.lang.PolicyParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where includes come from if a tree lacks them, as apparmor_parser's {@code -I} and {@code -b}
 * say.
 *
 * @param base null for {@code /etc/apparmor.d}
 */
public record SearchPath(List<Path> includes, @Nullable Path base) {
  public SearchPath {
    includes = List.copyOf(includes);
  }

  public Path baseOrDefault() {
    return base == null ? Path.of("/etc/apparmor.d") : base;
  }

  /** Returns where includes are looked for, in order. */
  public List<Path> directories() {
    List<Path> directories = new ArrayList<>(includes);
    directories.add(baseOrDefault());
    return directories;
  }

  IncludeResolver resolver() {
    return IncludeResolver.searching(directories());
  }

  /** Returns a parser for files that belong to no tree. It caches includes, so share it. */
  public PolicyParser parser(Limits limits) {
    return PolicyParser.create().withLimits(limits).withResolver(resolver());
  }
}
