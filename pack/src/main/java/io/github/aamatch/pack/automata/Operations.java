package io.github.aamatch.pack.automata;

import static io.github.aamatch.pack.automata.Automaton.DEAD;
import static io.github.aamatch.pack.automata.Automaton.OUT_OF_BAND;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Makes minimal automata from minimal automata, each named by its start state in one pool.
 *
 * <p>The union is a product construction apart from {@link Product}. It steps by ranges, remembers
 * each pair, and shares a side's states once the other side is dead. Uniting 494 file globs from
 * AppArmor's abstractions takes 20 times as long with {@link Product} and {@link Minimizer}.
 */
final class Operations {
  /** The memory of a pattern's entry in {@link #positions}. */
  private static final int POSITION_BYTES = 48;

  final StatePool pool;
  private final LabelTable<?> values;

  /** Each pair of states that has been united, with the result. */
  private final PairTable unions;

  /** The first of the numbers that stand for a pattern's steps. */
  private final Map<Pattern, Integer> positions = new HashMap<>();

  private int positionCount;
  private long patternBytes;

  /** From a step and the state that follows its pattern, to the automaton from that step on. */
  private final PairTable prefixes;

  private final PendingStates pendingUnion;
  private final PendingStates pendingStar;

  /** The states of each star, under the star's serial number. */
  private final PairTable starStates;

  private int starCount;

  /** For each label, the state with no transitions that has it, once that is made. */
  private int[] ends = {};

  /** The states that another automaton goes through along a literal. */
  private int[] trail = {};

  Operations(StatePool pool, LabelTable<?> values) {
    this.pool = pool;
    this.values = values;
    this.unions = new PairTable(pool.budget);
    this.prefixes = new PairTable(pool.budget);
    this.pendingUnion = new PendingStates(pool);
    this.pendingStar = new PendingStates(pool);
    this.starStates = new PairTable(pool.budget);
  }

  /** Returns the memory of the patterns that are remembered, which is not counted as work. */
  long patternBytes() {
    return patternBytes;
  }

  /**
   * Returns the automaton that gives the empty input the merge of the first {@code count} labels.
   */
  int end(int[] labels, int count) {
    if (count == 0) {
      return DEAD;
    }
    int label = merge(labels, 0, count);
    ends = IntArrays.atLeast(ends, label + 1, pool.budget);
    if (ends[label] == DEAD) {
      pool.extend(OUT_OF_BAND, DEAD);
      ends[label] = pool.intern(label);
    }
    return ends[label];
  }

  /** Merges in a balanced tree, because a merged value can be as large as its parts together. */
  private int merge(int[] labels, int from, int to) {
    if (to - from == 1) {
      return labels[from];
    }
    int middle = (from + to) >>> 1;
    return values.merge(merge(labels, from, middle), merge(labels, middle, to));
  }

  /** Returns the automaton that reads a match of {@code pattern} and goes on as {@code rest}. */
  int prefix(Pattern pattern, int rest) {
    if (pattern.kind == Pattern.Kind.LITERAL) {
      return literal(pattern.bytes, 0, pattern.bytes.length, rest, DEAD);
    } else if (pattern.kind == Pattern.Kind.ONE_OF) {
      return oneOf(pattern.set, rest);
    } else if (pattern.kind == Pattern.Kind.OUT_OF_BAND) {
      return symbol(OUT_OF_BAND, rest, DEAD);
    } else if (pattern.kind == Pattern.Kind.SEQUENCE) {
      return steps(pattern, 0, rest);
    }
    int known = prefixes.number(position(pattern), rest);
    if (prefixes.value(known) == PairTable.UNSET) {
      int state =
          pattern.kind == Pattern.Kind.STAR ? star(pattern.set, rest) : choice(pattern.parts, rest);
      prefixes.setValue(known, state);
    }
    return prefixes.value(known);
  }

  /** As {@link #prefix(Pattern, int)}, for the steps of a sequence from {@code from} on. */
  int prefixTail(Pattern sequence, int from, int rest) {
    int known = prefixes.number(position(sequence) + from, rest);
    if (prefixes.value(known) == PairTable.UNSET) {
      prefixes.setValue(known, steps(sequence, from, rest));
    }
    return prefixes.value(known);
  }

  private int position(Pattern pattern) {
    Integer known = positions.get(pattern);
    if (known != null) {
      return known;
    }
    pool.budget.spend(POSITION_BYTES);
    patternBytes += pattern.memory();
    int first = positionCount;
    positions.put(pattern, first);
    positionCount = Math.addExact(first, pattern.steps());
    return first;
  }

  private int steps(Pattern sequence, int from, int rest) {
    int state = rest;
    for (int i = sequence.parts.length - 1; i >= from; i--) {
      state = prefix(sequence.parts[i], state);
    }
    return state;
  }

  /**
   * Returns the automaton that goes on as {@code rest} after a slice of {@code text}, and that is
   * {@code other} for all inputs that do not begin with the slice.
   */
  int literal(byte[] text, int from, int to, int rest, int other) {
    int alive = from;
    for (int state = other; alive < to && state != DEAD; alive++) {
      trail = IntArrays.atLeast(trail, alive - from + 1, pool.budget);
      trail[alive - from] = state;
      state = pool.next(state, text[alive] & 0xFF);
    }
    int state = rest;
    for (int at = to - 1; at >= from; at--) {
      state = symbol(text[at] & 0xFF, state, at < alive ? trail[at - from] : DEAD);
    }
    return state;
  }

