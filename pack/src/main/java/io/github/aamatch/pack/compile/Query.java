package io.github.aamatch.pack.compile;

import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.pack.automata.Pattern;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A pattern over the bytes that the kernel feeds to an automaton, built field by field.
 *
 * @param exact whether it is free of wildcards, which raises the rank of an exec rule
 */
record Query(Pattern pattern, boolean exact) {
  static final Query EMPTY = new Query(Pattern.EMPTY, true);
  static final Query ANY_BYTE = new Query(Pattern.oneOf(ByteSet.ALL), false);
  static final Query ANY_BYTES = new Query(Pattern.star(ByteSet.ALL), false);

  /** Any field, even an empty one. */
  static final Query ANY_NAME = new Query(Pattern.star(ByteSet.NOT_NUL), false);

  /** Any field that is not empty. */
  static final Query SOME_NAME = oneOf(ByteSet.NOT_NUL).then(ANY_NAME);

  private static final Query SEPARATOR = of(0);

  static Query of(int... bytes) {
    return new Query(Pattern.bytes(bytes), true);
  }

  static Query oneOf(ByteSet set) {
    return new Query(Pattern.oneOf(set), true);
  }

  /** Returns a big-endian 16-bit number. */
  static Query u16(int value) {
    return of(value >>> 8, value);
  }

  static Query anyBytes(int count) {
    return new Query(Pattern.sequence(Collections.nCopies(count, ANY_BYTE.pattern)), false);
  }

  static Query either(Query... alternatives) {
    return either(List.of(alternatives));
  }

  static Query either(List<Query> alternatives) {
    List<Pattern> patterns = new ArrayList<>();
    boolean exact = true;
    for (Query alternative : alternatives) {
      patterns.add(alternative.pattern);
      exact &= alternative.exact;
    }
    return new Query(Pattern.choice(patterns), exact);
  }

  Query optional() {
    return new Query(Pattern.optional(pattern), exact);
  }

  Query then(Query next) {
    return new Query(Pattern.sequence(pattern, next.pattern), exact && next.exact);
  }

  Query then(int... bytes) {
    return then(of(bytes));
  }

  /** Appends the NUL that ends a field. */
  Query end() {
    return then(SEPARATOR);
  }

  /** Ends this field and appends the next. */
  Query field(Query next) {
    return new Query(
        Pattern.sequence(pattern, SEPARATOR.pattern, next.pattern), exact && next.exact);
  }
}
