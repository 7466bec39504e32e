package io.github.aamatch.analyze.search;

import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.Globs;

/** Reads along in a glob. In state 0 nothing can match any more. */
public final class GlobTrack implements Track {
  private final Automaton<Boolean> automaton;
  private final int[] classes = new int[256];

  /**
   * Compiles a glob as the path of a file rule.
   *
   * @throws PolicyException if it is not a glob, or is past a limit
   */
  public GlobTrack(String glob, Limits limits) {
    AutomatonBuilder<Boolean, String> builder =
        new AutomatonBuilder<>(Globs.quote(glob), limits, Boolean::logicalOr);
    builder.add(
        Globs.parse(Globs.collapseSlashes(glob), limits).pattern(), true, Globs.quote(glob));
    this.automaton = builder.build(matched -> matched, false);
    int[] row = new int[256];
    for (int state = 0; state < automaton.stateCount(); state++) {
      for (int value = 0; value < 256; value++) {
        row[value] = automaton.next(state, value);
      }
      Alphabet.split(classes, row);
    }
  }

  /** Tells whether the glob matches the inputs that end in a state. */
  public boolean matches(int state) {
    return automaton.label(state);
  }

  @Override
  public int start() {
    return Automaton.START;
  }

  @Override
  public int next(int state, int value) {
    return automaton.next(state, value);
  }

  @Override
  public int classOf(int value) {
    return classes[value];
  }
}
