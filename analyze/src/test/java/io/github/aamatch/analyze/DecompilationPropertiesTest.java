package io.github.aamatch.analyze;

import static io.github.aamatch.analyze.DecompilationTest.compile;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Profile;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DecompilationPropertiesTest {
  private static final List<String> NAMES =
      List.of(
          "a", "b", "ab", ".c", "*", "**", "*.so", "a*", "**.b", "[0-9]", "[^.]*", "?", "{a,bc}",
          "{,*}");

  private static final List<String> LETTERS = List.of("r", "w", "rw", "a", "k", "m", "rl", "rwk");

  private static <T> T pick(Random random, List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private static CompiledPolicy policy(Random random, Kernel kernel, List<String> qualifiers) {
    StringBuilder text = new StringBuilder("profile p {\n");
    for (int rules = 1 + random.nextInt(6); rules > 0; rules--) {
      text.append(pick(random, qualifiers)).append(random.nextInt(4) == 0 ? " owner " : " ");
      for (int names = 1 + random.nextInt(3); names > 0; names--) {
        text.append('/').append(pick(random, NAMES));
      }
      text.append(random.nextInt(5) == 0 ? "/ " : " ").append(pick(random, LETTERS)).append(",\n");
    }
    return compile(kernel, text + "}");
  }

  @Property(tries = 100, seed = "1")
  void unionsOfGlobsComeBackExactly(@ForAll long seed) {
    Random random = new Random(seed);
    Kernel kernel = pick(random, Kernel.known());
    CompiledPolicy policy = policy(random, kernel, List.of("", "", "", "audit", "deny"));

    Decompilation result = Decompilation.of(policy);

    assertThat(result.inexactParts()).as(result.text()).isEmpty();
    assertThat(Diff.between(policy, compile(kernel, result.text())).changes()).isEmpty();
  }

  @Property(tries = 40, seed = "2")
  void textIsCalledExactJustWhenItHasNoDifference(@ForAll long seed) {
    Random random = new Random(seed);
    Kernel kernel = pick(random, Kernel.known());
    CompiledPolicy policy =
        policy(random, kernel, List.of("", "", "audit deny", "priority=1", "deny"));

    Decompilation result =
        Decompilation.of(policy, Limits.defaults().with(Limit.ANALYSIS_WORK, 20_000_000));

    Diff diff = Diff.between(policy, compile(kernel, result.text()));
    if (result.isExact()) {
      assertThat(diff.changes()).isEmpty();
    } else if (!result.text().contains("analysis-work")) {
      assertThat(diff.changes()).as(result.text()).isNotEmpty();
    }
    assertThat(result.text().contains("# INEXACT")).isEqualTo(!result.isExact());
  }

  @Property(tries = 40, seed = "3")
  void anyClassOfBytesCanBeSpelled(@ForAll long seed) {
    Random random = new Random(seed);
    String special = "-^]\\[*?{},\"@#. \n\udc80az";
    Profile.Builder profile = Profile.builder("p");
    for (int i = 0; i < 8; i++) {
      profile.allow(
          Literal.of("/x" + special.charAt(random.nextInt(special.length())) + "y"),
          FilePermission.READ);
    }

    Decompilation result =
        Decompilation.of(PolicyCompiler.create().compile(profile.build()).policy());

    assertThat(result.inexactParts()).as(result.text()).isEmpty();
  }
}
