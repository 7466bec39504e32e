package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;
import static io.github.aamatch.pack.automata.Automaton.START;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Takes an automaton out of its pool: final labels, minimal for those, in canonical order. */
final class Finisher {
  private Finisher() {}

  static <V, R> Automaton<R> finish(
      StatePool pool,
      int start,
      Values<V> values,
      Function<? super V, ? extends R> finish,
      R none) {
    Graph graph = breadthFirst(pool, start);
    List<R> results = new ArrayList<>(List.of(none));
    Map<R, Integer> numbers = new HashMap<>(Map.of(none, 0));
    int[] finished = new int[values.labelCount()];
    Arrays.fill(finished, 1, finished.length, -1);
    boolean merged = false;
    for (int state = START; state < graph.size; state++) {
      int label = graph.labels[state];
      if (finished[label] < 0) {
        R result = finish.apply(values.value(label));
        Integer known = numbers.putIfAbsent(result, results.size());
        merged |= known != null;
        finished[label] = known != null ? known : results.size();
        if (known == null) {
          results.add(result);
        }
      }
      graph.labels[state] = finished[label];
    }
    // Labels are numbered by the first input that has them, which minimising does not change.
    return new Automaton<>(merged ? minimize(graph) : graph, results);
  }

  private static Graph minimize(Graph graph) {
    StatePool pool = new StatePool(graph.budget);
    Draft draft = new Draft(pool);
    for (int state = START; state < graph.size; state++) {
      for (int at = graph.rowStart[state]; at < graph.rowStart[state + 1]; at++) {
        int target = Graph.target(graph.ranges[at]);
        draft.extend(Graph.last(graph.ranges[at]), target == DEAD ? DEAD : ~(target - START));
      }
      draft.close(graph.labels[state]);
    }
    return breadthFirst(pool, draft.finish());
  }

  /**
   * Numbers states in the order of the first input that reaches each. The kernel ranks attachments
   * by the first loop in a walk, and sees only those loops that close on a lower number.
   */
  private static Graph breadthFirst(StatePool pool, int start) {
    Graph out = new Graph(pool.budget);
    out.extend(OUT_OF_BAND, DEAD);
    out.close(0);
    int[] number = pool.budget.grow(new int[0], pool.size);
    int[] queue = {DEAD, start};
    int count = queue.length;
    number[start] = start == DEAD ? DEAD : START;
    for (int done = START; done < count; done++) {
      int state = queue[done];
      int end = pool.rowStart[state + 1];
      queue = pool.budget.atLeast(queue, count + end - pool.rowStart[state]);
      for (int at = pool.rowStart[state]; at < end; at++) {
        int target = Graph.target(pool.ranges[at]);
        if (target != DEAD && number[target] == DEAD) {
          number[target] = count;
          queue[count++] = target;
        }
        out.extend(Graph.last(pool.ranges[at]), number[target]);
      }
      out.close(pool.labels[state]);
    }
    return out;
  }
}
