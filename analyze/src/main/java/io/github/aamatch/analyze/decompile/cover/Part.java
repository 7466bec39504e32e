package io.github.aamatch.analyze.decompile.cover;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * One name of a glob with the slash after it, or alternatives in the place of such names.
 *
 * @param alternatives the {@link Atoms} of each
 */
record Part(List<List<String>> alternatives) {
  private static final Comparator<List<String>> ORDER =
      Comparator.comparing(atoms -> String.join("", atoms).replace('/', '\0'));

  /** Splits a glob after each slash. The last part, which has no slash, may be empty. */
  static List<Part> split(List<String> atoms) {
    List<Part> parts = new ArrayList<>();
    int start = 0;
    for (int at = 0; at <= atoms.size(); at++) {
      if (at == atoms.size() || atoms.get(at).equals(Atoms.SLASH)) {
        int end = Math.min(at + 1, atoms.size());
        parts.add(new Part(List.of(List.copyOf(atoms.subList(start, end)))));
        start = end;
      }
    }
    return parts;
  }

  /** Returns the part that matches what any of some runs of parts matches. */
  static Part either(Collection<List<Part>> runs, boolean path) {
    Set<List<String>> alternatives = new TreeSet<>(ORDER);
    for (List<Part> run : runs) {
      alternatives.addAll(run.size() == 1 ? run.get(0).alternatives : List.of(atoms(run, path)));
    }
    return new Part(List.copyOf(alternatives));
  }

  static List<String> atoms(List<Part> parts, boolean path) {
    List<String> atoms = new ArrayList<>();
    parts.forEach(part -> atoms.addAll(part.atoms(path)));
    return atoms;
  }

  /** What all alternatives start or end with stands outside the braces, if no word is cut. */
  private List<String> atoms(boolean path) {
    List<String> first = alternatives.get(0);
    if (alternatives.size() == 1) {
      return first;
    }
    int head = shared(false, 0);
    int tail = shared(true, head);
    List<String> group = new ArrayList<>();
    for (List<String> alternative : alternatives) {
      String text = Atoms.join(alternative.subList(head, alternative.size() - tail), false, path);
      group.add(text.isEmpty() ? 0 : group.size(), text);
    }
    List<String> atoms = new ArrayList<>(first.subList(0, head));
    atoms.add("{" + String.join(",", group) + "}");
    atoms.addAll(first.subList(first.size() - tail, first.size()));
    return atoms;
  }

  /** Returns how many atoms can leave the braces at one end, when {@code taken} left the other. */
  private int shared(boolean atEnd, int taken) {
    List<String> first = alternatives.get(0);
    int most = alternatives.stream().mapToInt(List::size).min().orElse(0) - taken;
    int best = 0;
    for (int count = 1; count <= most; count++) {
      boolean clean = true;
      for (List<String> atoms : alternatives) {
        if (!edge(atoms, count, atEnd).equals(edge(first, count, atEnd))) {
          return best;
        }
        clean &= canCut(atoms, atEnd ? atoms.size() - count : count);
      }
      best = clean ? count : best;
    }
    return best;
  }

  private static String edge(List<String> atoms, int count, boolean atEnd) {
    return atoms.get(atEnd ? atoms.size() - count : count - 1);
  }

  private static boolean canCut(List<String> atoms, int at) {
    if (at == 0 || at == atoms.size()) {
      return true;
    }
    String before = atoms.get(at - 1);
    String after = atoms.get(at);
    return !(Atoms.isLetter(before) && Atoms.isLetter(after))
        && !(Atoms.isWholeName(before) && after.equals(Atoms.SLASH))
        && !(before.equals(Atoms.SLASH) && Atoms.isWholeName(after));
  }
}
