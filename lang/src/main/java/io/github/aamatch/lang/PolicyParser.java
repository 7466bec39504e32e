package io.github.aamatch.lang;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.parse.IncludeTarget;
import io.github.aamatch.lang.parse.ParserAccess;
import io.github.aamatch.lang.parse.TextReader;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the policy text of apparmor.d(5), with the meaning that apparmor_parser 5.0.2 gives it.
 *
 * <pre>{@code
 * ProfileSet profiles = PolicyParser.create().withBaseDirectory(tree).parse(tree.resolve("firefox"));
 * }</pre>
 *
 * <p>A parser's settings are immutable, and threads may share it. It remembers the included files
 * that it has read, so use one parser for a run over many files and a new one once they may have
 * changed.
 *
 * <p>Every method that reads text throws {@link PolicyTextException} with all the faults that it
 * found, or {@link LimitExceededException}. Globs are checked when they are compiled.
 */
public final class PolicyParser {
  static {
    ParserAccess.READER.define(parser -> parser.reader);
  }

  private final Path baseDirectory;
  private final List<Path> includeDirectories;
  private final @Nullable IncludeResolver resolver;
  private final Limits limits;
  private final TextReader reader;

  private PolicyParser(
      Path baseDirectory,
      List<Path> includeDirectories,
      @Nullable IncludeResolver resolver,
      Limits limits) {
    this.baseDirectory = Objects.requireNonNull(baseDirectory);
    this.includeDirectories = List.copyOf(includeDirectories);
    this.resolver = resolver;
    this.limits = Objects.requireNonNull(limits);
    List<Path> searched = new ArrayList<>(includeDirectories);
    searched.add(baseDirectory);
    this.reader =
        new TextReader(
            new Lookup(resolver == null ? IncludeResolver.searching(searched) : resolver, limits),
            limits);
  }

  /**
   * Returns a parser with the base directory /etc/apparmor.d and the default limits. Its text can
   * include any file; for text from strangers, see {@link IncludeResolver#confinedTo}.
   */
  public static PolicyParser create() {
    return new PolicyParser(Path.of("/etc/apparmor.d"), List.of(), null, Limits.defaults());
  }

  /**
   * Returns a parser that looks for {@code <name>} last in {@code directory}, as {@code -b} does.
   */
  public PolicyParser withBaseDirectory(Path directory) {
    return new PolicyParser(directory, includeDirectories, resolver, limits);
  }

  /** Returns a parser that looks for {@code <name>} first in these, as {@code -I} does. */
  public PolicyParser withIncludeDirectories(List<Path> directories) {
    return new PolicyParser(baseDirectory, directories, resolver, limits);
  }

  /** Returns a parser that asks only {@code resolver} for files, and ignores its directories. */
  public PolicyParser withResolver(IncludeResolver resolver) {
    return new PolicyParser(
        baseDirectory, includeDirectories, Objects.requireNonNull(resolver), limits);
  }

  /** Returns a parser with other limits. */
  public PolicyParser withLimits(Limits limits) {
    return new PolicyParser(baseDirectory, includeDirectories, resolver, limits);
  }

  /** Reads a file, in UTF-8 or UTF-16. */
  public ProfileSet parse(Path file) throws IOException {
    return reader.read(source(file), null);
  }

  /** Reads a file, and tells {@code warnings} of text that is valid but unlikely to do as meant. */
  public ProfileSet parse(Path file, Consumer<Diagnostic> warnings) throws IOException {
    return reader.read(source(file), warnings);
  }

  /** Reads text, which messages call {@code name}. */
  public ProfileSet parse(String name, String text) {
    return reader.read(SourceText.of(name, text), null);
  }

  /** Reads text, and tells {@code warnings} of what is valid but unlikely to do as meant. */
  public ProfileSet parse(String name, String text, Consumer<Diagnostic> warnings) {
    return reader.read(SourceText.of(name, text), warnings);
  }

  /** Returns a file's text with each include replaced by what it includes, as {@code -p} does. */
  public String preprocess(Path file) throws IOException {
    return reader.flatten(source(file));
  }

  /** Returns text with each include replaced by what it includes. */
  public String preprocess(String name, String text) {
    return reader.flatten(SourceText.of(name, text));
  }

  private SourceText source(Path file) throws IOException {
    return new SourceText(file.toString(), TextFiles.read(file, limits));
  }

  /** Hands a resolver's answers to the reader. */
  private record Lookup(IncludeResolver resolver, Limits limits) implements IncludeTarget.Finder {
    @Override
    public Optional<IncludeTarget> find(String name, boolean searched) throws IOException {
      Optional<Include> include = resolver.resolve(name, searched, limits);
      return include.isPresent() ? Optional.of(include.get().found()) : Optional.empty();
    }
  }
}
