package io.github.aamatch.match;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * One of the things that are wrong with a table set or with packed policy. Immutable, and equal to
 * a fault with the same parts. Do not implement it: later releases may add methods.
 */
public interface TableFault {
  /** Returns where it is, in bytes from the start of the decompressed input. */
  long offset();

  /** Returns the whole fault but for its offset, in words that may change between releases. */
  String reason();

  /** Returns the profile that holds the tables; empty for a bare table set. */
  Optional<String> profile();

  /** Returns which of the profile's: {@code attachment}, {@code file} or {@code policydb}. */
  Optional<String> automaton();

  /**
   * Returns {@code accept}, {@code accept2}, {@code base}, {@code default}, {@code next}, {@code
   * check}, {@code equivalence} or {@code permission}; empty for a fault in no one table.
   */
  Optional<String> table();

  /** Returns the state that the faulty entry belongs to. */
  OptionalInt state();

  /** Returns the faulty entry's index in its table: a state, a slot or a row. */
  OptionalInt index();
}
