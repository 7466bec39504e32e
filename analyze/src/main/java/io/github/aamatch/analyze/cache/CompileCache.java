package io.github.aamatch.analyze.cache;

import io.github.aamatch.analyze.cache.CacheEntry.Dependency;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.io.BoundedInput;
import io.github.aamatch.lang.PolicyParser;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds and makes the entries of one run. A file has one entry for each choice of settings, which a
 * later version of it replaces, so editing does not make the cache grow. Thread-safe.
 */
public final class CompileCache {
  private static final int LONGEST_NAME = 64;
  private static final int NAME_DIGITS = 16;

  /** What was found of a file at one location: what it compiles to, or else why that is unknown. */
  public record CacheLookup(@Nullable CompiledFile hit, String reason) {
    public static final CacheLookup ABSENT = new CacheLookup(null, "no entry");
    public static final CacheLookup DAMAGED = new CacheLookup(null, "the entry is damaged");
  }

  private final String build;
  private final String settings;
  private final Limits limits;
  private final Map<PolicyParser, IncludeDigests> includes = new ConcurrentHashMap<>();

  /**
   * Creates a cache for one run.
   *
   * @param settings all that decides the bytes or the warnings, apart from text
   */
  public CompileCache(String build, List<String> settings, Limits limits) {
    Digest digest = new Digest();
    settings.forEach(digest::add);
    this.build = build;
    this.settings = digest.finish();
    this.limits = limits;
  }

  /** Returns our folder in a location. apparmor_parser's are named like {@code 0a1b2c3d.0}. */
  public static Path folder(Path location) {
    return location.resolve("aamatch");
  }

  /** Removes the entries in a location, and the drafts that a killed run has left. */
  public static void purge(Path location) throws IOException {
    if (Files.notExists(folder(location))) {
      return;
    }
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(folder(location), "{*.aamatch-cache,.aamatch-*}")) {
      for (Path file : files) {
        Files.deleteIfExists(file);
      }
    }
  }

  /** Returns the key of a file whose reader gave {@code saved}. */
  public CacheKey key(PolicyText text, String saved) {
    return new CacheKey(text, saved);
  }

  /** One version of one file. */
  public final class CacheKey {
    private final PolicyParser parser;
    private final String saved;
    private final String fileName;
    private final String source;

    private CacheKey(PolicyText text, String saved) {
      String slot =
          new Digest()
              .add(settings)
              .add(text.name())
              .add(text.fileName())
              .add(text.forcedBy() == null ? "" : "complain")
              .finish();
      String plain = text.fileName().replaceAll("^\\.|[^\\w.-]", "_");
      this.parser = text.parser();
      this.saved = saved;
      this.fileName =
          plain.substring(0, Math.min(plain.length(), LONGEST_NAME))
              + "."
              + slot.substring(0, NAME_DIGITS)
              + ".aamatch-cache";
      this.source = new Digest().add(slot).add(saved).finish();
    }

    public Path file(Path location) {
      return folder(location).resolve(fileName);
    }

    public CacheLookup find(Path location) {
      if (!Files.isRegularFile(file(location))) {
        return CacheLookup.ABSENT;
      }
      CacheEntry entry;
      try {
        byte[] data = BoundedInput.readFile(file(location), Limit.FILE_BYTES, limits);
        entry = CacheEntry.read(data).orElse(null);
      } catch (IOException | PolicyException e) {
        return new CacheLookup(null, "the entry cannot be read");
      }
      if (entry == null) {
        return CacheLookup.DAMAGED;
      } else if (!entry.build().equals(build)) {
        return new CacheLookup(null, "another build wrote the entry");
      } else if (!entry.source().equals(source)) {
        return new CacheLookup(null, "the text has changed");
      }
      // In order and up to the first change, so that nothing is read that the text does not name.
      for (Dependency include : entry.includes()) {
        if (!includes().isCurrent(include)) {
          return new CacheLookup(null, include.written() + " has changed");
        }
      }
      return new CacheLookup(entry.compiled(), "");
    }

    /**
     * Returns the entry for what the text has just compiled to.
     *
     * @throws PolicyException if it cannot have one
     */
    public byte[] entry(CompiledFile compiled) {
      return new CacheEntry(build, source, includes().of(saved), compiled).toBytes();
    }

    /** Makes way for the entry. A link in its place goes, or the write would follow it. */
    public Path prepare(Path location) throws IOException {
      Path file = file(location);
      if (!Files.isDirectory(folder(location))) {
        Files.createDirectories(folder(location));
      }
      if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
          && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
        Files.deleteIfExists(file);
      }
      return file;
    }

    private IncludeDigests includes() {
      return includes.computeIfAbsent(parser, unused -> new IncludeDigests(parser, limits));
    }
  }
}
