package io.github.aamatch.match.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The tuned walkers against single plain steps, on random valid tables. */
class WalkerAgreementTest {
  @Property(tries = 300, seed = "1")
  void denseRowsAgreeFromAnyStateOverAnySlice(@ForAll long seed) {
    Random random = new Random(seed);
    TableSet tables = RawTables.random(random).read();
    tables.prepare();
    for (int i = 0; i < 200; i++) {
      byte[] input = RawTables.randomInput(random);
      int state = random.nextInt(tables.stateCount());
      int to = random.nextInt(input.length + 1);
      int from = random.nextInt(to + 1);
      assertEquals(
          stepped(tables, state, Arrays.copyOfRange(input, from, to)),
          tables.match(state, input, from, to));
    }
  }

  @Property(tries = 300, seed = "8")
  void pathsWithoutNulAgree(@ForAll long seed, @ForAll boolean prepared) {
    Random random = new Random(seed);
    TableSet tables = RawTables.random(random).read();
    if (prepared) {
      tables.prepare();
    }
    for (int i = 0; i < 100; i++) {
      byte[] path = RawTables.randomInput(random);
      for (int at = 0; at < path.length; at++) {
        path[at] = path[at] == 0 ? (byte) '.' : path[at];
      }
      int state = random.nextInt(tables.stateCount());
      assertEquals(stepped(tables, state, path), tables.matchPath(state, path));
    }
  }

  @Property(tries = 100, seed = "2")
  void batchesAgreeAtAnySizeAndBudget(@ForAll long seed, @ForAll boolean overBudget) {
    Random random = new Random(seed);
    byte[] bytes = RawTables.random(random).toBytes();
    Limits limits = Limits.defaults().with(Limit.DERIVED_BYTES, overBudget ? 1000 : 1 << 20);
    TableSet tables = TableSet.read(bytes, 0, bytes.length, TableRequirements.ANY, limits);
    assertThat(tables.derivedBytes()).isLessThanOrEqualTo(limits.get(Limit.DERIVED_BYTES));
    assertEquals(overBudget, tables.derivedBytes() == 0);
    for (int size : new int[] {0, 3, 70, random.nextInt(9000), 5}) {
      byte[][] inputs = inputs(random, size);
      int[] states = new int[size];
      tables.matchAll(1, inputs, states);
      assertArrayEquals(Stream.of(inputs).mapToInt(in -> stepped(tables, 1, in)).toArray(), states);
    }
  }

  /** Stretches that share much alternate with ones that share nothing, so both ways are taken. */
  @Property(tries = 100, seed = "6")
  void batchesAgreeWhereNeighboursBeginAlike(@ForAll long seed) {
    Random random = new Random(seed);
    TableSet tables = RawTables.random(random).read();
    tables.prepare();
    byte[][] inputs = inputs(random, random.nextInt(1500));
    for (int i = 1; i < inputs.length; i++) {
      if (i / 300 % 3 != 2) {
        byte[] before = inputs[i - 1];
        int shared = Math.max(0, before.length - random.nextInt(40));
        int own = random.nextInt(inputs[i].length + 1);
        byte[] input = Arrays.copyOf(before, shared + own);
        System.arraycopy(inputs[i], 0, input, shared, own);
        inputs[i] = input;
      }
    }
    int start = 1 + random.nextInt(tables.stateCount() - 1);
    int[] states = new int[inputs.length];
    tables.matchAll(start, inputs, states);
    assertArrayEquals(
        Stream.of(inputs).mapToInt(in -> stepped(tables, start, in)).toArray(), states);
  }

  /** Each state counts the one byte that leaves it, so none can be passed over unseen. */
  @Test
  void searchesInLoopingStatesMissNoByteAtAnyPlace() {
    for (int exit : new int[] {0, '.', ',', '/', 0xAE}) {
      RawTables raw = new RawTables(4).edge(1, exit, 2).edge(2, exit, 3);
      raw.defaults = new int[] {0, 1, 2, 3};
      TableSet tables = raw.read();
      tables.prepare();
      for (int first = 0; first < 75; first++) {
        for (int second = first; second < 75; second += 9) {
          byte[] input = new byte[76];
          Arrays.fill(input, (byte) (second % 2 == 0 ? 'a' : '/' ^ exit));
          input[first] = input[second] = (byte) exit;
          for (int from = 0; from < 10; from++) {
            for (int to = from, state = 1;
                to < input.length;
                state = tables.next(state, input[to++])) {
              assertEquals(state, tables.match(1, input, from, to));
            }
          }
        }
      }
    }
  }

