package io.github.aamatch.analyze.input;

import io.github.aamatch.analyze.compat.TextCautions;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.pack.input.FileNode;
import io.github.aamatch.pack.input.InstalledTree;
import io.github.aamatch.pack.input.Unpacker;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The files that one run of a compiler takes. Trees and archives are read as everywhere, except
 * that a base directory which is named has the part that it has for apparmor_parser: its lists hold
 * for every file on disk, and a directory's includes come only from the search path.
 */
public final class CompileInputs {
  private final InputNotes notes = new InputNotes();
  private final SearchPath search;
  private final Unpacker unpacker;
  private final TextCautions cautions = new TextCautions(false);
  private final TextFinder finder;

  public CompileInputs(SearchPath search, Limits limits) {
    this.search = search;
    this.unpacker = new Unpacker(limits, true, notes.warnings::add);
    this.finder = new TextFinder(unpacker, search, limits, notes);
  }

  /** Returns the texts in {@code files}. With {@code -} or none, standard input is read. */
  public List<PolicyText> read(List<Path> files, InputStream standardInput) {
    List<PolicyText> texts = new ArrayList<>();
    for (Path file : files.isEmpty() ? List.of(Path.of("-")) : files) {
      try {
        FileNode input =
            file.toString().equals("-")
                ? unpacker.open("stdin", standardInput)
                : unpacker.open(file);
        List<PolicyText> found = finder.find(input);
        if (found.isEmpty()) {
          throw new PolicyException(input.name() + ": holds no policy text");
        }
        boolean plain =
            search.base() != null && Files.isDirectory(file) && InstalledTree.inRoot(input) == null;
        for (PolicyText text : found) {
          texts.add(
              (plain && text.path() != null ? text.withParser(finder.plainParser()) : text)
                  .listedIn(search.baseOrDefault()));
        }
      } catch (IOException | PolicyException e) {
        // It fails in its turn, so that the other files are still compiled.
        PolicyText.Reader failure =
            () -> {
              throw e;
            };
        texts.add(PolicyText.named(FileNames.name(file), null, failure, finder.plainParser()));
      }
    }
    texts.replaceAll(text -> text.watchedBy(cautions));
    return texts;
  }

  /** Returns what there is to say once all are compiled. */
  public InputNotes finish() {
    finder.warnOfTheRest(List.of());
    notes.warnings.addAll(cautions.warnings());
    return notes;
  }
}
