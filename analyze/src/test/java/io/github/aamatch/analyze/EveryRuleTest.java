package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules that Linux 6.12 drops count unless a kernel is named, and are then listed. */
class EveryRuleTest {
  private static final PolicyReader ANY = PolicyReader.create();
  private static final PolicyReader NAMED = ANY.withKernel(Kernel.linux("6.12"));

  private static PolicyInput read(PolicyReader reader, String text) throws IOException {
    String whole = text.endsWith("}") ? text : "profile p { " + text + " }";
    return reader.read("t", whole.getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /a r,                  | /a r, dbus,                  | dbus
          dbus, deny dbus bind,  | dbus,                        | dbus
          /a r,                  | /a r, mqueue type=posix /q,  | mqueue
          mqueue type=sysv 1,    | mqueue type=sysv 2,          | mqueue
          unix bind addr=@a,     | unix bind addr=@*,           | unix
          unix, deny unix bind addr=@a, | unix,                 | unix
          network inet port=80,  | network inet,                | network
          abi <default>, profile p { network inet, } | abi <default>, profile p { network, } | network
          profile p flags=(complain) { deny dbus, } | profile p flags=(complain,audit) { deny dbus, } | dbus
          profile p { /x Px -> a, } profile a {} profile b { dbus, } | profile p { /x Px -> b, } profile a {} profile b { dbus, } | dbus
          """)
  void aDiffJudgesThemOrListsThem(String before, String after, String kind) throws IOException {
    Diff judged = Diff.between(read(ANY, before), read(ANY, after));
    assertThat(judged.changes())
        .filteredOn(Change::isWider)
        .anyMatch(one -> one.toString().contains(kind));
    assertThat(judged.ignoredRules()).isEmpty();

    Diff listed = Diff.between(read(NAMED, before), read(NAMED, after));
    assertThat(listed.isWider()).isFalse();
    assertThat(listed.ignoredRules()).anyMatch(rule -> rule.message().contains(kind));
  }

  @Test
  void whatBothComparisonsFindIsToldOnce() throws IOException {
    Diff diff =
        Diff.between(read(ANY, "dbus,"), read(ANY, "dbus, signal, network inet raw, /a r,"));
    assertThat(diff.changes()).map(Change::topic).containsExactly("file", "network", "signal");
  }

  @Test
  void aCompiledFileEqualsItsSource() throws IOException {
    PolicyInput text = read(ANY, "dbus, unix bind addr=@a,");
    Diff diff = Diff.between(ANY.read("bin", text.compile().toBytes()), text);
    assertThat(diff.changes()).isEmpty();
    assertThat(diff.ignoredRules())
        .map(Diagnostic::message)
        .anyMatch(rule -> rule.contains("dbus"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"prompt /a w,", "profile p flags=(prompt) {}"})
  void aPromptIsReachedOrListed(String text) throws IOException {
    assertThat(Reach.of(read(ANY, text)).who("/a", Reach.WRITING))
        .singleElement()
        .hasToString("p: /a w (if a prompting agent allows it)");
    assertThat(read(ANY, text).ignoredRules()).isEmpty();
    assertThat(Reach.of(read(NAMED, text)).who("/a", Reach.WRITING)).isEmpty();
    assertThat(read(NAMED, text).ignoredRules()).singleElement().asString().contains("prompt");
  }

  private static Expectations.Result check(PolicyReader reader, String rules, String line)
      throws IOException {
    return Expectations.parse("e", "aamatch-test 1\nprofile p {\n" + line + "\n}")
        .check(read(reader, rules))
        .get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /a r,                 | dbus send bus=system path=/a interface=a.b member=c | false
          dbus send path=/a,    | dbus send bus=system path=/a interface=a.b member=c | true
          mqueue read /q,       | mqueue read /q                   | true
          mqueue read /q,       | mqueue read /r                   | false
          mqueue read label=a,  | mqueue read label=a /q           | true
          unix bind addr=@a,    | unix bind addr=@a                | true
          unix bind addr=@a,    | unix bind addr=@b                | false
          unix bind addr=@a,    | unix listen                      | false
          network inet port=80, | network create inet stream       | true
          network inet port=80, | network bind inet stream port=80 | true
          network inet port=80, | network bind inet stream port=81 | false
          network inet peer=(ip=10.0.0.1), | network connect inet stream peer=(ip=10.0.0.1 port=1) | true
          network inet peer=(ip=10.0.0.1), | network connect inet stream peer=(ip=10.0.0.2 port=1) | false
          network inet peer=(port=443), | network connect inet stream peer=(ip=10.0.0.2 port=25) | false
          network, deny network bind port=22, | network bind inet stream port=80 | true
          network, deny network bind port=22, | network bind inet stream port=22 | false
          network unix stream,  | unix connect peer=(addr=@a)      | true
          """)
  void anExpectationIsJudgedByThem(String rules, String request, boolean allowed)
      throws IOException {
    assertThat(check(ANY, rules, "allow " + request).passed()).isEqualTo(allowed);
    assertThat(check(ANY, rules, "deny " + request).passed()).isEqualTo(!allowed);
  }

  @Test
  void anAllowedRequestNamesTheCapabilityThatItsCallLacks() throws IOException {
    String line = "allow mount none -> /mnt/";
    Expectations.Result bare = check(ANY, "mount,", line);
    assertThat(bare.passed()).isTrue();
    assertThat(bare.notes()).singleElement().asString().contains("sys_admin");
    assertThat(check(ANY, "mount, capability sys_admin,", line).notes()).isEmpty();
  }

  @Test
  void aDenialThatTheDefaultKernelWouldNotEnforceSaysSo() throws IOException {
    String line = "deny dbus eavesdrop bus=system";
    assertThat(check(ANY, "dbus bind,", line).notes())
        .containsExactly("the policy says so, but Linux 6.12 allows this");
    assertThat(check(NAMED, "dbus bind,", line).passed()).isFalse();
    assertThat(read(NAMED, "dbus bind,").ignoredRules())
        .singleElement()
        .asString()
        .contains("t:1:13: dbus");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /bin/sh Px -> shell, | exec /bin/sh   | its target shell is not loaded
          /bin/sh Px -> shell, | /bin/sh rx     | its target shell is not loaded
          /bin/sh Px,          | exec /bin/sh   | no loaded profile attaches to /bin/sh
          mount -> /mnt/,      | mount -> /mnt  | -> /mnt/
          mount options=bind /s/ -> /m/, | mount options=(bind) /s -> /m | /s/ -> /m/
          remount /mnt/,       | remount /mnt   | /mnt/
          umount /mnt/,        | umount /mnt    | umount /mnt/
          owner /srv/ w,       | /srv rw        | owner /srv/ w
          /srv/ rw,            | /srv rw        | /srv/ w
          prompt /a r,         | /a r           | a prompting agent may allow
          prompt /a r,         | /b r           |
          /bin/sh r,           | exec /bin/sh   |
          /srv/** r,           | /srv r         |
          """)
  void aDenialForTheWrongReasonSaysSo(String rules, String request, String says)
      throws IOException {
    Expectations.Result result = check(ANY, rules, "deny " + request);
    assertThat(result.passed()).isTrue();
    if (says == null) {
      assertThat(result.notes()).isEmpty();
    } else {
      assertThat(result.notes()).singleElement().asString().contains(says);
    }
  }
}
