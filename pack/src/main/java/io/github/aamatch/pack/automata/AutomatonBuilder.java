package io.github.aamatch.pack.automata;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CancellationException;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Collects patterns with a value each, and builds the minimal automaton that gives every input the
 * merged value of the patterns that match it. For one thread and one build.
 *
 * @param <V> a value, with value equality. States can be merged only where values are equal, so it
 *     should not tell which rule it came from.
 * @param <O> where a pattern came from. Its string form names it in a message.
 */
public final class AutomatonBuilder<V, O> {
  private static final int NAMED_IN_REFUSAL = 3;

  /**
   * The part of the work that falls to one origin. Work that patterns share is split by estimate.
   *
   * @param origin as given to {@link #add}
   * @param work in the steps of {@link Limit#COMPILE_WORK}
   */
  public record Cost<O>(O origin, long work) {}

  private record Rule<V, O>(Pattern pattern, V value, O origin) {}

  private final WorkBudget budget;
  private final BinaryOperator<V> merge;
  private final List<Rule<V, O>> rules = new ArrayList<>();

  private boolean built;

  /** Has all rules, and the account of their work. Null until then. */
  private @Nullable RuleTrie trie;

  /**
   * Creates a builder with no patterns.
   *
   * @param subject what is being built, for the message when it passes a limit
   * @param merge associative, commutative and idempotent
   */
  public AutomatonBuilder(String subject, Limits limits, BinaryOperator<V> merge) {
    this.budget = new WorkBudget(limits, Limit.COMPILE_WORK, () -> subject);
    this.merge = merge;
  }

  /** Adds a pattern. The order of patterns makes no difference to the automaton. */
  public void add(Pattern pattern, V value, O origin) {
    rules.add(new Rule<>(pattern, value, origin));
  }

  /**
   * Builds the automaton, which is minimal for its labels.
   *
   * @param finish turns a merged value into a label, which has value equality. It is called once
   *     for each value that some input has.
   * @param none the label of inputs that no pattern matches, which {@code finish} may return too
   * @throws LimitExceededException past {@link Limit#COMPILE_WORK}, naming the costliest origins
   * @throws AutomatonTooLargeException if it takes millions of states
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  public <R> Automaton<R> build(Function<? super V, ? extends R> finish, R none) {
    if (built) {
      throw new IllegalStateException("the automaton has been built");
    }
    built = true;
    try {
      LabelTable<V> values = new LabelTable<>(merge, budget);
      StatePool pool = new StatePool(budget);
      int start = compile(values, pool);
      return Minimizer.finish(pool, start, values, finish, none);
    } catch (LimitExceededException e) {
      throw withCostliest(e);
    }
  }

  private int compile(LabelTable<V> values, StatePool pool) {
    RuleTrie patterns = new RuleTrie(budget);
    for (Rule<V, O> rule : rules) {
      patterns.add(rule.pattern(), values.label(rule.value()));
    }
    trie = patterns;
    return patterns.compile(new Operations(pool, values));
  }

  private LimitExceededException withCostliest(LimitExceededException e) {
    StringJoiner named = new StringJoiner("; ", " (the rules that cost most: ", ")");
    named.setEmptyValue("");
    for (Cost<O> cost : costliest(NAMED_IN_REFUSAL)) {
      named.add(String.valueOf(cost.origin()));
    }
    return new LimitExceededException(e.limit(), e.value(), e.subject() + named);
  }

  /** Counts work that the merge function does. Only for that function to call. */
  public void spend(long steps) {
    budget.spend(steps);
  }

  /** Returns the steps that the build took. */
  public long work() {
    return budget.spent();
  }

  /** Returns up to {@code count} origins that the build spent most on, the costliest first. */
  public List<Cost<O>> costliest(int count) {
    Map<O, Long> byOrigin = new LinkedHashMap<>();
    long[] work =
        trie == null ? new long[0] : trie.shares(rules.stream().map(Rule::pattern).toList());
    for (int i = 0; i < work.length; i++) {
      if (work[i] > 0) {
        byOrigin.merge(rules.get(i).origin(), work[i], Long::sum);
      }
    }
    List<Cost<O>> costs = new ArrayList<>();
    byOrigin.forEach((origin, sum) -> costs.add(new Cost<>(origin, sum)));
    costs.sort(Comparator.comparingLong(cost -> -cost.work()));
    return List.copyOf(costs.subList(0, Math.min(count, costs.size())));
  }
}
