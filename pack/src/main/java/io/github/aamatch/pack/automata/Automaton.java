package io.github.aamatch.pack.automata;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Objects;

/**
 * A minimal deterministic automaton with a label on each state. States are numbered breadth first,
 * so automata that label all inputs alike are numbered alike. Immutable.
 *
 * @param <R> the labels
 */
public final class Automaton<R> {
  /** The state from which no input has a label. */
  public static final int DEAD = 0;

  /** The state of the empty input. */
  public static final int START = 1;

  /** The symbol after the 256 bytes. */
  public static final int OUT_OF_BAND = 256;

  /** The bytes that an example takes where it has the choice, best first. */
  private static final String READABLE = "abcdefghijklmnopqrstuvwxyz0123456789_-.";

  /** Has no negative target, and is not written. */
  final Graph graph;

  private final List<R> labels;

  Automaton(Graph graph, List<R> labels) {
    this.graph = graph;
    this.labels = List.copyOf(labels);
  }

  /** Returns the number of states, which is at least two. */
  public int stateCount() {
    return graph.size;
  }

  /** Returns the state after a byte from 0 to 255, or after {@link #OUT_OF_BAND}. */
  public int next(int state, int symbol) {
    Objects.checkIndex(symbol, OUT_OF_BAND + 1);
    return graph.next(Objects.checkIndex(state, graph.size), symbol);
  }

  /** Returns whether any state has a transition to {@code state}. */
  public boolean isEntered(int state) {
    for (int at = 0; at < graph.rowStart[graph.size]; at++) {
      if (Graph.target(graph.ranges[at]) == state) {
        return true;
      }
    }
    return false;
  }

  /** Returns the distinct labels in the order of their first states, so the dead state's first. */
  public List<R> labels() {
    return labels;
  }

  /** Returns the place of a state's label in {@link #labels}. */
  public int labelIndex(int state) {
    return graph.labels[Objects.checkIndex(state, graph.size)];
  }

  /** Returns the label of the inputs that end in {@code state}. */
  public R label(int state) {
    return labels.get(labelIndex(state));
  }

  /**
   * Returns a shortest input that ends in a live state, with letters where any would do. An
   * out-of-band step has no byte in it.
   */
  public byte[] example(int state) {
    Objects.checkIndex(state - START, graph.size - START);
    int[] parents = graph.parents();
    int length = 0;
    for (int at = state; at != START; at = parents[at]) {
      length++;
    }
    int[] path = new int[length];
    for (int at = state; at != START; at = parents[at]) {
      path[--length] = at;
    }
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    for (int step : path) {
      int symbol = readableSymbol(parents[step], step);
      if (symbol != OUT_OF_BAND) {
        input.write(symbol);
      }
    }
    return input.toByteArray();
  }

  private int readableSymbol(int from, int to) {
    for (int i = 0; i < READABLE.length(); i++) {
      if (graph.next(from, READABLE.charAt(i)) == to) {
        return READABLE.charAt(i);
      }
    }
    int symbol = '!';
    while (graph.next(from, symbol) != to) {
      symbol = (symbol + 1) % (OUT_OF_BAND + 1);
    }
    return symbol;
  }
}
