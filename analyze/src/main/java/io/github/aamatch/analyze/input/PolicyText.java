package io.github.aamatch.analyze.input;

import io.github.aamatch.analyze.compat.TextCautions;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.parse.ParserAccess;
import io.github.aamatch.lang.parse.TextReader;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One file that may be policy text, and how the system would load it.
 *
 * @param name what messages call it
 * @param fileName its name without a directory, which {@code disable} and {@code force-complain}
 *     list
 * @param path where it is on disk, if it is there as it is
 * @param isPolicy whether a failure to parse is an error. If not, it is a note or the like
 * @param disabledBy the {@code disable} directory that lists it
 * @param forcedBy the {@code force-complain} directory that lists it
 * @param cautions told of each parse
 */
public record PolicyText(
    String name,
    String fileName,
    @Nullable Path path,
    Reader reader,
    PolicyParser parser,
    boolean isPolicy,
    @Nullable String disabledBy,
    @Nullable String forcedBy,
    @Nullable TextCautions cautions) {

  PolicyText(
      String name,
      String fileName,
      @Nullable Path path,
      Reader reader,
      PolicyParser parser,
      boolean isPolicy,
      @Nullable String disabledBy,
      @Nullable String forcedBy) {
    this(name, fileName, path, reader, parser, isPolicy, disabledBy, forcedBy, null);
  }

  /** Gives the text, each time that it is asked. */
  public interface Reader {
    /** Returns it with the encoding and line ends that it was saved with. */
    String asSaved() throws IOException;

    /** Returns it decoded. */
    default String read() throws IOException {
      return TextFiles.decode(Bytes.encode(asSaved()));
    }
  }

  /** Text that is kept in memory. */
  public record HeldText(String asSaved) implements Reader {}

  /** Returns a file that the caller named, which is policy whatever it looks like. */
  public static PolicyText named(
      String name, @Nullable Path path, Reader reader, PolicyParser parser) {
    Path last = path == null ? null : path.getFileName();
    String fileName =
        last != null ? FileNames.name(last) : name.substring(name.lastIndexOf('/') + 1);
    return new PolicyText(name, fileName, path, reader, parser, true, null, null);
  }

  public PolicyText withParser(PolicyParser other) {
    return new PolicyText(
        name, fileName, path, reader, other, isPolicy, disabledBy, forcedBy, cautions);
  }

  /** Returns a copy whose parses are noted. */
  PolicyText watchedBy(TextCautions other) {
    return new PolicyText(
        name, fileName, path, reader, parser, isPolicy, disabledBy, forcedBy, other);
  }

  /** Returns a copy that those of these directories which are not null list too. */
  PolicyText listedIn(@Nullable String disable, @Nullable String forceComplain) {
    return new PolicyText(
        name,
        fileName,
        path,
        reader,
        parser,
        isPolicy,
        disable != null ? disable : disabledBy,
        forceComplain != null ? forceComplain : forcedBy,
        cautions);
  }

  /** Applies the lists of a base directory to a file on disk, as {@code test_for_dir_mode} does. */
  public PolicyText listedIn(Path base) {
    return path == null
        ? this
        : listedIn(ifListed(base.resolve("disable")), ifListed(base.resolve("force-complain")));
  }

  private @Nullable String ifListed(Path directory) {
    return Files.isReadable(FileNames.resolve(directory, fileName))
        ? FileNames.name(directory)
        : null;
  }

  public ProfileSet parse(Consumer<Diagnostic> warnings) throws IOException {
    TextCautions.Parse parse = listener -> parser.parse(name, reader.asSaved(), listener);
    return cautions == null ? parse.run(warnings) : cautions.watch(parse, warnings);
  }

  /** Parses {@code saved}, which is its text, as {@link TextReader#survey} does. */
  public TextReader.Survey survey(
      String saved, @Nullable Consumer<Diagnostic> warnings, TextReader.Repeats repeats) {
    return ParserAccess.READER.of(parser).survey(SourceText.of(name, saved), warnings, repeats);
  }

  /** Tells whether it is policy after all. */
  public boolean parses() throws IOException {
    try {
      parse(warning -> {});
      return true;
    } catch (PolicyException e) {
      return false;
    }
  }

  public String preprocess() throws IOException {
    return parser.preprocess(name, reader.read());
  }
}
