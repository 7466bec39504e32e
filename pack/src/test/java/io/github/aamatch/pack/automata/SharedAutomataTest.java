package io.github.aamatch.pack.automata;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.tables.TablePacker;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class SharedAutomataTest {
  private final AtomicInteger merges = new AtomicInteger();

  /** Makes some values equal, and some equal to no value, so that finishing merges states. */
  private static int finish(int bits) {
    return Integer.bitCount(bits & 7);
  }

  private SharedAutomata<Integer, Integer> shared(long limit) {
    return new SharedAutomata<>(
        Limits.defaults().with(Limit.COMPILE_WORK, limit),
        (a, b) -> {
          merges.incrementAndGet();
          return a | b;
        },
        SharedAutomataTest::finish,
        0);
  }

  private static @Nullable Automaton<Integer> build(
      SharedAutomata<Integer, Integer> shared, List<String> globs) {
    return shared.build(globs, SampleAutomata::glob, SampleAutomata::bit);
  }

  /** Returns a few of the common globs and one of its own, as a profile has of its includes. */
  private static List<String> someOf(List<String> common, Random random) {
    List<String> globs = new ArrayList<>(RandomGlobs.globs(random, 1));
    common.stream().filter(glob -> random.nextBoolean()).forEach(globs::add);
    return globs;
  }

  private static byte[] tables(Automaton<Integer> automaton) {
    TablePacker.Options options = new TablePacker.Options(true, false, true);
    return TablePacker.pack(automaton, SampleAutomata.labels(automaton), null, options);
  }

  @Property(seed = "1", tries = 100)
  void givesWhatBuildingAloneGives(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> common = RandomGlobs.globs(random, 10);
    SharedAutomata<Integer, Integer> shared = shared(Long.MAX_VALUE);
    for (int i = 0; i < 8; i++) {
      List<String> globs = someOf(common, random);
      Automaton<Integer> alone = SampleAutomata.builder(globs).build(SharedAutomataTest::finish, 0);
      Automaton<Integer> automaton = build(shared, globs);
      assertThat(automaton).as("%s", globs).isNotNull();
      assertThat(automaton.labels()).as("%s", globs).isEqualTo(alone.labels());
      assertThat(tables(automaton)).as("%s", globs).isEqualTo(tables(alone));
    }
  }

  @Test
  void whatIsBuiltHereIsWellWithinTheLimitAlone() {
    Random random = new Random(2);
    int built = 0;
    int declined = 0;
    for (int round = 0; round < 100; round++) {
      long limit = 20_000L << random.nextInt(5);
      List<String> common = RandomGlobs.globs(random, 10);
      SharedAutomata<Integer, Integer> shared = shared(limit);
      for (int i = 0; i < 8; i++) {
        List<String> globs = someOf(common, random);
        if (build(shared, globs) == null) {
          declined++;
        } else {
          built++;
          AutomatonBuilder<Integer, String> alone = SampleAutomata.builder(globs);
          alone.build(SharedAutomataTest::finish, 0);
          assertThat(alone.work()).as("%s", globs).isLessThan(limit / 2);
        }
      }
    }
    assertThat(built).isGreaterThan(100);
    assertThat(declined).isGreaterThan(100);
  }

  @Test
  void reusesUnionsUntilThePoolIsUsedUp() {
    List<String> overlapping = List.of("/**.so", "/lib/*", "/lib/a*", "/l?b/**");
    SharedAutomata<Integer, Integer> shared = shared(4_000_000);
    build(shared, overlapping);
    assertThat(merges.getAndSet(0)).isPositive();
    build(shared, overlapping);
    assertThat(merges).hasValue(0);

    Random random = new Random(3);
    for (int i = 0; i < 3_000; i++) {
      build(shared, List.of("/" + Long.toHexString(random.nextLong())));
    }
    build(shared, overlapping);
    assertThat(merges).hasPositiveValue();
  }
}
