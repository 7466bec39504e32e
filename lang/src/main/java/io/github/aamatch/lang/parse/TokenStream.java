package io.github.aamatch.lang.parse;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.lang.lexer.SourceText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.Token.Kind;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tokens of a file, with those of each included file in the place of its include. */
final class TokenStream {
  /** A file that is being read, or that waits for its turn in an included directory. */
  private static final class Frame {
    final List<Token> tokens;
    final SourceText source;
    final List<SourcePosition> includedFrom;
    int next;

    /** Null for the file that is being parsed. See {@link IncludeCache.Entry#rules}. */
    @Nullable SharedSyntax @Nullable [] rules;

    /** How much of the source has gone into the flattened text. */
    int copied;

    Frame(List<Token> tokens, List<SourcePosition> includedFrom) {
      this.tokens = tokens;
      this.source = tokens.get(0).source();
      this.includedFrom = includedFrom;
    }
  }

  private static final String GROWTH = "the text with its includes";

  private final IncludeCache includes;
  private final IncludeTrace trace;
  private final ParseLimits budget;
  private final Problems problems;
  private final @Nullable StringBuilder flattened;
  private final Deque<Frame> suspended = new ArrayDeque<>();
  private Frame frame;

  /** The files read so far in the innermost profile, or outside all profiles. */
  private Set<String> seen = new HashSet<>();

  private Token previous;
  private long consumed;

  /** How often an include has been met or a file has ended. */
  private int turns;

  private boolean incomplete;

  /** Starts on a file. If there is a {@code flattened}, all text that is passed is added to it. */
  TokenStream(
      List<Token> tokens,
      IncludeCache includes,
      IncludeTrace trace,
      ParseLimits budget,
      Problems problems,
      @Nullable StringBuilder flattened) {
    this.includes = includes;
    this.trace = trace;
    this.budget = budget;
    this.problems = problems;
    this.flattened = flattened;
    this.frame = open(tokens, List.of());
    this.previous = tokens.get(0);
  }

  /** Returns the next token. Includes are followed no sooner than this needs them. */
  Token peek() {
    while (true) {
      Token token = frame.tokens.get(frame.next);
      Kind kind = token.kind();
      if (kind == Kind.INCLUDE || kind == Kind.OPTIONAL_INCLUDE) {
        turns++;
        include(token);
      } else if (kind != Kind.END) {
        return token;
      } else {
        copyTo(frame.source.text().length());
        if (suspended.isEmpty()) {
          return token;
        }
        turns++;
        frame = suspended.pop();
      }
    }
  }

  Token next() {
    previous = peek();
    if (previous.nonAscii()) {
      problems.warnOfLookalike(place(), previous);
    }
    frame.next += previous.kind() == Kind.END ? 0 : 1;
    consumed++;
    return previous;
  }

  /** Where a rule starts, among the tokens of its file. */
  record Mark(int index, int turns, int problems) {}

  /** Marks the token that was last looked at. */
  Mark mark() {
    return new Mark(frame.next, turns, problems.count());
  }

  /** Keeps a rule that was just read, if it stands in one included file and gave no warning. */
  void share(RuleSyntax rule, Mark start) {
    if (frame.rules != null && start.turns == turns && start.problems == problems.count()) {
      rule.shared = new SharedSyntax(rule, frame.next - start.index);
      frame.rules[start.index] = rule.shared;
    }
  }

  /** Passes over the rule at the token that was last looked at, if a parse has read it before. */
  @Nullable RuleSyntax skipRule(Place place) {
    SharedSyntax known = frame.rules == null ? null : frame.rules[frame.next];
    if (known == null) {
      return null;
    }
    RuleSyntax rule = known.at(place);
    frame.next += known.length;
    consumed += known.length;
    previous = rule.last;
    return rule;
  }

  /** Passes over the file's first include, if that is next and what it does is known. */
  @Nullable SharedPreamble skipPreamble() {
    if (turns > 0 || flattened != null || frame.tokens.get(frame.next).kind() != Kind.INCLUDE) {
      return null;
    }
    Token name = frame.tokens.get(frame.next + 1);
    List<Token> alone =
        List.of(frame.tokens.get(frame.next), name, frame.tokens.get(frame.tokens.size() - 1));
    SharedPreamble preamble;
    try {
      preamble =
          name.kind() == Kind.ERROR ? null : require(name).preamble(alone, includes).orElse(null);
    } catch (SyntaxError fault) {
      return null; // It is reported when the include is followed.
    }
    if (preamble != null) {
      budget.spend(preamble.cost(), GROWTH);
      trace.addAll(preamble.trace());
      seen.addAll(preamble.files());
      consumed += preamble.consumed();
      frame.next += 2;
      turns++;
    }
    return preamble;
  }

  /** Returns the token that was consumed last. */
  Token previous() {
    return previous;
  }

  /** Returns the place of the token that was last looked at. */
  Place place() {
    return new Place(frame.includedFrom, consumed);
  }

  /** Consumes the next token if it is the given keyword or mark. */
  boolean accept(String symbol) {
    boolean found = peek().is(symbol);
    if (found) {
      next();
    }
    return found;
  }

  /** Consumes and returns the next token if it is one of the given keywords or marks. */
  @Nullable Token acceptAny(String... symbols) {
    Token token = peek();
    for (String symbol : symbols) {
      if (token.is(symbol)) {
        return next();
      }
    }
    return null;
  }

  /** Consumes and returns the next token if it is of the given kind. */
  @Nullable Token accept(Kind kind) {
    return peek().kind() == kind ? next() : null;
  }

  /** Consumes and returns the next token if it is a word or a list variable. */
  @Nullable Token acceptOperand() {
    return peek().kind() == Kind.LIST_VARIABLE ? next() : accept(Kind.WORD);
  }

