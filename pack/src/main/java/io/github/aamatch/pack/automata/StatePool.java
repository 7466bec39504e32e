package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.Arrays;

/**
 * Finished states, no two of which give the same label to every input. Each state is therefore the
 * start of a minimal automaton, and automata that have a part in common share it.
 *
 * <p>A state whose targets are all finished needs only {@link #intern}. States that reach each
 * other are added together by {@link #addCycle}, and get consecutive numbers. So every transition
 * leads into the same cycle or to a lower number.
 */
final class StatePool extends HashedStateTable {
  private static final int UNMAPPED = -1;

  /** For a state on a cycle, the number after the cycle's last. 0 or missing for other states. */
  private int[] cycleEnd = {1};

  /** From a cycle's fingerprint, and a count of the earlier cycles with it, to its first state. */
  private final PairTable cycles;

  /**
   * For each state, one more than the first state whose highest target it is, or 0. Such a state is
   * not in the hash table. Most states are links of a chain, and so are found in memory that has
   * just been used.
   */
  private int[] firstSource = {};

  private final PartitionRefiner refiner;

  /** The finished state that each state of a cycle is taken to equal, and the order of visits. */
  private int[] image = {};

  private int[] visited = {};
  private int[] marks = {};

  StatePool(WorkBudget budget) {
    super(budget);
    cycles = new PairTable(budget);
    refiner = new PartitionRefiner(budget);
    extend(OUT_OF_BAND, DEAD);
    intern(0);
  }

  @Override
  public int intern(int label) {
    int highest = highestTarget(rowStart[size], rangeCount);
    if (highest >= firstSource.length) {
      firstSource = IntArrays.grow(firstSource, highest + 1, budget);
    }
    int known = firstSource[highest] - 1;
    if (known < 0) {
      firstSource[highest] = size + 1;
      return close(label);
    }
    return dropIfTwin(known, label) ? known : super.intern(label);
  }

  @Override
  boolean isHashed(int state) {
    return firstSource[highestTarget(rowStart[state], rowStart[state + 1])] != state + 1;
  }

  private int highestTarget(int from, int to) {
    int[] all = ranges;
    int highest = 0;
    for (int at = from; at < to; at++) {
      highest = all[at] > highest ? all[at] : highest;
    }
    return target(highest);
  }

  /** Returns an int for each state, for one search. All are 0, and must be left so. */
  int[] marks() {
    marks = IntArrays.atLeast(marks, size, budget);
    return marks;
  }

  /**
   * Finishes a strongly connected table.
   *
   * @param finished receives the finished state for each state of {@code cycle}
   */
  void addCycle(StateTable cycle, int[] finished) {
    image = IntArrays.atLeast(image, cycle.size, budget);
    visited = IntArrays.atLeast(visited, cycle.size, budget);
    Arrays.fill(image, 0, cycle.size, UNMAPPED);
    if (mapsIntoNewestExit(cycle)) {
      System.arraycopy(image, 0, finished, 0, cycle.size);
      return;
    }
    StateTable minimal = refiner.minimize(cycle);
    int fingerprint = fingerprint(minimal);
    for (int earlier = 0; ; earlier++) {
      int entry = cycles.number(fingerprint, earlier);
      int first = cycles.value(entry);
      if (first == PairTable.UNSET) {
        cycles.setValue(entry, size);
        append(minimal);
        break;
      }
      if (mapsInto(minimal, 0, cycleEnd[first])) {
        break;
      }
    }
    for (int state = 0; state < cycle.size; state++) {
      finished[state] = image[refiner.blockOf(state)];
    }
  }

  /**
   * A new cycle can equal part of a finished one that it leads to, as a loop equals its unrolled
   * copy. That one reaches all the other states that it leads to, so it has the highest number.
   */
  private boolean mapsIntoNewestExit(StateTable cycle) {
    int newest = DEAD;
    int source = 0;
    for (int state = 0; state < cycle.size; state++) {
      for (int at = cycle.rowStart[state]; at < cycle.rowStart[state + 1]; at++) {
        if (target(cycle.ranges[at]) > newest) {
          newest = target(cycle.ranges[at]);
          source = state;
        }
      }
    }
    return newest < cycleEnd.length && mapsInto(cycle, source, cycleEnd[newest]);
  }

  /** Tries each state of the finished cycle that ends at {@code end} as the image of one state. */
  private boolean mapsInto(StateTable cycle, int anchor, int end) {
    int label = cycle.labels[anchor];
    for (int state = end - 1; state >= 0 && cycleEnd[state] == end; state--) {
      budget.spend(1);
      if (labels[state] == label && mapsTo(cycle, anchor, state)) {
        return true;
      }
    }
    return false;
  }

  /** Fills {@link #image} if the two states are equivalent, and else leaves it unmapped. */
  private boolean mapsTo(StateTable cycle, int anchor, int candidate) {
    image[anchor] = candidate;
    visited[0] = anchor;
    int count = 1;
    boolean same = true;
    for (int done = 0; same && done < count; done++) {
      int state = visited[done];
      same = cycle.labels[state] == labels[image[state]];
      int ours = cycle.rowStart[state];
      int theirs = rowStart[image[state]];
      for (int last = 0; same && last < OUT_OF_BAND; ) {
        int ourRange = cycle.ranges[ours];
        int theirRange = ranges[theirs];
        int target = target(ourRange);
        if (target < 0 && image[~target] == UNMAPPED) {
          image[~target] = target(theirRange);
          visited[count++] = ~target;
        }
        same = (target < 0 ? image[~target] : target) == target(theirRange);
        last = Math.min(last(ourRange), last(theirRange));
        ours += last(ourRange) == last ? 1 : 0;
        theirs += last(theirRange) == last ? 1 : 0;
      }
      budget.spend(ours - cycle.rowStart[state]);
    }
    for (int i = 0; !same && i < count; i++) {
      image[visited[i]] = UNMAPPED;
    }
    return same;
  }

  /** Returns a hash that does not depend on how the states of {@code cycle} are numbered. */
  private static int fingerprint(StateTable cycle) {
    int sum = 0;
    for (int state = 0; state < cycle.size; state++) {
      int hash = cycle.labels[state];
      for (int at = cycle.rowStart[state]; at < cycle.rowStart[state + 1]; at++) {
        int range = cycle.ranges[at];
        hash = mix(hash, range < 0 ? ~last(range) : range);
      }
      sum += hash;
    }
    return sum;
  }

  private void append(StateTable cycle) {
    int first = size;
    int end = first + cycle.size;
    cycleEnd = IntArrays.atLeast(cycleEnd, end, budget);
    for (int state = 0; state < cycle.size; state++) {
      for (int at = cycle.rowStart[state]; at < cycle.rowStart[state + 1]; at++) {
        int target = target(cycle.ranges[at]);
        extend(last(cycle.ranges[at]), target < 0 ? first + ~target : target);
      }
      image[state] = intern(cycle.labels[state]);
      cycleEnd[first + state] = end;
    }
  }
}
