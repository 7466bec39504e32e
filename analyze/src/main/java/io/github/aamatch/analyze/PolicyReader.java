package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.analyze.input.SearchPath;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file, directory, archive, package, unpacked root or Kubernetes manifest as the policy
 * that a system would load from it. Input is told by its content, and may be text or compiled.
 *
 * <pre>{@code
 * PolicyInput input = PolicyReader.create().read(Path.of("/etc/apparmor.d"));
 * input.warnings().forEach(System.err::println);
 * Policy policy = input.load();
 * }</pre>
 *
 * <p>Each {@code read} method throws {@link IOException} if the input cannot be read or is a
 * damaged archive, {@link PolicyTextException} if no file in it parses, and {@link PolicyException}
 * if it has no profile or is past a limit. Archives, zstd, xz, bzip2 and YAML need the optional
 * libraries that {@link CompiledPolicy} names, and snakeyaml-engine.
 *
 * <p>Immutable, so threads may share it. Each {@code with} method returns a changed copy.
 */
public final class PolicyReader {
  static {
    InputAccess.REMEMBERING.define(PolicyReader::remembering);
  }

  private final @Nullable Kernel kernel;
  private final SearchPath search;
  private final Limits limits;

  /** By text; null unless it is {@link #remembering}. */
  private final @Nullable Map<String, SourceParser.KnownText> known;

  private PolicyReader(
      @Nullable Kernel kernel,
      SearchPath search,
      Limits limits,
      @Nullable Map<String, SourceParser.KnownText> known) {
    this.known = known;
    this.kernel = kernel;
    this.search = search;
    this.limits = limits;
  }

  /** Returns a reader with the default limits, for Linux 6.12 or the kernel that a cache names. */
  public static PolicyReader create() {
    return new PolicyReader(null, new SearchPath(List.of(), null), Limits.defaults(), null);
  }

  /** Names the kernel. Of a cache with folders for several, the one with its features is read. */
  public PolicyReader withKernel(Kernel kernel) {
    return new PolicyReader(Objects.requireNonNull(kernel), search, limits, known);
  }

  /** Sets where to look, in turn, for the includes that the input lacks, as {@code -I} does. */
  public PolicyReader withIncludeDirectories(List<Path> directories) {
    return new PolicyReader(kernel, new SearchPath(directories, search.base()), limits, known);
  }

  /**
   * Sets where to look for includes last, in place of {@code /etc/apparmor.d}, as {@code -b} does.
   * Its {@code disable} and {@code force-complain} hold for a single file; a tree has its own.
   */
  public PolicyReader withBaseDirectory(Path directory) {
    return new PolicyReader(
        kernel,
        new SearchPath(search.includes(), Objects.requireNonNull(directory)),
        limits,
        known);
  }

  /** Sets the limits. */
  public PolicyReader withLimits(Limits limits) {
    return new PolicyReader(kernel, search, Objects.requireNonNull(limits), known);
  }

  /**
   * Returns a reader for two versions of a large tree, as for a {@link Diff}. It and its copies
   * keep what they have parsed, and do not parse a file again if it and all that it includes have
   * the same text. What is read is the same either way.
   */
  PolicyReader remembering() {
    return new PolicyReader(kernel, search, limits, new ConcurrentHashMap<>());
  }

  /** Reads a directory, a file or a pipe. */
  public PolicyInput read(Path path) throws IOException {
    return read(List.of(path));
  }

  /** Reads inputs that are loaded together, in this order. */
  public PolicyInput read(List<Path> paths) throws IOException {
    SourceCollector collector = new SourceCollector(kernel, search, limits, known);
    for (Path path : paths) {
      collector.add(collector.unpacker.open(path));
    }
    return collector.finish(String.join(", ", paths.stream().map(FileNames::name).toList()));
  }

  /** Reads a stream, once, and leaves it open. {@code name} is for messages. */
  public PolicyInput read(String name, InputStream in) throws IOException {
    SourceCollector collector = new SourceCollector(kernel, search, limits, known);
    collector.add(collector.unpacker.open(name, in));
    return collector.finish(name);
  }

  /** Reads bytes, of which no reference is kept. {@code name} is for messages. */
  public PolicyInput read(String name, byte[] data) throws IOException {
    return read(name, new ByteArrayInputStream(data));
  }
}
