package io.github.aamatch.analyze.decompile.cover;

import static io.github.aamatch.pack.automata.Automaton.START;

import io.github.aamatch.analyze.decompile.cover.StateSets.StateSet;
import io.github.aamatch.pack.automata.Minimizer;
import io.github.aamatch.pack.automata.Product;
import io.github.aamatch.pack.automata.StateTable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Finds all the numbers that can stand at one place of a shape. Policy spells a range such as 0 to
 * 255 with four or five alternatives. Were each a shape of its own, a version of three numbers
 * would take a hundred shapes, for each directory that it occurs in.
 */
final class NumberRanges {
  /** More digits than 64 bits have. What goes on for so long is a name. */
  private static final int TOO_LONG = 21;

  private static final int MOST_ALTERNATIVES = 12;

  /** The widely copied definition of <code>@{u16}</code> has a stray bracket among its digits. */
  private static final String WITHIN_NUMBERS = "0123456789[";

  private final Requests<?> requests;
  private final StateSets sets;
  private final BitSet columns = new BitSet();

  NumberRanges(Requests<?> requests, StateSets sets) {
    this.requests = requests;
    this.sets = sets;
    WITHIN_NUMBERS.chars().forEach(b -> columns.set(requests.alphabet.column(b)));
    columns.clear(requests.alphabet.wild());
  }

  /** Tells whether a token of an input can be part of a number. */
  boolean isDigit(ShapeElement token) {
    return token.repeat() == ShapeElement.Repeat.ONCE && token.columns().intersects(columns);
  }

  /**
   * Returns what can replace a number, if that is a range which needs alternatives.
   *
   * @param serves tells of the states after a number whether the rest of the shape fits and gains
   */
  Optional<ShapeElement> widen(
      StateSet before, List<ShapeElement> number, Predicate<StateSet> serves) {
    if (number.size() >= TOO_LONG || requests.slots.get(0).isChoice()) {
      return Optional.empty();
    }
    StateTable table = numbers(before, serves);
    if (table.size() <= START || table.size() > TOO_LONG * MOST_ALTERNATIVES) {
      return Optional.empty();
    }
    StateSets within = new StateSets(table, requests.budget);
    if (!within.after(new Shape(number)).labels.get(Coverage.MUST.label)) {
      return Optional.empty();
    }
    Cover cover = new Cover(requests, table).withinNumber();
    if (!cover.search(MOST_ALTERNATIVES) || cover.shapes().size() < 2) {
      return Optional.empty();
    }
    // A few numbers, as in lib32 and lib64, are names, and read better beside the other names.
    boolean range =
        cover.shapes().stream()
            .flatMap(shape -> shape.tokens().stream())
            .anyMatch(
                token ->
                    requests.alphabet.bytes(token.columns()).cardinality()
                        >= Generalizer.LARGE_CLASS);
    return range ? Optional.of(ShapeElement.either(cover.shapes())) : Optional.empty();
  }

  /** Returns the numbers that serve, or none if they can be too long. */
  private StateTable numbers(StateSet before, Predicate<StateSet> serves) {
    List<StateSet> reached = new ArrayList<>(List.of(before));
    Map<StateSet, Integer> indexes = new HashMap<>(Map.of(before, 0));
    Map<StateSet, Boolean> known = new HashMap<>();
    boolean[] endless = {false};
    // A node is the index of a set of states, and how many digits have led to it.
    Product.Step step =
        (from, column, to) -> {
          if (!columns.get(column) || endless[0] || from[1] == TOO_LONG) {
            return false;
          }
          StateSet next = sets.next(reached.get(from[0]), ShapeElement.of(column));
          if (next.isDead()) {
            return false;
          }
          if (indexes.putIfAbsent(next, reached.size()) == null) {
            reached.add(next);
          }
          to[0] = indexes.getOrDefault(next, 0);
          to[1] = from[1] + 1;
          endless[0] = to[1] == TOO_LONG && known.computeIfAbsent(next, serves::test);
          return true;
        };
    StateTable all =
        Product.toTable(
            new int[] {0, 0},
            requests.width,
            step,
            node ->
                node[1] > 0 && known.computeIfAbsent(reached.get(node[0]), serves::test)
                    ? Coverage.MUST.label
                    : 0,
            requests.budget);
    return endless[0]
        ? StateTable.withDeadState(requests.budget)
        : Minimizer.minimize(all, same -> same, requests.budget);
  }
}
