package io.github.aamatch.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Dfa.Match;
import io.github.aamatch.match.table.Format;
import io.github.aamatch.match.table.RawTables;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class DfaTest {
  /**
   * Accepts "/a" and anything after it in state 3. NUL and out-of-band steps lead on to 4 and 5.
   */
  private final RawTables raw =
      new RawTables(6).edge(1, '/', 2).edge(2, 'a', 3).edge(3, 0, 4).outOfBand(3, 5);

  DfaTest() {
    raw.defaults[3] = 3;
    raw.accept[3] = 0x4;
    raw.accept2[3] = 0x80;
  }

  @Test
  void reportsTheStateAndItsAcceptWords() {
    Dfa dfa = read();
    assertThat(dfa.match("/abc")).isEqualTo(3);
    assertThat(dfa.match("/b")).isEqualTo(Dfa.DEAD);
    assertThat(dfa.match("")).isEqualTo(Dfa.START);
    assertThat(dfa.accept(3)).isEqualTo(0x4);
    assertThat(dfa.accept2(3)).isEqualTo(0x80);
    assertThat(dfa.stateCount()).isEqualTo(6);
    assertThat(dfa.toBytes()).isEqualTo(raw.toBytes());
  }

  @Test
  void takesSingleSteps() {
    Dfa dfa = read();
    assertThat(dfa.next(2, (byte) 'a')).isEqualTo(3);
    assertThat(dfa.nullTransition(3)).isEqualTo(4);
    assertThat(dfa.outOfBandTransition(3)).isEqualTo(5);
    assertThat(dfa.outOfBandTransition(2)).isEqualTo(Dfa.DEAD);
  }

  @Test
  void walksStringsAsUtf8() {
    raw.edge(2, 0xC3, 4).edge(4, 0xA9, 5);
    assertThat(read().match("/é")).isEqualTo(5);
  }

  @Test
  void walksTheRemainingBytesOfAnyBuffer() {
    ByteBuffer heap = ByteBuffer.wrap(bytes("xx/a\0")).slice(1, 4).position(1).limit(3);
    ByteBuffer direct = ByteBuffer.allocateDirect(3).put(bytes("x/a")).position(1);
    for (ByteBuffer buffer : new ByteBuffer[] {heap, heap.asReadOnlyBuffer(), direct}) {
      assertThat(read().match(buffer)).isEqualTo(3);
      assertThat(read().matchUntilAccept(1, buffer)).isEqualTo(new Match(3, 2));
      assertThat(read().leftMatch(1, buffer)).isEqualTo(new Match(3, 2));
      assertThat(buffer.position()).isEqualTo(1);
    }
  }

  @Test
  void refusesASliceOrAResultArrayThatDoesNotFit() {
    Dfa dfa = read();
    assertThatThrownBy(() -> dfa.match(1, new byte[2], 1, 3))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> dfa.matchAll(new byte[2][0], new int[1]))
        .isInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void passesThroughALiveStateZeroButDoesNotStartThere() {
    raw.edge(0, 'z', 3);
    assertThat(read().match("xz")).isEqualTo(3);
    assertThat(read().match(Dfa.DEAD, "z")).isEqualTo(Dfa.DEAD);
    assertThat(read().next(Dfa.DEAD, (byte) 'z')).isEqualTo(3);
  }

  @Test
  void stopsAtTheFirstAcceptingState() {
    assertThat(read().matchUntilAccept(1, "/abc")).isEqualTo(new Match(3, 2));
    assertThat(read().matchUntilAccept(3, "bc")).isEqualTo(new Match(3, 1));
    assertThat(read().matchUntilAccept(1, "/bcd")).isEqualTo(new Match(0, 4));
  }

  @Test
  void leftMatchCountsUpToTheFirstLoopAndStopsAtNul() {
    assertThat(read().leftMatch(1, "/abc")).isEqualTo(new Match(3, 2));
    assertThat(read().leftMatch(1, "/ab\0c")).isEqualTo(new Match(3, 2));
    assertThat(read().leftMatch(1, "/b")).isEqualTo(new Match(0, 0));
  }

  @Test
  void onlyLinux61TakesEveryStepDownForALoop() {
    raw.edge(2, 'b', 5).edge(5, 'c', 4);
    assertThat(read("6.12").leftMatch(1, "/bc")).isEqualTo(new Match(4, 3));
    assertThat(read("6.1").leftMatch(1, "/bc")).isEqualTo(new Match(4, 0xFFFFFFFFL));
  }

  @Test
  void onlyLinux612TakesWideStates() {
    raw.wide = true;
    assertThat(read("6.12").match("/a")).isEqualTo(3);
    assertThatThrownBy(() -> read("6.1")).isInstanceOf(MalformedPolicyException.class);
  }

  @Test
  void aSingleStateLoadsWithAWarningAndMatchesNothing() {
    Dfa dfa = Dfa.read(new RawTables(1).toBytes());
    int[] states = {7};
    dfa.matchAll(new byte[][] {bytes("/a")}, states);
    assertThat(dfa.warnings()).singleElement().asString().contains("no start state");
    assertThat(states).containsExactly(Dfa.DEAD);
    assertThat(dfa.match("/a")).isEqualTo(Dfa.DEAD);
    assertThat(dfa.leftMatch(1, "/a")).isEqualTo(new Match(0, 0));
    assertThat(dfa.accept(Dfa.START)).isZero();
  }

  @Test
  void anOutOfBandStepBelowTheFirstSlotWarnsAndMatchesNothing() {
    assertThat(read().warnings()).isEmpty();
    raw.base[4] |= Format.DIFF_ENCODED | Format.OUT_OF_BAND;
    assertThat(read().warnings()).singleElement().asString().startsWith("state 4:");
    assertThat(read().outOfBandTransition(4)).isEqualTo(Dfa.DEAD);
  }

  @Test
  void neitherAOneOffQueryNorAWarmOneAllocates() {
    Dfa dfa = read();
    byte[] input = bytes("/a/path/of/some/length");
    allocatedBy(read(), input, 1000); // loads the classes
    assertThat(allocatedBy(dfa, input, 1)).isLessThan(dfa.derivedBytes());
    assertThat(allocatedBy(dfa, input, 1000)).isGreaterThan(dfa.derivedBytes());
    assertThat(allocatedBy(dfa, input, 100_000)).isLessThan(100_000);
  }

  private static long allocatedBy(Dfa dfa, byte[] input, int matches) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < matches; i++) {
      dfa.match(input);
    }
    return threads.getCurrentThreadAllocatedBytes() - before;
  }

  private Dfa read() {
    return Dfa.read(raw.toBytes());
  }

  private Dfa read(String kernel) {
    return Dfa.read(raw.toBytes(), Kernel.linux(kernel), Limits.defaults());
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
