package io.github.aamatch.pack.automata;

/** Matches by backtracking over the glob's own text, for the syntax of {@link RandomGlobs}. */
public final class NaiveGlobs {
  private NaiveGlobs() {}

  public static boolean matches(String glob, String input) {
    return matches(glob, 0, input, 0);
  }

  private static boolean matches(String glob, int g, String input, int i) {
    if (g == glob.length()) {
      return i == input.length();
    }
    char c = glob.charAt(g);
    boolean more = i < input.length();
    switch (c) {
      case '{' -> {
        int before = g;
        do {
          if (matches(glob, before + 1, input, i)) {
            return true;
          }
          before = endOfAlternative(glob, before + 1);
        } while (glob.charAt(before) == ',');
        return false;
      }
      case ',' -> {
        return matches(glob, endOfAlternative(glob, g + 1), input, i);
      }
      case '}' -> {
        return matches(glob, g + 1, input, i);
      }
      case '*' -> {
        return star(glob, g, input, i);
      }
      case '?' -> {
        return more && inName(input.charAt(i)) && matches(glob, g + 1, input, i + 1);
      }
      case '[' -> {
        int end = glob.indexOf(']', g) + 1;
        return more
            && input.substring(i, i + 1).matches(glob.substring(g, end))
            && matches(glob, end, input, i + 1);
      }
      default -> {
        int at = c == '\\' ? g + 1 : g;
        return more && input.charAt(i) == glob.charAt(at) && matches(glob, at + 1, input, i + 1);
      }
    }
  }

  private static boolean star(String glob, int g, String input, int from) {
    int i = from;
    boolean wholeName = glob.charAt(g - 1) == '/' && glob.substring(g).matches("\\*+(/.*)?");
    if (wholeName && (i == input.length() || !inName(input.charAt(i++)))) {
      return false;
    }
    boolean two = glob.startsWith("**", g);
    while (!matches(glob, g + (two ? 2 : 1), input, i)) {
      if (i == input.length() || !(two ? input.charAt(i) != 0 : inName(input.charAt(i)))) {
        return false;
      }
      i++;
    }
    return true;
  }

  private static boolean inName(char c) {
    return c != '/' && c != 0;
  }

  private static int endOfAlternative(String glob, int from) {
    for (int at = from, depth = 0; ; at++) {
      char c = glob.charAt(at);
      if (depth == 0 && (c == ',' || c == '}')) {
        return at;
      }
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
    }
  }
}
