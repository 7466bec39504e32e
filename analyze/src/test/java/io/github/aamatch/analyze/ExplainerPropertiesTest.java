package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Citation.Role;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Decision.Outcome;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ExplainerPropertiesTest {
  private static final int REQUESTS = 12;

  private static Explainer explainer(String text) {
    return Explainer.of(
        List.of(SmallPolicies.parse(text)), SmallPolicies.KERNEL, Limits.defaults());
  }

  @Property(tries = 60, seed = "1")
  void suggestedRulesAllowTheRequestOnceTheyAreInTheText(@ForAll long seed) {
    SmallPolicies policies = new SmallPolicies(seed);
    List<String> rules = policies.rules();
    String text = SmallPolicies.text(rules, List.of());
    Explainer explainer = explainer(text);
    Task task = SmallPolicies.load(text).task("p");
    for (int i = 0; i < REQUESTS; i++) {
      Request request = policies.request();
      Explanation explanation = explainer.explain("p", request);
      assertThat(explanation.outcome()).isEqualTo(task.decide(request).outcome());
      if (explanation.suggestions().isEmpty()) {
        assertThat(explanation.isAllowed() || hasObstacle(explanation, task.decide(request)))
            .as("%s%s", text, explanation)
            .isTrue();
        continue;
      }
      List<String> own = new ArrayList<>(rules);
      List<String> peers = new ArrayList<>();
      for (Explanation.Suggestion rule : explanation.suggestions()) {
        (rule.profile().name().equals("p") ? own : peers).add(rule.toString());
      }
      Task amended = SmallPolicies.load(SmallPolicies.text(own, peers)).task("p");
      assertThat(amended.decide(request).outcome())
          .as("%s%s", text, explanation)
          .isEqualTo(Outcome.ALLOWED);
    }
  }

  private static boolean hasObstacle(Explanation explanation, Decision decision) {
    return explanation.citations().stream().anyMatch(rule -> rule.role() == Role.DENIED)
        || explanation.notes().stream().anyMatch(note -> note.contains("Load that profile"))
        || (decision.reason().isEmpty() && explanation.notes().toString().contains("A link may"));
  }

  @Property(tries = 40, seed = "2")
  void theCitedRulesAloneGiveTheSameDecision(@ForAll long seed) {
    SmallPolicies policies = new SmallPolicies(seed);
    List<String> rules = policies.rules();
    Explainer explainer = explainer(SmallPolicies.text(rules, List.of()));
    for (int i = 0; i < REQUESTS; i++) {
      Request request = policies.request();
      Explanation explanation = explainer.explain("p", request);
      List<String> deciding = new ArrayList<>();
      for (Citation rule : explanation.citations()) {
        boolean decides = rule.role() == Role.GRANTED || rule.role() == Role.DENIED;
        if (decides && rule.profile().name().equals("p")) {
          deciding.add(rules.get(rule.origin().orElseThrow().position().line() - 2));
        }
      }
      // A link also depends on what else its name permits, which is no part of the request.
      if (!request.toString().contains("link ")) {
        Task task = SmallPolicies.load(SmallPolicies.text(deciding, List.of())).task("p");
        assertThat(task.decide(request).outcome())
            .as("%s%n%s", rules, explanation)
            .isEqualTo(explanation.outcome());
      }
    }
  }

  @Property(tries = 40, seed = "3")
  void theLinesThatADenialLogsAreReadBackAsADenial(@ForAll long seed) throws IOException {
    SmallPolicies policies = new SmallPolicies(seed);
    String text = SmallPolicies.text(policies.rules(), List.of());
    Explainer explainer = explainer(text);
    Task task = SmallPolicies.load(text).task("p");
    for (int i = 0; i < REQUESTS; i++) {
      Request request = policies.request();
      int fileUid = request.toString().startsWith("owner") ? 1000 : 0;
      for (String line : task.decide(request).auditLines(7, "a b", 1000, fileUid)) {
        // The kernel leaves the user ids out of a line about a change at exec.
        if (!line.contains("DENIED") || request.toString().contains("onexec")) {
          continue;
        }
        for (String form : List.of(line, line.replaceFirst(" class=\"\\w+\"", ""))) {
          assertThat(explainer.explainLog("log", new ByteArrayInputStream(form.getBytes(UTF_8))))
              .as("%s%s%n%s", text, request, form)
              .extracting(LogEntry::status)
              .containsExactly(LogEntry.Status.DENIED);
        }
      }
    }
  }
}
