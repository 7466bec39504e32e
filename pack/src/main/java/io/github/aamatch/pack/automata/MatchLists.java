package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;

import java.util.Arrays;
import java.util.List;

/**
 * Makes an automaton whose labels are lists into one whose labels are single numbers, which accept
 * words can hold. A state keeps the head of its list, and each out-of-band step gives one more.
 */
public final class MatchLists {
  private MatchLists() {}

  /**
   * Returns the tables for an automaton that has no out-of-band step of its own. Each such step in
   * them leads to a higher state.
   *
   * @param lists for each of the automaton's labels in turn, numbers that are not 0
   * @param tag the second accept word of the dead state
   */
  public static byte[] pack(Automaton<?> automaton, List<int[]> lists, int tag) {
    Graph graph = automaton.graph;
    UniqueGraph tails = new UniqueGraph(new Budget(Long.MAX_VALUE));
    link(tails, DEAD, 0);
    int[] tailOf = new int[lists.size()];
    for (int label = 0; label < tailOf.length; label++) {
      int[] list = lists.get(label);
      for (int i = list.length - 1; i > 0; i--) {
        tailOf[label] = link(tails, tailOf[label], list[i]);
      }
    }
    int end = graph.size + tails.size - 1;
    Graph out = new Graph(tails.budget);
    for (int state = 0; state < graph.size; state++) {
      for (int at = graph.rowStart[state], last = 0; last < 255; at++) {
        last = Math.min(Graph.last(graph.ranges[at]), 255);
        out.extend(last, Graph.target(graph.ranges[at]));
      }
      int[] list = lists.get(graph.labels[state]);
      close(out, end, tailOf[graph.labels[state]], list.length == 0 ? 0 : list[0]);
    }
    for (int tail = tails.size - 1; tail > DEAD; tail--) {
      out.extend(255, DEAD);
      close(out, end, tails.next(tail, OUT_OF_BAND), tails.labels[tail]);
    }
    int[] accept2 = new int[out.size];
    accept2[DEAD] = tag;
    return TablePacker.pack(
        out,
        Arrays.copyOf(out.labels, out.size),
        accept2,
        new TablePacker.Options(true, false, true));
  }

  private static int link(UniqueGraph tails, int rest, int head) {
    tails.extend(255, DEAD);
    tails.extend(OUT_OF_BAND, rest);
    return tails.intern(head);
  }

  /** Ends a state with its step to a tail. Tails are numbered down from {@code end}. */
  private static void close(Graph out, int end, int tail, int head) {
    out.extend(OUT_OF_BAND, tail == DEAD ? DEAD : end - tail);
    out.close(head);
  }
}
