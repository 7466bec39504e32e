package io.github.aamatch.match.table;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.KernelBehaviour;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A verified YYTH table set. Immutable, and safe to share between threads.
 *
 * <p>States have the kernel's numbers. A number that the tables do not have behaves as a dead state
 * that accepts nothing, so no state makes a walk throw.
 */
public final class TableSet {
  /** The state that means "no match". */
  public static final int DEAD = 0;

  /** The state in which a walk starts, unless the profile names another. */
  public static final int START = 1;

  /** The table set as it was read. The tables are views of it. Never written. */
  private final ByteBuffer bytes;

  private final Tables tables;
  private final int stateCount;
  private final PlainWalker plain;

  private final TunedWalker tuned;

  /** Whether these tables have diff chains and their kernel misreads them, in each of two ways. */
  private final boolean chainsSkipBytes;

  private final boolean leftMatchIgnoresChains;

  /** Null until asked for. Threads race on it, which only repeats the work. */
  private @Nullable ByteClasses classes;

  private TableSet(
      ByteBuffer bytes, Tables tables, Set<KernelBehaviour> kernel, MemoryBudget budget) {
    this.bytes = bytes;
    this.tables = tables;
    this.stateCount = tables.stateCount();
    this.plain = new PlainWalker(tables);
    this.tuned = new TunedWalker(tables, budget);
    boolean chained = !kernel.isEmpty() && DiffChains.longest(tables) > 0;
    this.chainsSkipBytes = chained && kernel.contains(KernelBehaviour.DIFF_CHAINS_SKIP_BYTES);
    this.leftMatchIgnoresChains =
        chained && kernel.contains(KernelBehaviour.LEFT_MATCH_IGNORES_DIFF_CHAINS);
  }

  /**
   * Copies and verifies the table set that fills a slice of {@code data}, in linear time.
   *
   * @throws MalformedPolicyException if the kernel would refuse it; the offset is into {@code data}
   */
  public static TableSet read(
      byte[] data, int offset, int length, TableRequirements expect, MemoryBudget budget) {
    return Objects.requireNonNull(
        read(data, offset, length, false, expect, budget, FaultList.refusing()));
  }

  /**
   * Reads a table set, and adds its faults to a list. If the list takes them, the result only lets
   * the checks around the set go on: it has the accept entries and no transitions, or is null if
   * the number of states is in doubt.
   *
   * @param inPlace whether to keep {@code data}, which nobody may then change, in place of a copy
   */
  public static @Nullable TableSet read(
      byte[] data,
      int offset,
      int length,
      boolean inPlace,
      TableRequirements expect,
      MemoryBudget budget,
      FaultList faults) {
    Objects.checkFromIndexSize(offset, length, data.length);
    ByteBuffer bytes =
        inPlace
            ? ByteBuffer.wrap(data, offset, length).slice()
            : ByteBuffer.wrap(Arrays.copyOfRange(data, offset, offset + length));
    int before = faults.size();
    Tables tables = TableReader.read(bytes, offset, expect, faults);
    if (tables == null) {
      return null;
    }
    TableVerifier.verify(tables, offset, faults);
    if (tables.stateCount() < 2 && expect.kernel().contains(KernelBehaviour.NEEDS_TWO_STATES)) {
      long at = (long) offset + tables.base().positionOfLength();
      faults.add(at, "there is no start state", "base", FaultList.NONE, FaultList.NONE);
    }
    if (faults.size() > before) {
      if (tables.accept().length != tables.stateCount()) {
        return null;
      }
      tables = Tables.withoutTransitions(tables.accept(), tables.accept2());
    }
    return new TableSet(bytes, tables, expect.kernel(), budget);
  }

  /** Returns two states that accept nothing, to stand where a table set could not be read. */
  public static TableSet blank(MemoryBudget budget) {
    Tables tables = Tables.withoutTransitions(Table.blank(TableKind.ACCEPT, 2), null);
    return new TableSet(ByteBuffer.allocate(0), tables, Set.of(), budget);
  }

  /** Reads a table set that has a budget to itself. */
  public static TableSet read(
      byte[] data, int offset, int length, TableRequirements expect, Limits limits) {
    return read(data, offset, length, expect, new MemoryBudget(limits));
  }

