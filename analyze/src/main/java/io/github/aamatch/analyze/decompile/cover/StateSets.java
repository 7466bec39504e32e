package io.github.aamatch.analyze.decompile.cover;

import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.StateTable;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Walks all the inputs of a shape through a table at once, as a set of states, and remembers each
 * step.
 */
final class StateSets {
  /** How many ints the remembered sets may take before they are forgotten. */
  private static final long REMEMBERED = 2_000_000;

  private static final int STEP_COST = 8;
  private static final int SET_OVERHEAD = 48;

  /** The states that the inputs so far lead to. All sets with the dead state are one. */
  static final class StateSet {
    private final int[] states;

    /** The labels of the states. */
    final BitSet labels = new BitSet();

    /** The sets after typical inputs of a star, which are for the caller to keep here. */
    final Map<ShapeElement, StateSet> samples = new HashMap<>();

    private final Map<ShapeElement, StateSet> steps = new HashMap<>();

    private StateSet(int[] states) {
      this.states = states;
    }

    boolean isDead() {
      return states[0] == 0;
    }
  }

  private final StateTable table;
  private final WorkBudget budget;
  private final StateSet dead = new StateSet(new int[] {0});
  private final Map<IntBuffer, StateSet> known = new HashMap<>();
  private final BitSet seen = new BitSet();
  private final int[] found;
  private long held;

  StateSets(StateTable table, WorkBudget budget) {
    this.table = table;
    this.budget = budget;
    this.found = new int[table.size()];
    dead.labels.set(0);
  }

  /** Returns the set of the empty input. Sets from before must not be used again. */
  StateSet start() {
    if (held > REMEMBERED) {
      known.clear();
      held = 0;
    }
    return intern(new int[] {Automaton.START});
  }

  /** Returns the states in which the inputs of a whole shape end. */
  StateSet after(Shape shape) {
    return after(start(), shape);
  }

  private StateSet after(StateSet from, Shape shape) {
    StateSet set = from;
    for (ShapeElement token : shape.tokens()) {
      set = next(set, token);
    }
    return set;
  }

  StateSet next(StateSet from, ShapeElement token) {
    if (from.states.length == 1
        && token.repeat() == ShapeElement.Repeat.ONCE
        && isDeadEnd(from, token)) {
      return dead;
    }
    budget.spend(STEP_COST);
    StateSet to = from.isDead() ? from : from.steps.get(token);
    if (to == null) {
      to = token.isEither() ? either(from, token) : step(from, token);
      from.steps.put(token, to);
      held += STEP_COST;
    }
    return to;
  }

  /** Most steps that are tried lead nowhere, and are not worth remembering. */
  private boolean isDeadEnd(StateSet from, ShapeElement token) {
    return table.next(from.states[0], token.columns().nextSetBit(0)) == 0;
  }

  StateSet union(StateSet a, StateSet b) {
    budget.spend(a.states.length + b.states.length);
    return intern(
        IntStream.concat(Arrays.stream(a.states), Arrays.stream(b.states))
            .distinct()
            .sorted()
            .toArray());
  }

  private StateSet either(StateSet from, ShapeElement token) {
    return token.alternatives().stream()
        .map(shape -> after(from, shape))
        .reduce(this::union)
        .orElseThrow();
  }

  private StateSet step(StateSet from, ShapeElement token) {
    BitSet columns = token.columns();
    int width = columns.cardinality();
    int count = 0;
    if (token.repeat() != ShapeElement.Repeat.ONCE) {
      for (int state : from.states) {
        count = add(state, count);
      }
    }
    int[] sources = token.isStar() ? found : from.states;
    for (int i = 0; !seen.get(0) && i < (token.isStar() ? count : sources.length); i++) {
      int at = table.firstRange(sources[i]);
      for (int column = columns.nextSetBit(0);
          column >= 0;
          column = columns.nextSetBit(table.lastAt(at) + 1)) {
        while (table.lastAt(at) < column) {
          at++;
        }
        count = add(table.targetAt(at), count);
      }
      budget.spend(width);
    }
    int[] states = Arrays.copyOf(found, count);
    for (int state : states) {
      seen.clear(state);
    }
    Arrays.sort(states);
    return intern(states);
  }

  private int add(int state, int count) {
    if (seen.get(state)) {
      return count;
    }
    seen.set(state);
    found[count] = state;
    return count + 1;
  }

  private StateSet intern(int[] states) {
    if (states[0] == 0) {
      return dead;
    }
    return known.computeIfAbsent(
        IntBuffer.wrap(states),
        key -> {
          held += states.length + SET_OVERHEAD;
          budget.spend(states.length + SET_OVERHEAD);
          budget.hold(held);
          StateSet set = new StateSet(states);
          for (int state : states) {
            set.labels.set(table.label(state));
          }
          return set;
        });
  }
}
