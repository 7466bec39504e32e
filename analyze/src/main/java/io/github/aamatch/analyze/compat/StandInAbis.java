package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.input.SearchPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/**
 * A temporary include directory with the standard abi files that a search path lacks, so that
 * policy for a newer system can be examined on an older one, or on one without AppArmor.
 */
public final class StandInAbis implements AutoCloseable {
  private final List<Path> directories;

  /** What has been created, the latest first. */
  private final Deque<Path> created = new ArrayDeque<>();

  private StandInAbis(List<Path> directories) {
    this.directories = new ArrayList<>(directories);
  }

  /** Writes the stand-ins. If that fails there are none, and a missing abi is an error as usual. */
  public static StandInAbis forMissing(SearchPath search) {
    StandInAbis abis = new StandInAbis(search.includes());
    List<Path> searched = search.directories();
    Map<String, String> missing = ShippedFiles.standIns();
    missing
        .keySet()
        .removeIf(
            name -> searched.stream().anyMatch(directory -> Files.exists(directory.resolve(name))));
    try {
      Path directory = Files.createTempDirectory("aamatch-abi");
      abis.created.push(directory);
      abis.created.push(Files.createDirectory(directory.resolve("abi")));
      for (Map.Entry<String, String> file : missing.entrySet()) {
        abis.created.push(directory.resolve(file.getKey()));
        Files.writeString(abis.created.element(), file.getValue());
      }
      abis.directories.add(directory);
      return abis;
    } catch (IOException e) {
      return abis;
    }
  }

  /** Returns the search path's include directories, and after them the temporary one. */
  public List<Path> includeDirectories() {
    return List.copyOf(directories);
  }

  @Override
  public void close() throws IOException {
    for (Path path : created) {
      Files.deleteIfExists(path);
    }
  }
}
