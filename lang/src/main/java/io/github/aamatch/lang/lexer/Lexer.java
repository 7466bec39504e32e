package io.github.aamatch.lang.lexer;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayout.Trait;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.lang.lexer.Token.Kind;
import io.github.aamatch.lang.lexer.WordShapes.Plain;
import java.util.List;
import java.util.Set;

/**
 * Splits a file into tokens. Where a word ends depends on the statement that it is in, so this
 * class reads the start of each statement and the file rules, and hands other statements' tails on.
 * Wherever two readings are possible, the longer wins, as it does for apparmor_parser.
 */
public final class Lexer {
  /** What a token counts for against {@link Limit#TEXT_BYTES}, as it takes memory however short. */
  public static final int BYTES_PER_TOKEN = 32;

  private static final String STATEMENT = "a rule, a profile or a variable";

  /** The reserved words after which lexing goes on as it does at the start of a statement. */
  private static final Set<String> KEYWORDS =
      Set.of(
          ("alias all allow and audit bind capability defined delete deny eavesdrop else file"
                  + " in link not or other owner peer pivot_root priority"
                  + " prompt read readby receive safe send set subset trace tracedby unsafe write")
              .split(" ", -1));

  private final String text;
  private final LexerPosition cursor;
  private final WordShapes shapes;
  private final RuleLexer rules;
  private final ExpressionLexer expressions;

  private Lexer(SourceText source, Limits limits) {
    text = source.text();
    cursor = new LexerPosition(source, limits);
    shapes = new WordShapes(text);
    rules = new RuleLexer(text, cursor, shapes);
    expressions = new ExpressionLexer(text, cursor, shapes);
  }

  /**
   * Returns a file's tokens, the last of which is its end. What cannot be read is an error token.
   *
   * @throws LimitExceededException if there are too many
   */
  public static List<Token> tokenize(SourceText source, Limits limits) {
    return new Lexer(source, limits).run();
  }

  private List<Token> run() {
    cursor.startLine();
    while (!cursor.atEnd()) {
      try {
        next();
      } catch (LexerPosition.LineError error) {
        skipBadLine();
      }
    }
    return cursor.finish();
  }

  /** Skips the rest of a line that cannot be read, but keeps a brace that opens a block. */
  private void skipBadLine() {
    int from = cursor.at();
    cursor.skipLine();
    if (cursor.at() > from + 1 && text.startsWith(" {", cursor.at() - 2)) {
      cursor.moveTo(cursor.at() - 1);
    }
  }

  private void next() {
    int at = cursor.at();
    switch (cursor.peek()) {
      case ' ', '\t' -> cursor.moveTo(shapes.blanks(at));
      case '\n' -> {
        cursor.moveTo(at + 1);
        cursor.startLine();
      }
      case '#' -> {
        if (cursor.sees("#include")) {
          include(at + "#include".length());
        } else {
          cursor.skipLine();
        }
      }
      case ',' -> cursor.mark(",");
      case '{' -> cursor.mark("{");
      case '}' -> cursor.mark("}");
      case '(' -> rules.list();
      case '^' -> profileName("hat", at + 1);
      case '-' -> {
        if (!cursor.sees("->")) {
          throw cursor.unexpected(STATEMENT);
        }
        rules.target();
      }
      case '=', '+', '?', ':' -> operator(at);
      case '"' -> quotedLabel(at);
      case '$' -> expressions.booleanVariable();
      case '@' -> {
        int variable = shapes.variable(at);
        int label = shapes.label(at);
        cursor.word(
            label > variable ? Kind.WORD : Kind.LIST_VARIABLE,
            Math.max(label, variable),
            "a variable such as @{name}, whose name is a letter and then letters, digits or '_'");
      }
      case '/', '&' -> cursor.word(Kind.WORD, shapes.label(at), STATEMENT);
      default -> name(at);
    }
  }

  private void operator(int at) {
    int end = shapes.assignment(at);
    if (end > at) {
      cursor.mark(text.substring(at, end));
      expressions.values();
    } else if (cursor.acceptMark("+")) {
      if (text.charAt(shapes.blanks(at + 1)) == '\n') {
        throw cursor.unexpected("identities=(...) after '+'");
      }
    } else {
      cursor.word(Kind.WORD, shapes.label(at), STATEMENT);
    }
  }

