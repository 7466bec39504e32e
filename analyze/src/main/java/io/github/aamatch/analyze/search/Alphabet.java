package io.github.aamatch.analyze.search;

import java.util.Arrays;
/** Picks the bytes that a search must try: one for each way in which a byte can behave. */
final class Alphabet {
  private static final String PREFERRED =
      "xabcdefghijklmnopqrstuvwyz0123456789XABCDEFGHIJKLMNOPQRSTUVWYZ/._-";

  /** Every byte, the most readable first. */
  private static final int[] ORDER = order();

  private Alphabet() {}

  private static int[] order() {
    int[] order = new int[256];
    int size = 0;
    for (; size < PREFERRED.length(); size++) {
      order[size] = PREFERRED.charAt(size);
    }
    for (int i = 0; i < 256; i++) {
      int b = (i + '!') & 0xFF;
      if (PREFERRED.indexOf(b) < 0) {
        order[size++] = b;
      }
    }
    return order;
  }

  /** Divides {@code classes} further, so that bytes with different keys are in different ones. */
  static void split(int[] classes, int[] keys) {
    long[] seen = new long[256];
    int count = 0;
    for (int b = 0, found = 0; b < 256; b++) {
      long pair = (long) keys[b] << Byte.SIZE | classes[b];
      if (count == 0 || seen[found] != pair) {
        found = 0;
        while (found < count && seen[found] != pair) {
          found++;
        }
        seen[found] = pair;
        count = Math.max(count, found + 1);
      }
      classes[b] = found;
    }
  }

  /** Returns the classes of bytes that no track tells apart. */
  static int[] classes(Track[] tracks) {
    int[] classes = new int[256];
    int[] keys = new int[256];
    for (Track track : tracks) {
      for (int b = 0; b < 256; b++) {
        keys[b] = track.classOf(b);
      }
      split(classes, keys);
    }
    return classes;
  }

  /**
   * Returns one byte of each class within a field, best first. In a field that holds a
   * number, the best byte is the lowest.
   */
  static int[] representatives(int[] trackClasses, Field field) {
    int[] classes = trackClasses.clone();
    int[] keys = new int[256];
    for (int b = 0; b < 256; b++) {
      keys[b] = field.classOf(b);
    }
    split(classes, keys);
    boolean[] taken = new boolean[256];
    int[] chosen = new int[256];
    int count = 0;
    for (int i = 0; i < 256; i++) {
      int b = field.isNumber() ? i : ORDER[i];
      if (!taken[classes[b]]) {
        taken[classes[b]] = true;
        chosen[count++] = b;
      }
    }
    return Arrays.copyOf(chosen, count);
  }
}
