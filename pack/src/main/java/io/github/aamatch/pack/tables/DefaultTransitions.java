package io.github.aamatch.pack.tables;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;
import static io.github.aamatch.pack.automata.Automaton.START;

import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.pack.automata.StateTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses for each state what it falls back on, so that few transitions have to be stored: its most
 * common target, or the row of a similar state.
 */
final class DefaultTransitions {
  private final StateTable table;

  /** How many columns the bytes below each index take, from 0 to 257. */
  private final int[] columnsBelow = new int[OUT_OF_BAND + 2];

  private boolean classes;

  /** For each state its most common target or, in a difference, the state that it differs from. */
  final int[] defaults;

  private final boolean[] difference;

  /** How many columns each state stores. */
  private final int[] stored;

  /** How many columns and how many bytes all states store. */
  private long storedColumns;

  private long storedBytes;

  DefaultTransitions(StateTable table, boolean classes, boolean differences) {
    this.table = table;
    this.defaults = new int[table.size()];
    this.difference = new boolean[table.size()];
    this.stored = new int[table.size()];
    if (classes) {
      findClasses();
    } else {
      dropClasses();
    }
    int[] tally = new int[table.size()];
    for (int state = START; state < table.size(); state++) {
      chooseDefault(state, tally);
    }
    if (differences) {
      chooseDifferences(table.parents());
    }
  }

  /** Neighbouring bytes share a column unless some row parts them. */
  private void findClasses() {
    boolean[] endsRange = new boolean[OUT_OF_BAND + 1];
    for (int at = 0, end = table.firstRange(table.size()); at < end; at++) {
      endsRange[table.lastAt(at)] = true;
    }
    endsRange[255] = true;
    for (int b = 0; b < OUT_OF_BAND; b++) {
      columnsBelow[b + 1] = columnsBelow[b] + (endsRange[b] ? 1 : 0);
    }
    columnsBelow[OUT_OF_BAND + 1] = columnsBelow[OUT_OF_BAND];
    classes = true;
  }

  /** Gives each byte a column of its own. */
  void dropClasses() {
    for (int b = 0; b <= OUT_OF_BAND; b++) {
      columnsBelow[b] = b;
    }
    columnsBelow[OUT_OF_BAND + 1] = OUT_OF_BAND;
    classes = false;
  }

  /** Returns the column of each byte, or null if that is the byte itself. */
  int @Nullable [] classes() {
    return classes ? Arrays.copyOf(columnsBelow, OUT_OF_BAND) : null;
  }

  boolean isDifference(int state) {
    return difference[state];
  }

  boolean stepsOutOfBand(int state) {
    return outOfBandTarget(state) != DEAD;
  }

  private int outOfBandTarget(int state) {
    return table.targetAt(table.firstRange(state + 1) - 1);
  }

  /** Returns how many columns the bytes up to and including {@code last} take. */
  private int columnsThrough(int last) {
    return columnsBelow[last + 1];
  }

  /** Chooses by bytes and not by columns, so that the choice is good with classes or without. */
  private void chooseDefault(int state, int[] tally) {
    int from = table.firstRange(state);
    int to = table.firstRange(state + 1);
    int best = table.targetAt(from);
    if (to - from == 3 && table.targetAt(from + 2) == best) {
      int first = table.lastAt(from) + 1;
      int last = table.lastAt(from + 1);
      if (last - first < OUT_OF_BAND / 2) {
        // The commonest row by far: one short range leaves the default.
        setDefault(state, best, columnsThrough(last) - columnsBelow[first], last + 1 - first);
        return;
      }
    }
    for (int at = from, previous = -1; at < to; at++) {
      int target = table.targetAt(at);
      int last = Math.min(table.lastAt(at), 255);
      tally[target] += last - previous;
      previous = last;
      best = tally[target] > tally[best] ? target : best;
    }
    int bytes = OUT_OF_BAND - tally[best];
    int others = 0;
    for (int at = from, previous = 0; at < to; at++) {
      int target = table.targetAt(at);
      int columns = columnsThrough(table.lastAt(at));
      others += target == best ? 0 : columns - previous;
      previous = columns;
      tally[target] = 0;
    }
    setDefault(state, best, others, bytes);
  }

  private void setDefault(int state, int target, int columns, int bytes) {
    defaults[state] = target;
    stored[state] = columns;
    storedColumns += columns;
    storedBytes += bytes;
  }

