package io.github.aamatch.analyze.decompile.cover;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Escapes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Spells a glob as a list of atoms: one literal byte, class, star or group each. As an atom a star
 * may always be empty, but in policy not where it is a whole name. So {@link #join} writes the
 * atoms {@code /} and {@code ?*} as {@code /*}, and {@code /} and {@code *} as <code>/{,*}</code>.
 */
final class Atoms {
  static final String SLASH = "/";
  static final String ONE = "?";
  static final String STAR = "*";
  static final String STARS = "**";

  /** A name that is not empty, and such a name with all that is below it. */
  private static final String NAME = ONE + STAR;

  private static final String TREE = ONE + STARS;
  private static final String SPECIAL_IN_CLASS = "*?[]{}\\";

  private static final int BYTES = 256;

  private Atoms() {}

  /**
   * Returns the atoms of the tokens of one field.
   *
   * @param avoidClasses whether small classes become alternatives where there is no star
   */
  static List<String> of(List<ShapeElement> tokens, ColumnMap alphabet, boolean avoidClasses) {
    boolean listed = avoidClasses && tokens.stream().noneMatch(ShapeElement::isStar);
    return spell(tokens, alphabet, listed);
  }

  private static List<String> spell(List<ShapeElement> tokens, ColumnMap alphabet, boolean listed) {
    List<String> atoms = new ArrayList<>();
    for (ShapeElement token : tokens) {
      int last = atoms.size() - 1;
      if (token.isStar()) {
        String star = token.columns().get(ColumnMap.SLASH) ? STARS : STAR;
        atoms.add(last >= 0 && atoms.get(last).equals(ONE) ? atoms.remove(last) + star : star);
      } else if (token.isEither()) {
        List<List<String>> numbers =
            token.alternatives().stream()
                .map(one -> spell(one.tokens(), alphabet, listed))
                .toList();
        atoms.add(new Braces(numbers, false).single());
      } else {
        BitSet bytes = alphabet.bytes(token.columns());
        int count = bytes.cardinality();
        String one =
            listed && count > 1 && count < Generalizer.LARGE_CLASS
                ? bytes.stream().mapToObj(Atoms::literal).collect(Collectors.joining(",", "{", "}"))
                : oneOf(bytes);
        atoms.add(token.repeat() == ShapeElement.Repeat.OPTIONAL ? "{" + one + ",}" : one);
      }
    }
    return atoms;
  }

  private static String oneOf(BitSet bytes) {
    if (bytes.cardinality() == 1) {
      return literal(bytes.nextSetBit(0));
    }
    if (bytes.cardinality() <= BYTES / 2) {
      return "[" + members(bytes) + "]";
    }
    BitSet missing = (BitSet) bytes.clone();
    missing.flip(0, BYTES);
    missing.clear(0);
    if (missing.isEmpty()) {
      return "{?,/}";
    }
    return missing.cardinality() == 1 && missing.get('/') ? ONE : "[^" + members(missing) + "]";
  }

  private static String literal(int b) {
    return b == 0 ? "\\x00" : Escapes.literal(String.valueOf(Bytes.character(b)));
  }

  /** A dash has to come first, and a caret must not. */
  private static String members(BitSet bytes) {
    StringBuilder out = new StringBuilder(bytes.get('-') ? "-" : "");
    BitSet rest = (BitSet) bytes.clone();
    rest.clear('-');
    rest.clear('^');
    for (int low = rest.nextSetBit(0); low >= 0; ) {
      int high = rest.nextClearBit(low) - 1;
      out.append(member(low)).append(high > low + 1 ? "-" : "");
      out.append(high > low ? member(high) : "");
      low = rest.nextSetBit(high + 1);
    }
    return out.append(bytes.get('^') ? "^" : "").toString();
  }

  private static String member(int b) {
    return b == 0 ? "\\x00" : (SPECIAL_IN_CLASS.indexOf(b) >= 0 ? "\\" : "") + Bytes.character(b);
  }

  /**
   * Tells whether an atom is {@code ?*} or {@code ?**}, which lose the {@code ?} after a slash if
   * they are a whole name.
   */
  static boolean isWholeName(String atom) {
    return atom.equals(NAME) || atom.equals(TREE);
  }

  /** Tells whether an atom is a letter, or a byte of a longer character. */
  static boolean isLetter(String atom) {
    return atom.length() == 1 && (Character.isLetter(atom.charAt(0)) || atom.charAt(0) >= 0x80);
  }

  /**
   * Returns the text of some atoms.
   *
   * @param whole whether they are a whole glob, and not one alternative in braces
   * @param path whether policy would collapse two slashes in a row
   */
  static String join(List<String> atoms, boolean whole, boolean path) {
    StringBuilder out = new StringBuilder();
    for (int at = 0; at < atoms.size(); at++) {
      String atom = atoms.get(at);
      boolean afterSlash = at > 0 && atoms.get(at - 1).equals(SLASH);
      if (isBetweenSlashes(atoms, at, whole) && isWholeName(atom)) {
        out.append(atom, ONE.length(), atom.length());
      } else if (isBetweenSlashes(atoms, at, whole) && (atom.equals(STAR) || atom.equals(STARS))) {
        out.append("{,").append(atom).append('}');
      } else {
        out.append(path && afterSlash && atom.equals(SLASH) ? "{,}/" : atom);
      }
    }
    return out.toString();
  }

  private static boolean isBetweenSlashes(List<String> atoms, int at, boolean whole) {
    return at > 0
        && atoms.get(at - 1).equals(SLASH)
        && (at + 1 == atoms.size() ? whole : atoms.get(at + 1).equals(SLASH));
  }
}
