package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limits;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Decision.Outcome;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Restriction;
import io.github.aamatch.match.Task;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Decisions that depend on the kernel, the task or the whole call. Real calls check the same. */
class KernelDecisionsTest {
  private static final String SERVICE =
      """
      profile service { /same ix, /moved px -> one, /stacked ix -> &one, change_profile, ^hat {} }
      profile one { change_profile, }
      profile lenient flags=(complain) { /moved Px -> one, }
      """;

  private static ProfileSet parse(String text) {
    return PolicyParser.create().parse("test", "abi <kernel>,\n" + text);
  }

  private static CompiledPolicy compile(String kernel, String text) {
    return PolicyCompiler.create().withKernel(Kernel.named(kernel)).compile(parse(text)).policy();
  }

  private static Policy load(String kernel, String text) {
    return compile(kernel, text).load(Kernel.named(kernel));
  }

  private static Decision ask(String kernel, String text, String label, String request) {
    return load(kernel, text).task(label).decide(Request.parse(request));
  }

  private static Explanation explain(String kernel, String text, String label, String request) {
    return Explainer.of(List.of(parse(text)), Kernel.named(kernel), Limits.defaults())
        .explain(label, Request.parse(request));
  }

  @ParameterizedTest
  @CsvSource({
    "mine, /v/f c, true",
    "mine, /v/f wc, true",
    "mine, /v/f w, false",
    "mine, other /v/f wc, false",
    "barred, /v/d/ c, false",
    "barred, other /v/f c, true"
  })
  void theCreatorOwnsTheFile(String label, String request, boolean allowed) {
    String text = "profile mine { owner /v/** w, } profile barred { /v/** w, deny owner /v/** w, }";
    assertThat(ask("6.12", text, label, request).isAllowed()).isEqualTo(allowed);
    assertThat(Request.parse(Request.parse(request).toString())).isEqualTo(Request.parse(request));
  }

  @ParameterizedTest
  @CsvSource({
    "mount fstype=tmpfs none -> /m/, sys_admin",
    "umount /m/, sys_admin",
    "pivot_root oldroot=/m/o/ /m/, sys_admin",
    "network inet raw, net_raw",
    "network packet dgram, net_raw",
    "network key raw, net_admin",
    "network bind inet6 stream port=1023, net_bind_service",
    "/f chown, chown",
    "/f chmod, fowner",
    "network bind inet stream port=1024, ",
    "network send inet raw, ",
    "network netlink raw, ",
    "owner /f chmod, "
  })
  void anAllowedRequestNamesTheCapabilityThatTheCallLacks(String request, String capability) {
    String rules = "{ mount, umount, pivot_root, network, /f w, ";
    Decision decision = ask("6.12", "profile p " + rules + "}", "p", request);
    assertThat(decision.outcome()).isEqualTo(Outcome.ALLOWED);
    assertThat(decision.missingCapabilities()).isEqualTo(Stream.ofNullable(capability).toList());
    assertThat(decision.toString())
        .startsWith(
            capability == null
                ? "allowed"
                : "allowed, but the real call also needs capability " + capability);
    assertThat(
            ask("6.12", "profile p " + rules + "capability, }", "p", request).missingCapabilities())
        .isEmpty();
    assertThat(
            ask("6.12", "profile p flags=(complain) " + rules + "}", "p", request)
                .missingCapabilities())
        .isEmpty();
  }

  @Test
  void explainCitesTheRuleThatDeniesANeededCapability() {
    String text = "profile p { umount,\ndeny capability sys_admin, }";
    assertThat(explain("6.12", text, "p", "umount /m/").toString())
        .contains("which p lacks", "deny capability sys_admin,", "fails until p also allows");
  }

