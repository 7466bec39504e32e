package io.github.aamatch.analyze;

import static io.github.aamatch.analyze.EditedPolicies.compile;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Profile;
import java.util.List;
import org.junit.jupiter.api.Test;

class GraphTest {
  private static final Limits LIMITS = Limits.defaults();

  private static List<String> edges(Graph graph) {
    return graph.edges().stream().map(e -> e.from() + " > " + e.to() + " " + e.notes()).toList();
  }

  @Test
  void followsAttachmentsFallbacksHatsAndChanges() {
    CompiledPolicy policy =
        compile(
            """
            profile shell { /bin/* pux, /opt/a px -> gone, /opt/b ix, change_profile -> ls, ^hat {} }
            profile ls /bin/ls {}
            profile loser /bin/l[s]{,*/x} {}
            profile tagged /bin/t xattrs=(user.k=v) {}
            profile apart {}
            """);

    Graph graph = Graph.transitionsFrom(policy, "shell", LIMITS);

    assertThat(edges(graph))
        .contains(
            "shell > unconfined [/bin/x pux]",
            "shell > gone (missing) [/opt/a px]",
            "shell > tagged [/bin/t pux]",
            "shell > ls [change_profile]",
            "shell > shell//hat [change_hat]");
    assertThat(graph.nodes()).map(Graph.Node::name).doesNotContain("apart");
    assertThat(Graph.transitions(policy, LIMITS).nodes()).map(Graph.Node::name).contains("apart");
  }

  @Test
  void drawsOnlyTheAttachmentThatWins() {
    CompiledPolicy policy =
        compile("profile s { /bin/ls px, } profile near /bin/ls {} profile far /bin/* {}");

    assertThat(edges(Graph.transitions(policy, LIMITS))).containsExactly("s > near [/bin/ls px]");
  }

  @Test
  void drawsAGlobAndAFallbackThoughARivalTakesTheShortestProgram() {
    CompiledPolicy policy =
        compile(
            """
            profile s { /bin/*yz px, /opt/*yz pux, }
            profile near /{bin,opt}/yz {}
            profile far /bin/* {}
            """);

    assertThat(edges(Graph.transitions(policy, LIMITS)))
        .containsExactlyInAnyOrder(
            "s > near [/bin/yz px, /opt/yz pux]",
            "s > far [/bin/xyz px]",
            "s > unconfined [/opt/xyz pux]");
  }

  /** Both match every program, and which has the longer literal match depends on the program. */
  @Test
  void drawsEachRivalThatWinsSomewhereAmongTheSamePrograms() {
    String rivals = " profile a /bin/{aaaa*,b*} {} profile b /bin/{a*,bbbb*} {} ";
    String programs = "/bin/{aaaa,bbbb}* ";
    CompiledPolicy policy =
        compile(
            ("profile s { " + programs + "cx," + rivals + "}")
                + (" profile t { " + programs + "px, }" + rivals));

    assertThat(edges(Graph.transitions(policy, LIMITS)))
        .containsExactlyInAnyOrder(
            "s > s//a [/bin/aaaa cx]",
            "s > s//b [/bin/bbbb cx]",
            "t > a [/bin/aaaa px]",
            "t > b [/bin/bbbb px]");
  }

  @Test
  void saysSoIfTheAttachmentsAreTooManyToReadTogether() {
    StringBuilder text = new StringBuilder("profile s { /** px, }");
    for (char letter = 'a'; letter < 'q'; letter++) {
      text.append(" profile %c /**%c%c** {}".formatted(letter, letter, letter));
    }
    Limits tight = LIMITS.with(Limit.ANALYSIS_WORK, 2_000_000);

    assertThat(edges(Graph.transitions(compile(text.toString()), tight)))
        .contains("s > a [/aa px]", "s > (others, not found) [the search took too much work]");
  }

  @Test
  void tellsUnconfinedFromAProfileOfThatName() {
    CompiledPolicy policy =
        compile("profile s { /a px -> unconfined, /b ux, } profile unconfined {}");

    assertThat(edges(Graph.transitions(policy, LIMITS)))
        .containsExactlyInAnyOrder("s > unconfined [/a px]", "s > unconfined (built in) [/b ux]");
  }

  @Test
  void drawsAChangeToUnconfined() {
    assertThat(edges(Graph.transitions(compile("profile s { change_profile, }"), LIMITS)))
        .containsExactly("s > unconfined [change_profile]");
  }

  @Test
  void drawsTheAutomatonBelowAPrefixWithRunsJoined() {
    CompiledPolicy policy = compile("profile p { /etc/passwd r, owner /etc/[0-9] w, /srv/** r, }");

    Graph graph = Graph.files(policy, "p", "/etc/", 100, LIMITS);

    assertThat(graph.edges()).flatMap(Graph.Edge::notes).containsExactly("[0-9]", "passwd");
    assertThat(graph.nodes()).flatMap(Graph.Node::notes).containsExactly("owner w", "r");
  }

  @Test
  void cutsALargeAutomatonShort() {
    Graph graph = Graph.files(compile("profile p { /**a???? r, }"), "p", "", 5, LIMITS);

    assertThat(graph.nodes()).hasSize(7).map(Graph.Node::name).contains("start", "...");
  }

  @Test
  void escapesNamesInDot() {
    Profile odd = Profile.build("a\";\u001b&lt;\nb", p -> {});

    assertThat(Graph.transitions(PolicyCompiler.create().compile(odd).policy(), LIMITS).toDot())
        .contains("[label=\"a\\\";\\\\x1b&amp;lt;\\\\x0ab\",");
  }
}
