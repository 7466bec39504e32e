package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.PolicyAccess;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The never lines of expectations, which ask what {@link Reach} does. */
class NeverTest {
  private static PolicyInput read(String text) throws IOException {
    return PolicyReader.create()
        .read("policy", new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)));
  }

  private static PolicyInput read(String kernel, String text) throws IOException {
    return PolicyReader.create()
        .withKernel(Kernel.named(kernel))
        .read("policy", text.getBytes(StandardCharsets.UTF_8));
  }

  private static Expectations lines(String head, String lines) {
    return Expectations.parse(
        "t", "aamatch-test 2\nprofile " + head + " {\n" + lines.replace(" ; ", "\n") + "\n}");
  }

  /** With a policy of its own for each result, memory would grow as the square of the profiles. */
  @Test
  void resultsThatNeedTheSameMadeUpPeerShareOnePolicy() throws IOException {
    List<Expectations.Result> results =
        lines("*", "never ptrace trace peer=absent").check(read("profile a {} profile b {}"));

    assertThat(results.get(0).task().policy().profiles()).hasSize(3);
    assertThat(PolicyAccess.DECIDER.of(results.get(1).task().policy()).tree())
        .isSameAs(PolicyAccess.DECIDER.of(results.get(0).task().policy()).tree());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /etc/** rw, deny /etc/s* w,            | /etc/shadow* w                     |
          /etc/** rw, deny /etc/s?* w,           | /etc/s* w,                         | p: /etc/s w
          owner /a r,                            | other /a r                         |
          /bin/sh ix,                            | /bin/* x                           | p: /bin/sh x (ix)
          /bin/sh m,                             | /bin/* ix                          |
          /bin/a Px, /bin/sh PUx,                | /** ux                             | p: /bin/sh x (PUx)
          /bin/sh Px -> unconfined,              | /** Ux                             | p: /bin/sh x (Px -> unconfined)
          /bin/sh Ux,                            | /** x ; except /bin/sh ix          | p: /bin/sh x (Ux)
          /bin/sh ix, /a r,                      | all ; except /bin/sh ix ; except /a r |
          link /a -> /b,                         | /a l                               | p: link /a -> /b
          link /a -> /b,                         | link /a -> /c                      |
          /etc/{a,b} r,                          | /etc/** r, # why ; except /etc/a r | p: /etc/b r
          capability kill chown,                 | capability ; except capability chown | p: capability kill
          network inet port=80,                  | network inet port=22               |
          network inet port=80,                  | network ; except network inet port=80 |
          unix (connect send receive) peer=(addr=@a), | network bind                  |
          unix (connect send receive) peer=(addr=@a), | unix peer=(addr=@b)           |
          dbus send bus=system member=Get*,      | dbus send member=Set*              |
          dbus send bus=system member=*et peer=(label=q), | dbus send member=Set*     | p: dbus send bus=system member=Set peer=(label=q)
          capability, mount fstype=tmpfs -> /t/, | mount -> /t/{,**}                  | p: mount fstype=tmpfs -> /t/
          mount fstype=tmpfs,                    | mount fstype=proc                  |
          signal send peer=q,                    | signal                             | p: signal send set=usr1 peer=q
          signal send set=term peer=q,           | signal                             |
          signal send set=term peer={q,zz},      | signal                             | p: signal send set=term peer=zz (if a profile zz is loaded and agrees)
          /a r,                                  | ptrace                             |
          /a r,                                  | ptrace tracedby                    | p: ptrace tracedby peer=unconfined (the kernel needs no rule that names this)
          change_profile -> &*,                  | change_profile                     | p: change_profile -> &unconfined
          change_profile -> q,                   | change_profile -> unconfined       |
          change_profile -> p, change_profile -> {q,}, | change_profile -> p//&q      | p: change_profile -> p//&q (the kernel needs no rule that names this)
          change_profile -> q,                   | all ; except /{proc,sys}/** rw     | p: change_profile -> q
          /bin/q Px,                             | /secret r                          |
          /bin/q Px,                             | follow /secret r                   | p: exec /bin/q => q; then q: /secret r
          /bin/q Px,                             | follow /secret r ; except profile q |
          /bin/q Px -> p//&q,                    | follow /secret r                   |
          /bin/q PUx,                            | follow /other r                    |
          /bin/z PUx,                            | follow /other r                    | p: exec /bin/z => unconfined; then unconfined: /other r (in unconfined mode)
          /bin/qq Px,                            | follow /secret r                   |
          /tagged Px,                            | follow /secret r                   | p: exec /tagged xattrs=("user.t=yes") => t; then t: /secret r
          ^h { change_profile -> q, }            | follow /secret r                   | p: change_hat h => p//h; then p//h: change_profile -> q => q; then q: /secret r
          /job w,                                | follow /secret r                   | p: /job w (written file); then q: exec /job => q (if it runs the written file); then q: /secret r
          /job w,                                | follow /secret r ; except written files |
          /job w,                                | follow /secret r ; except written files /j* |
          /job w,                                | follow /secret r ; except written files /k* | p: /job w (written file); then q: exec /job => q (if it runs the written file); then q: /secret r
          prompt /job w,                         | follow /secret r                   | p: /job w (written file); then q: exec /job => q (if it runs the written file); then q: /secret r
          /dev/null w,                           | follow /secret r                   |
          """)
  void provesOrRefutes(String rules, String never, String counterexample) throws IOException {
    PolicyInput input =
        read(
            """
            profile p { /unrelated k, %s }
            profile q /bin/q* { /secret r, signal receive set=usr1, /{job,dev/null} ix, }
            profile longer /bin/qq* { }
            profile t /tagged xattrs=(user.t=yes) { /secret r, }
            """
                .formatted(rules));
    String lines = "never " + never + (never.startsWith("all") ? " ; except /unrelated k" : "");
    Expectations.Result result = lines("p", lines).check(input).get(0);
    assertThat(result.counterexample().map(Object::toString))
        .isEqualTo(Optional.ofNullable(counterexample));
    assertThat(result.decision().isAllowed()).isEqualTo(!result.passed());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x*  | never /a r                       | t:2:1: x* matches no profile
          p   | never /a z                       | t:3:10:
          p   | never                            | t:3:6: expected a rule
          p   | never a/b r                      | t:3:7:
          p   | never /a/../b r                  | t:3:7: the rule covers no request
          p   | never @{HOME}/** r               | t:3:7: a question has no variables
          p   | never deny /a r                  | t:3:7: a question takes no qualifier
          p   | never /a r, /b r,                | t:3:7: a question is one rule
          p   | never set rlimit nofile <= 1     | t:3:7: a resource limit
          p   | never /a                         | t:3:7: expected permissions
          p   | never /a[ r                      | t:3:7:
          p   | never follow /a r ; except written files /a{ | t:4:22:
          p   | except /a r                      | t:3:1: an except line must follow
          p   | never /a r ; except /b r         | t:4:1: the never line covers none
          p   | never /a r ; except /* r         | t:4:1: the exceptions leave no request
          p   | never /a r ; except profile x    | t:4:1: x matches no profile
          p   | never /a r ; except profile p    | t:3:1: the exceptions leave no profile
          p   | never /a r ; except written files | t:4:1: only "never follow"
          """)
  void aLineThatWouldProveNothingIsAnError(String head, String lines, String message) {
    assertThatThrownBy(() -> lines(head, lines).check(read("profile p {}")))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void aGlobGivesAResultForEachProfileAndTheGrantingRule() throws IOException {
    PolicyInput input = read("profile a { ^h {\n/etc/** w, } }\n/bin/{x,y} {}\nprofile ab {}");
    assertThat(lines("a*", "deny /z r").check(input))
        .map(one -> one.label().toString())
        .containsExactly("a", "ab");
    assertThat(lines("/bin/{x,y}", "never /z r").check(input)).hasSize(1);
    List<Expectations.Result> all = lines("*", "never /etc/shadow w").check(input);
    assertThat(all).map(Expectations.Result::passed).containsExactly(true, true, false, true);
    assertThat(all.get(2).grantingRules())
        .map(rule -> rule.origin().orElseThrow().toString())
        .containsExactly("policy:2:1: /etc/** w,");
  }

  @Test
  void stackingAProfileInComplainModeIsAWayOut() throws IOException {
    PolicyInput input = read("profile p { change_profile -> &z, } profile z flags=(complain) {}");
    assertThat(lines("p", "never follow /secret r").check(input).get(0))
        .hasToString(
            "p: change_profile -> &z => p//&z; then p//&z: change_profile -> x => z//null-x;"
                + " then z//null-x: /secret r (in complain mode)");
  }

  /** The first two rows were confirmed by real opens on Linux 6.12. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deny /a r,           | /a r  | /a rw
          deny /a w,           | /a w  | /a rw
          deny /a r, /a a,     | /a r  | /a rw
          deny /a m,           | /a m  | /a wm
          deny /a k, /a r,     | /a k  | /a wk
          deny /a rw,          | /a rw |
          deny /a r, /a w,     | /a r  |
          deny /a w, /a r,     | /a w  |
          deny /b/ r,          | /b/ r |
          """)
  void inComplainModeADenyRuleYieldsToACallThatLacksMore(
      String rules, String forbidden, String allowed) throws IOException {
    PolicyInput input = read("profile p flags=(complain) { deny /a/ rwk, " + rules + " }");
    List<Expectations.Result> results =
        lines("p", "never " + forbidden + " ; deny " + forbidden).check(input);
    assertThat(results.get(0).counterexample().map(one -> one.request().toString()))
        .isEqualTo(Optional.ofNullable(allowed));
    assertThat(results.get(0).decision().isAllowed()).isEqualTo(allowed != null);
    assertThat(results.get(1).passed()).isTrue();
    assertThat(results.get(1).notes())
        .map(note -> note.replaceFirst(".*this is allowed: ", ""))
        .isEqualTo(allowed == null ? List.of() : List.of(allowed));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ubuntu-24.04 | network connect peer=(ip=10.0.0.1),         | network connect peer=(ip=10.0.0.2) | false
          ubuntu-24.04 | network connect peer=(port=443),            | network connect peer=(port=22)     | false
          ubuntu-24.04 | network send peer=(ip=10.0.0.1),            | network send peer=(ip=10.0.0.2)    | false
          ubuntu-24.04 | network send ip=10.0.0.2 peer=(ip=10.0.0.1), | network send peer=(ip=10.0.0.2)   | false
          ubuntu-24.04 | network connect ip=10.0.0.3 peer=(ip=10.0.0.1), | network connect peer=(ip=10.0.0.2) | true
          ubuntu-24.04 | network receive udp port=53 peer=(ip=none), | network receive peer=(ip=10.0.0.2 port=9) | false
          ubuntu-24.04 | network send tcp port=53 peer=(ip=none),    | network send peer=(ip=10.0.0.2 port=9) | false
          ubuntu-24.04 | network send udp port=53 peer=(ip=none),    | network send peer=(ip=10.0.0.2 port=9) | true
          ubuntu-24.04 | unix send type=dgram peer=(addr=@a),        | unix connect                       | false
          7.3          | unix send type=dgram peer=(addr=@a),        | unix connect peer=(addr=@b)        | true
          7.3          | unix send type=stream,                      | unix connect                       | true
          7.3          | unix send peer=(addr=@a),                   | unix ; except unix send peer=(addr=@a) | true
          6.12         | unix connect type=dgram,                    | unix connect peer=(addr=@a)        | false
          6.12         | unix send type=dgram,                       | unix connect                       | true
          """)
  void aSocketCallCountsHoweverTheKernelChecksIt(
      String kernel, String rules, String never, boolean holds) throws IOException {
    Expectations.Result result =
        lines("p", "never " + never).check(read(kernel, "profile p { " + rules + " }")).get(0);
    assertThat(result.passed()).as("%s", result).isEqualTo(holds);
    assertThat(result.decision().isAllowed()).as("%s", result).isEqualTo(!holds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ubuntu-24.04 | flags=(prompt) { deny /? w, }   | false
          ubuntu-24.04 | { prompt /job w, }              | false
          6.12         | { prompt /job w, }              | true
          6.12         | { prompt /j w, /job w, }        | false
          """)
  void aFileThatAnAgentMayLetATaskWriteIsAStep(String kernel, String writer, boolean holds)
      throws IOException {
    PolicyInput input = read(kernel, "profile p " + writer + " profile q { /j* ix, capability, }");
    assertThat(lines("p", "never follow capability").check(input).get(0).passed()).isEqualTo(holds);
  }

  @Test
  void aPassAboutAQueueSaysWhatComplainModeLeavesOpen() throws IOException {
    PolicyInput input =
        read(
            "ubuntu-24.04", "profile p flags=(complain) { deny mqueue read, } profile q { /a r, }");
    assertThat(lines("{p,q}", "never mqueue read /a").check(input))
        .allMatch(Expectations.Result::passed)
        .map(result -> result.notes().toString().contains("both to read and to write"))
        .containsExactly(true, false);
  }

  @Test
  void aPeerMayAgreeToAStackAndNotToItsMembers() throws IOException {
    String policy =
        "profile b { signal, change_profile -> &*, } profile e { signal, }"
            + " profile d { signal receive set=term peer=%s, }";
    Expectations never = lines("b", "never follow signal send peer=d");

    assertThat(never.check(read(policy.formatted("b//*"))).get(0))
        .hasToString("b: change_profile -> &e => b//&e; then b//&e: signal send set=term peer=d");
    assertThat(
            never
                .check(read(policy.formatted("b//&e//&f") + " profile f { signal, }"))
                .get(0)
                .notes())
        .anyMatch(note -> note.contains("not every stack was followed"));
    assertThat(
            lines("b", "never follow signal send peer=d ; except profile e")
                .check(read(policy.formatted("b//*"))))
        .allMatch(Expectations.Result::passed);
  }

  @Test
  void aProfileNamedUnconfinedDoesNotHideTheBuiltInOne() throws IOException {
    PolicyInput input = read("profile a { /t px -> unconfined, /u ux, } profile unconfined {}");

    assertThat(lines("a", "never follow capability sys_module ; never follow dbus").check(input))
        .map(result -> result.counterexample().orElseThrow().steps().get(0).request().toString())
        .containsExactly("exec /u", "exec /u");
  }

  @Test
  void aFileOfVersion1KeepsItsMeaning() throws IOException {
    Expectations literal = Expectations.parse("t", "aamatch-test 1\nprofile a* {\ndeny /z r\n}");
    assertThat(literal.check(read("profile a* {} profile ab {}"))).hasSize(1);
    assertThatThrownBy(() -> Expectations.parse("t", "aamatch-test 1\nprofile a {\nnever /z r\n}"))
        .hasMessageContaining("aamatch-test 2");
  }

  @Test
  void aPassSaysWhatItHasNotExamined() throws IOException {
    PolicyInput input = read("profile p { /bin/a Px -> gone, }");
    assertThat(lines("p", "never follow /z r ; never dbus ; never signal peer=pp").check(input))
        .flatMap(Expectations.Result::notes)
        .containsExactly(
            "not followed, since the policy has no profile to go to: p: exec /bin/a",
            "the policy says so, but Linux 6.12 does not enforce it",
            "the label that the rule names matches no loaded profile");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /bin/* Px,                   | /** ux                           | p: exec /bin/free (free attaches, and is in unconfined mode)
          /bin/* Pix,                  | /** ux ; except /bin/free ux     | p: exec /bin/freex (free attaches, and is in unconfined mode)
          /bin/* Px,                   | /** ux ; except /bin/free* ux    |
          /bin/* Px,                   | /bin/free ux ; except /bin/* ix  | p: exec /bin/free (free attaches, and is in unconfined mode)
          /bin/freed Px,               | /** ux                           |
          /bin/* ix,                   | /** ux                           |
          owner /bin/free Px,          | other /** ux                     |
          owner /bin/free Px, /bin/freeze Px, | other /** ux              | p: exec /bin/freeze (free attaches, and is in unconfined mode)
          /a Cx, profile c /a xattrs=(user.a=b) flags=(unconfined) {} | /a ux | p: exec /a xattrs=("user.a=b") (p//c attaches, and is in unconfined mode)
          """)
  void anExecEndsUnconfinedWhereAProfileInThatModeAttaches(
      String rules, String never, String counterexample) throws IOException {
    PolicyInput input =
        read(
            "profile p { %s } profile free /bin/free* flags=(unconfined) {} /bin/freed {}"
                .formatted(rules));
    Expectations.Result result = lines("p", "never " + never).check(input).get(0);
    assertThat(result.counterexample().map(Object::toString))
        .isEqualTo(Optional.ofNullable(counterexample));
    assertThat(result.grantingRules().isEmpty()).isEqualTo(counterexample == null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /srv/ r,                     | /srv rwl          | p: /srv/ r
          /** r, deny /etc/shadow r,   | /etc/shadow r     |
          /srv/ r,                     | /srv w            |
          mount -> /mnt/,              | mount -> /mnt     | p: mount -> /mnt/
          umount /mnt/,                | umount /{a,mnt}   | p: umount /mnt/
          change_profile -> q,         | /bin/sh x         | p: exec /bin/sh onexec=q
          change_profile -> q,         | /bin/sh ux        |
          change_profile -> u*,        | /bin/sh ux        | p: exec /bin/sh onexec=unconfined
          """)
  void aPassNamesWhatItWasLikelyMeantToCover(String rules, String never, String allowed)
      throws IOException {
    PolicyInput input = read("profile p { /a r, " + rules + " } profile q {}");
    Expectations.Result result = lines("p", "never " + never).check(input).get(0);
    assertThat(result.passed()).isTrue();
    assertThat(result.notes())
        .map(note -> note.replaceFirst(".*this is allowed: ", ""))
        .isEqualTo(allowed == null ? List.of() : List.of(allowed));
  }

  @ParameterizedTest
  @CsvSource({
    "unix connect, true",
    "unix peer=(label=p), true",
    "network connect unix, true",
    "unix connect peer=(addr=@a), false",
    "network connect inet, false",
    "unix, false"
  })
  void aPassAboutUnixSocketsSaysThatThoseWithAPathAreFiles(String never, boolean says)
      throws IOException {
    Expectations.Result result =
        lines("p", "never " + never).check(read("profile p { /run/a rw, }")).get(0);
    assertThat(result.passed()).isTrue();
    assertThat(result.notes().toString().contains("socket with a path")).isEqualTo(says);
  }

  @Test
  void coverageListsWhatNoLineExercises() throws IOException {
    PolicyInput input =
        read(
            """
            profile p { /a r, /a w, deny /b r, deny /etc/x w, deny /etc/x r, capability kill,
              capability chown, signal send, dbus bind, }
            profile q { signal receive, /a r, }
            """);
    String lines =
        "allow /a r ; deny /b r ; never /etc/** w ; allow capability kill ; allow signal send set=hup peer=q ; allow dbus bind bus=system name=a.b";
    assertThat(Expectations.unexercised(input, lines("p", lines).check(input)))
        .map(rule -> rule.origin().orElseThrow().text())
        .containsExactly("/a w,", "deny /etc/x r,", "capability chown,", "/a r,");
  }
}
