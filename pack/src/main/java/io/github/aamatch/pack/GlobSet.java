package io.github.aamatch.pack;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.table.TableRequirements;
import io.github.aamatch.match.table.TableSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Many globs, each with a value, compiled so that one pass over an input finds all that match it.
 *
 * <pre>{@code
 * GlobSet<String> routes = GlobSet.<String>builder()
 *     .add("https://example.com/**", "site")
 *     .add("https://example.com/api/v[12]/*", "api")
 *     .build();
 * routes.mostSpecific("https://example.com/api/v2/users"); // Optional[api]
 * routes.matches("https://example.com/api/v2/users");      // [api, site]
 * }</pre>
 *
 * <p>Globs are those of apparmor.d(5) and match whole inputs, byte by byte, with strings taken as
 * UTF-8. {@code ?} is one byte and {@code *} any number, but no slash; {@code **} crosses slashes;
 * none of them matches NUL. Stars that are all of a name between slashes need at least one byte.
 * {@code [a-c]} and {@code [^a]} are classes, <code>{a,b}</code> is a choice, and a backslash
 * quotes.
 *
 * <p>One glob is more specific than another if it has no star, question mark or negated class and
 * the other has; failing that, if more literal bytes begin it; then if its shortest match is
 * longer; and last, if it was added first.
 *
 * <p>Immutable, and safe to share between threads.
 *
 * @param <V> the values
 */
public final class GlobSet<V> {
  /** A state's accept word is one more than the index of its best value, or 0 for no match. */
  private final TableSet tables;

  /** Null if it would be past the limit on derived tables. */
  private final @Nullable TextWalker walker;

  /** Indexed by accept word. Made once, so that a look-up allocates nothing. */
  private final List<Optional<V>> answers = new ArrayList<>();

  private GlobSet(byte[] bytes, List<? extends V> values, Limits limits) {
    this.tables = TableSet.read(bytes, 0, bytes.length, TableRequirements.ANY, limits);
    this.walker = TextWalker.of(tables, limits.get(Limit.DERIVED_BYTES));
    answers.add(Optional.empty());
    values.forEach(value -> answers.add(Optional.of(value)));
  }

  /** Returns a builder with no globs. */
  public static <V> Builder<V> builder() {
    return new Builder<>();
  }

  /**
   * Loads what {@link #toBytes} saved.
   *
   * @param values a value for each glob, in the order in which the globs were added
   * @throws MalformedPolicyException if the bytes are not a saved set of that many globs
   */
  public static <V> GlobSet<V> read(byte[] bytes, List<? extends V> values) {
    GlobSet<V> set = new GlobSet<>(bytes, values, Limits.defaults());
    set.verifyLists(values.size());
    return set;
  }

  private void verifyLists(int count) {
    int saved = tables.accept2(TableSet.DEAD);
    if (!tables.hasAccept2() || saved != count) {
      throw new MalformedPolicyException(
          0, count + " values were given, but the tables are of " + saved + " globs");
    }
    for (int state = 0; state < tables.stateCount(); state++) {
      int accept = tables.accept(state);
      int rest = tables.outOfBand(state);
      boolean ends = rest == TableSet.DEAD;
      if (accept < 0
          || accept > (state == TableSet.DEAD ? 0 : saved)
          || (!ends && (rest <= state || accept == 0 || tables.accept(rest) == 0))) {
        throw new MalformedPolicyException(
            tables.acceptOffset(state), "state " + state + " has no list of globs");
      }
    }
  }

  /** Returns the value of the most specific glob that matches, in time linear in the input. */
  public Optional<V> mostSpecific(String input) {
    int accept = walker == null ? TextWalker.UNKNOWN : walker.accept(input);
    return answers.get(
        accept == TextWalker.UNKNOWN ? tables.accept(walk(Bytes.encode(input))) : accept);
  }

  /** Returns the value of the most specific glob that matches, in time linear in the input. */
  public Optional<V> mostSpecific(byte[] input) {
    return answers.get(tables.accept(walk(input)));
  }

  /** Returns the value of each glob that matches, the most specific first. Unmodifiable. */
  public List<V> matches(String input) {
    return matches(Bytes.encode(input));
  }

  /** Returns the value of each glob that matches, the most specific first. Unmodifiable. */
  public List<V> matches(byte[] input) {
    List<V> found = new ArrayList<>();
    for (int state = walk(input); tables.accept(state) != 0; state = tables.outOfBand(state)) {
      found.add(answers.get(tables.accept(state)).orElseThrow());
    }
    return Collections.unmodifiableList(found);
  }

  private int walk(byte[] input) {
    return tables.match(TableSet.START, input, 0, input.length);
  }

  /**
   * Returns the globs, without their values, as a YYTH table set that Linux 6.12 accepts. An
   * input's accept word is the number of its most specific glob, counting from 1 in the order
   * added; each out-of-band step from there gives the next that matches.
   */
  public byte[] toBytes() {
    return tables.toBytes();
  }

  /**
   * Collects globs. For one thread.
   *
   * @param <V> the values
   */
  public static final class Builder<V> {
    private final List<String> globs = new ArrayList<>();
    private final List<V> values = new ArrayList<>();

    private Builder() {}

    /** Adds a glob with its value. Either may have been added before. */
    public Builder<V> add(String glob, V value) {
      Objects.requireNonNull(glob, "glob");
      values.add(Objects.requireNonNull(value, "value"));
      globs.add(glob);
      return this;
    }

    /** Compiles the globs under the default limits, as {@link #build(Limits)} does. */
    public GlobSet<V> build() {
      return build(Limits.defaults());
    }

    /**
     * Compiles the globs added so far. The same globs in the same order give the same bytes.
     *
     * @throws LimitExceededException if that takes too much work, naming the costliest globs
     * @throws PolicyException if a glob is malformed, naming it and the index of the fault
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public GlobSet<V> build(Limits limits) {
      return new GlobSet<>(new GlobSetCompiler(limits).compile(globs), values, limits);
    }
  }
}