  /** Tables with a few literal bytes in each state have from no first words to too many to keep. */
  @Property(tries = 60, seed = "7")
  void firstWordsLeadWhereTheirStepsDo(@ForAll long seed) {
    Random random = new Random(seed);
    int count = 2 + random.nextInt(250);
    int literals = 1 + random.nextInt(3);
    RawTables raw = new RawTables(count);
    for (int state = 1; state < count; state++) {
      for (int i = 0; i < literals; i++) {
        raw.edge(state, 'a' + 2 * i, 1 + random.nextInt(count - 1));
      }
    }
    TableSet tables = raw.read();
    tables.prepare();
    byte[][] inputs = new byte[1000][];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = new byte[6 + random.nextInt(6)];
      for (int at = 0; i % 50 != 0 && at < inputs[i].length; at++) { // a few stay all NUL
        inputs[i][at] = (byte) ('a' + 2 * Math.min(random.nextInt(6), literals - 1));
      }
    }
    for (int start : new int[] {1, count - 1}) {
      int[] states = new int[inputs.length];
      tables.matchAll(start, inputs, states);
      for (int i = 0; i < inputs.length; i++) {
        byte[] input = inputs[i];
        assertEquals(stepped(tables, start, input), states[i]);
        int from = i % 2;
        assertEquals(
            stepped(tables, start, Arrays.copyOfRange(input, from, input.length)),
            tables.match(start, input, from, input.length));
      }
    }
  }

  @Property(tries = 20, seed = "3")
  void threadsAgreeWhileTheRowsAreDerived(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    TableSet tables = RawTables.random(random).read();
    List<byte[]> inputs = List.of(inputs(random, 1000));
    Callable<int[]> walk =
        () -> inputs.stream().mapToInt(in -> tables.match(1, in, 0, in.length)).toArray();
    int[] expected = inputs.stream().mapToInt(in -> stepped(tables, 1, in)).toArray();
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<int[]> result : threads.invokeAll(List.of(walk, walk, walk, walk))) {
        assertArrayEquals(expected, result.get());
      }
    } finally {
      threads.shutdown();
    }
  }

  @Property(tries = 200, seed = "4")
  void bytesOfOneClassLeadToOneState(@ForAll long seed) {
    TableSet tables = RawTables.random(new Random(seed)).read();
    ByteClasses classes = tables.byteClasses();
    for (int state = 0; state < tables.stateCount(); state++) {
      for (int value = 0; value < 256; value++) {
        int twin = classes.representative(classes.classOf(value));
        assertEquals(tables.next(state, twin), tables.next(state, value));
      }
    }
  }

  @Property(tries = 100, seed = "9")
  void anOnlyByteIsTheOneThatLeadsOn(@ForAll long seed) {
    Random random = new Random(seed);
    RawTables raw = new RawTables(40);
    raw.equivalence =
        random.nextBoolean() ? null : IntStream.range(0, 256).map(b -> b == 1 ? 0 : b).toArray();
    for (int i = 0; i < 60; i++) {
      raw.edge(1 + random.nextInt(39), random.nextInt(4), random.nextInt(40));
    }
    TableSet tables = raw.outOfBand(2, 3).read();
    int[] only = tables.onlyBytes();
    for (int state = 0; state < only.length; state++) {
      int from = state;
      int[] live = IntStream.range(0, 256).filter(b -> tables.next(from, b) != 0).toArray();
      assertEquals(live.length == 1 ? live[0] : -1, only[state]);
    }
  }

  @Property(tries = 3000, seed = "5")
  void damagedTablesAreRefusedOrWalkAlike(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = RawTables.random(random).toBytes();
    bytes[random.nextInt(random.nextBoolean() ? 500 : bytes.length)] ^=
        (byte) (1 << random.nextInt(8));
    TableSet tables;
    try {
      tables = TableSet.read(bytes, 0, bytes.length, TableRequirements.ANY);
    } catch (MalformedPolicyException refusal) {
      assertThat(refusal.offset()).isBetween(0L, (long) bytes.length);
      return;
    }
    tables.prepare();
    for (byte[] input : inputs(random, 10)) {
      assertEquals(stepped(tables, 1, input), tables.match(1, input, 0, input.length));
    }
  }

  private static byte[][] inputs(Random random, int count) {
    return Stream.generate(() -> RawTables.randomInput(random)).limit(count).toArray(byte[][]::new);
  }

  private static int stepped(TableSet tables, int start, byte[] input) {
    int state = start;
    for (int i = 0; start != TableSet.DEAD && i < input.length; i++) {
      state = tables.next(state, input[i]);
    }
    return state;
  }
}