  Token expect(String symbol, String expected) {
    if (!accept(symbol)) {
      throw unexpected(expected);
    }
    return previous;
  }

  Token expect(Kind kind, String expected) {
    if (accept(kind) == null) {
      throw unexpected(expected);
    }
    return previous;
  }

  Token expectOperand(String expected) {
    if (acceptOperand() == null) {
      throw unexpected(expected);
    }
    return previous;
  }

  /** Returns the fault of finding the next token instead of what is described. */
  SyntaxError unexpected(String expected) {
    Token found = peek();
    if (found.kind() == Kind.ERROR) {
      return new SyntaxError(found, found.text());
    }
    String hint =
        found.written().startsWith("#") ? "; a comment cannot stand inside this rule" : "";
    return new SyntaxError(
        found, "expected " + expected + ", but found " + SyntaxError.quote(found) + hint);
  }

  /** Starts a profile, which reads each file anew, and returns what {@link #leave} needs. */
  Set<String> enter() {
    Set<String> outer = seen;
    seen = new HashSet<>();
    return outer;
  }

  void leave(Set<String> outer) {
    seen = outer;
  }

  /** Returns whether an include failed, so that names may be missing through no further fault. */
  boolean isIncomplete() {
    return incomplete;
  }

  /** Looks up the file that {@code at} names, or an entry of the directory that it names. */
  private Optional<IncludeCache.Entry> find(Token at, String name) {
    try {
      IncludeCache.Lookup lookup = includes.find(name, at.kind() == Kind.SEARCHED_FILE);
      trace.add(lookup);
      return Optional.ofNullable(lookup.found);
    } catch (IOException e) {
      trace.complete = false;
      String why = e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
      throw new SyntaxError(at, "cannot read '" + name + "': " + why);
    }
  }

  /** Looks up the file that a token names, which must exist. */
  IncludeCache.Entry require(Token name) {
    Optional<IncludeCache.Entry> found = find(name, name.text());
    if (found.isPresent()) {
      return found.get();
    }
    String message =
        name.kind() == Kind.SEARCHED_FILE
            ? "cannot find <%s> in the include directories; name the one that holds it with -I or -b"
            : "cannot find \"%s\"; a relative path starts at the working directory, and <name> searches the include directories";
    boolean local = name.kind() == Kind.SEARCHED_FILE && name.text().startsWith("local/");
    throw new SyntaxError(
        name,
        message.formatted(name.text())
            + (local ? ", or create it empty, as installing a package does" : ""));
  }

  private void include(Token keyword) {
    Token name = frame.tokens.get(++frame.next);
    if (name.kind() == Kind.ERROR) {
      incomplete = true;
      return;
    }
    frame.next++;
    copyTo(keyword.start());
    frame.copied = name.end();
    Place place = place();
    consumed++;
    try {
      Optional<IncludeCache.Entry> found =
          keyword.kind() == Kind.INCLUDE ? Optional.of(require(name)) : find(name, name.text());
      if (found.isEmpty()) {
        note("failed include", name);
      } else if (seen.add(found.get().name())) {
        note("included", name);
        enterFiles(found.get(), name, place.of(keyword));
      } else {
        note("skipped duplicate include", name);
      }
    } catch (SyntaxError fault) {
      incomplete = true;
      problems.error(place, fault);
    }
  }

  /** Each file goes in front of the one before it, so a directory is read from last to first. */
  private void enterFiles(IncludeCache.Entry entry, Token name, SourcePosition position) {
    List<SourcePosition> chain = new ArrayList<>();
    chain.add(position);
    chain.addAll(frame.includedFrom);
    budget.checkDepth(Limit.INCLUDE_DEPTH, chain.size(), name, "includes within includes");
    chain = List.copyOf(chain);
    if (!entry.isDirectory()) {
      enterFile(entry, name, chain);
    }
    for (String fileName : entry.policyFiles()) {
      budget.spendTokens(1, GROWTH);
      String path = name.text() + "/" + fileName;
      IncludeCache.Entry file = find(name, path).orElse(null);
      if (file == null) {
        throw new SyntaxError(name, "'" + path + "' is a link to nothing; remove it");
      }
      if (!file.isDirectory() && seen.add(file.name())) {
        enterFile(file, name, chain);
      }
    }
  }

  private void enterFile(IncludeCache.Entry file, Token name, List<SourcePosition> chain) {
    // Within one profile a cycle ends by itself. One that opens a profile in each round never does.
    int rounds = 0;
    for (SourcePosition position : chain) {
      rounds += position.file().equals(file.name()) ? 1 : 0;
    }
    if (rounds > 2) {
      String endless =
          "'%s' includes itself from inside a profile that it defines, without end; remove one include"
              .formatted(file.name());
      problems.error(place(), new SyntaxError(name, endless));
      throw problems.failure();
    }
    suspended.push(frame);
    frame = open(file.tokens(), chain);
    frame.rules = file.rules();
  }

  private Frame open(List<Token> tokens, List<SourcePosition> includedFrom) {
    Frame opened = new Frame(tokens, includedFrom);
    budget.spendText(opened.source.text().length(), GROWTH);
    budget.spendTokens(tokens.size(), GROWTH);
    return opened;
  }

  private void copyTo(int end) {
    if (flattened != null) {
      flattened.append(frame.source.text(), frame.copied, end);
      frame.copied = end;
    }
  }

  private void note(String what, Token name) {
    if (flattened != null) {
      String shown = Bytes.printable(name.text());
      shown = name.kind() == Kind.SEARCHED_FILE ? "<" + shown + ">" : '"' + shown + '"';
      flattened.append("\n\n##" + what + " " + shown + "\n");
    }
  }
}
