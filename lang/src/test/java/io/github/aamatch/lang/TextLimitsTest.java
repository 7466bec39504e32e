package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextLimitsTest {
  private static final int DEEP = 100_000;
  private static final PolicyParser SMALL =
      Texts.parser().withLimits(Limits.defaults().with(Limit.TEXT_BYTES, 1 << 20));

  private static Limit limitHit(PolicyParser parser, String text) {
    LimitExceededException refusal =
        catchThrowableOfType(LimitExceededException.class, () -> parser.parse("test", text));
    assertThat(refusal).hasMessageContaining("--limit");
    return refusal.limit();
  }

  private static String lines(int count, Function<Integer, String> line) {
    return IntStream.range(0, count).boxed().map(line).collect(Collectors.joining("\n", "", "\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{ ", "^h { ", "if true { ", "audit deny { ", "oops { "})
  void boundsBlocks(String opening) {
    PolicyParser parser = Texts.parser().withLimits(Limits.defaults().with(Limit.NESTING, 40));
    assertThat(limitHit(parser, "profile p { " + opening.repeat(DEEP))).isEqualTo(Limit.NESTING);
  }

  @Test
  void boundsParentheses() {
    assertThat(limitHit(Texts.parser(), "$a = " + "( ".repeat(DEEP))).isEqualTo(Limit.NESTING);
  }

  @Test
  void longChainsOfElseAndNotNeedNoDepth() {
    String text =
        "profile p { "
            + "if false { } else ".repeat(DEEP)
            + "if "
            + "not ".repeat(DEEP)
            + "true { /a r, } }";
    assertThat(Texts.rules(Texts.parse(text))).containsExactly("/a r,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"@{P}@{P}", "a@{P} b@{P}"})
  void boundsVariablesThatDouble(String values) {
    String text =
        "@{v0} = x\n"
            + lines(60, i -> "@{v" + (i + 1) + "} = " + values.replace("P", "v" + i))
            + "profile p { /@{v60} r, }";
    assertThat(limitHit(SMALL, text)).isEqualTo(Limit.TEXT_BYTES);
  }

  @Test
  void boundsChainsOfVariables() {
    assertThat(
            limitHit(
                Texts.parser(),
                lines(1000, i -> "@{v" + i + "} = @{v" + (i + 1) + "}")
                    + "profile p { /@{v0} r, }"))
        .isEqualTo(Limit.NESTING);
  }

  @Test
  void boundsAliasesThatMultiplyRules() {
    String text =
        lines(300, i -> "alias / -> /" + i + "/,")
            + "profile p {\n"
            + lines(300, i -> "/" + i + " r,")
            + "}";
    assertThat(limitHit(SMALL, text)).isEqualTo(Limit.TEXT_BYTES);
  }

  @Test
  void boundsIncludesInDepthAndInBreadth() {
    PolicyParser deep =
        SMALL.withResolver(
            (name, searched, limits) ->
                Optional.of(Include.file(name, Bytes.encode("include <" + name + "x>"))));
    assertThat(limitHit(deep, "include <x>")).isEqualTo(Limit.INCLUDE_DEPTH);
    PolicyParser wide =
        SMALL.withResolver(
            (name, searched, limits) ->
                Optional.of(
                    Include.file(
                        name,
                        Bytes.encode(
                            name.length() > 40
                                ? ""
                                : "^a { include <"
                                    + name
                                    + "x> } ^b { include <"
                                    + name
                                    + "x> }"))));
    assertThat(limitHit(wide, "profile p { include <x> }")).isEqualTo(Limit.TEXT_BYTES);
  }

  @Test
  void stopsAfterFiftyErrors() {
    assertThat(Texts.errors(Texts.parser(), "profile p {\n" + "oops,\n".repeat(DEEP) + "}"))
        .hasSize(50);
  }
}
