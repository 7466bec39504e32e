package io.github.aamatch.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Runs the recipes of examples/ci in a project of one profile. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "the recipes are for a POSIX shell")
class RecipesIT {
  private static final Path RECIPES = Corpus.ROOT.resolve("examples/ci");
  private static final String GOOD = "/etc/hosts r,";
  private static final String TOO_WIDE = "/etc/* r,";
  private static final String BROKEN = "/etc/hosts q,";

  @TempDir Path project;

  @BeforeEach
  void makeProject() throws IOException {
    Commands.installLauncher(project.resolve("bin"));
    Files.createDirectory(project.resolve("policy"));
    Files.writeString(
        project.resolve("policy.expect"),
        "aamatch-test 1\nprofile app {\n  deny /etc/shadow r,\n}\n");
  }

  @Test
  void theManualShowsThemAsTheyAre() throws IOException {
    assertThat(Corpus.ROOT.resolve("docs/testing.md"))
        .content()
        .contains(
            Files.readString(RECIPES.resolve("pre-commit")),
            Files.readString(RECIPES.resolve("gitlab-ci.yml")));
  }

  @Test
  void theHookStopsWhatIsStagedAndBad() throws IOException {
    shell("git init -q && git config user.name test && git config user.email test@example.invalid");
    Commands.check("cp", RECIPES.resolve("pre-commit"), project.resolve(".git/hooks"));
    write(GOOD);
    Result first = shell("git add policy policy.expect && git commit -m first");
    assertThat(first.status()).as(first.err()).isZero();

    write(TOO_WIDE);
    shell("git add policy");
    write(GOOD);
    assertThat(shell("git commit -m wider").err()).contains("failed: deny /etc/shadow r");
    write(BROKEN);
    assertThat(shell("git commit -a -m broken").err()).contains("policy/app:2:");
    assertThat(shell("git log --format=%s").out()).isEqualTo("first\n");
  }

  @Test
  void theLintJobLeavesSarifWhetherItPassesOrNot() throws IOException {
    assertThat(job("policy-lint", GOOD)).isZero();
    assertThat(project.resolve("lint.sarif")).content().contains("2.1.0").doesNotContain("app\"");
    assertThat(job("policy-lint", BROKEN)).isOne();
    assertThat(project.resolve("lint.sarif")).content().contains("2.1.0", "policy/app\"");
  }

  @Test
  void theTestJobLeavesJunitWhetherItPassesOrNot() throws IOException {
    assertThat(job("policy-test", GOOD)).isZero();
    assertThat(project.resolve("report.xml")).content().contains("tests=\"1\" failures=\"0\"");
    assertThat(job("policy-test", TOO_WIDE)).isOne();
    assertThat(project.resolve("report.xml")).content().contains("tests=\"1\" failures=\"1\"");
  }

  private int job(String name, String rule) throws IOException {
    write(rule);
    Map<?, ?> jobs =
        (Map<?, ?>)
            new Load(LoadSettings.builder().build())
                .loadFromString(Files.readString(RECIPES.resolve("gitlab-ci.yml")));
    List<?> script = (List<?>) ((Map<?, ?>) jobs.get(name)).get("script");
    return shell(String.join(" && ", script.stream().map(String::valueOf).toList())).status();
  }

  private void write(String rule) throws IOException {
    Files.writeString(project.resolve("policy/app"), "profile app {\n  " + rule + "\n}\n");
  }

  /** Git must see neither the user's settings nor the repository of a hook that runs this test. */
  private Result shell(String script) {
    String start =
        "cd \"$0\" && unset $(git rev-parse --local-env-vars)"
            + " && export PATH=\"$PWD/bin:$PATH\" GIT_CONFIG_GLOBAL=/dev/null && ";
    return Commands.run("sh", "-c", start + script, project);
  }
}
