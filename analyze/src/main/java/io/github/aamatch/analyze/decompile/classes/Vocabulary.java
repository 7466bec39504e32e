package io.github.aamatch.analyze.decompile.classes;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * The permissions of one class of rule, by their bits.
 *
 * @param <P> the rule model's permission
 */
final class Vocabulary<P> {
  private final Map<Integer, P> byBit;
  private final IntFunction<P[]> array;

  Vocabulary(Map<Integer, P> byBit, IntFunction<P[]> array) {
    this.byBit = new TreeMap<>(byBit);
    this.array = array;
  }

  int mask() {
    return byBit.keySet().stream().reduce(0, (a, b) -> a | b);
  }

  /** Returns the permissions among some bits. */
  P[] named(int bits) {
    return byBit.entrySet().stream()
        .filter(entry -> (entry.getKey() & bits) != 0)
        .map(Map.Entry::getValue)
        .toArray(array);
  }

  /** Like {@link #named}, but none for all, which is what a rule without a list stands for. */
  P[] listed(int bits) {
    return named(bits == mask() ? 0 : bits);
  }
}
