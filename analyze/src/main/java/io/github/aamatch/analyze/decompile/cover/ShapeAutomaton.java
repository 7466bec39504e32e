package io.github.aamatch.analyze.decompile.cover;

import static io.github.aamatch.pack.automata.Automaton.DEAD;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The automaton of one shape, by the subset construction, built only as far as it is walked. */
final class ShapeAutomaton {

  private static final int UNKNOWN = -1;

  /** Carries a second hash, since sets of one or two bits collide under {@link BitSet#hashCode}. */
  private record Key(int hash, BitSet set) {}

  /** The shape's tokens; after a choice come those of each of its alternatives. */
  private final List<ShapeElement> tokens = new ArrayList<>();

  /** For each token, the position after it. That is a later one, and the last is the end. */
  private final List<Integer> successors = new ArrayList<>();

  private final int width;
  private final WorkBudget budget;

  /** For each state, how many tokens may have been matched. */
  private final List<BitSet> positions = new ArrayList<>();

  private final Map<Key, Integer> numbers = new HashMap<>();
  private final List<int[]> rows = new ArrayList<>();

  /** For each state, the columns after which some token that may come next fares otherwise. */
  private final List<BitSet> borders = new ArrayList<>();

  /** The positions after this step and after the one before, which are mostly the same. */
  private final BitSet to = new BitSet();

  private BitSet previous = new BitSet();
  private int previousState;

  ShapeAutomaton(Shape shape, int width, WorkBudget budget) {
    shape.tokens().forEach(this::add);
    this.width = width;
    this.budget = budget;
    BitSet start = new BitSet();
    start.set(0);
    number(new BitSet());
    number(start);
  }

  private void add(ShapeElement token) {
    int end = tokens.size() + 1;
    for (Shape alternative : token.alternatives()) {
      end += alternative.tokens().size();
    }
    tokens.add(token);
    successors.add(end);
    for (Shape alternative : token.alternatives()) {
      alternative.tokens().forEach(this::add);
      successors.set(tokens.size() - 1, end);
    }
  }

  boolean accepts(int state) {
    return positions.get(state).get(tokens.size());
  }

  int next(int state, int column) {
    int[] row = rows.get(state);
    if (row[column] == UNKNOWN) {
      BitSet from = positions.get(state);
      to.clear();
      for (int at = from.nextSetBit(0); at >= 0; at = from.nextSetBit(at + 1)) {
        if (at < tokens.size()
            && !tokens.get(at).isEither()
            && tokens.get(at).columns().get(column)) {
          to.set(tokens.get(at).isStar() ? at : successors.get(at));
        }
      }
      budget.spend(from.cardinality());
      if (!to.isEmpty() && !to.equals(previous)) {
        previous = (BitSet) to.clone();
        previousState = number((BitSet) to.clone());
      }
      row[column] = to.isEmpty() ? DEAD : previousState;
    }
    return row[column];
  }

  /** Returns a column up to which all from {@code column} on lead to the same state. */
  int lastAlike(int state, int column) {
    return borders.get(state).nextSetBit(column);
  }

  private BitSet borders(BitSet set) {
    BitSet ends = new BitSet();
    ends.set(width - 1);
    for (int at = set.nextSetBit(0); at >= 0 && at < tokens.size(); at = set.nextSetBit(at + 1)) {
      BitSet columns = tokens.get(at).columns();
      for (int from = columns.nextSetBit(0); from >= 0; from = columns.nextSetBit(from)) {
        ends.set(Math.max(0, from - 1));
        from = columns.nextClearBit(from);
        ends.set(from - 1);
        budget.spend(1);
      }
    }
    return ends;
  }

  private int number(BitSet set) {
    int hash = 0;
    for (int at = set.nextSetBit(0); at >= 0 && at < tokens.size(); at = set.nextSetBit(at + 1)) {
      hash = (hash + at + 1) * 0x9E3779B1;
      int first = at + 1;
      for (Shape alternative : tokens.get(at).alternatives()) {
        set.set(first);
        first += alternative.tokens().size();
      }
      if (tokens.get(at).isStar() || tokens.get(at).repeat() == ShapeElement.Repeat.OPTIONAL) {
        set.set(successors.get(at));
      }
    }
    Integer known = numbers.putIfAbsent(new Key(hash, set), positions.size());
    if (known != null) {
      return known;
    }
    int[] row = new int[width];
    Arrays.fill(row, UNKNOWN);
    rows.add(row);
    positions.add(set);
    borders.add(borders(set));
    budget.hold(rows.size() * (width + (long) tokens.size() / Integer.SIZE));
    return rows.size() - 1;
  }
}
