package io.github.aamatch.pack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.pack.automata.NaiveGlobs;
import io.github.aamatch.pack.automata.RandomGlobs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class GlobSetTest {
  private static GlobSet.Builder<String> builder(List<String> globs) {
    GlobSet.Builder<String> builder = GlobSet.builder();
    globs.forEach(glob -> builder.add(glob, glob));
    return builder;
  }

  @Property(seed = "1", tries = 200)
  void findsWhatANaiveInterpreterFindsAlsoOnceSavedAndLoaded(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> globs = RandomGlobs.globs(random, 8);
    GlobSet<String> built = builder(globs).build();
    GlobSet<String> loaded = GlobSet.read(built.toBytes(), globs);
    for (int i = 0; i < 60; i++) {
      String input = RandomGlobs.inputNear(globs, random);
      List<String> found = built.matches(input);
      assertThat(found)
          .containsExactlyInAnyOrderElementsOf(
              globs.stream().filter(glob -> NaiveGlobs.matches(glob, input)).toList());
      assertThat(loaded.matches(input)).isEqualTo(found);
      assertThat(loaded.mostSpecific(input)).isEqualTo(found.stream().findFirst());
    }
  }

  @Property(seed = "2", tries = 20)
  void aLargeSetAnswersAlikeWithAndWithoutDerivedTables(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> globs = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      String name = Long.toString(random.nextLong() >>> random.nextInt(64), 3);
      String tail = RandomGlobs.globs(random, 1).get(0) + "abcabc.".substring(random.nextInt(8));
      globs.add(
          name.replace('0', 'a').replace('1', 'b').replace('2', 'c')
              + i
              + (i % 9 == 0 ? "é" : "")
              + tail);
    }
    GlobSet<String> fast = builder(globs).build();
    GlobSet<String> plain = builder(globs).build(Limits.defaults().with(Limit.DERIVED_BYTES, 0));
    GlobSet<String> loaded = GlobSet.read(fast.toBytes(), globs);
    int matched = 0;
    for (String glob : globs) {
      int tail = glob.indexOf('/');
      String input =
          glob.substring(0, tail) + RandomGlobs.inputNear(List.of(glob.substring(tail)), random);
      for (String probe : List.of(input, input.substring(0, random.nextInt(input.length())))) {
        assertThat(fast.mostSpecific(probe)).as(probe).isEqualTo(plain.mostSpecific(probe));
        assertThat(loaded.mostSpecific(probe)).as(probe).isEqualTo(plain.mostSpecific(probe));
        matched += fast.matches(probe).size();
      }
    }
    assertThat(matched).isPositive();
  }

  @Test
  void ranksByExactnessThenPrefixThenLengthThenOrder() {
    List<String> ranked =
        List.of("/ab/cd.é", "/{ab,x}/cd.é", "/ab/c*", "/ab/*.é", "/ab/**", "/ab/*", "**.é");
    List<String> added =
        List.of("**.é", "/ab/**", "/ab/*", "/ab/*.é", "/ab/c*", "/{ab,x}/cd.é", "/ab/cd.é");
    assertThat(builder(added).build().matches("/ab/cd.é")).isEqualTo(ranked);
  }

  @Test
  void aStringIsMatchedAsItsBytes() {
    GlobSet<String> set = builder(List.of("/i", "/??", "/long/**")).build();
    assertThat(set.mostSpecific("/é")).contains("/??");
    assertThat(set.mostSpecific("/long/and/then/some/é")).contains("/long/**");
    assertThat(set.mostSpecific("/long/and/then/some/\0")).isEmpty();
  }

  @Test
  void keepsEveryValueOfAGlobThatIsAddedManyTimes() {
    assertThat(builder(Collections.nCopies(20_000, "/a/*")).build().matches("/a/b"))
        .hasSize(20_000);
  }

  @Test
  void anEmptySetMatchesNothingAndAnEmptyGlobTheEmptyInput() {
    assertThat(builder(List.of()).build().matches("")).isEmpty();
    assertThat(builder(List.of("")).build().mostSpecific("")).contains("");
  }

  @Test
  void namesAMalformedOrCostlyGlob() {
    assertThatThrownBy(() -> builder(List.of("/a", "/b{c")).build())
        .isInstanceOf(PolicyException.class)
        .hasMessageStartingWith("glob '/b{c', at index 2:");
    Limits small = Limits.defaults().with(Limit.COMPILE_WORK, 1_000_000);
    assertThatThrownBy(() -> builder(List.of("/a", "**b" + "?".repeat(30))).build(small))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("cost most: glob '**b???");
  }

  @Test
  void refusesToLoadWithTheWrongNumberOfValues() {
    byte[] saved = builder(List.of("/a", "/b")).build().toBytes();
    assertThatThrownBy(() -> GlobSet.read(saved, List.of("one")))
        .isInstanceOf(MalformedPolicyException.class)
        .hasMessageContaining("2 globs");
  }

  @Test
  void damagedBytesAreRefusedOrStillGiveAnswers() {
    List<String> globs = List.of("/a/*", "/a/**", "/a/b");
    byte[] saved = builder(globs).build().toBytes();
    int refused = 0;
    for (int at = 0; at < saved.length; at++) {
      for (int flip : new int[] {1, 4, 0x80}) {
        byte[] damaged = saved.clone();
        damaged[at] = (byte) (damaged[at] ^ flip);
        try {
          assertThat(GlobSet.read(damaged, globs).matches("/a/b")).isSubsetOf(globs);
        } catch (MalformedPolicyException e) {
          refused++;
        }
      }
    }
    assertThat(refused).isPositive();
  }
}
