package io.github.aamatch.pack.automata;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Globs over a small alphabet, so that they overlap, and inputs that match or nearly match. */
public final class RandomGlobs {
  private static final String[] ATOMS = {
    "a", "a", "b", "c", "/", "/", "ab", "*", "**", "?", "[ab]", "[^a]", "[a-c]", "\\*", "."
  };
  private static final String LETTERS = "aabbc//*.z\0";

  private RandomGlobs() {}

  public static List<String> globs(Random random, int most) {
    List<String> globs = new ArrayList<>();
    for (int i = random.nextInt(most); i >= 0; i--) {
      globs.add("/" + sequence(random, 2, 5));
    }
    return globs;
  }

  private static String sequence(Random random, int depth, int most) {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(most + 1); i > 0; i--) {
      if (depth > 0 && random.nextInt(7) == 0) {
        text.append('{').append(sequence(random, depth - 1, 3));
        for (int more = random.nextInt(2); more >= 0; more--) {
          text.append(',').append(sequence(random, depth - 1, 3));
        }
        text.append('}');
      } else {
        text.append(ATOMS[random.nextInt(ATOMS.length)]);
      }
    }
    return text.toString();
  }

  /** Returns a glob's text with some of its syntax dropped and some replaced by letters. */
  public static String inputNear(List<String> globs, Random random) {
    StringBuilder input = new StringBuilder();
    for (char c : globs.get(random.nextInt(globs.size())).toCharArray()) {
      if ("abc/.".indexOf(c) >= 0 && random.nextInt(8) > 0) {
        input.append(c);
      } else {
        for (int i = random.nextInt(c == '*' || c == '?' ? 3 : 5); i == 1 || i == 2; i--) {
          input.append(LETTERS.charAt(random.nextInt(LETTERS.length())));
        }
      }
    }
    return input.toString();
  }
}