  @ParameterizedTest
  @CsvSource({"6.1, true", "6.12, false", "7.3, false", "ubuntu-22.04, true"})
  void aDetachedMountIsMovedWithoutASource(String kernel, boolean unchecked) {
    String text =
        "profile bare { mount fstype=tmpfs, } profile p { mount options=(rw, move) -> /m/, }";
    assertThat(ask(kernel, text, "bare", "mount options=(move) -> /m/").isAllowed())
        .isEqualTo(unchecked);
    assertThat(ask(kernel, text, "p", "mount options=(move) -> /m/").isAllowed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "6.12 | complain | exec /lost | DENIED | p",
        "6.16 | complain | exec /lost | COMPLAINED | p//null-/lost",
        "6.16 | unconfined | change_hat h | DENIED | p",
        "6.17 | unconfined | change_hat h | ALLOWED | p//h",
        "7.2 | kill | umount /m/ | KILLED | p",
        "7.3 | kill | umount /m/ | DENIED | p",
        "7.2 | complain | umount /m/ reached=(disconnected) | COMPLAINED | p",
        "7.3 | complain | umount /m/ reached=(disconnected) | DENIED | p",
        "7.3 | kill, kill.signal=hup | /f r | KILLED | p",
        "7.3 | kill, kill.signal=winch | /f r | DENIED | p",
        "7.3 | unconfined | userns | ALLOWED | p",
        "ubuntu-24.04 | unconfined | userns | DENIED | p"
      })
  void modesDifferByKernel(
      String kernel, String flags, String request, Outcome outcome, String after) {
    String text = "profile p flags=(" + flags + ") { /lost px -> absent, ^h {} }";
    Decision decision = ask(kernel, text, "p", request);
    assertThat(decision.outcome()).isEqualTo(outcome);
    assertThat(decision.task().label()).hasToString(after);
  }

  @ParameterizedTest
  @CsvSource({"6.16, false", "6.17, true"})
  void explainSaysThatATieIsUnloggedOnlyWhereItIs(String kernel, boolean logged) {
    String text = "profile a /t/* {} profile b /t/* {}";
    assertThat(ask(kernel, text, "unconfined", "exec /t/x").isLogged()).isEqualTo(logged);
    assertThat(
            explain(kernel, text, "unconfined", "exec /t/x")
                .toString()
                .contains("nothing in the log"))
        .isEqualTo(!logged);
  }

  @ParameterizedTest
  @CsvSource({"6.16, 0", "6.17, 1"})
  void theGraphHasAnUnconfinedProfilesHatsWhereItCanWearThem(String kernel, int edges) {
    CompiledPolicy policy = compile(kernel, "profile p flags=(unconfined) { ^h {} }");
    assertThat(Graph.transitions(policy, Kernel.named(kernel), Limits.defaults()).edges())
        .hasSize(edges);
  }

  @ParameterizedTest
  @CsvSource({
    "service, exec /same, ALLOWED, service",
    "service, exec /stacked, ALLOWED, one//&service",
    "service, exec /moved, DENIED, service",
    "service, exec /same onexec=one, DENIED, service",
    "service, change_hat hat, DENIED, service",
    "service, change_profile -> one, DENIED, service",
    "lenient, exec /moved, COMPLAINED, lenient",
    "unconfined, change_profile -> one, ALLOWED, one"
  })
  void noNewPrivsLetsATaskOnlyAddProfiles(
      String label, String request, Outcome outcome, String after) {
    Task task = load("6.12", SERVICE).task(label);
    assertThat(task.decide(Request.parse(request)).outcome()).isEqualTo(Outcome.ALLOWED);
    Decision decision = task.withNoNewPrivs().decide(Request.parse(request));
    assertThat(decision.outcome()).isEqualTo(outcome);
    assertThat(decision.task().label()).hasToString(after);
    assertThat(explain("6.12", SERVICE, label, "no_new_privs " + request).summary())
        .isEqualTo(decision.toString());
  }

  @Test
  void noNewPrivsKeepsOnlyTheProfilesThatTheTaskStartedWith() {
    Task task = load("6.12", SERVICE).task("service").withNoNewPrivs();
    Task stacked = task.decide(Request.stack("one")).task();
    assertThat(stacked.decide(Request.changeProfile("service")).isAllowed()).isTrue();
    assertThat(stacked.decide(Request.changeProfile("one")).errno()).contains(Errno.EPERM);
  }

