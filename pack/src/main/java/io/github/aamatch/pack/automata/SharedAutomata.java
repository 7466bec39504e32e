package io.github.aamatch.pack.automata;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Builds automata in pools that outlive them, so that the states and unions that similar sets of
 * patterns have in common are made once. The result is the one that {@link AutomatonBuilder} gives.
 * Safe to share between threads; each build has a pool to itself.
 *
 * <p>Nothing is refused here. All that a pool ever does, and so its memory, must fit in a small
 * share of {@link Limit#COMPILE_WORK}, or else it is dropped and the caller builds alone. Building
 * alone takes a part of the steps that the pool has taken, so what is built here is well within the
 * limit, whatever came before.
 *
 * @param <V> the value of a pattern, as in {@link AutomatonBuilder}
 * @param <R> the label of a state
 */
public final class SharedAutomata<V, R> {
  private static final int SHARES_OF_LIMIT = 4;
  private static final long MOST_WORK = 50_000_000;
  private static final int MOST_IDLE_POOLS = 8;

  private final BinaryOperator<V> merge;
  private final Function<V, R> finish;
  private final R none;
  private final long share;

  /** Guarded by this. */
  private final Deque<Workspace> idle = new ArrayDeque<>();

  /** Takes the functions that {@link AutomatonBuilder} takes, which must be free of effects. */
  public SharedAutomata(Limits limits, BinaryOperator<V> merge, Function<V, R> finish, R none) {
    this.merge = merge;
    this.finish = finish;
    this.none = none;
    this.share = Math.min(MOST_WORK, limits.get(Limit.COMPILE_WORK) / SHARES_OF_LIMIT);
  }

  /**
   * Returns the automaton of some rules, or null if it has to be built alone.
   *
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  public <T> @Nullable Automaton<R> build(
      List<T> rules, Function<T, Pattern> pattern, Function<T, V> value) {
    try {
      Workspace workspace = take();
      WorkBudget temporary = newBudget(share / SHARES_OF_LIMIT);
      RuleTrie trie = new RuleTrie(temporary);
      for (T rule : rules) {
        trie.add(pattern.apply(rule), workspace.values.label(value.apply(rule)));
      }
      Automaton<R> automaton = workspace.extract(trie.compile(workspace.operations), temporary);
      giveBack(workspace);
      return automaton;
    } catch (LimitExceededException e) {
      return null;
    }
  }

  private static WorkBudget newBudget(long steps) {
    return new WorkBudget(
        Limits.defaults().with(Limit.COMPILE_WORK, Math.max(1, steps)),
        Limit.COMPILE_WORK,
        () -> "shared automata");
  }

  private synchronized Workspace take() {
    return idle.isEmpty() ? new Workspace() : idle.pop();
  }

  /** A pool that is nearly used up would only waste the next build's work. */
  private synchronized void giveBack(Workspace workspace) {
    if (workspace.budget.spent() < share - share / 8
        && workspace.operations.patternBytes() < share
        && idle.size() < MOST_IDLE_POOLS) {
      idle.push(workspace);
    }
  }

  /** A pool of states with merged values, and one of the same states with finished labels. */
  private final class Workspace {
    final WorkBudget budget = newBudget(share);
    final LabelTable<V> values = new LabelTable<>(merge, budget);
    final StatePool pool = new StatePool(budget);
    final Operations operations = new Operations(pool, values);

    private final StatePool finishedPool = new StatePool(budget);
    private final PendingStates pending = new PendingStates(finishedPool);
    private final List<R> labels = new ArrayList<>(List.of(none));
    private final Map<R, Integer> labelNumbers = new HashMap<>(Map.of(none, 0));

    /** For each value, one more than the number of its finished label; 0 if it is not known. */
    private int[] finishedLabel = {1};

    /** For each state, one more than its finished state, 0 if not known, or ~n while pending. */
    private int[] finishedState = {1};

    private int[] queue = {0};

    /** Whether two values have finished alike. Until then, the first pool is minimal for labels. */
    private boolean merging;

    Automaton<R> extract(int start, WorkBudget temporary) {
      finishedLabel = IntArrays.atLeast(finishedLabel, values.labelCount(), budget);
      if (!merging) {
        StateTable table = Minimizer.breadthFirst(pool, start, temporary);
        for (int state = 0; state < table.size; state++) {
          table.labels[state] = finishLabel(table.labels[state]);
        }
        if (!merging) {
          return withOwnLabels(table);
        }
      }
      return withOwnLabels(Minimizer.breadthFirst(finishedPool, finishState(start), temporary));
    }

    /** Numbers the labels that a table has by their first states. */
    private Automaton<R> withOwnLabels(StateTable table) {
      int[] number = new int[labels.size()];
      Arrays.fill(number, 1, number.length, -1);
      List<R> used = new ArrayList<>(List.of(none));
      for (int state = 0; state < table.size; state++) {
        int label = table.labels[state];
        if (number[label] < 0) {
          number[label] = used.size();
          used.add(labels.get(label));
        }
        table.labels[state] = number[label];
      }
      return new Automaton<>(table, used);
    }

    /** Finishes those states from {@code start} on that no earlier automaton had. */
    private int finishState(int start) {
      finishedState = IntArrays.atLeast(finishedState, pool.size, budget);
      int[] known = finishedState;
      if (known[start] == 0) {
        queue[0] = start;
        int count = 1;
        known[start] = ~0;
        pending.truncate(0);
        for (int done = 0; done < count; done++) {
          int state = queue[done];
          for (int at = pool.rowStart[state], end = pool.rowStart[state + 1]; at < end; at++) {
            int target = pool.targetAt(at);
            if (known[target] == 0) {
              known[target] = ~count;
              queue = IntArrays.atLeast(queue, count + 1, budget);
              queue[count++] = target;
            }
            pending.extend(pool.lastAt(at), known[target] < 0 ? known[target] : known[target] - 1);
          }
          pending.close(finishLabel(pool.labels[state]));
        }
        pending.finish();
        for (int done = 0; done < count; done++) {
          known[queue[done]] = pending.finished(done) + 1;
        }
      }
      return known[start] - 1;
    }

    private int finishLabel(int value) {
      if (finishedLabel[value] == 0) {
        R label = finish.apply(values.value(value));
        Integer known = labelNumbers.putIfAbsent(label, labels.size());
        if (known == null) {
          labels.add(label);
        }
        merging |= known != null;
        finishedLabel[value] = known == null ? labels.size() : known + 1;
      }
      return finishedLabel[value] - 1;
    }
  }
}
