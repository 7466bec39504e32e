package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.WorkBudget;

/** Numbers pairs of ints in the order in which they are first seen, with an int for each. */
final class PairTable {
  /** The value of a pair that has just been added. */
  static final int UNSET = -1;

  /** Past this size a look-up tends to miss the processor's cache, and counts as several steps. */
  private static final int CACHED_PAIRS = 1 << 18;

  private static final int UNCACHED_STEPS = 6;

  private final WorkBudget budget;

  /** First, second and value of each pair. */
  private int[] entries = new int[24];

  /**
   * Open addressing. 0 is free. The bits of {@link #mask} hold a pair's number plus one, and the
   * others part of its hash, which saves reading the pairs that only share a slot with it.
   */
  private int[] slots = new int[16];

  private int mask = slots.length - 1;
  private int size;

  PairTable(WorkBudget budget) {
    this.budget = budget;
  }

  int size() {
    return size;
  }

  int first(int pair) {
    return entries[pair * 3];
  }

  int second(int pair) {
    return entries[pair * 3 + 1];
  }

  int value(int pair) {
    return entries[pair * 3 + 2];
  }

  void setValue(int pair, int value) {
    entries[pair * 3 + 2] = value;
  }

  /** Returns the number of a pair, adding the pair if it is new. */
  int number(int first, int second) {
    budget.spend(size < CACHED_PAIRS ? 1 : UNCACHED_STEPS);
    int hash = hash(first, second);
    int slot = hash & mask;
    for (int entry; (entry = slots[slot]) != 0; slot = (slot + 1) & mask) {
      int pair = (entry & mask) - 1;
      if (((entry ^ hash) & ~mask) == 0 && first(pair) == first && second(pair) == second) {
        return pair;
      }
    }
    int at = size * 3;
    entries = IntArrays.atLeast(entries, at + 3, budget);
    entries[at] = first;
    entries[at + 1] = second;
    entries[at + 2] = UNSET;
    slots[slot] = (hash & ~mask) | ++size;
    if (size * 2 > mask) {
      rehash();
    }
    return size - 1;
  }

  private static int hash(int first, int second) {
    return HashedStateTable.mix(HashedStateTable.mix(0, first), second);
  }

  private void rehash() {
    int length = Math.multiplyExact(mask + 1, mask < 1 << 16 ? 4 : 2);
    budget.spend((long) Integer.BYTES * (length - slots.length));
    slots = new int[length];
    mask = length - 1;
    for (int pair = 0; pair < size; pair++) {
      int hash = hash(first(pair), second(pair));
      int slot = hash & mask;
      while (slots[slot] != 0) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = (hash & ~mask) | (pair + 1);
    }
  }
}