  @Test
  void explainSuggestsNoRuleAgainstNoNewPrivs() {
    Explanation explanation = explain("6.12", SERVICE, "service", "no_new_privs exec /moved");
    assertThat(explanation.request()).hasToString("no_new_privs exec /moved");
    assertThat(explanation.suggestions()).isEmpty();
    assertThat(explanation.notes()).anyMatch(note -> note.contains("may not leave service"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ubuntu-24.04", "ubuntu-26.04"})
  void ubuntuMovesAnUnconfinedUserWhoCreatesANamespace(String kernel) {
    Policy policy = load(kernel, "profile unprivileged_userns {}");
    Request create = Request.createUserNamespace();
    Decision moved = policy.task("unconfined").decide(create);
    assertThat(moved.task().label()).hasToString("unprivileged_userns");
    assertThat(moved.toString()).contains("apparmor_restrict_unprivileged_userns is 1");
    assertThat(policy.task("unconfined").privileged().decide(create)).hasToString("allowed");
    assertThat(policy.withRestriction(Restriction.USERNS, false).task("unconfined").decide(create))
        .hasToString("allowed");
    assertThat(explain(kernel, "profile p {}", "unconfined", "userns").toString())
        .contains("denied (EACCES)", "flags=(unconfined) and the rule `userns,`");
  }

  @ParameterizedTest
  @CsvSource({"6.12, p", "ubuntu-24.04, p", "ubuntu-26.04, p//&unconfined"})
  void theRestrictionOnUnconfinedTasksStacks(String kernel, String asShipped) {
    Policy policy = load(kernel, "profile p {}");
    Request change = Request.changeProfile("p");
    assertThat(policy.task("unconfined").decide(change).task().label()).hasToString(asShipped);
    Task restricted = policy.withRestriction(Restriction.UNCONFINED, true).task("unconfined");
    assertThat(restricted.decide(change).task().label()).hasToString("p//&unconfined");
    assertThat(restricted.privileged().decide(change).task().label()).hasToString("p");
  }

  @Test
  void aRestrictionThatTheKernelLacksCannotBeTurnedOn() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Policy.empty(Kernel.named("7.3")).withRestriction(Restriction.USERNS, true))
        .withMessageContaining("7.3");
  }

  @Test
  void ubuntuTakesSysAdminForIoUringFromPolicyWithoutThatClass() {
    Kernel ubuntu = Kernel.named("ubuntu-24.04");
    Policy policy = compile("6.1", "profile p {} profile q { capability sys_admin, }").load(ubuntu);
    assertThat(policy.task("p").decide(Request.ioUringPoll()).missing())
        .containsExactly("sys_admin");
    assertThat(policy.task("q").decide(Request.ioUringPoll()).isAllowed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "ubuntu-24.04, rule, /asked r, true",
    "ubuntu-24.04, rule, /asked rw, false",
    "ubuntu-24.04, mode, /any w, true",
    "ubuntu-24.04, mode, /any k, false",
    "7.3, mode, /any w, false"
  })
  void ubuntuPutsARequestToAPromptingAgent(
      String kernel, String label, String request, boolean prompts) {
    String text = "profile rule { prompt /asked r, } profile mode flags=(prompt) { /f r, }";
    Decision decision = ask(kernel, text, label, request);
    assertThat(decision.outcome()).isEqualTo(Outcome.DENIED);
    assertThat(decision.prompts()).isEqualTo(prompts);
  }

  @Test
  void dbusRulesWithoutV9NetworkingAreSaidToBeIgnored() {
    Kernel kernel = Kernel.linux("7.3");
    ProfileSet rules = parse("profile p { dbus send bus=session, }");
    PolicyCompiler compiler = PolicyCompiler.create().withKernel(kernel);
    Compilation with = compiler.compile(rules);
    Compilation without =
        compiler.withForcedAbi(Abi.of("v8", Kernel.named("ubuntu-24.04"))).compile(rules);
    Request request = Request.parse("dbus eavesdrop bus=system");

    assertThat(with.warnings()).isEmpty();
    assertThat(with.policy().load(kernel).task("p").decide(request).isAllowed()).isFalse();
    assertThat(without.warnings()).singleElement().asString().contains("dbus", "network_v9");
    Decision ignored = without.policy().load(kernel).task("p").decide(request);
    assertThat(ignored.isAllowed()).isTrue();
    assertThat(ignored.notes()).singleElement().asString().contains("ignores the D-Bus rules");
    assertThat(Diff.between(with.policy(), without.policy()).isWider()).isTrue();
    assertThat(Diff.between(with.policy(), without.policy()).changes())
        .anyMatch(
            change -> change.topic().equals("dbus_v9") && change.kind() == Change.Kind.GAINED);
  }

  @ParameterizedTest
  @CsvSource({"7.0, 0", "7.1, 1", "7.2, 0"})
  void aMadeUpHatHasANoteWhereTheKernelHangs(String kernel, int notes) {
    Decision decision = ask(kernel, "profile p flags=(complain) { }", "p", "change_hat h");
    assertThat(decision.task().label()).hasToString("p//null-h");
    assertThat(decision.notes()).hasSize(notes);
  }
}
