package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.START;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;

/** Makes tables that are minimal for their labels, with states in canonical order. */
public final class Minimizer {
  private Minimizer() {}

  /** Takes the automaton that begins at {@code start} out of its pool, with its final labels. */
  static <V, R> Automaton<R> finish(
      StatePool pool,
      int start,
      LabelTable<V> values,
      Function<? super V, ? extends R> finish,
      R none) {
    StateTable table = breadthFirst(pool, start, pool.budget);
    Map<R, Integer> numbers = new LinkedHashMap<>(Map.of(none, 0));
    int[] finished = new int[values.labelCount()];
    Arrays.fill(finished, 1, finished.length, -1);
    boolean merged = false;
    for (int state = START; state < table.size; state++) {
      int label = table.labels[state];
      if (finished[label] < 0) {
        Integer known = numbers.putIfAbsent(finish.apply(values.value(label)), numbers.size());
        merged |= known != null;
        finished[label] = known != null ? known : numbers.size() - 1;
      }
      table.labels[state] = finished[label];
    }
    // Labels are numbered by the first input that has them, which minimising does not change.
    StateTable minimal = merged ? minimize(table, label -> label, table.budget) : table;
    return new Automaton<>(minimal, List.copyOf(numbers.keySet()));
  }

  /**
   * Returns the minimal table for other labels. It has a dead state and a start, even if they are
   * equivalent.
   *
   * @param table its start must reach every state but the dead one
   * @param relabel gives each label's replacement; 0 must stay 0
   */
  public static StateTable minimize(StateTable table, IntUnaryOperator relabel, WorkBudget budget) {
    StatePool pool = new StatePool(budget);
    PendingStates pending = new PendingStates(pool);
    for (int state = START; state < table.size; state++) {
      for (int at = table.rowStart[state]; at < table.rowStart[state + 1]; at++) {
        int target = table.targetAt(at);
        pending.extend(table.lastAt(at), target == DEAD ? DEAD : ~(target - START));
      }
      pending.close(relabel.applyAsInt(table.labels[state]));
    }
    return breadthFirst(pool, pending.finish(), budget);
  }

  /**
   * Numbers states in the order of the first input that reaches each. The kernel ranks attachments
   * by the first loop in a walk, and sees only those loops that close on a lower number.
   */
  static StateTable breadthFirst(StatePool pool, int start, WorkBudget budget) {
    int[] number = pool.marks();
    int[] rowStart = pool.rowStart;
    int[] ranges = pool.ranges;
    int[] queue = {DEAD, start};
    int count = queue.length;
    int rangeCount = 1;
    number[start] = start == DEAD ? DEAD : START;
    for (int done = START; done < count; done++) {
      int from = rowStart[queue[done]];
      int end = rowStart[queue[done] + 1];
      rangeCount += end - from;
      queue = IntArrays.atLeast(queue, count + end - from, budget);
      for (int at = from; at < end; at++) {
        int target = StateTable.target(ranges[at]);
        if (target != DEAD && number[target] == DEAD) {
          number[target] = count;
          queue[count++] = target;
        }
      }
    }
    StateTable out = new StateTable(budget);
    out.reserve(count, rangeCount);
    for (int done = DEAD; done < count; done++) {
      out.addRenumbered(pool, queue[done], number);
    }
    for (int done = START; done < count; done++) {
      number[queue[done]] = DEAD;
    }
    return out;
  }
}
