package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands diff, reach and graph. */
class ReviewCommandsTest {
  private static final Path TEXT = Run.TESTDATA.resolve("web.profile");
  private static final Path BINARY = Run.TESTDATA.resolve("web.bin");

  @TempDir Path directory;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text);
  }

  @Test
  void diffTakesTextOnEitherSide() {
    assertThat(Run.aamatch("diff", TEXT, BINARY)).isEqualTo(new Run(0, "no differences\n", ""));
    assertThat(Run.aamatch("diff", BINARY, TEXT).status()).isZero();
  }

  @Test
  void noWiderFailsInOneDirectionOnly() throws IOException {
    Path narrow = write("narrow", "profile p { /a r, }");
    Path wide = write("wide", "profile p { /a rw, }");

    assertThat(Run.aamatch("diff", wide, narrow).status()).isEqualTo(1);
    assertThat(Run.aamatch("diff", "--no-wider", wide, narrow).status()).isZero();
    assertThat(Run.aamatch("diff", "--no-wider", narrow, wide).status()).isEqualTo(1);
  }

  @Test
  void policyThatCannotBeReadIsNoAnswer() throws IOException {
    Path cut = Files.write(directory.resolve("cut"), Arrays.copyOf(Files.readAllBytes(BINARY), 99));

    assertThat(Run.aamatch("diff", BINARY, cut).status()).isEqualTo(2);
    assertThat(Run.aamatch("diff", write("bad", "profile p {"), BINARY).status()).isEqualTo(2);
  }

  @Test
  void reachExitsWithItsAnswer() {
    assertThat(Run.aamatch("reach", BINARY, "/etc/**", "w").status()).isEqualTo(1);
    assertThat(Run.aamatch("reach", BINARY, "/etc/**", "r").status()).isZero();
    assertThat(Run.aamatch("reach", BINARY, "/etc/**", "z").status()).isEqualTo(2);
  }

  @Test
  void graphDrawsBareTables() {
    Run run = Run.aamatch("graph", "--json", Run.TESTDATA.resolve("tables/attachment.dfa"));

    assertThat(run.out()).contains("\"kind\" : \"accepting\"");
  }

  @Test
  void graphDecidesAsTheNamedKernel() throws IOException {
    Path policy = write("p", "profile p flags=(unconfined) { ^h {} }");

    assertThat(Run.aamatch("graph", "--kernel=6.17", policy).out()).contains("change_hat");
    assertThat(Run.aamatch("graph", policy).out()).contains("p//h").doesNotContain("change_hat");
  }

  @Test
  void controlCharactersReachNoOutput() throws IOException {
    Path a = write("a", "profile \"p\\033\" { /b r, }");
    Path b = write("b", "profile \"p\\033\" { \"/a\\033\" px -> \"q\\033\", }");

    for (String format : List.of("--json", "--kernel=6.12")) {
      for (Run run :
          List.of(
              Run.aamatch("diff", format, a, b),
              Run.aamatch("reach", format, b, "/**", "x"),
              Run.aamatch("graph", format, b))) {
        assertThat(run.out()).doesNotContain("\u001b").containsIgnoringCase("1b");
      }
    }
  }

  @Test
  void reachTakesARuleInOneWordOrSeveral() {
    String policy = "profile a { /bin/b Px, \"/x y\" r, }\nprofile b /bin/b { capability kill, }\n";
    assertThat(Run.withInput(policy, "reach", "-", "capability", "kill"))
        .isEqualTo(Run.withInput(policy, "reach", "-", "capability kill,"))
        .returns("b: capability kill\n", Run::out);
    assertThat(Run.withInput(policy, "reach", "-", "/x y", "r").status()).isZero();
    assertThat(Run.withInput(policy, "reach", "-", "/**", "ux").status()).isEqualTo(1);
    assertThat(Run.withInput(policy, "reach", "-", "capability", "kil").status()).isEqualTo(2);
    assertThat(
            Run.withInput(
                    policy, "reach", "--follow", "--json", "--profile", "a", "-", "capability")
                .out())
        .contains(
            "\"kind\" : \"transition\"", "\"request\" : \"exec /bin/b\"", "\"labelAfter\" : \"b\"");
  }
}
