package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.match.FileAccess;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ReachTest {
  private static final Reach REACH =
      Reach.of(
          EditedPolicies.compile(
              """
              profile appender { /etc/log a, }
              profile denied { /** rw, deny /etc/** w, }
              profile free flags=(unconfined) {}
              profile learning flags=(complain) { deny /etc/? w, }
              profile mixed { owner /etc/a w, /etc/long/name w, }
              profile own { owner /etc/a w, /bin/sh Px -> free, }
              """));

  @Test
  void listsEveryProfileThatCanAndSaysWhy() {
    assertThat(REACH.who("/etc/**", Reach.WRITING))
        .map(Object::toString)
        .containsExactly(
            "appender: /etc/log a",
            "free: /etc/x w (in unconfined mode)",
            "learning: /etc/xx w (in complain mode)",
            "mixed: /etc/long/name w",
            "own: owner /etc/a w");
  }

  @Test
  void saysNoWhereADenyRuleCoversTheGlob() {
    assertThat(REACH.can("denied", "/etc/**", Reach.WRITING)).isEmpty();
    assertThat(REACH.can("denied", "/etc/**", Set.of(FileAccess.READ))).isPresent();
  }

  @Test
  void followsWrittenFilesUnlessToldNotTo() {
    Reach reach =
        Reach.of(EditedPolicies.compile("profile a { /job w, } profile b { /job ix, /s r, }"));
    assertThat(reach.following().can("a", "/s r").orElseThrow().steps())
        .map(Reach.Step::kind)
        .containsExactly(Reach.Step.Kind.WRITE, Reach.Step.Kind.RUN_WRITTEN);
    assertThat(reach.followingTransitionsOnly().can("a", "/s r")).isEmpty();
  }

  @Test
  void namesTheTransitionOfAnExec() {
    assertThat(REACH.can("own", "/bin/*", Set.of(FileAccess.EXEC)).orElseThrow().note())
        .isEqualTo("Px -> free");
  }

  @Test
  void refusesQuestionsWhoseNoWouldMislead() {
    assertThatThrownBy(() -> REACH.who("etc/**", Reach.WRITING)).hasMessageContaining("no path");
    assertThatThrownBy(() -> REACH.who("/@{x}/*", Reach.WRITING)).hasMessageContaining("variable");
    assertThatThrownBy(() -> REACH.can("mixd", "/**", Reach.WRITING)).hasMessageContaining("mixed");
  }
}
