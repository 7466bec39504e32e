package io.github.aamatch.analyze.decompile.cover;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.START;

import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.Minimizer;
import io.github.aamatch.pack.automata.Product;
import io.github.aamatch.pack.automata.StateTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.PriorityQueue;

/**
 * The inputs that no shape covers yet. Taking a shape away copies only the states that it passes
 * through, so the cost does not grow with the rest of the language.
 */
final class UncoveredInputs {
  private static final int UNREACHABLE = Integer.MAX_VALUE;

  /** How many states may pile up, beyond twice the minimal number, before they are merged. */
  private static final int SLACK = 4000;

  /** What one range of a row costs: in steps to write and measure it, and in ints meanwhile. */
  private static final int RANGE_STEPS = 8;

  private static final int RANGE_INTS = 3;

  private final WorkBudget budget;
  private final int width;

  /** A state has the label 1 if the inputs that end in it are held here, and else 0. */
  private final StateTable table = new StateTable(WorkBudget.unlimited());

  /** The length of the shortest input from each state. One that has none counts as dead. */
  private int[] distances = new int[0];

  private int start;
  private int minimalSize;

  /** Starts with the inputs over {@code width} columns that have the label 1. */
  UncoveredInputs(StateTable language, int width, WorkBudget budget) {
    this.budget = budget;
    this.width = width;
    reset(language);
  }

  private void reset(StateTable language) {
    table.truncate(0);
    for (int state = 0; state < language.size(); state++) {
      for (int at = language.firstRange(state); at < language.firstRange(state + 1); at++) {
        table.extend(language.lastAt(at), language.targetAt(at));
      }
      table.close(language.label(state));
    }
    minimalSize = table.size();
    measure(0);
    start = START;
  }

  boolean isEmpty() {
    return distances[start] == UNREACHABLE;
  }

  /** Returns the columns of a shortest input, with {@code preferred} wherever it does as well. */
  List<Integer> shortest(int preferred) {
    List<Integer> input = new ArrayList<>();
    int[] row = new int[width];
    for (int state = start; distances[state] > 0; ) {
      table.readRow(state, row);
      int column = preferred;
      for (int other = 0; distances[row[column]] >= distances[state]; other++) {
        column = other;
      }
      input.add(column);
      state = row[column];
    }
    budget.spend((long) input.size() * width);
    return input;
  }

  /** Counts the inputs held here that are {@code input} with one of some columns at one place. */
  int variants(List<Integer> input, int place, BitSet columns) {
    int before = walk(start, input.subList(0, place));
    List<Integer> after = input.subList(place + 1, input.size());
    budget.spend((long) input.size() * columns.cardinality());
    return (int)
        columns.stream()
            .filter(column -> distances[walk(table.next(before, column), after)] == 0)
            .count();
  }

  private int walk(int from, List<Integer> input) {
    int state = from;
    for (int column : input) {
      state = table.next(state, column);
    }
    return state;
  }

  /** Takes away what {@code shape} matches, and tells whether that was anything. */
  boolean remove(Shape shape) {
    if (isEmpty()) {
      return false;
    }
    int base = table.size();
    ShapeAutomaton glob = new ShapeAutomaton(shape, width, budget);
    Product pairs = new Product(2, WorkBudget.unlimited());
    pairs.number(start, START);
    boolean removed = false;
    for (int pair = 0; pair < pairs.size(); pair++) {
      int label = table.label(pairs.get(pair, 0));
      boolean matched = glob.accepts(pairs.get(pair, 1));
      removed |= label != 0 && matched;
      budget.spend((long) RANGE_STEPS * copyRow(pairs, pair, glob, base));
      table.close(matched ? 0 : label);
      budget.hold(
          (long) RANGE_INTS * table.firstRange(table.size())
              + (long) Product.STATE_OVERHEAD * (base + pairs.size()));
    }
    if (!removed) {
      table.truncate(base);
      return false;
    }
    measure(base);
    start = base;
    if (table.size() > 2 * minimalSize + SLACK) {
      reset(toTable());
    }
    return true;
  }

  /**
   * Writes the row of a pair of an old state and a state of the glob. Pair n becomes the state
   * {@code base + n}. Most columns of a row fare alike, so this goes by ranges, and counts them.
   */
  private int copyRow(Product pairs, int pair, ShapeAutomaton glob, int base) {
    int state = pairs.get(pair, 0);
    int inGlob = pairs.get(pair, 1);
    int ranges = 0;
    int column = 0;
    for (int at = table.firstRange(state); column < width; ranges++) {
      int old = table.targetAt(at);
      int next = distances[old] == UNREACHABLE ? DEAD : glob.next(inGlob, column);
      int last = table.lastAt(at);
      if (distances[old] != UNREACHABLE) {
        last = Math.min(last, glob.lastAlike(inGlob, column));
      }
      // Where the glob stops matching, the old state serves as it is.
      table.extend(last, next == DEAD ? old : base + pairs.number(old, next));
      at += last == table.lastAt(at) ? 1 : 0;
      column = last + 1;
    }
    if (column <= Automaton.OUT_OF_BAND) {
      table.extend(Automaton.OUT_OF_BAND, DEAD);
    }
    return ranges;
  }

  /**
   * Works out the distances of the states from {@code base} on, by Dijkstra's algorithm along
   * reversed transitions. Older states never reach these, so their distances stand.
   */
  private void measure(int base) {
    if (distances.length < table.size()) {
      distances = Arrays.copyOf(distances, 2 * table.size());
    }
    // A linked list of the sources of each new state. Entry 0 ends a list.
    int[] heads = new int[table.size() - base];
    int[] sources = new int[table.firstRange(table.size()) - table.firstRange(base) + 1];
    int[] links = new int[sources.length];
    PriorityQueue<Long> queue = new PriorityQueue<>();
    for (int state = base, entry = 1; state < table.size(); state++) {
      distances[state] = UNREACHABLE;
      int distance = table.label(state) != 0 ? 0 : UNREACHABLE;
      for (int at = table.firstRange(state); at < table.firstRange(state + 1); at++) {
        int target = table.targetAt(at);
        if (target >= base) {
          sources[entry] = state;
          links[entry] = heads[target - base];
          heads[target - base] = entry++;
        } else if (distances[target] < distance) {
          distance = distances[target] + 1;
        }
      }
      shorten(state, distance, queue);
    }
    while (!queue.isEmpty()) {
      int reached = queue.remove().intValue();
      for (int entry = heads[reached - base]; entry != 0; entry = links[entry]) {
        shorten(sources[entry], distances[reached] + 1, queue);
      }
    }
  }

  private void shorten(int state, int distance, PriorityQueue<Long> queue) {
    if (distance < distances[state]) {
      distances[state] = distance;
      queue.add((long) distance << Integer.SIZE | state);
    }
  }

  /** Returns the minimal automaton of the inputs held here, of which there must be some. */
  StateTable toTable() {
    StateTable live = StateTable.withDeadState(budget);
    Product kept = new Product(1, budget);
    kept.number(start);
    for (int node = 0; node < kept.size(); node++) {
      int state = kept.get(node, 0);
      for (int at = table.firstRange(state); at < table.firstRange(state + 1); at++) {
        int target = table.targetAt(at);
        boolean dead = distances[target] == UNREACHABLE;
        live.extend(table.lastAt(at), dead ? DEAD : START + kept.number(target));
      }
      live.close(table.label(state));
    }
    return Minimizer.minimize(live, same -> same, budget);
  }
}
