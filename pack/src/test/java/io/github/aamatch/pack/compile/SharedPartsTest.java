package io.github.aamatch.pack.compile;

import static io.github.aamatch.rules.FilePermission.MMAP;
import static io.github.aamatch.rules.FilePermission.READ;
import static io.github.aamatch.rules.FilePermission.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Profile;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedPartsTest {
  private static final List<String> COMMON =
      List.of(
          "/{,usr/}lib{,32,64}/**.so*",
          "/{,usr/}lib{,32,64}/gconv/*",
          "/usr/lib/locale/**",
          "/{home/*,root}//.config/{,**}",
          "/proc/[1-9]{[0-9],}{[0-9],}/maps",
          "/**/.git/*",
          "/etc/../passwd",
          "/etc/ld.so.cache");

  private static Profile profile(int number) {
    Random random = new Random(number * 7919L);
    return Profile.build(
        "p" + number,
        p -> {
          p.allow("/usr/lib/p" + number + "/**", READ, WRITE);
          for (String glob : COMMON) {
            switch (random.nextInt(4)) {
              case 0 -> p.deny(glob, WRITE);
              case 1 -> p.allow(glob, READ, MMAP);
              case 2 -> p.allow(glob, READ);
              default -> {}
            }
          }
        });
  }

  private static PolicyCompiler limitedTo(long work) {
    return PolicyCompiler.create().withLimits(Limits.defaults().with(Limit.COMPILE_WORK, work));
  }

  /** Returns all that can be seen of a compilation, but for its time. */
  private static List<Object> outcome(Compilation compilation) {
    return List.of(
        HexFormat.of().formatHex(compilation.policy().toBytes()),
        compilation.warnings().stream().map(warning -> warning.diagnostic().toString()).toList(),
        compilation.statistics().get(0).costliestRules());
  }

  /** Under the lower limit, pools are used up and replaced along the way. */
  @ParameterizedTest
  @ValueSource(longs = {1_000_000, 200_000_000})
  void orderAndThreadsChangeNothing(long limit) throws Exception {
    List<Integer> numbers = new ArrayList<>(IntStream.range(0, 40).boxed().toList());
    Map<Integer, List<Object>> alone =
        numbers.stream()
            .collect(Collectors.toMap(n -> n, n -> outcome(limitedTo(limit).compile(profile(n)))));
    for (int threads : List.of(1, 4)) {
      Collections.shuffle(numbers, new Random(threads));
      PolicyCompiler compiler = limitedTo(limit);
      ExecutorService pool = Executors.newFixedThreadPool(threads);
      try {
        List<Future<Compilation>> results =
            numbers.stream().map(n -> pool.submit(() -> compiler.compile(profile(n)))).toList();
        for (int i = 0; i < numbers.size(); i++) {
          assertThat(outcome(results.get(i).get())).isEqualTo(alone.get(numbers.get(i)));
        }
      } finally {
        pool.shutdownNow();
      }
    }
  }

  private static Profile growing(int wildcards) {
    return Profile.build(
        "p",
        p -> {
          for (int i = 1; i <= wildcards; i++) {
            p.allow("/" + i + "/**a" + "?".repeat(i), READ);
          }
        });
  }

  @Test
  void refusalDoesNotDependOnEarlierProfiles() {
    Profile last = growing(9);
    long refuses = 1;
    long passes = 1 << 24;
    while (passes - refuses > 1) {
      long middle = (refuses + passes) / 2;
      try {
        limitedTo(middle).compile(last);
        passes = middle;
      } catch (LimitExceededException e) {
        refuses = middle;
      }
    }
    PolicyCompiler enough = limitedTo(passes);
    PolicyCompiler tooLittle = limitedTo(refuses);
    for (int wildcards = 1; wildcards < 9; wildcards++) {
      enough.compile(growing(wildcards));
      tooLittle.compile(growing(wildcards));
    }
    assertThat(enough.compile(last).statistics()).hasSize(1);
    assertThatThrownBy(() -> tooLittle.compile(last)).isInstanceOf(LimitExceededException.class);
  }

  @Test
  void rememberedGlobDoesNotEscapeLowerLimits() {
    Profile nested = Profile.build("p", p -> p.allow("/{a,{b,{c,d}}}", READ));
    PolicyCompiler compiler = PolicyCompiler.create();
    compiler.compile(nested);
    PolicyCompiler strict = compiler.withLimits(Limits.defaults().with(Limit.NESTING, 2));
    assertThatThrownBy(() -> strict.compile(nested)).hasMessageContaining("nesting");
  }

  @Test
  void copiesOfACompilerKeepTheirOwnKernelAndAbi() {
    Profile profile = Profile.build("p", p -> p.allow("/a/*", READ).allow(NetworkRule.of()));
    PolicyCompiler used = PolicyCompiler.create();
    Set<List<Object>> distinct = new HashSet<>();
    for (UnaryOperator<PolicyCompiler> change :
        List.<UnaryOperator<PolicyCompiler>>of(
            compiler -> compiler,
            compiler -> compiler.withForcedAbi(Abi.byDefault()),
            compiler -> compiler.withForcedAbi(Abi.byDefault()).withKernel(Compiled.OLD))) {
      List<Object> alone = outcome(change.apply(PolicyCompiler.create()).compile(profile));
      assertThat(outcome(change.apply(used).compile(profile))).isEqualTo(alone);
      distinct.add(alone);
    }
    assertThat(distinct).hasSize(3);
  }

  @Test
  void globsAreForgottenPastTheirShareOfMemory() {
    SharedParts shared = new SharedParts(Limits.defaults());
    SharedParts.PathGlob first = shared.path("/a/*");
    assertThat(shared.path("/a/*")).isSameAs(first);
    for (int i = 0; i < 300; i++) {
      shared.path("/*" + i + "x".repeat(30_000));
    }
    assertThat(shared.path("/a/*")).isNotSameAs(first).isEqualTo(first);
  }
}
