package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Numbers the values of rules, and their merges, from 1. Label 0 is that of no rule. */
final class LabelTable<V> {
  /** The memory of one value with its map entry, as far as it can be known. */
  private static final int VALUE_BYTES = 160;

  private final WorkBudget budget;
  private final BinaryOperator<V> merge;
  private final List<V> values = new ArrayList<>();
  private final Map<V, Integer> labels = new HashMap<>();
  private final PairTable merged;

  LabelTable(BinaryOperator<V> merge, WorkBudget budget) {
    this.budget = budget;
    this.merge = merge;
    this.merged = new PairTable(budget);
  }

  int label(V value) {
    Integer known = labels.get(value);
    if (known != null) {
      return known;
    }
    budget.spend(VALUE_BYTES);
    values.add(value);
    labels.put(value, values.size());
    return values.size();
  }

  V value(int label) {
    return values.get(label - 1);
  }

  /** Returns one more than the highest label. */
  int labelCount() {
    return values.size() + 1;
  }

  /** Returns the label of the merge of two labels' values. */
  int merge(int a, int b) {
    if (a == b || a == 0 || b == 0) {
      return a | b;
    }
    int pair = merged.number(Math.min(a, b), Math.max(a, b));
    if (merged.value(pair) == PairTable.UNSET) {
      merged.setValue(pair, label(merge.apply(value(a), value(b))));
    }
    return merged.value(pair);
  }
}
