package io.github.aamatch.match;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.table.FaultList;
import io.github.aamatch.match.table.LeftMatch;
import io.github.aamatch.match.table.MemoryBudget;
import io.github.aamatch.match.table.TableRequirements;
import io.github.aamatch.match.table.TableSet;
import io.github.aamatch.match.table.WalkEnd;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A verified automaton in AppArmor's YYTH table format, walked to the kernel's own state numbers.
 *
 * <pre>{@code
 * Dfa dfa = Dfa.read(Files.readAllBytes(file));
 * int word = dfa.accept(dfa.match("/etc/passwd"));
 * }</pre>
 *
 * <p>Immutable, and safe to share between threads. Strings are walked as UTF-8. A state number that
 * the tables do not have behaves as a dead state that accepts nothing.
 *
 * <p>The first walks read the tables as they are. Once enough bytes have been walked to pay for it,
 * one call derives faster tables, if they fit {@link Limit#DERIVED_BYTES}. That call aside,
 * matching a byte array allocates nothing.
 */
public final class Dfa {
  /** The state that means "no match". A walk that starts in it stays in it. */
  public static final int DEAD = TableSet.DEAD;

  /** The state in which walks start. */
  public static final int START = TableSet.START;

  private final TableSet tables;
  private final LeftMatch leftMatch;

  Dfa(TableSet tables, LeftMatch leftMatch) {
    this.tables = tables;
    this.leftMatch = leftMatch;
  }

  /**
   * Copies and verifies a bare table set as the {@linkplain Kernel#byDefault default kernel} would,
   * in linear time.
   *
   * @throws MalformedPolicyException if that kernel would refuse it
   */
  public static Dfa read(byte[] bytes) {
    return new Dfa(
        TableSet.read(bytes, 0, bytes.length, TableRequirements.ANY), LeftMatch.LINUX_6_12);
  }

  /**
   * Copies and verifies a bare table set as {@code kernel} would. The kernel also decides how
   * {@link #leftMatch} counts.
   *
   * @throws MalformedPolicyException if that kernel would refuse it
   */
  public static Dfa read(byte[] bytes, Kernel kernel, Limits limits) {
    return new Dfa(
        TableSet.read(bytes, 0, bytes.length, TableRequirements.bare(kernel), limits),
        LeftMatch.of(kernel));
  }

  /**
   * Lists what is wrong with a bare table set, going on where {@code kernel} would stop. The list
   * is empty if that kernel takes it, and otherwise begins with the kernel's refusal.
   *
   * @param most the greatest number of faults to list, 1 or more
   */
  public static List<TableFault> faults(byte[] bytes, Kernel kernel, int most) {
    TableRequirements expect = TableRequirements.bare(kernel);
    MemoryBudget budget = new MemoryBudget(Limits.defaults());
    return FaultList.collect(
        most, "", faults -> TableSet.read(bytes, 0, bytes.length, false, expect, budget, faults));
  }

  /** Returns a copy of the bytes that were read. */
  public byte[] toBytes() {
    return tables.toBytes();
  }

  /** Returns the number of states, the dead one included. */
  public int stateCount() {
    return tables.stateCount();
  }

  /** Returns a state's entry in the accept table: permission bits, or an index, or 0 for none. */
  public int accept(int state) {
    return tables.accept(state);
  }

  /** Returns a state's entry in the second accept table, or 0 if there is no such table. */
  public int accept2(int state) {
    return tables.accept2(state);
  }

  /**
   * Describes the ways in which the kernel, having accepted these tables, would read outside them.
   * Here such a step leads to {@link #DEAD}.
   */
  public List<String> warnings() {
    return tables.warnings();
  }

  /**
   * Returns the bytes that the faster tables take once derived, or 0 if they would exceed {@link
   * Limit#DERIVED_BYTES}. Takes time linear in the size of the tables.
   */
  public long derivedBytes() {
    return tables.derivedBytes();
  }

  /** Returns the state that {@code input} reaches from the start. NUL is a byte like any other. */
  public int match(byte[] input) {
    return tables.match(START, input, 0, input.length);
  }

  /** Returns the state that {@code input} reaches from the start. */
  public int match(String input) {
    return match(START, input);
  }

  /** Returns the state that a buffer's remaining bytes reach from the start. */
  public int match(ByteBuffer input) {
    return match(START, input);
  }

  /** Returns the state that {@code input} reaches from {@code state}. */
  public int match(int state, byte[] input) {
    return tables.match(state, input, 0, input.length);
  }

  /**
   * Returns the state reached from {@code state} over the bytes from index {@code from} up to, but
   * not including, {@code to}.
   *
   * @throws IndexOutOfBoundsException if that is not a slice of {@code input}
   */
  public int match(int state, byte[] input, int from, int to) {
    return tables.match(state, input, from, to);
  }

  /** Returns the state that {@code input} reaches from {@code state}. */
  public int match(int state, String input) {
    return match(state, Bytes.encode(input));
  }

  /**
   * Returns the state that a buffer's remaining bytes reach from {@code state}. The buffer's
   * position does not move. A direct or read-only buffer is copied.
   */
  public int match(int state, ByteBuffer input) {
    if (!input.hasArray()) {
      return match(state, remaining(input));
    }
    int offset = input.arrayOffset();
    return match(state, input.array(), offset + input.position(), offset + input.limit());
  }

  /**
   * Sets {@code states[i]} to {@code match(inputs[i])} for every input, on the calling thread. This
   * is faster than matching them one by one, above all if neighbours begin alike, as the paths of a
   * trace or a listing do. Nothing is remembered from one call to the next.
   *
   * @throws IndexOutOfBoundsException if {@code states} is shorter than {@code inputs}
   */
  public void matchAll(byte[][] inputs, int[] states) {
    tables.matchAll(START, inputs, states);
  }

  /** Takes one step from {@code state}. */
  public int next(int state, byte value) {
    return tables.next(state, value);
  }

  /** Takes the step on NUL, which separates the parts of a query. */
  public int nullTransition(int state) {
    return tables.next(state, 0);
  }

  /** Takes the step that no byte can, which separates the values of extended attributes. */
  public int outOfBandTransition(int state) {
    return tables.outOfBand(state);
  }

  /**
   * Walks from {@code state} until a step lands on a nonzero accept entry, or the input ends. The
   * count is the number of bytes consumed.
   */
  public Match matchUntilAccept(int state, byte[] input) {
    return new Match(tables.matchUntilAccept(state, input, 0, input.length));
  }

  /** Like {@link #matchUntilAccept(int, byte[])}; the count is in bytes, not characters. */
  public Match matchUntilAccept(int state, String input) {
    return matchUntilAccept(state, Bytes.encode(input));
  }

  /** Like {@link #matchUntilAccept(int, byte[])}, without moving the buffer's position. */
  public Match matchUntilAccept(int state, ByteBuffer input) {
    return matchUntilAccept(state, remaining(input));
  }

  /**
   * Walks from {@code state} up to the input's first NUL or its end. The count is the kernel's
   * estimate of the bytes matched before the first loop, by which it ranks attachments; it is 0 if
   * the walk dies. Linux 6.1 counts differently from 6.12, and its count can wrap around to
   * 2<sup>32</sup> - 1.
   */
  public Match leftMatch(int state, byte[] input) {
    return new Match(tables.leftMatch(state, input, 0, input.length, leftMatch));
  }

  /** Like {@link #leftMatch(int, byte[])}; the count is in bytes, not characters. */
  public Match leftMatch(int state, String input) {
    return leftMatch(state, Bytes.encode(input));
  }

  /** Like {@link #leftMatch(int, byte[])}, without moving the buffer's position. */
  public Match leftMatch(int state, ByteBuffer input) {
    return leftMatch(state, remaining(input));
  }

  private static byte[] remaining(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return bytes;
  }

  /**
   * The outcome of a walk that also counts.
   *
   * @param state the state in which the walk ended
   * @param count a number of bytes, as the walk's method defines it
   */
  public record Match(int state, long count) {
    private Match(WalkEnd reached) {
      this(reached.state(), reached.count());
    }
  }
}
