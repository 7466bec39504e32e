package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.decide.PolicyAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A large tree is searched one file at a time, and gives the answers of the whole. */
class LoadedByFileTest {
  private static final List<String> RULES =
      List.of(
          "/etc/* w,",
          "deny /etc/shadow w,",
          "owner /etc/** w,",
          "/bin/* px,",
          "/bin/free px,",
          "/bin/sh ux,",
          "change_profile -> p1*,",
          "signal send peer=p*,",
          "signal receive set=term,",
          "ptrace,",
          "dbus send bus=system,",
          "network inet,",
          "capability chown,",
          "^hat { /etc/shadow w, }");

  private static final List<String> QUESTIONS =
      List.of(
          "/etc/shadow w",
          "/etc/** l",
          "/bin/* ux",
          "change_profile -> p*",
          "signal send peer=p2*",
          "ptrace trace peer=p3",
          "dbus send",
          "network inet stream",
          "capability");

  @TempDir Path tree;

  private void write(int seed) throws IOException {
    Random random = new Random(seed);
    Files.writeString(tree.resolve("free"), "profile free /bin/free flags=(unconfined) {}\n");
    for (int i = 0; i < PolicyInput.FEW_FILES; i++) {
      String rules =
          RULES.stream().filter(rule -> random.nextInt(4) == 0).collect(Collectors.joining("\n"));
      String flags = random.nextInt(8) == 0 ? "flags=(complain)" : "";
      Files.writeString(
          tree.resolve("p" + i),
          "profile p%d /bin/p%d %s {\n%s\n}\n".formatted(i, i, flags, rules));
    }
  }

  private PolicyInput read() throws IOException {
    return PolicyReader.create().read(tree);
  }

  private static List<String> answer(Reach reach, String question) {
    List<String> lines = new ArrayList<>();
    reach.withWarnings(lines::add).who(question).forEach(one -> lines.add(one.toString()));
    return lines;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void answersAsTheSameProfilesInOneFileDo(int seed) throws IOException {
    write(seed);
    StringBuilder all = new StringBuilder();
    for (PolicySource source : read().sources()) {
      all.append(Files.readString(Path.of(source.name())));
    }
    Reach whole = Reach.of(PolicyReader.create().read("all", Bytes.encode(all.toString())));
    Reach byFile = Reach.of(read());

    for (String question : QUESTIONS) {
      assertThat(answer(byFile, question))
          .as(question)
          .isNotEmpty()
          .isEqualTo(answer(whole, question));
      assertThat(byFile.can("p7", question).map(Object::toString))
          .isEqualTo(whole.can("p7", question).map(Object::toString));
    }
    assertThat(answer(byFile.following(), "capability"))
        .isEqualTo(answer(whole.following(), "capability"));
  }

  @Test
  void givesAStepTheFileRulesOfItsOwnFileAlone() throws IOException {
    for (int i = 0; i <= PolicyInput.FEW_FILES; i++) {
      Files.writeString(tree.resolve("p" + i), "profile p%d { /f r, }".formatted(i));
    }
    LoadedByFile loaded = LoadedByFile.of(read()).orElseThrow();
    List<ProfileName> names = List.of(ProfileName.parse("p3"), ProfileName.parse("p1"));

    assertThat(loaded.map(names, (policy, name) -> readers(policy)))
        .contains(List.of(List.of("p3"), List.of("p1")));
    assertThat(readers(loaded.rest)).isEmpty();
  }

  private static List<String> readers(GatePolicy gate) {
    Policy policy = PolicyAccess.POLICY.of(gate.decider);
    return policy.profiles().stream()
        .map(Object::toString)
        .filter(name -> policy.task(name).decide(Request.parse("/f r")).isAllowed())
        .toList();
  }

  @Test
  void aFileThatIsNotAskedAboutMustStillCompile() throws IOException {
    write(1);
    Files.writeString(tree.resolve("q"), "profile q { /bin/* px, /bin/* ux, capability, }");
    List<PolicyTextException> skipped = new ArrayList<>();

    assertThatThrownBy(() -> Reach.of(read()).can("p0", "capability"))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageContaining("q:1");
    assertThat(Reach.of(read().skippingProblems(skipped::add)).who("capability"))
        .map(one -> one.profile().name())
        .contains("free")
        .doesNotContain("q");
    assertThat(skipped).hasSize(1);
  }

  @Test
  void aFileThatDoesNotParseFailsTheSearch() throws IOException {
    write(1);
    Files.writeString(tree.resolve("q"), "profile q { /f rq, }");

    assertThatThrownBy(() -> Reach.of(read()).who("capability")).hasMessageContaining("q:1");
  }

  @Test
  void theLaterOfTwoDefinitionsHolds() throws IOException {
    write(1);
    Files.writeString(tree.resolve("q1"), "profile q { /a w, }");
    Files.writeString(tree.resolve("q2"), "profile q { /b w, }");
    Reach reach = Reach.of(read().skippingProblems(problem -> {}));

    assertThat(reach.can("q", "/a w")).isEmpty();
    assertThat(reach.can("q", "/b w")).isPresent();
  }
}
