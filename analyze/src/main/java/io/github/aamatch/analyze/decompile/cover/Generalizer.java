package io.github.aamatch.analyze.decompile.cover;

import io.github.aamatch.analyze.decompile.cover.ShapeElement.Repeat;
import io.github.aamatch.analyze.decompile.cover.StateSets.StateSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Widens one input into a shape that matches no forbidden input: first with stars, then with ranges
 * of numbers, then with classes, then with optional repeats of a class. So {@code /dev/tty0/x} may
 * become {@code /dev/tty0/*}, and then {@code /dev/tty[0-9]/*}. Each widening must gain an input
 * that has to be covered.
 */
final class Generalizer {
  /** Fewer bytes than this read better as alternatives than as a class. */
  private static final int SMALLEST_CLASS = 4;

  /** The digits are the smallest class that policy repeats. */
  private static final int SMALLEST_REPEATED_CLASS = 10;

  /** From the digits without zero on, a class is never spelled out, and may start a number. */
  static final int LARGE_CLASS = 9;

  private static final int MOST_REPEATS = 256;
  private static final ShapeElement SLASH = ShapeElement.of(ColumnMap.SLASH);

  /** How closely a shape has to fit. */
  enum Precision {
    /** Stars are tried on typical names only, so the shape may match forbidden inputs. */
    TYPICAL,
    /** Exact, with only the classes that read well. */
    PLAIN,
    /** Exact, with every class. */
    DENSE
  }

  private final StateSets sets;
  private final @Nullable NumberRanges numbers;
  private final ColumnMap alphabet;
  private final List<Slot> slots;
  private final Precision precision;
  private final boolean avoidClasses;
  private final ShapeElement wild;
  private final List<ShapeElement> tokens = new ArrayList<>();

  /** Until stars are tidied, the place in the input of each token that is not a star. */
  private final List<Integer> origins = new ArrayList<>();

  /**
   * Prepares to widen one input.
   *
   * @param avoidClasses whether a shape without a star gets only the classes that it cannot do
   *     without
   */
  Generalizer(
      Requests<?> requests,
      StateSets sets,
      @Nullable NumberRanges numbers,
      Precision precision,
      boolean avoidClasses) {
    this.numbers = numbers;
    this.sets = sets;
    this.alphabet = requests.alphabet;
    this.slots = requests.slots;
    this.precision = precision;
    this.avoidClasses = avoidClasses;
    this.wild = ShapeElement.of(alphabet.wild());
  }

  /** Widens the shortest input that {@code rest} holds. */
  Shape widen(UncoveredInputs rest) {
    List<Integer> input = rest.shortest(alphabet.wild());
    for (int column : input) {
      origins.add(tokens.size());
      tokens.add(ShapeElement.of(column));
    }
    sweep((at, before, slot) -> addStar(at, before, slot, true));
    sweep((at, before, slot) -> addStar(at, before, slot, false));
    sweep(this::widenNumber);
    sweep((at, before, slot) -> widenClass(at, before, slot, rest, input));
    tidyStars();
    sweep(this::repeatClass);
    return new Shape(tokens);
  }

  private interface Step {
    /** May change the tokens from {@code at} on, which can be their end. */
    void apply(int at, StateSet before, Slot slot);
  }

  private void sweep(Step step) {
    StateSet before = sets.start();
    int field = 0;
    for (int at = 0; at <= tokens.size(); at++) {
      step.apply(at, before, slots.get(field));
      if (at < tokens.size()) {
        field += tokens.get(at).equals(ShapeElement.NEXT_FIELD) ? 1 : 0;
        before = next(before, tokens.get(at));
      }
    }
  }

  /** Puts a star in place of as many tokens as it can stand for, which may be none. */
  private void addStar(int at, StateSet before, Slot slot, boolean crossesSlashes) {
    if (slot.isChoice() || isStar(at - 1) || isStar(at)) {
      return;
    }
    BitSet columns = slot.columns(alphabet);
    columns.set(ColumnMap.SLASH, crossesSlashes);
    ShapeElement star = new ShapeElement(Repeat.ANY, columns);
    StateSet after = next(before, star);
    if (after.isDead()) {
      return;
    }
    int end = at;
    while (end < tokens.size() && star.includes(tokens.get(end))) {
      end++;
    }
    if (!crossesSlashes && end == at && isDirectoryOfTree(at, after, slot)) {
      return;
    }
    StateSet gained = sets.next(before, wild);
    if (crossesSlashes) {
      gained = sets.next(sets.next(gained, SLASH), typical(star));
    }
    for (; end >= at; end--) {
      if (fits(finish(after, end))
          && gains(finish(gained, end))
          && !(end > at && isWholeName(at, end) && !gains(finish(before, end)))) {
        tokens.subList(at, end).clear();
        tokens.add(at, star);
        origins.subList(at, end).clear();
        origins.add(at, -1);
        return;
      }
    }
  }

  /** Tells whether the shape ends here as {@code /a/}, and {@code /a/**} will be a shape too. */
  private boolean isDirectoryOfTree(int at, StateSet names, Slot slot) {
    return at == tokens.size()
        && at > 0
        && tokens.get(at - 1).equals(SLASH)
        && fits(next(sets.next(names, wild), new ShapeElement(Repeat.ANY, slot.columns(alphabet))));
  }

  /** Tells whether tokens are all of one name. There an empty star takes braces, as in /{,*}. */
  private boolean isWholeName(int from, int to) {
    return from > 0
        && tokens.get(from - 1).equals(SLASH)
        && (to == tokens.size() || tokens.get(to).equals(SLASH));
  }

  private boolean isStar(int at) {
    return at >= 0 && at < tokens.size() && tokens.get(at).isStar();
  }

  private boolean isEither(int at) {
    return at >= 0 && at < tokens.size() && tokens.get(at).isEither();
  }

  private void widenNumber(int at, StateSet before, Slot slot) {
    if (numbers == null || slot.isChoice() || (at > 0 && numbers.isDigit(tokens.get(at - 1)))) {
      return;
    }
    int end = at;
    while (end < tokens.size() && numbers.isDigit(tokens.get(end))) {
      end++;
    }
    if (end == at) {
      return;
    }
    int rest = end;
    numbers
        .widen(
            before,
            tokens.subList(at, end),
            after -> fits(finish(after, rest)) && gains(finish(after, rest)))
        .ifPresent(
            range -> {
              tokens.subList(at + 1, rest).clear();
              tokens.set(at, range);
              origins.subList(at + 1, rest).clear();
            });
  }

  private void widenClass(
      int at, StateSet before, Slot slot, UncoveredInputs rest, List<Integer> input) {
    if (at == tokens.size()
        || isStar(at)
        || isEither(at)
        || tokens.get(at).equals(ShapeElement.NEXT_FIELD)) {
      return;
    }
    int previous = isStar(at - 1) ? at - 2 : at - 1;
    boolean inPath =
        slot.isPath() && previous >= 0 && !tokens.get(previous).equals(ShapeElement.NEXT_FIELD);
    if (inPath && tokens.get(at).equals(SLASH)) {
      return;
    }
    BitSet columns = members(before, slot, at + 1);
    if (inPath && columns.equals(slot.columns(alphabet))) {
      // No wildcard matches just any one byte, and the slash is there by chance.
      columns.clear(ColumnMap.SLASH);
    }
    columns.or(tokens.get(at).columns());
    if (columns.equals(tokens.get(at).columns())) {
      return;
    }
    // If all but a few members are covered already, a class would only blur two rules into one.
    if (slot.isChoice()
        || precision == Precision.DENSE
        || tokens.get(at).equals(wild)
        || (readsWell(columns)
            && rest.variants(input, origins.get(at), columns)
                > Math.min(columns.cardinality() / 2, SMALLEST_CLASS - 1))) {
      tokens.set(at, new ShapeElement(Repeat.ONCE, columns));
    }
  }

  /** Returns the columns that can stand before the tokens from {@code rest} on. */
  private BitSet members(StateSet before, Slot slot, int rest) {
    BitSet fitting = new BitSet();
    BitSet gaining = new BitSet();
    BitSet columns = slot.columns(alphabet);
    Map<StateSet, StateSet> ends = new HashMap<>();
    for (int column = columns.nextSetBit(0); column >= 0; column = columns.nextSetBit(column + 1)) {
      StateSet after = sets.next(before, ShapeElement.of(column));
      StateSet end =
          after.isDead() ? after : ends.computeIfAbsent(after, from -> finish(from, rest));
      fitting.set(column, fits(end));
      gaining.set(column, fits(end) && gains(end));
    }
    if (slot.isChoice()) {
      return fitting.equals(columns) ? fitting : gaining;
    }
    if (gaining.get(alphabet.wild())) {
      return fitting;
    }
    if (slot.isPath()) {
      gaining.andNot(separatorsBeforeStar(rest));
    }
    return gaining;
  }

  /**
   * In {@code /usb0/**}, a slash fits after the 0 by chance, and hides that digits repeat there.
   */
  private BitSet separatorsBeforeStar(int from) {
    BitSet separators = new BitSet();
    for (ShapeElement token : tokens.subList(from, tokens.size())) {
      if (token.isStar()) {
        return separators;
      }
      if (token.equals(SLASH) || token.equals(ShapeElement.of(alphabet.column('.')))) {
        separators.or(token.columns());
      }
    }
    return new BitSet();
  }

  private boolean readsWell(BitSet columns) {

    BitSet bytes = alphabet.bytes(columns);
    if (avoidClasses && tokens.stream().noneMatch(ShapeElement::isStar)) {
      return bytes.cardinality() >= LARGE_CLASS;
    }
    int first = bytes.nextSetBit(0);
    int last = bytes.length() - 1;
    return bytes.cardinality() >= SMALLEST_CLASS
        || (first >= '0' && last <= '9')
        || (bytes.cardinality() == 2 && first == '-' && last == '_')
        || (bytes.cardinality() == 2 && first >= 'A' && first <= 'Z' && last == first + 'a' - 'A');
  }

  /** Merges stars that touch, and moves each behind a wildcard: {@code *?} becomes {@code ?*}. */
  private void tidyStars() {
    for (int at = 0; at + 1 < tokens.size(); at++) {
      ShapeElement first = tokens.get(at);
      ShapeElement second = tokens.get(at + 1);
      if (!first.isStar()) {
        continue;
      }
      if (second.isStar()) {
        tokens.remove(first.includes(second) ? at + 1 : at);
        at--;
      } else if (first.columns().equals(second.columns())) {
        Collections.swap(tokens, at, at + 1);
      } else if (isStar(at + 2) && second.includes(first) && tokens.get(at + 2).includes(second)) {
        tokens.remove(at);
      }
    }
  }

  /** Finds numbers and the like, whose every length would otherwise need a shape of its own. */
  private void repeatClass(int at, StateSet before, Slot slot) {
    if (at == 0 || slot.isChoice() || isStar(at - 1) || isStar(at) || isEither(at - 1)) {
      return;
    }
    BitSet previous = tokens.get(at - 1).columns();
    if (alphabet.bytes(previous).cardinality() < LARGE_CLASS
        || (at >= MOST_REPEATS && tokens.get(at - MOST_REPEATS).equals(tokens.get(at - 1)))) {
      return;
    }
    BitSet columns = members(before, slot, at);
    if (columns.intersects(previous)
        && alphabet.bytes(columns).cardinality() >= SMALLEST_REPEATED_CLASS
        && !matchesStarAfter(at, columns)) {
      tokens.add(at, new ShapeElement(Repeat.OPTIONAL, columns));
    }
  }

  /** Tells whether a star follows, as in {@code [0-9]*}, after which every repeat would fit. */
  private boolean matchesStarAfter(int at, BitSet columns) {
    int next = at;
    while (next < tokens.size()
        && !isStar(next)
        && tokens.get(next).columns().intersects(columns)) {
      next++;
    }
    return isStar(next);
  }

  private StateSet finish(StateSet from, int at) {
    StateSet set = from;
    for (int i = at; i < tokens.size() && !set.isDead(); i++) {
      set = next(set, tokens.get(i));
    }
    return set;
  }

  /** A typical name has any first byte and goes on with bytes that no rule spells out. */
  private StateSet next(StateSet from, ShapeElement token) {
    if (precision != Precision.TYPICAL || !token.isStar()) {
      return sets.next(from, token);
    }
    return from.samples.computeIfAbsent(token, star -> sample(from, star));
  }

  private StateSet sample(StateSet from, ShapeElement star) {
    StateSet begun = sets.next(from, new ShapeElement(Repeat.ONCE, star.columns()));
    StateSet named = sets.next(begun, wild);
    return named.isDead() ? named : sets.next(sets.union(from, named), typical(star));
  }

  private ShapeElement typical(ShapeElement star) {
    BitSet columns = (BitSet) wild.columns().clone();
    columns.set(ColumnMap.SLASH, star.columns().get(ColumnMap.SLASH));
    return new ShapeElement(Repeat.ANY, columns);
  }

  /** Tells whether no input that ends in these states is forbidden. */
  static boolean fits(StateSet end) {
    return !end.labels.get(0);
  }

  /** Tells whether some input that ends in these states has to be covered. */
  private static boolean gains(StateSet end) {
    return end.labels.get(Coverage.MUST.label);
  }
}
