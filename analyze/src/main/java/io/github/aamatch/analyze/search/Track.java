package io.github.aamatch.analyze.search;

/** A deterministic automaton that reads along in a {@link Product}. */
public interface Track {
  /** Returns the state before any input. */
  int start();

  /** Returns the state after a byte from 0 to 255. */
  int next(int state, int value);

  /** Returns the state after the end of a field, of which most automata take no notice. */
  default int endField(int state, Field field) {
    return state;
  }

  /** Returns a number from 0 to 255. Bytes that share one lead to the same state everywhere. */
  default int classOf(int value) {
    return value;
  }
}
