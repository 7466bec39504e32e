package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.Arrays;

/**
 * The build form: labelled states with their transitions, written one state at a time. A state's
 * row is a list of ranges that cover the symbols 0 to 256 in order, and neighbouring ranges differ
 * in their target, so equal rows are equal arrays: a state that only {@code a} leaves has the three
 * ranges "up to 96: dead", "up to 97: next" and "up to 256: dead".
 *
 * <p>A negative target is {@code ~n}, for state n of a table that is not yet in the {@link
 * StatePool}; any other is a finished state.
 */
public class StateTable {
  private static final int SYMBOL_BITS = 9;

  /** As many as fit in a range beside the symbol and a sign. */
  static final int MAX_STATES = 1 << (Integer.SIZE - SYMBOL_BITS - 1);

  final WorkBudget budget;

  /** The row of state s is from {@code rowStart[s]} up to {@code rowStart[s + 1]}. */
  int[] rowStart = new int[9];

  /** Each holds a target and the last symbol that leads to it. */
  int[] ranges = new int[32];

  /** An index into the builder's values; 0 for none. */
  int[] labels = new int[8];

  /** The number of closed states, which is also the number of the open one. */
  int size;

  /** The end of the open state's row. */
  int rangeCount;

  public StateTable(WorkBudget budget) {
    this.budget = budget;
  }

  /** Makes room in an empty table for exactly so many states and ranges. */
  final void reserve(int states, int rangesInAll) {
    labels = IntArrays.atLeast(labels, states, budget);
    rowStart = IntArrays.atLeast(rowStart, labels.length + 1, budget);
    ranges = IntArrays.atLeast(ranges, rangesInAll, budget);
  }

  /** Returns a table whose only state so far is the dead one. */
  public static StateTable withDeadState(WorkBudget budget) {
    StateTable table = new StateTable(budget);
    table.extend(Automaton.OUT_OF_BAND, Automaton.DEAD);
    table.close(0);
    return table;
  }

  static int target(int range) {
    return range >> SYMBOL_BITS;
  }

  static int last(int range) {
    return range & ((1 << SYMBOL_BITS) - 1);
  }

  /** Returns the number of closed states. */
  public final int size() {
    return size;
  }

  public final int label(int state) {
    return labels[state];
  }

  /** Returns the index of a state's first range. Its ranges end where the next state's begin. */
  public final int firstRange(int state) {
    return rowStart[state];
  }

  /** Returns the target of the range with the index {@code at}. */
  public final int targetAt(int at) {
    return target(ranges[at]);
  }

  /** Returns the last symbol of the range with the index {@code at}. */
  public final int lastAt(int at) {
    return last(ranges[at]);
  }

  /** Sends the open state's remaining symbols up to {@code last} to {@code target}. */
  public final void extend(int last, int target) {
    int at = rangeCount;
    if (at > rowStart[size] && ranges[at - 1] >> SYMBOL_BITS == target) {
      at--;
    } else if (at == ranges.length) {
      ranges = IntArrays.grow(ranges, at + 1, budget);
    }
    ranges[at] = target << SYMBOL_BITS | last;
    rangeCount = at + 1;
  }

  /** Writes the whole row of the open state, in which only one symbol is not dead. */
  final void writeOnly(int symbol, int target) {
    int[] all = IntArrays.atLeast(ranges, rangeCount + 3, budget);
    int at = rangeCount;
    if (target != Automaton.DEAD) {
      all[at] = symbol - 1;
      at += symbol > 0 ? 1 : 0;
      all[at++] = target << SYMBOL_BITS | symbol;
    }
    all[at] = Automaton.OUT_OF_BAND;
    rangeCount = target != Automaton.DEAD && symbol == Automaton.OUT_OF_BAND ? at : at + 1;
    ranges = all;
  }

  /** Sends the open state's symbols from {@code first} to {@code last} where a state's go. */
  final void copyRow(int state, int first, int last) {
    for (int at = rowStart[state], next = first; next <= last; at++) {
      int range = ranges[at];
      if (last(range) >= next) {
        extend(Math.min(last(range), last), target(range));
        next = last(range) + 1;
      }
    }
  }

  /** Adds a state of another table, with its targets numbered anew and apart. There is room. */
  final void addRenumbered(StateTable source, int state, int[] number) {
    int[] from = source.ranges;
    int[] to = ranges;
    int count = rangeCount;
    for (int at = source.rowStart[state], end = source.rowStart[state + 1]; at < end; at++) {
      to[count++] = number[target(from[at])] << SYMBOL_BITS | last(from[at]);
    }
    rangeCount = count;
    close(source.labels[state]);
  }

  /** Ends the open state and returns its number. */
  public final int close(int label) {
    budget.spend(rangeCount - rowStart[size]);
    if (size == labels.length) {
      labels = IntArrays.grow(labels, size + 1, budget);
      rowStart = IntArrays.grow(rowStart, labels.length + 1, budget);
    }
    if (size == MAX_STATES) {
      throw AutomatonTooLargeException.tooManyToBuild();
    }
    labels[size] = label;
    rowStart[size + 1] = rangeCount;
    return size++;
  }

  /** Fills {@code targets} with a state's target for each of the first symbols. */
  public final void readRow(int state, int[] targets) {
    for (int at = rowStart[state], symbol = 0; symbol < targets.length; at++) {
      int end = Math.min(lastAt(at) + 1, targets.length);
      Arrays.fill(targets, symbol, end, targetAt(at));
      symbol = end;
    }
  }

  /** Drops all but the first {@code states} states. */
  public final void truncate(int states) {
    size = states;
    rangeCount = rowStart[states];
  }

  /** For states in breadth-first order, returns the one before each on a shortest path to it. */
  public final int[] parents() {
    int[] parents = new int[size];
    for (int state = size - 1; state >= 0; state--) {
      for (int at = rowStart[state]; at < rowStart[state + 1]; at++) {
        parents[target(ranges[at])] = state;
      }
    }
    return parents;
  }

  public final int next(int state, int symbol) {
    int at = rowStart[state];
    while (last(ranges[at]) < symbol) {
      at++;
    }
    return target(ranges[at]);
  }
}
