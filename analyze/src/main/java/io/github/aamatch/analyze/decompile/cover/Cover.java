package io.github.aamatch.analyze.decompile.cover;

import io.github.aamatch.analyze.decompile.cover.Generalizer.Precision;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.Minimizer;
import io.github.aamatch.pack.automata.StateTable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A greedy search for shapes that match every {@link Coverage#MUST} input and no {@link
 * Coverage#NEVER} input. It takes a shortest input that is still uncovered, widens it as far as it
 * goes, and starts over: {@code /tmp/a} may become {@code /tmp/*}.
 */
public final class Cover {
  /** After this many shapes, fewer of them matter more than plain ones. */
  private static final int PLAIN_SHAPES = 1500;

  /** After this many refusals, no more shapes with exceptions are proposed. */
  private static final int MOST_REFUSALS = 24;

  private final StateTable coverage;
  private final Requests<?> requests;
  private final StateSets sets;
  private final List<Shape> given = new ArrayList<>();
  private final List<Shape> offered = new ArrayList<>();
  private final List<Shape> found = new ArrayList<>();
  private final Map<Shape, Boolean> proposed = new HashMap<>();
  private @Nullable Predicate<Shape> canExclude;
  private boolean avoidClasses;
  private int plainShapes = PLAIN_SHAPES;
  private @Nullable NumberRanges numbers;
  private int refusals;

  Cover(Requests<?> requests, StateTable coverage) {
    this.requests = requests;
    this.coverage = coverage;
    this.sets = new StateSets(coverage, requests.budget);
    this.numbers = new NumberRanges(requests, sets);
  }

  /** Makes this the search for the alternatives of one number, which are to be few. */
  Cover withinNumber() {
    plainShapes = 0;
    numbers = null;
    return this;
  }

  /** Counts what these shapes match as covered already. */
  public Cover given(Collection<Shape> shapes) {
    given.addAll(shapes);
    return this;
  }

  /** Lets the search use these shapes, which match nothing that is forbidden. */
  public Cover offering(Collection<Shape> shapes) {
    offered.addAll(shapes);
    return this;
  }

  /** Lets a shape match some forbidden inputs if {@code test} finds another way to exclude them. */
  public Cover allowingExceptions(Predicate<Shape> test) {
    canExclude = test;
    return this;
  }

  /** Avoids {@code /bin/py[23]}: compilers disagree on whether such an exec rule is exact. */
  public Cover avoidingClasses() {
    avoidClasses = true;
    return this;
  }

  /**
   * Searches for at most {@code most} shapes, and tells whether they cover everything.
   *
   * @throws LimitExceededException if the work runs out; {@link #shapes} has those found until then
   */
  public boolean search(int most) {
    if (coverage.size() <= Automaton.START) {
      return true;
    }
    StateTable required =
        Minimizer.minimize(
            coverage, label -> label == Coverage.MUST.label ? 1 : 0, requests.budget);
    UncoveredInputs rest = uncovered(required, given);
    if (rest.isEmpty()) {
      offered.clear();
      return true;
    }
    required = given.isEmpty() ? required : rest.toTable();
    offered.forEach(rest::remove);
    while (!rest.isEmpty()) {
      if (found.size() == most) {
        return false;
      }
      Shape shape = widen(rest);
      found.add(shape);
      if (!rest.remove(shape)) {
        throw new IllegalStateException("a shape does not match the input that it was made from");
      }
    }
    if (found.size() > 1) {
      dropRedundant(found, uncovered(required, offered));
    }
    if (!offered.isEmpty()) {
      dropRedundant(offered, uncovered(required, found));
    }
    return true;
  }

  /** Returns those of the offered shapes that the search counts on. */
  public Set<Shape> accepted() {
    return Set.copyOf(offered);
  }

  /** Returns the shapes found so far. */
  public List<Shape> shapes() {
    return List.copyOf(found);
  }

  private UncoveredInputs uncovered(StateTable required, List<Shape> taken) {
    UncoveredInputs rest = new UncoveredInputs(required, requests.width, requests.budget);
    taken.forEach(rest::remove);
    return rest;
  }

  private Shape widen(UncoveredInputs rest) {
    if (found.size() >= plainShapes) {
      return widen(rest, Precision.DENSE);
    }
    if (canExclude != null && refusals < MOST_REFUSALS) {
      Shape shape = widen(rest, Precision.TYPICAL);
      if (Generalizer.fits(sets.after(shape)) || hasExceptions(shape, canExclude)) {
        return shape;
      }
    }
    return widen(rest, Precision.PLAIN);
  }

  private Shape widen(UncoveredInputs rest, Precision precision) {
    return new Generalizer(requests, sets, numbers, precision, avoidClasses).widen(rest);
  }

  private boolean hasExceptions(Shape shape, Predicate<Shape> test) {
    Boolean possible = proposed.get(shape);
    if (possible == null) {
      possible = test.test(shape);
      proposed.put(shape, possible);
      refusals += possible ? 0 : 1;
    }
    return possible;
  }

  /**
   * Drops each shape that later ones cover, as {@code /a/**} does an earlier {@code /a/*}. No
   * earlier one can: each shape was made for an input that those had left.
   */
  private static void dropRedundant(List<Shape> shapes, UncoveredInputs rest) {
    for (int i = shapes.size() - 1; i >= 0; i--) {
      if (!rest.remove(shapes.get(i))) {
        shapes.remove(i);
      }
    }
  }
}
