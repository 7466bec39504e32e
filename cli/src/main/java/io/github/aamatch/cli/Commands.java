package io.github.aamatch.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands by name. Only the one that runs is loaded, which keeps start-up short. */
final class Commands {
  /** In the order of the help. */
  static final List<String> NAMES =
      List.of(
          "verify",
          "query",
          "test",
          "inspect",
          "compile",
          "explain",
          "diff",
          "reach",
          "lint",
          "decompile",
          "graph",
          "manifest",
          "batch",
          "walk",
          "completion",
          "manual");

  private Commands() {}

  static @Nullable Subcommand create(String name) {
    if (!NAMES.contains(name)) {
      return null;
    }
    try {
      String type = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command";
      return Class.forName("io.github.aamatch.cli." + type)
          .asSubclass(Subcommand.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }
}
