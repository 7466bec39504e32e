package io.github.aamatch.pack.automata;

import io.github.aamatch.core.internal.Bytes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression over the 256 bytes and the out-of-band symbol. Only a set of bytes can be
 * repeated, which is all that policy can say. Immutable; equal when built alike.
 */
public final class Pattern implements Comparable<Pattern> {
  enum Kind {
    LITERAL,
    ONE_OF,
    STAR,
    OUT_OF_BAND,
    SEQUENCE,
    CHOICE
  }

  private static final int OBJECT_BYTES = 64;
  private static final byte[] NO_BYTES = {};
  private static final Pattern[] NO_PARTS = {};

  /** Matches the empty input only. */
  public static final Pattern EMPTY = new Pattern(Kind.LITERAL, NO_BYTES, ByteSet.NONE, NO_PARTS);

  /** Matches the step that the kernel takes between a path and each extended attribute. */
  public static final Pattern OUT_OF_BAND =
      new Pattern(Kind.OUT_OF_BAND, NO_BYTES, ByteSet.NONE, NO_PARTS);

  final Kind kind;

  /** The text of a literal. Never written. */
  final byte[] bytes;

  /** What {@code ONE_OF} matches once and {@code STAR} any number of times. */
  final ByteSet set;

  /** In a sequence no part is empty or a sequence, and no two literals touch. Never written. */
  final Pattern[] parts;

  private final int hash;
  private final int stars;

  private Pattern(Kind kind, byte[] bytes, ByteSet set, Pattern[] parts) {
    this.kind = kind;
    this.bytes = bytes;
    this.set = set;
    this.parts = parts;
    int mixed = (kind.name().hashCode() * 31 + Arrays.hashCode(bytes)) * 31 + set.hashCode();
    int count = kind == Kind.STAR ? 1 : 0;
    for (Pattern part : parts) {
      mixed = Integer.rotateLeft(mixed * 0x9E3779B1, 13) + part.hash;
      count = kind == Kind.CHOICE ? Math.max(count, part.stars) : count + part.stars;
    }
    this.hash = mixed;
    this.stars = count;
  }

  /** Matches exactly {@code bytes}, which are copied. */
  public static Pattern literal(byte[] bytes) {
    return ownedLiteral(bytes.clone());
  }

  /** Matches exactly the bytes that {@code text} stands for. */
  public static Pattern literal(String text) {
    return ownedLiteral(Bytes.encode(text));
  }

  /** Matches exactly these bytes, of which only the low eight bits count. */
  public static Pattern bytes(int... values) {
    byte[] bytes = new byte[values.length];
    for (int i = 0; i < values.length; i++) {
      bytes[i] = (byte) values[i];
    }
    return ownedLiteral(bytes);
  }

  /** Matches exactly {@code bytes}, which the caller must not write afterwards. */
  public static Pattern ownedLiteral(byte[] bytes) {
    return bytes.length == 0 ? EMPTY : new Pattern(Kind.LITERAL, bytes, ByteSet.NONE, NO_PARTS);
  }

  /** Matches one byte of {@code set}. */
  public static Pattern oneOf(ByteSet set) {
    return new Pattern(Kind.ONE_OF, NO_BYTES, set, NO_PARTS);
  }

  /** Matches any number of bytes of {@code set}, or none. */
  public static Pattern star(ByteSet set) {
    return new Pattern(Kind.STAR, NO_BYTES, set, NO_PARTS);
  }

  /** Matches {@code pattern} or the empty input. */
  public static Pattern optional(Pattern pattern) {
    return choice(pattern, EMPTY);
  }

  /** Matches what any alternative matches; with no alternative, nothing. */
  public static Pattern choice(Pattern... alternatives) {
    return choice(Arrays.asList(alternatives));
  }

  /** Matches what any alternative matches; with no alternative, nothing. */
  public static Pattern choice(List<Pattern> alternatives) {
    return switch (alternatives.size()) {
      case 0 -> oneOf(ByteSet.NONE);
      case 1 -> alternatives.get(0);
      default -> new Pattern(Kind.CHOICE, NO_BYTES, ByteSet.NONE, alternatives.toArray(NO_PARTS));
    };
  }

