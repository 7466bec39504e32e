package io.github.aamatch.analyze.decompile.cover;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One step of a {@link Shape}. Immutable. */
final class ShapeElement {
  /** How often a token matches. */
  enum Repeat {
    ONCE,
    OPTIONAL,
    ANY,
    /** It matches what one of its {@link #alternatives} does. */
    EITHER
  }

  /** A column is a group of bytes, an option or {@link ColumnMap#NEXT_FIELD}. */
  private static final int MOST_COLUMNS = 257;

  private static final List<ShapeElement> SINGLES =
      IntStream.range(0, MOST_COLUMNS)
          .mapToObj(column -> new ShapeElement(Repeat.ONCE, only(column)))
          .toList();

  static final ShapeElement NEXT_FIELD = of(ColumnMap.NEXT_FIELD);

  private final Repeat repeat;
  private final BitSet columns;
  private final List<Shape> alternatives;
  private final int hash;

  /** Takes over {@code columns}, which must not be written afterwards. */
  ShapeElement(Repeat repeat, BitSet columns) {
    this(repeat, columns, List.of());
  }

  private ShapeElement(Repeat repeat, BitSet columns, List<Shape> alternatives) {
    this.repeat = repeat;
    this.alternatives = alternatives;
    this.columns = columns;
    this.hash = columns.stream().reduce(repeat.name().length(), (sum, column) -> 31 * sum + column);
  }

  static ShapeElement of(int column) {
    return SINGLES.get(column);
  }

  /** Returns a choice of shapes, which have neither stars nor choices, and are never empty. */
  static ShapeElement either(List<Shape> alternatives) {
    BitSet columns = new BitSet();
    alternatives.forEach(shape -> shape.tokens().forEach(token -> columns.or(token.columns)));
    return new ShapeElement(Repeat.EITHER, columns, List.copyOf(alternatives));
  }

  private static BitSet only(int column) {
    BitSet columns = new BitSet();
    columns.set(column);
    return columns;
  }

  Repeat repeat() {
    return repeat;
  }

  /** Returns what the step matches, which the caller must not write. */
  BitSet columns() {
    return columns;
  }

  List<Shape> alternatives() {
    return alternatives;
  }

  boolean isEither() {
    return repeat == Repeat.EITHER;
  }

  boolean isStar() {
    return repeat == Repeat.ANY;
  }

  boolean includes(ShapeElement other) {
    BitSet rest = (BitSet) other.columns.clone();
    rest.andNot(columns);
    return rest.isEmpty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ShapeElement that
        && hash == that.hash
        && repeat == that.repeat
        && columns.equals(that.columns)
        && alternatives.equals(that.alternatives);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
