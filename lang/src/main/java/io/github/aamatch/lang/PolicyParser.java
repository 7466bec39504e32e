package io.github.aamatch.lang;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.TextFiles;
import io.github.aamatch.lang.lexer.Lexer;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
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
  private final Path baseDirectory;
  private final List<Path> includeDirectories;
  private final @Nullable IncludeResolver resolver;
  private final Limits limits;
  private final IncludeCache includes;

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
    this.includes =
        new IncludeCache(resolver == null ? IncludeResolver.searching(searched) : resolver, limits);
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
    return read(source(file), new Problems(null));
  }

  /** Reads a file, and tells {@code warnings} of text that is valid but unlikely to do as meant. */
  public ProfileSet parse(Path file, Consumer<Diagnostic> warnings) throws IOException {
    return read(source(file), new Problems(warnings));
  }

  /** Reads text, which messages call {@code name}. */
  public ProfileSet parse(String name, String text) {
    return read(source(name, text), new Problems(null));
  }

  /** Reads text, and tells {@code warnings} of what is valid but unlikely to do as meant. */
  public ProfileSet parse(String name, String text, Consumer<Diagnostic> warnings) {
    return read(source(name, text), new Problems(warnings));
  }

  /** Returns a file's text with each include replaced by what it includes, as {@code -p} does. */
  public String preprocess(Path file) throws IOException {
    return flatten(source(file));
  }

  /** Returns text with each include replaced by what it includes. */
  public String preprocess(String name, String text) {
    return flatten(source(name, text));
  }

  private SourceText source(Path file) throws IOException {
    return new SourceText(file.toString(), TextFiles.read(file, limits));
  }

  private static SourceText source(String name, String text) {
    boolean plain = !text.startsWith("\uFEFF") && text.indexOf('\r') < 0;
    return new SourceText(name, plain ? text : TextFiles.decode(Bytes.encode(text)));
  }

  private ProfileSet read(SourceText source, Problems problems) {
    Budget budget = new Budget(source.name(), limits);
    Variables variables = new Variables(budget, problems);
    FileParser.Result file = syntax(source, variables, budget, problems, null);
    ProfileSet profiles = new Profiles(file, variables, budget, problems).interpret();
    if (problems.hasErrors()) {
      throw problems.failure();
    }
    return profiles;
  }

  private String flatten(SourceText source) {
    Problems problems = new Problems(null);
    Budget budget = new Budget(source.name(), limits);
    StringBuilder flattened = new StringBuilder();
    syntax(source, new Variables(budget, problems), budget, problems, flattened);
    if (problems.hasErrors()) {
      throw problems.failure();
    }
    return flattened.toString();
  }

  private FileParser.Result syntax(
      SourceText source,
      Variables variables,
      Budget budget,
      Problems problems,
      @Nullable StringBuilder flattened) {
    TokenStream tokens =
        new TokenStream(Lexer.tokenize(source, limits), includes, budget, problems, flattened);
    return new FileParser(tokens, variables, budget, problems).parse();
  }
}