  private void quotedLabel(int at) {
    if ("/@:&".indexOf(text.charAt(at + 1)) < 0) {
      throw cursor.fail("quoted text here must be a path that starts with '/' or with a variable");
    }
    cursor.word(Kind.WORD, shapes.quoted(at), STATEMENT);
  }

  private void name(int at) {
    int end = shapes.name(at);
    if (end == at) {
      throw cursor.unexpected(STATEMENT);
    }
    if (rules.condition(end)) {
      return;
    }
    String name = text.substring(at, end);
    if (name.equals("include") && shapes.blanks(end) > end) {
      include(end);
    } else if (shapes.letters(at) == end && shapes.endsLetters(end) && !name.equals("all")) {
      cursor.add(Kind.LETTERS, name, end);
    } else {
      keywordOrWord(name, end);
    }
  }

  private void keywordOrWord(String name, int end) {
    switch (name) {
      case "profile", "hat" -> profileName(name, shapes.blanks(end));
      case "open" -> cursor.add(Kind.MARK, "{", end);
      case "user" -> cursor.add(Kind.KEYWORD, "owner", end);
      case "rewrite" -> cursor.add(Kind.KEYWORD, "alias", end);
      case "unmount" -> keywordOrWord("umount", end);
      case "if" -> {
        cursor.add(Kind.KEYWORD, name, end);
        expressions.condition();
      }
      case "abi" -> {
        cursor.add(Kind.KEYWORD, name, end);
        fileName();
        cursor.skipSpace();
        if (!cursor.acceptMark(",")) {
          throw cursor.unexpected("a comma to end the abi rule");
        }
      }
      case "network", "unix", "mount", "remount", "umount", "rlimit", "change_profile" -> {
        cursor.add(Kind.KEYWORD, name, end);
        rules.tail(name);
      }
      default -> {
        ClassLayout type = ClassLayouts.named(name);
        boolean keyword = type != null || KEYWORDS.contains(name) || isBodyPermission(name);
        cursor.add(keyword ? Kind.KEYWORD : Kind.WORD, name, end);
        if (type != null && !type.has(Trait.LEXED_LIKE_PROFILE_BODY)) {
          rules.tail(name);
        }
      }
    }
  }

  private static boolean isBodyPermission(String name) {
    for (ClassLayout type : ClassLayouts.ALL) {
      if (type.has(Trait.LEXED_LIKE_PROFILE_BODY) && type.permissions().words().contains(name)) {
        return true;
      }
    }
    return false;
  }

  private void profileName(String keyword, int start) {
    cursor.add(Kind.KEYWORD, keyword, start);
    rules.word(Kind.WORD, Plain.ORDINARY, "the " + keyword + "'s name");
  }

  private void include(int afterKeyword) {
    int afterIf = shapes.spaced("if", afterKeyword);
    int afterExists = shapes.spaced("exists", afterIf);
    if (afterIf > afterKeyword
        && afterExists > afterIf
        && shapes.blanks(afterExists) > afterExists) {
      cursor.add(Kind.OPTIONAL_INCLUDE, "include", afterExists);
    } else {
      cursor.add(Kind.INCLUDE, "include", afterKeyword);
    }
    fileName();
  }

  private void fileName() {
    cursor.skipSpace();
    int at = cursor.at();
    if (cursor.peek() != '<') {
      rules.word(Kind.NAMED_FILE, Plain.FILE_NAME, "a file's name, as <name> or \"path\"");
      return;
    }
    int close = shapes.quoted(at + 1);
    if (close == at + 1) {
      while ("\">\t\r\n".indexOf(text.charAt(close)) < 0) {
        close++;
      }
    }
    String name = text.substring(at + 1, close).trim();
    if (name.isEmpty() || text.charAt(close) != '>') {
      cursor.moveTo(close);
      throw cursor.unexpected(name.isEmpty() ? "a file's name" : "'>' after the file's name");
    }
    cursor.add(Kind.SEARCHED_FILE, LexerPosition.unquote(name), close + 1);
  }
}