  /** Reads a table set under the default limits. */
  public static TableSet read(byte[] data, int offset, int length, TableRequirements expect) {
    return read(data, offset, length, expect, Limits.defaults());
  }

  /** Returns whether {@code data} starts with the magic number of a bare table set. */
  public static boolean hasMagic(byte[] data) {
    return data.length >= 4 && ByteBuffer.wrap(data).getInt() == Format.MAGIC;
  }

  /** Returns exactly the bytes that were read. */
  public byte[] toBytes() {
    return Arrays.copyOfRange(bytes.array(), bytes.arrayOffset(), bytes.arrayOffset() + size());
  }

  /** Returns the number of states, the dead one included. */
  public int stateCount() {
    return stateCount;
  }

  /** Returns a state's entry in the accept table, as written. */
  public int accept(int state) {
    return exists(state) ? tables.accept().get(state) : 0;
  }

  /** Returns whether there is a second accept table. */
  public boolean hasAccept2() {
    return tables.accept2() != null;
  }

  /** Returns a state's entry in the second accept table, or 0 if there is no such table. */
  public int accept2(int state) {
    Table accept2 = tables.accept2();
    return accept2 != null && exists(state) ? accept2.get(state) : 0;
  }

  /** Returns where an existing state's accept entry lies, counted from the start of the set. */
  public int acceptOffset(int state) {
    return tables.accept().positionOf(state);
  }

  /**
   * Takes one step on the low eight bits of {@code value}. Unlike a walk, a step from state 0
   * consults the tables, as it does in the kernel.
   */
  public int next(int state, int value) {
    return exists(state) ? plain.next(state, value & 0xFF) : DEAD;
  }

  /** Takes the out-of-band transition, which separates the values of extended attributes. */
  public int outOfBand(int state) {
    return exists(state) ? plain.outOfBand(state) : DEAD;
  }

  /** Returns the state reached from {@code state} over a slice. NUL is a byte like any other. */
  public int match(int state, byte[] input, int from, int to) {
    Objects.checkFromToIndex(from, to, input.length);
    if (!canStart(state)) {
      return DEAD;
    }
    return chainsSkipBytes
        ? SkippingWalker.walk(tables, state, input, from, to, false)
        : tuned.walk(state, input, from, to);
  }

  /**
   * Like {@link #match}, for what the kernel holds as a C string, such as a path. The two differ
   * only where {@link KernelBehaviour#DIFF_CHAINS_SKIP_BYTES}.
   */
  public int matchString(int state, byte[] input, int from, int to) {
    return chainsSkipBytes && canStart(state)
        ? SkippingWalker.walk(tables, state, input, from, to, true)
        : match(state, input, from, to);
  }

  /** Like {@link #matchString}, for a whole path that is known to hold no NUL. */
  public int matchPath(int state, byte[] path) {
    return chainsSkipBytes || !canStart(state)
        ? matchString(state, path, 0, path.length)
        : tuned.walkWithoutNul(state, path);
  }

  /** Stores in {@code states[i]} the state that {@code inputs[i]} reaches from {@code state}. */
  public void matchAll(int state, byte[][] inputs, int[] states) {
    Objects.checkFromToIndex(0, inputs.length, states.length);
    if (chainsSkipBytes) {
      for (int i = 0; i < inputs.length; i++) {
        states[i] = match(state, inputs[i], 0, inputs[i].length);
      }
    } else if (canStart(state)) {
      tuned.walkAll(state, inputs, states);
    } else {
      Arrays.fill(states, 0, inputs.length, DEAD);
    }
  }

  /** Derives the faster tables now, rather than once walks have paid for them. */
  public void prepare() {
    tuned.derive();
  }

  /** Walks until a step lands on a nonzero accept entry, and counts the bytes consumed. */
  public WalkEnd matchUntilAccept(int state, byte[] input, int from, int to) {
    Objects.checkFromToIndex(from, to, input.length);
    if (!canStart(state)) {
      return WalkEnd.NOTHING;
    }
    int reached = state;
    for (int i = from; i < to; i++) {
      reached = leftMatchStep(reached, input[i]);
      if (tables.accept().get(reached) != 0) {
        return new WalkEnd(reached, i + 1L - from);
      }
    }
    return new WalkEnd(reached, (long) to - from);
  }

