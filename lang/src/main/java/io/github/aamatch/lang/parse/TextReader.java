package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.lang.lexer.Lexer;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.WrittenText;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the steps of reading policy text. Thread-safe; all its runs share the included files. */
public final class TextReader {
  /** What a parse gives for an included rule that another file's parse has interpreted alike. */
  public enum Repeats {
    /** A statement with this file's includes in its origin. */
    COPY,
    /** The other file's statement, which takes no time or memory. */
    SHARE,
    /**
     * Nothing, if that parse succeeded and this file has an abi rule. This is for those who look at
     * each rule of a tree once.
     */
    OMIT
  }

  /**
   * A file's profiles, and the includes that went into them.
   *
   * @param made how many of its statements are not shared with an earlier parse
   */
  public record Survey(ProfileSet rules, IncludeTrace includes, int made) {}

  final DecodingFinder files;
  final IncludeCache includes;
  final Limits limits;

  /** Creates a reader that has read no file yet. */
  public TextReader(IncludeTarget.Finder finder, Limits limits) {
    this.files = new DecodingFinder(finder);
    this.includes = new IncludeCache(files, limits);
    this.limits = limits;
  }

  /**
   * Returns the profiles of a file, or throws with all its faults.
   *
   * @param warnings if it is a {@link WrittenText.Observer}, it is given the text too
   */
  public ProfileSet read(SourceText source, @Nullable Consumer<Diagnostic> warnings) {
    return survey(source, warnings, Repeats.COPY).rules();
  }

  /** Like {@link #read}, with the same faults. */
  public Survey survey(
      SourceText source, @Nullable Consumer<Diagnostic> warnings, Repeats repeats) {
    IncludeTrace trace = new IncludeTrace();
    Problems problems = new Problems(warnings);
    ParseLimits budget = new ParseLimits(source.name(), limits);
    Variables variables = new Variables(budget, problems);
    List<Token> tokens = Lexer.tokenize(source, limits);
    FileParser.Result file = syntax(tokens, variables, budget, problems, trace, null);
    ProfileAssembler assembler = new ProfileAssembler(file, variables, budget, problems, repeats);
    ProfileSet profiles = assembler.interpret();
    if (problems.hasErrors()) {
      throw problems.failure();
    }
    if (warnings instanceof WrittenText.Observer observer) {
      observer.parsed(files.text(tokens, includes));
    }
    return new Survey(profiles, trace, assembler.made);
  }

  /** Returns a file's text with its includes in place, or throws with its faults of syntax. */
  public String flatten(SourceText source) {
    Problems problems = new Problems(null);
    ParseLimits budget = new ParseLimits(source.name(), limits);
    StringBuilder flattened = new StringBuilder();
    syntax(
        Lexer.tokenize(source, limits),
        new Variables(budget, problems),
        budget,
        problems,
        new IncludeTrace(),
        flattened);
    if (problems.hasErrors()) {
      throw problems.failure();
    }
    return flattened.toString();
  }

  private FileParser.Result syntax(
      List<Token> words,
      Variables variables,
      ParseLimits budget,
      Problems problems,
      IncludeTrace trace,
      @Nullable StringBuilder flattened) {
    TokenStream tokens = new TokenStream(words, includes, trace, budget, problems, flattened);
    return new FileParser(tokens, variables, budget, problems).parse();
  }
}
