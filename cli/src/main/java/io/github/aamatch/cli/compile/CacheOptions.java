package io.github.aamatch.cli.compile;

import io.github.aamatch.core.io.FileNames;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags about the cache, which is off unless {@code -L} says where it is. */
final class CacheOptions {
  @Option(
      names = {"-L", "--cache-loc"},
      paramLabel = "DIR[,DIR]...",
      description = "Reuse what is cached in these directories. By default there is no cache.")
  String locations = "";

  @Option(
      names = {"-W", "--write-cache", "--create-cache-dir"},
      description = "Save what is compiled in the first directory of -L.")
  boolean write;

  @Option(
      names = {"-T", "--skip-read-cache"},
      description = "Compile even what is cached.")
  boolean skipRead;

  @Option(
      names = {"-K", "--skip-cache"},
      description = "Neither read nor write the cache.")
  boolean skip;

  @Option(
      names = {"-k", "--show-cache"},
      description = "Report each hit, miss and write.")
  boolean show;

  @Option(names = "--skip-bad-cache", description = "Do not replace a damaged entry.")
  boolean keepDamaged;

  @Option(names = "--purge-cache", description = "Only remove our entries from the first of -L.")
  boolean purge;

  @Option(names = "--print-cache-dir", description = "Only print where -L keeps our entries.")
  boolean printFolders;

  @Option(
      names = {"--skip-bad-cache-rebuild", "--debug-cache"},
      hidden = true)
  boolean ignored;

  /** Returns the directories in the order of search. In a name, {@code \,} is a comma. */
  List<Path> locations() {
    List<Path> paths = new ArrayList<>();
    if (!locations.isEmpty()) {
      for (String name : locations.split("(?<!\\\\),", -1)) {
        if (!name.isEmpty()) {
          paths.add(FileNames.path(name.replace("\\,", ",")));
        }
      }
    }
    return paths;
  }

  boolean isOn() {
    return !skip && (write || !skipRead) && !locations().isEmpty();
  }
}
