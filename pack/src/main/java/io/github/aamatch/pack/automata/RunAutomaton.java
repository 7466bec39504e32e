package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.Bytes;
import java.util.function.IntUnaryOperator;

/**
 * The run form: a deterministic automaton that can only be stepped. It may be an {@link Automaton},
 * a kernel's tables read in place, or code that works its states out as they are reached.
 */
public interface RunAutomaton {
  /** Returns the state before any input. */
  int start();

  /** Returns the state after a byte from 0 to 255. */
  int next(int state, int value);

  /** Returns the state after the bytes of a name or path. */
  default int walk(int from, String text) {
    int state = from;
    for (byte b : Bytes.encode(text)) {
      state = next(state, b & 0xFF);
    }
    return state;
  }

  /** Returns the state after the end of a field, of which most automata take no notice. */
  default int endField(int state, Field field) {
    return state;
  }

  /** Returns a number from 0 to 255. Bytes that share one lead to the same state everywhere. */
  default int classOf(int value) {
    return value;
  }

  /** Returns a view that starts in another state, and whose byte classes are {@code classes}. */
  default RunAutomaton view(int start, IntUnaryOperator classes) {
    return new RunAutomaton() {
      @Override
      public int start() {
        return start;
      }

      @Override
      public int next(int state, int value) {
        return RunAutomaton.this.next(state, value);
      }

      @Override
      public int endField(int state, Field field) {
        return RunAutomaton.this.endField(state, field);
      }

      @Override
      public int classOf(int value) {
        return classes.applyAsInt(value);
      }
    };
  }

  /** Returns a view that reads on from one of this automaton's states. */
  default RunAutomaton from(int start) {
    return view(start, this::classOf);
  }
}