  /**
   * A state is stored against one nearer the start only. Each byte takes a walk at most one step
   * further from the start, so the kernel then makes at most two look-ups a byte on average.
   */
  private void chooseDifferences(int[] parents) {
    int[] depth = new int[table.size()];
    int[] triedFor = new int[table.size()];
    int levelStart = START;
    for (int state = START + 1; state < table.size(); state++) {
      WorkBudget.stopIfInterrupted();
      int parent = parents[state];
      depth[state] = depth[parent] + 1;
      levelStart = depth[state] > depth[state - 1] ? state : levelStart;
      tryDifference(state, parent, levelStart, triedFor);
      if (difference[parent]) {
        int sibling = table.next(defaults[parent], firstSymbol(parent, state));
        tryDifference(state, sibling, levelStart, triedFor);
      }
      for (int at = table.firstRange(state); at < table.firstRange(state + 1); at++) {
        tryDifference(state, table.targetAt(at), levelStart, triedFor);
      }
    }
  }

  private int firstSymbol(int from, int to) {
    int at = table.firstRange(from);
    while (table.targetAt(at) != to) {
      at++;
    }
    return table.lastAt(at);
  }

  private void tryDifference(int state, int other, int levelStart, int[] triedFor) {
    if (other == DEAD || other >= levelStart || triedFor[other] == state || stored[state] < 2) {
      return;
    }
    triedFor[other] = state;
    int differing = 0;
    int ours = table.firstRange(state);
    int theirs = table.firstRange(other);
    for (int last = 0, previous = 0; last < 255 && differing < stored[state]; ) {
      last = Math.min(table.lastAt(ours), table.lastAt(theirs));
      int columns = columnsThrough(last);
      differing += table.targetAt(ours) == table.targetAt(theirs) ? 0 : columns - previous;
      previous = columns;
      ours += table.lastAt(ours) == last ? 1 : 0;
      theirs += table.lastAt(theirs) == last ? 1 : 0;
    }
    if (differing < stored[state]) {
      storedColumns += differing - stored[state];
      storedBytes -= visitStored(state, null);
      stored[state] = differing;
      defaults[state] = other;
      difference[state] = true;
      storedBytes += visitStored(state, null);
    }
  }

  /** Estimates what classes save: transitions to store, and some of the gaps between them. */
  long slotsSavedByClasses() {
    return storedBytes - storedColumns + storedColumns / 12;
  }

  /** Returns the transitions to store. */
  SparseRows rows() {
    SparseRows rows = new SparseRows(table.size(), classes ? storedColumns : storedBytes);
    for (int state = DEAD; state < table.size(); state++) {
      // Stored even in a difference: the kernel can read out of bounds when it follows one here.
      if (stepsOutOfBand(state)) {
        rows.add(SparseRows.OUT_OF_BAND_COLUMN, outOfBandTarget(state));
      }
      if (difference[state]) {
        visitStored(state, rows);
      } else {
        addOtherThanDefault(state, rows);
      }
      rows.endRow();
    }
    return rows;
  }

  private void addOtherThanDefault(int state, SparseRows rows) {
    int fallback = defaults[state];
    for (int at = table.firstRange(state), to = table.firstRange(state + 1), column = 0;
        at < to;
        at++) {
      int target = table.targetAt(at);
      int end = columnsThrough(table.lastAt(at));
      for (; target != fallback && column < end; column++) {
        rows.add(column, target);
      }
      column = end;
    }
  }

  /** Counts the bytes that a state's fallback does not cover, and adds them to {@code rows}. */
  private int visitStored(int state, @Nullable SparseRows rows) {
    int count = 0;
    int ours = table.firstRange(state);
    int theirs = table.firstRange(difference[state] ? defaults[state] : DEAD);
    for (int first = 0, last; first < OUT_OF_BAND; first = last + 1) {
      last = Math.min(table.lastAt(ours), table.lastAt(theirs));
      int target = table.targetAt(ours);
      if (target != (difference[state] ? table.targetAt(theirs) : defaults[state])) {
        count += Math.min(last, 255) + 1 - first;
        int end = columnsThrough(last);
        for (int column = columnsBelow[first]; rows != null && column < end; column++) {
          rows.add(column, target);
        }
      }
      ours += table.lastAt(ours) == last ? 1 : 0;
      theirs += table.lastAt(theirs) == last ? 1 : 0;
    }
    return count;
  }
}