  /** Returns a copy of {@code other} in which one symbol leads to {@code rest}. */
  private int symbol(int symbol, int rest, int other) {
    if (other == DEAD) {
      pool.writeOnly(symbol, rest);
      return pool.intern(0);
    }
    pool.copyRow(other, 0, symbol - 1);
    pool.extend(symbol, rest);
    pool.copyRow(other, symbol + 1, OUT_OF_BAND);
    return pool.intern(pool.labels[other]);
  }

  private int oneOf(ByteSet set, int rest) {
    for (int first = 0, last; first <= OUT_OF_BAND; first = last + 1) {
      last = set.endOfRun(first);
      pool.extend(last, set.contains(first) ? rest : DEAD);
    }
    return pool.intern(0);
  }

  private int choice(Pattern[] alternatives, int rest) {
    long[] keyed = new long[alternatives.length];
    for (int i = 0; i < keyed.length; i++) {
      keyed[i] = keyed(alternatives[i], prefix(alternatives[i], rest));
    }
    return union(keyed);
  }

  /**
   * While the star lasts, {@code rest} may begin at each byte. A new state is the union of the
   * copies of {@code rest} that are under way; a byte outside the set leaves only those.
   */
  private int star(ByteSet set, int rest) {
    int serial = starCount++;
    int base = starStates.number(serial, rest);
    pendingStar.truncate(0);
    for (int entry = base; entry < starStates.size(); entry++) {
      int copies = starStates.second(entry);
      int at = pool.rowStart[copies];
      for (int first = 0, last; first <= OUT_OF_BAND; first = last + 1) {
        int range = pool.ranges[at];
        last = Math.min(StateTable.last(range), set.endOfRun(first));
        int target = StateTable.target(range);
        if (set.contains(first)) {
          target = ~(starStates.number(serial, union(target, rest)) - base);
        }
        pendingStar.extend(last, target);
        at += StateTable.last(range) == last ? 1 : 0;
      }
      pendingStar.close(pool.labels[copies]);
    }
    return pendingStar.finish();
  }

  /** Returns a state with the hash of the step that it begins with, for {@link #union(long[])}. */
  static long keyed(Pattern step, int state) {
    long key = Integer.toUnsignedLong(HashedStateTable.mix(0, step.hashCode()));
    return (key << (Integer.SIZE - 1)) | state;
  }

  /**
   * Unites states in a tree that branches on the bits of their keys. A state more or less then
   * changes only the unions above it, so that most are known from similar sets of patterns.
   */
  int union(long[] keyed) {
    pool.budget.spend(keyed.length);
    Arrays.sort(keyed);
    return union(keyed, 0, keyed.length);
  }

  private int union(long[] keyed, int from, int to) {
    if (to - from == 1) {
      return (int) keyed[from] & Integer.MAX_VALUE;
    }
    long bit = Long.highestOneBit(keyed[from] ^ keyed[to - 1]);
    int middle = from + 1;
    while (middle < to - 1 && (keyed[middle] & bit) == 0) {
      middle++;
    }
    middle = bit == 0 ? (from + to) >>> 1 : middle;
    return union(union(keyed, from, middle), union(keyed, middle, to));
  }

  /** Returns the automaton that gives each input the merge of the labels that both give it. */
  int union(int a, int b) {
    int base = unions.size();
    int known = unionTarget(a, b, base);
    if (known >= 0) {
      return known;
    }
    pendingUnion.truncate(0);
    for (int pair = base; pair < unions.size(); pair++) {
      addPair(unions.first(pair), unions.second(pair), base);
    }
    int start = pendingUnion.finish();
    for (int state = 0; state < pendingUnion.size; state++) {
      unions.setValue(base + state, pendingUnion.finished(state));
    }
    return start;
  }

  private void addPair(int a, int b, int base) {
    int[] ranges = pool.ranges;
    int atA = pool.rowStart[a];
    int atB = pool.rowStart[b];
    // Most rows come back to one pair of targets after each of their literals.
    int usualA = DEAD;
    int usualB = DEAD;
    int usual = DEAD;
    for (int last = -1; last < OUT_OF_BAND; ) {
      int rangeA = ranges[atA];
      int rangeB = ranges[atB];
      int targetA = StateTable.target(rangeA);
      int targetB = StateTable.target(rangeB);
      int target =
          targetA == usualA && targetB == usualB ? usual : unionTarget(targetA, targetB, base);
      if (last <= 0) {
        usualA = targetA;
        usualB = targetB;
        usual = target;
      }
      last = Math.min(StateTable.last(rangeA), StateTable.last(rangeB));
      pendingUnion.extend(last, target);
      atA += StateTable.last(rangeA) == last ? 1 : 0;
      atB += StateTable.last(rangeB) == last ? 1 : 0;
    }
    pendingUnion.close(values.merge(pool.labels[a], pool.labels[b]));
  }

  /** Returns the union if it is known, or else {@code ~n} for the pair {@code base + n}. */
  private int unionTarget(int a, int b, int base) {
    if (a == b || a == DEAD || b == DEAD) {
      return a | b;
    }
    int pair = unions.number(Math.min(a, b), Math.max(a, b));
    return pair < base ? unions.value(pair) : ~(pair - base);
  }
}
