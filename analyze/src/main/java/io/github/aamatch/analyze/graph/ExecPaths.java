package io.github.aamatch.analyze.graph;

import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a file automaton down to the states from which a wanted exec can be reached; the others
 * become state 0. A search finds the wanted execs in the same order as in the whole, and visits
 * little else. {@code FileUses} does the same for every exec, also those that stay in the profile,
 * and keeps no rows; with it in place of this, a whole tree takes longer. Not thread-safe.
 */
final class ExecPaths {
  private final PermsAutomaton files;

  /** For each byte, its column; and a byte of each column. */
  private final int[] columns = new int[256];

  private final int[] alphabet;

  /** The states that allow a wanted exec. */
  private final BitSet execs = new BitSet();

  /** The edges into each state are a linked list: pairs of a source and the next pair, or 0. */
  private final int[] first;

  private int[] edges = new int[64];

  ExecPaths(CompiledProfile profile, Predicate<Perms> wanted, WorkBudget work) {
    RuleTable table = profile.file();
    int states = table == null ? 0 : table.tables().stateCount();
    work.spend(states);
    for (int state = 1; table != null && state < states; state++) {
      if (wanted.test(table.perms(state, true)) || wanted.test(table.perms(state, false))) {
        execs.set(state);
      }
    }
    this.files =
        execs.isEmpty()
            ? PermsAutomaton.always(Perms.NONE)
            : new ProfileAutomata(profile, work).files();
    this.first = new int[execs.isEmpty() ? 0 : states];
    Map<Integer, Integer> byClass = new HashMap<>();
    Arrays.setAll(
        columns, value -> byClass.computeIfAbsent(files.classOf(value), unused -> byClass.size()));
    this.alphabet = new int[byClass.size()];
    IntStream.range(0, 256).forEach(value -> alphabet[columns[value]] = value);
    linkEdges(work);
  }

  private void linkEdges(WorkBudget work) {
    int used = 2;
    for (int state = 1; state < first.length; state++) {
      work.spend(alphabet.length);
      for (int value : alphabet) {
        int to = files.next(state, value);
        if (to != 0 && edges[first[to]] != state) {
          edges = used == edges.length ? Arrays.copyOf(edges, 2 * used) : edges;
          edges[used] = state;
          edges[used + 1] = first[to];
          first[to] = used;
          used += 2;
        }
      }
    }
  }

  /** Returns the automaton of the paths that lead to some of those execs. */
  PermsAutomaton toward(Predicate<Perms> wanted) {
    BitSet live = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>();
    execs.stream()
        .filter(one -> wanted.test(files.perms(one, true)) || wanted.test(files.perms(one, false)))
        .forEach(pending::add);
    pending.forEach(live::set);
    while (!pending.isEmpty()) {
      for (int edge = first[pending.remove()]; edge != 0; edge = edges[edge + 1]) {
        if (!live.get(edges[edge])) {
          live.set(edges[edge]);
          pending.add(edges[edge]);
        }
      }
    }
    return new LiveStates(live);
  }

  private final class LiveStates implements PermsAutomaton {
    private final BitSet live;

    /** By state, and made when first used, since many searches pass through the same states. */
    private final int[] @Nullable [] rows = new int[Math.max(1, first.length)][];

    LiveStates(BitSet live) {
      this.live = live;
    }

    private int ifLive(int state) {
      return live.get(state) ? state : 0;
    }

    @Override
    public int start() {
      return ifLive(files.start());
    }

    @Override
    public int next(int state, int value) {
      int[] row = rows[state];
      if (row == null) {
        row = Arrays.stream(alphabet).map(each -> ifLive(files.next(state, each))).toArray();
        rows[state] = row;
      }
      return row[columns[value]];
    }

    @Override
    public int classOf(int value) {
      return files.classOf(value);
    }

    @Override
    public Perms perms(int state, boolean owner) {
      return files.perms(state, owner);
    }
  }
}
