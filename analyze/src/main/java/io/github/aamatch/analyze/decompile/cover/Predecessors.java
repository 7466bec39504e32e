package io.github.aamatch.analyze.decompile.cover;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** The states that lead to each state, in linked lists. */
final class Predecessors {
  private final int[] heads;
  private int[] sources = new int[16];
  private int[] links = new int[16];

  /** Entry 0 ends a list. */
  private int used = 1;

  /** Indexes the transitions among {@code rows}, whose first is the state {@code base}. */
  Predecessors(List<int[]> rows, int base) {
    heads = new int[rows.size()];
    for (int state = 0; state < heads.length; state++) {
      for (int target : rows.get(state)) {
        if (target >= base
            && (heads[target - base] == 0 || sources[heads[target - base]] != state)) {
          add(state, target - base);
        }
      }
    }
  }

  private void add(int source, int target) {
    if (used == sources.length) {
      sources = Arrays.copyOf(sources, used * 2);
      links = Arrays.copyOf(links, used * 2);
    }
    sources[used] = source;
    links[used] = heads[target];
    heads[target] = used++;
  }

  /** Passes each state that leads to {@code state}; both are counted from the base. */
  void forEach(int state, IntConsumer action) {
    for (int entry = heads[state]; entry != 0; entry = links[entry]) {
      action.accept(sources[entry]);
    }
  }
}
