package io.github.aamatch.cli.compile;

import io.github.aamatch.analyze.cache.BuildIdentity;
import io.github.aamatch.analyze.cache.CompileCache;
import io.github.aamatch.analyze.cache.CompileCache.CacheLookup;
import io.github.aamatch.analyze.cache.CompiledFile;
import io.github.aamatch.analyze.compat.TextCautions;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.cli.command.Errors;
import io.github.aamatch.cli.compile.FileCompiler.Result;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** Puts the cache in front of a {@link FileCompiler}. Safe to share between threads. */
final class CachingCompiler {
  /** These have no part in an entry. Every other option has, so a new one cannot be forgotten. */
  private static final Set<String> NOT_IN_KEY =
      Set.of(
          ("--ofile --out-dir --stdout --skip-kernel-load --replace --stats --json --jobs --max-jobs"
                  + " --abort-on-error --config-file --quiet --verbose --warn --Werror --cache-loc"
                  + " --create-cache-dir --skip-read-cache --show-cache --skip-bad-cache"
                  + " --skip-bad-cache-rebuild")
              .split(" "));

  /** Worked out once, since the code that runs does not change. */
  private static volatile @Nullable String knownBuild;

  private final FileCompiler compiler;
  private final CacheOptions options;
  private final List<Path> locations;
  private final CompileCache cache;
  private final OutputFiles output;

  /**
   * Creates the cache of one run.
   *
   * @param arguments with those of the configuration file
   * @param trees the kernel, and the abis that options name
   */
  CachingCompiler(
      FileCompiler compiler,
      CacheOptions options,
      ParseResult arguments,
      List<Kernel> trees,
      Limits limits,
      OutputFiles output)
      throws IOException {
    List<String> settings = new ArrayList<>();
    for (OptionSpec option : arguments.matchedOptions()) {
      if (!NOT_IN_KEY.contains(option.longestName())) {
        settings.add(option.longestName() + " " + option.originalStringValues().size());
        settings.addAll(option.originalStringValues());
      }
    }
    for (Kernel tree : trees) {
      settings.add(tree.follows() + " " + tree.features().size());
      tree.features().forEach((path, words) -> settings.addAll(List.of(path, words)));
    }
    this.compiler = compiler;
    this.options = options;
    this.locations = options.locations();
    this.cache = new CompileCache(build(), settings, limits);
    this.output = output;
  }

  private static String build() throws IOException {
    String build = knownBuild;
    if (build == null) {
      build = BuildIdentity.running(CachingCompiler.class);
      knownBuild = build;
    }
    return build;
  }

  Result run(PolicyText text) {
    if (text.disabledBy() != null) {
      return compiler.run(text);
    }
    String saved;
    try {
      saved = text.reader().asSaved();
    } catch (IOException | PolicyException unreadable) {
      return compiler.run(text); // which says why
    }
    CompileCache.CacheKey key = cache.key(text, saved);
    List<CacheLookup> misses = new ArrayList<>();
    for (Path location : options.skipRead ? List.<Path>of() : locations) {
      CacheLookup outcome = key.find(location);
      if (outcome.hit() != null) {
        return show(compiler.replay(text, outcome.hit()), "Cache hit: " + key.file(location));
      }
      misses.add(outcome);
    }

    TextCautions cautions = new TextCautions(false);
    Result result = compiler.run(reading(text, saved, cautions));
    CacheLookup miss =
        misses.stream()
            .filter(o -> !o.equals(CacheLookup.ABSENT))
            .findFirst()
            .orElse(CacheLookup.ABSENT);
    show(result, "Cache miss: " + text.name() + (misses.isEmpty() ? "" : ": " + miss.reason()));
    try {
      if (!cautions.warnings().isEmpty()) {
        // These warnings are counted over all files, so the run has to see this one parsed.
        reading(text, saved, text.cautions()).parses();
        throw new PolicyException("it has text that apparmor_parser does not take");
      }
      Path first = locations.get(0);
      if (result.output != null
          && options.write
          && !(options.keepDamaged && key.find(first).equals(CacheLookup.DAMAGED))) {
        byte[] entry =
            key.entry(
                new CompiledFile(result.warnings, result.profiles, ByteBuffer.wrap(result.output)));
        output.write(key.prepare(first), entry);
        show(result, "Wrote cache: " + key.file(first));
      }
    } catch (PolicyException | UncheckedIOException e) {
      show(result, "Not cached: " + text.name() + ": " + Errors.describe(e));
    } catch (IOException e) {
      result.cacheWarning =
          "cannot write the cache in " + locations.get(0) + ": " + Errors.describe(e);
    }
    return result;
  }

  /** The text that is compiled must be the one in the key, even if the file changes meanwhile. */
  private static PolicyText reading(
      PolicyText text, String saved, @Nullable TextCautions cautions) {
    return new PolicyText(
        text.name(),
        text.fileName(),
        text.path(),
        () -> saved,
        text.parser(),
        text.isPolicy(),
        text.disabledBy(),
        text.forcedBy(),
        cautions);
  }

  private Result show(Result result, String line) {
    if (options.show) {
      result.messages.add(Bytes.printable(line));
    }
    return result;
  }
}
