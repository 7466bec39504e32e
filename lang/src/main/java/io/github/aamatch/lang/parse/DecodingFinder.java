package io.github.aamatch.lang.parse;

import io.github.aamatch.lang.lexer.SavedForm;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.WrittenText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Decodes the files that a finder gives, and remembers how they were saved. Thread-safe. */
final class DecodingFinder implements IncludeTarget.Finder {
  private final IncludeTarget.Finder finder;

  /** By the file's name; only those that are not plain. */
  private final Map<String, SavedForm> forms = new ConcurrentHashMap<>();

  DecodingFinder(IncludeTarget.Finder finder) {
    this.finder = finder;
  }

  @Override
  public Optional<IncludeTarget> find(String name, boolean searched) throws IOException {
    Optional<IncludeTarget> found = finder.find(name, searched);
    String saved = found.isPresent() ? found.get().text() : null;
    if (saved == null) {
      return found;
    }
    SourceText source = SourceText.of(found.get().name(), saved);
    if (source.form().isPlain()) {
      return found;
    }
    forms.put(source.name(), source.form());
    return Optional.of(new IncludeTarget(source.name(), source.text(), List.of()));
  }

  /** Tells whether a file that came through this finder was saved in the plain form. */
  boolean isPlain(String name) {
    return !forms.containsKey(name);
  }

  /** Returns the text of a parse whose includes came through this finder. */
  WrittenText text(List<Token> tokens, IncludeCache includes) {
    return new ParsedFiles(
        new WrittenText.FileTokens(tokens, tokens.get(0).source().form()), includes, forms);
  }

  private record ParsedFiles(FileTokens top, IncludeCache includes, Map<String, SavedForm> forms)
      implements WrittenText {
    @Override
    public List<FileTokens> included(Token name) {
      boolean searched = name.kind() == Token.Kind.SEARCHED_FILE;
      List<FileTokens> files = new ArrayList<>();
      IncludeCache.Entry entry = find(name.text(), searched);
      if (entry != null) {
        addIfFile(entry, files);
        for (String member : entry.policyFiles()) {
          addIfFile(find(name.text() + "/" + member, searched), files);
        }
      }
      return files;
    }

    private void addIfFile(IncludeCache.@Nullable Entry entry, List<FileTokens> files) {
      if (entry != null && !entry.isDirectory()) {
        files.add(
            0, new FileTokens(entry.tokens(), forms.getOrDefault(entry.name(), SavedForm.PLAIN)));
      }
    }

    @Override
    public @Nullable String locate(String name) {
      IncludeCache.Entry entry = find(name, true);
      return entry == null ? null : entry.name();
    }

    @Override
    public boolean mayHaveOddForms() {
      return !top.form().isPlain() || !forms.isEmpty();
    }

    private IncludeCache.@Nullable Entry find(String name, boolean searched) {
      try {
        return includes.find(name, searched).found;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