  /** Walks a slice up to its first NUL, with the count by which a kernel ranks attachments. */
  public WalkEnd leftMatch(int state, byte[] input, int from, int to, LeftMatch kernel) {
    Objects.checkFromToIndex(from, to, input.length);
    return canStart(state) ? kernel.walk(this, state, input, from, to) : WalkEnd.NOTHING;
  }

  /** The step of the left match, which {@code aa_dfa_matchn_until} shares. The state must exist. */
  int leftMatchStep(int state, byte value) {
    return leftMatchIgnoresChains
        ? plain.nextIgnoringChains(state, value & 0xFF)
        : plain.next(state, value & 0xFF);
  }

  /** Tells whether the kernel's left match misreads these tables. */
  public boolean misleadsLeftMatch() {
    return leftMatchIgnoresChains;
  }

  /** Works out which bytes behave alike, once, in time linear in the size of the tables. */
  public ByteClasses byteClasses() {
    ByteClasses known = classes;
    if (known == null) {
      known = ByteClasses.of(tables);
      classes = known;
    }
    return known;
  }

  /**
   * Returns for each state the one byte that does not lead to {@link #DEAD}; -1 if there is none or
   * several, or the state does not default to {@link #DEAD}. Takes one pass over the slots.
   */
  public int[] onlyBytes() {
    int[] members = new int[Format.ALPHABET];
    int[] byteOf = new int[Format.ALPHABET];
    for (int value = 0; value < Format.ALPHABET; value++) {
      members[tables.columnOf(value)]++;
      byteOf[tables.columnOf(value)] = value;
    }
    int[] ways = new int[stateCount];
    int[] only = new int[stateCount];
    for (int slot = 0; slot < tables.next().length; slot++) {
      int column = tables.columnAt(slot);
      if (column >= 0 && members[column] > 0) {
        ways[tables.check().get(slot)] += members[column];
        only[tables.check().get(slot)] = byteOf[column];
      }
    }
    for (int state = 0; state < stateCount; state++) {
      if (ways[state] != 1 || tables.defaults().get(state) != DEAD || tables.isDiffEncoded(state)) {
        only[state] = -1;
      }
    }
    return only;
  }

  /**
   * Describes the ways in which the kernel, having accepted these tables, would overrun or misread
   * them.
   */
  public List<String> warnings() {
    List<String> all = new ArrayList<>(TableVerifier.warnings(tables));
    if (chainsSkipBytes) {
      all.add(
          "it is diff-encoded, and builds of this kernel that lack a later fix misread that and give wrong answers; compile with -O no-diff-encode");
    }
    return List.copyOf(all);
  }

  /** Returns 32 if the default, next or check table has 32-bit entries, and otherwise 16. */
  public int stateBits() {
    return Byte.SIZE
        * Math.max(tables.defaults().width, Math.max(tables.next().width, tables.check().width));
  }

  /** Returns whether the header announces diff-encoded states. */
  public boolean isDiffEncoded() {
    return (tables.flags() & Format.HEADER_DIFF_ENCODED) != 0;
  }

  /** Returns whether the header announces out-of-band transitions. */
  public boolean hasOutOfBand() {
    return (tables.flags() & Format.HEADER_OUT_OF_BAND) != 0;
  }

  /** Returns whether input bytes go through an equivalence table. */
  public boolean hasEquivalenceClasses() {
    return tables.equivalence() != null;
  }

  /** Returns the number of slots in the next and check tables. */
  public int transitionCount() {
    return tables.next().length;
  }

  /** Returns the size of the table set in bytes. */
  public int size() {
    return bytes.limit();
  }

  /**
   * Returns the bytes that the faster tables take once they are derived, or 0 if they never are.
   */
  public long derivedBytes() {
    return tuned.derivedBytes();
  }

  private boolean exists(int state) {
    return state >= 0 && state < stateCount;
  }

  private boolean canStart(int state) {
    return state > DEAD && state < stateCount;
  }
}