  /** Matches each part in turn. */
  public static Pattern sequence(Pattern... parts) {
    return sequence(Arrays.asList(parts));
  }

  /** Matches each part in turn. */
  public static Pattern sequence(List<Pattern> parts) {
    List<Pattern> flat = new ArrayList<>(parts.size());
    for (Pattern part : parts) {
      for (int i = 0; i < part.steps(); i++) {
        flat.add(part.step(i));
      }
    }
    List<Pattern> joined = new ArrayList<>(flat.size());
    for (int from = 0, to; from < flat.size(); from = to) {
      to = from + 1;
      while (to < flat.size()
          && flat.get(from).kind == Kind.LITERAL
          && flat.get(to).kind == Kind.LITERAL) {
        to++;
      }
      joined.add(to == from + 1 ? flat.get(from) : join(flat.subList(from, to)));
    }
    return switch (joined.size()) {
      case 0 -> EMPTY;
      case 1 -> joined.get(0);
      default -> new Pattern(Kind.SEQUENCE, NO_BYTES, ByteSet.NONE, joined.toArray(NO_PARTS));
    };
  }

  private static Pattern join(List<Pattern> literals) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    for (Pattern literal : literals) {
      text.writeBytes(literal.bytes);
    }
    return ownedLiteral(text.toByteArray());
  }

  /** Returns how many steps this pattern has when it is read as a sequence. */
  int steps() {
    if (kind == Kind.SEQUENCE) {
      return parts.length;
    }
    return kind == Kind.LITERAL && bytes.length == 0 ? 0 : 1;
  }

  Pattern step(int index) {
    return kind == Kind.SEQUENCE ? parts[index] : this;
  }

  /** Returns roughly the bytes of memory that this takes, if it shares no part. */
  public long memory() {
    long sum = (long) OBJECT_BYTES + bytes.length;
    for (Pattern part : parts) {
      sum += part.memory();
    }
    return sum;
  }

  /** Returns an equal pattern, in which each step is the equal one that {@code same} gives. */
  public Pattern withSteps(UnaryOperator<Pattern> same) {
    if (kind != Kind.SEQUENCE) {
      return same.apply(this);
    }
    Pattern[] steps = new Pattern[parts.length];
    Arrays.setAll(steps, i -> same.apply(parts[i]));
    return new Pattern(kind, bytes, set, steps);
  }

  /** Returns the length of the literal that every match begins with. */
  public int prefixLength() {
    return step(0).bytes.length;
  }

  /** Returns the largest number of repeats that one match can pass through. */
  int stars() {
    return stars;
  }

  /** Returns the fewest bytes that a match takes before it ends or steps out of band. */
  public int minLength() {
    return switch (kind) {
      case LITERAL -> bytes.length;
      case ONE_OF -> 1;
      case STAR, OUT_OF_BAND -> 0;
      case CHOICE -> {
        int least = Integer.MAX_VALUE;
        for (Pattern part : parts) {
          least = Math.min(least, part.minLength());
        }
        yield least;
      }
      case SEQUENCE -> {
        int sum = 0;
        for (Pattern part : parts) {
          sum += part.minLength();
          if (part.stepsOutOfBand()) {
            break;
          }
        }
        yield sum;
      }
    };
  }

  private boolean stepsOutOfBand() {
    for (Pattern part : parts) {
      if (part.stepsOutOfBand()) {
        return true;
      }
    }
    return kind == Kind.OUT_OF_BAND;
  }

  /** Tells whether all of {@code input} matches, in time of the product of the two sizes. */
  public boolean matches(byte[] input) {
    return NearestMatch.isWhole(this, input);
  }

  /** An order with no meaning. It keeps hash maps fast on patterns that were made to collide. */
  @Override
  public int compareTo(Pattern that) {
    int order = kind.compareTo(that.kind);
    order = order != 0 ? order : Arrays.compare(bytes, that.bytes);
    order = order != 0 ? order : set.compare(that.set);
    return order != 0 ? order : Arrays.compare(parts, that.parts);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Pattern that
            && hash == that.hash
            && kind == that.kind
            && Arrays.equals(bytes, that.bytes)
            && set.equals(that.set)
            && Arrays.equals(parts, that.parts));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
