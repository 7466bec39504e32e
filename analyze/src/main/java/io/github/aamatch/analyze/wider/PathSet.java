package io.github.aamatch.analyze.wider;

import io.github.aamatch.pack.automata.RunAutomaton;
import java.util.function.IntPredicate;

/**
 * A set of paths.
 *
 * @param run is in state 0 once no path of the set can follow
 * @param holds tells whether the paths that end in a state are in the set
 */
public record PathSet(RunAutomaton run, IntPredicate holds) {
  /**
   * Returns a set that may hold the paths which lead to state 0, so that a search goes on there.
   */
  public static PathSet withDeadState(RunAutomaton run, IntPredicate holds) {
    return new PathSet(new Shifted(run), state -> holds.test(state - 1));
  }

  private record Shifted(RunAutomaton inner) implements RunAutomaton {
    @Override
    public int start() {
      return inner.start() + 1;
    }

    @Override
    public int next(int state, int value) {
      return inner.next(state - 1, value) + 1;
    }

    @Override
    public int classOf(int value) {
      return inner.classOf(value);
    }
  }
}
