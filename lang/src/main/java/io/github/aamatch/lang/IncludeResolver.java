package io.github.aamatch.lang;

import io.github.aamatch.core.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Finds the files that {@code include} and {@code abi} rules name. A parser that is shared between
 * threads calls its resolver from all of them.
 */
@FunctionalInterface
public interface IncludeResolver {
  /**
   * Returns the file or directory that a rule names, or nothing if it does not exist.
   *
   * @param name the name, without quotes or angle brackets
   * @param searched whether it stood in angle brackets
   * @param limits the bounds on a file's size and a directory's entries
   * @throws IOException if it cannot or must not be read; the message is shown at the rule
   */
  Optional<Include> resolve(String name, boolean searched, Limits limits) throws IOException;

  /**
   * Returns the resolver that works as apparmor_parser does: {@code <name>} is looked for in each
   * directory in turn, and {@code "path"} is any path, from the working directory if it is
   * relative.
   */
  static IncludeResolver searching(List<Path> directories) {
    return new FileResolver(directories, null);
  }

  /**
   * Returns a resolver for policy from strangers. Both forms of name start at {@code directory},
   * and one that leads out of it, through {@code ..}, an absolute path or a symbolic link, is an
   * error. It does not guard against a process that changes the directory while it is read.
   */
  static IncludeResolver confinedTo(Path directory) {
    return new FileResolver(List.of(directory), directory);
  }
}
