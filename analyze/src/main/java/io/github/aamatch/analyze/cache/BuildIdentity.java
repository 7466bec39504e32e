package io.github.aamatch.analyze.cache;

import io.github.aamatch.core.Limits;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Policy;
import io.github.aamatch.pack.PolicyCompiler;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Tells builds of aamatch apart by their code, since many share one version number. */
public final class BuildIdentity {
  private BuildIdentity() {}

  /** Returns a digest of the running library, of the program that calls it, and of Java's age. */
  public static String running(Class<?> program) throws IOException {
    Set<Path> places = new LinkedHashSet<>();
    for (Class<?> type :
        List.of(
            Limits.class,
            Policy.class,
            PolicyCompiler.class,
            PolicyParser.class,
            BuildIdentity.class,
            program)) {
      CodeSource source = type.getProtectionDomain().getCodeSource();
      if (source == null) {
        throw new IOException("cannot tell which build of aamatch this is");
      }
      try {
        places.add(Path.of(source.getLocation().toURI()));
      } catch (URISyntaxException e) {
        throw new IOException("cannot read aamatch's code at " + source.getLocation(), e);
      }
    }
    return of(places);
  }

  /** A jar lists the checksums of its files, so none of them has to be read. */
  static String of(Set<Path> jarsAndDirectories) throws IOException {
    StringBuilder list = new StringBuilder();
    for (Path place : jarsAndDirectories) {
      if (Files.isDirectory(place)) {
        try (Stream<Path> files = Files.walk(place)) {
          for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
            CRC32 sum = new CRC32();
            sum.update(Files.readAllBytes(file));
            list.append(sum.getValue()).append(' ');
          }
        }
      } else {
        try (ZipFile jar = new ZipFile(place.toFile())) {
          for (ZipEntry entry : Collections.list(jar.entries())) {
            list.append(entry.getCrc()).append(' ');
          }
        }
      }
    }
    // Messages name characters by the Unicode tables of the JDK.
    return new Digest().add(list.append(Runtime.version().feature()).toString()).finish();
  }
}
