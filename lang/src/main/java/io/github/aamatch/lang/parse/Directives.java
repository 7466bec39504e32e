package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.OriginAccess;
import io.github.aamatch.rules.Origin;
import java.util.ArrayList;
import java.util.List;

/** Finds the comments that are addressed to aamatch: {@code # aamatch: ...}. */
final class Directives {
  private static final String PREFIX = "aamatch:";

  private Directives() {}

  /** Returns those above and behind the rule from {@code start} to {@code end}, less the prefix. */
  static List<String> around(String text, int start, int end) {
    List<String> found = new ArrayList<>(0);
    int line = start;
    while (line > 0 && isBlank(text.charAt(line - 1))) {
      line--;
    }
    while (line > 0 && text.charAt(line - 1) == '\n') {
      line = text.lastIndexOf('\n', line - 2) + 1;
      int first = skipBlanks(text, line);
      if (text.charAt(first) != '#' || text.startsWith("#include", first)) {
        break;
      }
      add(text, first, found);
    }
    // Only a head's brace may come between, so a comment belongs to one rule of its line.
    int after = skipBlanks(text, end);
    after = text.startsWith("{", after) ? skipBlanks(text, after + 1) : after;
    if (text.startsWith("#", after)) {
      add(text, after, found);
    }
    return found;
  }

  static Origin attach(Origin origin, List<String> directives) {
    return directives.isEmpty()
        ? origin
        : OriginAccess.WITH_DIRECTIVES.of(origin).apply(directives);
  }

  private static void add(String text, int hash, List<String> found) {
    int word = skipBlanks(text, hash + 1);
    if (text.startsWith(PREFIX, word)) {
      String words = text.substring(word + PREFIX.length(), text.indexOf('\n', word));
      found.add(words.replaceAll("\\h", " ").strip());
    }
  }

  private static int skipBlanks(String text, int from) {
    int at = from;
    while (at < text.length() && isBlank(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean isBlank(char c) {
    return Character.isSpaceChar(c) || c == '\t';
  }
}
