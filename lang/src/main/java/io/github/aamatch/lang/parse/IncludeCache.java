package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.PolicyFiles;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.lexer.Lexer;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Remembers what a resolver found, as tokens, so that shared files are read once. Thread-safe. */
final class IncludeCache {
  /** A file or directory that was found. Its text is interpreted when it is first needed. */
  static final class Entry {
    private final IncludeTarget include;
    private final Limits limits;
    private @Nullable List<Token> tokens;
    private @Nullable Kernel features;

    private @Nullable SharedSyntax @Nullable [] rules;
    private final List<String> policyFiles;

    @SuppressWarnings("NullableOptional") // null until it is asked for
    private volatile @Nullable Optional<SharedPreamble> preamble;

    private Entry(IncludeTarget include, Limits limits) {
      this.include = include;
      this.limits = limits;
      Set<String> sorted = new TreeSet<>(Bytes::compare);
      sorted.addAll(include.entries());
      sorted.removeIf(PolicyFiles::isIgnored);
      this.policyFiles = List.copyOf(sorted);
    }

    /** Tells whether both are files with one text, or directories with the same policy files. */
    boolean holdsTheSameAs(Entry other) {
      return Objects.equals(include.text(), other.include.text())
          && policyFiles.equals(other.policyFiles);
    }

    String name() {
      return include.name();
    }

    boolean isDirectory() {
      return include.text() == null;
    }

    /** Returns the entries of a directory that count as policy, sorted by their bytes. */
    List<String> policyFiles() {
      return policyFiles;
    }

    synchronized List<Token> tokens() {
      if (tokens == null) {
        tokens =
            Lexer.tokenize(new SourceText(name(), Objects.requireNonNull(include.text())), limits);
      }
      return tokens;
    }

    /**
     * Returns a slot for each token, for the rule that starts there. Threads fill them without a
     * lock: the values are immutable, and one that is lost is worked out again.
     */
    synchronized @Nullable SharedSyntax[] rules() {
      if (rules == null) {
        rules = new SharedSyntax[tokens().size()];
      }
      return rules;
    }

    /** Returns what it does as a file's first include, which {@code include} is. */
    Optional<SharedPreamble> preamble(List<Token> include, IncludeCache includes) {
      Optional<SharedPreamble> known = preamble;
      if (known == null) {
        known = SharedPreamble.read(include, includes, limits);
        preamble = known;
      }
      return known;
    }

    synchronized Kernel features() {
      if (features == null) {
        features = Kernel.parse(name(), Objects.requireNonNull(include.text()));
      }
      return features;
    }
  }

  /** A name that was looked for, and what was found. Equal to itself alone. */
  static final class Lookup {
    final String name;
    final boolean searched;
    final @Nullable Entry found;

    /** Whether every parse gets this object. If not, the cache is full. */
    final boolean kept;

    private Lookup(String name, boolean searched, @Nullable Entry found, boolean kept) {
      this.name = name;
      this.searched = searched;
      this.found = found;
      this.kept = kept;
    }
  }

  /** Tokens take several times the memory of their text, so a fraction of the limit is kept. */
  private static final int SHARE_OF_TEXT_LIMIT = 16;

  private static final int BYTES_PER_ENTRY = 64;

  private final IncludeTarget.Finder finder;
  private final Limits limits;
  private final ConcurrentMap<String, Lookup> inBrackets = new ConcurrentHashMap<>();
  private final ConcurrentMap<String, Lookup> inQuotes = new ConcurrentHashMap<>();
  private final AtomicLong size = new AtomicLong();

  IncludeCache(IncludeTarget.Finder finder, Limits limits) {
    this.finder = finder;
    this.limits = limits;
  }

  Lookup find(String name, boolean searched) throws IOException {
    ConcurrentMap<String, Lookup> lookups = searched ? inBrackets : inQuotes;
    Lookup known = lookups.get(name);
    if (known != null) {
      return known;
    }
    IncludeTarget include = finder.find(name, searched).orElse(null);
    boolean kept =
        size.addAndGet(name.length() + sizeOf(include))
            <= limits.get(Limit.TEXT_BYTES) / SHARE_OF_TEXT_LIMIT;
    Lookup lookup =
        new Lookup(name, searched, include == null ? null : new Entry(include, limits), kept);
    return kept ? Objects.requireNonNullElse(lookups.putIfAbsent(name, lookup), lookup) : lookup;
  }

  private static long sizeOf(@Nullable IncludeTarget include) {
    if (include == null) {
      return BYTES_PER_ENTRY;
    }
    String text = include.text();
    return BYTES_PER_ENTRY * (1L + include.entries().size()) + (text == null ? 0 : text.length());
  }
}
