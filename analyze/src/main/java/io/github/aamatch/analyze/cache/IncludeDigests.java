package io.github.aamatch.analyze.cache;

import io.github.aamatch.analyze.cache.CacheEntry.Dependency;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.lexer.Lexer;
import io.github.aamatch.lang.lexer.SavedForm;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.Token.Kind;
import io.github.aamatch.lang.lexer.WrittenText;
import io.github.aamatch.lang.lexer.WrittenText.FileTokens;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Digests what each name in an include or abi rule leads to. The parser itself is asked, so a file
 * that comes to shadow another on the search path, or to exist at all, changes the digest. Each
 * name is worked out once. Thread-safe.
 */
final class IncludeDigests {
  /** The name of the texts made here, which no file has. */
  private static final String PROBE = "\0";

  /** A name in a rule. The file of an abi rule is not policy, and names no others. */
  private record Mention(String written, boolean isInclude) {}

  /** If it is not {@code held}, the parser reads it anew each time. */
  private record Found(String digest, List<Mention> mentions, boolean held) {}

  private static final class Capture implements WrittenText.Observer {
    @Nullable WrittenText text;

    @Override
    public void accept(Diagnostic warning) {}

    @Override
    public void parsed(WrittenText parsed) {
      text = parsed;
    }
  }

  private final PolicyParser parser;
  private final Limits limits;
  private final WrittenText files;
  private final Map<String, Found> known = new ConcurrentHashMap<>();

  IncludeDigests(PolicyParser parser, Limits limits) {
    this.parser = parser;
    this.limits = limits;
    Capture capture = new Capture();
    parser.parse(PROBE, "", capture);
    this.files = Objects.requireNonNull(capture.text);
  }

  /** Tells whether a name leads to what it once did. */
  boolean isCurrent(Dependency dependency) {
    try {
      return find(dependency.written()).digest.equals(dependency.digest());
    } catch (PolicyException | UncheckedIOException unreadable) {
      return false; // The parse that follows a miss says why.
    }
  }

  /**
   * Returns all that a text depends on, once the parser has read it.
   *
   * @throws PolicyException if the parser has not held on to those files, which may then have
   *     changed since
   */
  List<Dependency> of(String text) {
    List<Dependency> all = new ArrayList<>();
    Deque<Mention> waiting =
        new ArrayDeque<>(mentions(Lexer.tokenize(SourceText.of(PROBE, text), limits)));
    Set<Mention> seen = new HashSet<>();
    while (!waiting.isEmpty()) {
      Mention next = waiting.remove();
      if (seen.add(next)) {
        Found found = find(next.written);
        if (!found.held) {
          throw new PolicyException("the run's includes pass a sixteenth of the limit text-bytes");
        }
        all.add(new Dependency(next.written, found.digest));
        waiting.addAll(next.isInclude ? found.mentions : List.of());
      }
    }
    return all;
  }

  private static List<Mention> mentions(List<Token> tokens) {
    List<Mention> mentions = new ArrayList<>();
    for (int i = 1; i < tokens.size(); i++) {
      Token name = tokens.get(i);
      boolean searched = name.kind() == Kind.SEARCHED_FILE;
      if (searched || name.kind() == Kind.NAMED_FILE) {
        Kind before = tokens.get(i - 1).kind();
        boolean isInclude = before == Kind.INCLUDE || before == Kind.OPTIONAL_INCLUDE;
        if (isInclude || !searched || !List.of("kernel", "default").contains(name.text())) {
          mentions.add(new Mention(name.written(), isInclude));
        }
      }
    }
    return mentions;
  }

  private Found find(String written) {
    Found found = known.get(written);
    if (found == null) {
      found = read(written);
      known.put(written, found);
    }
    return found;
  }

  private Found read(String written) {
    String rule = "include " + written + "\n";
    List<Token> tokens = Lexer.tokenize(new SourceText(PROBE, rule), limits);
    if (tokens.size() != 3 || !tokens.get(1).written().equals(written)) {
      throw new PolicyException("cannot follow the name " + written);
    }
    Token name = tokens.get(1);
    List<FileTokens> found = files.included(name);
    Digest digest = new Digest();
    List<Mention> mentions = new ArrayList<>();
    for (FileTokens file : found) {
      digest.add(file.name()).add(file.tokens().get(0).source().text()).add(form(file));
      mentions.addAll(mentions(file.tokens()));
    }
    boolean plainFile =
        found.size() == 1
            && name.kind() == Kind.SEARCHED_FILE
            && found.get(0).name().equals(files.locate(name.text()));
    digest.add(plainFile ? "file" : faultOf(rule));
    return new Found(digest.finish(), mentions, isHeld(found, files.included(name)));
  }

  /** Tells an empty directory from a missing one, and finds a link to nothing among its files. */
  private String faultOf(String rule) {
    try {
      parser.preprocess(PROBE, rule);
    } catch (PolicyTextException e) {
      for (Diagnostic fault : e.diagnostics()) {
        if (fault.position().file().equals(PROBE) && fault.position().line() == 1) {
          return fault.message();
        }
      }
    }
    return "";
  }

  @SuppressWarnings("ReferenceEquality") // equal tokens may have been read twice
  private static boolean isHeld(List<FileTokens> first, List<FileTokens> second) {
    boolean held = first.size() == second.size();
    for (int i = 0; held && i < first.size(); i++) {
      held = first.get(i).tokens() == second.get(i).tokens();
    }
    return held;
  }

  /** Line ends and encodings are gone from the text, but there are warnings about them. */
  private static String form(FileTokens file) {
    SavedForm form = file.form();
    StringBuilder words = new StringBuilder(form.foreignEncoding() + " " + form.endsItsLastLine());
    int lines = form.hasCrlf() ? file.tokens().get(file.tokens().size() - 1).line() : 0;
    for (int line = 1; line <= lines; line++) {
      words.append(form.endsInCrlf(line) ? 'r' : 'n');
    }
    return words.toString();
  }
}
