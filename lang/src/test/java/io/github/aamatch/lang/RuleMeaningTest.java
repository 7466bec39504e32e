package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.ProfileFlags;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleMeaningTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '\'',
      textBlock =
          """
      file,                                          | /{**,} rwlkmix,
      RW /a,                                         | /a rw,
      allow user file /a ak,                         | owner /a ak,
      priority=-3 audit deny other /a x,             | priority=-3 audit deny other /a x,
      /a\\ b r,                                      | "/a\\ b" r,
      /a,b r,                                        | /a,b r,
      "/a\\tb\\052" r,                               | "/a\\x09b\\*" r,
      safe /a pux -> b,                              | /a PUx -> b,
      unsafe /a Cix,                                 | /a cix,
      /a rl -> /b,                                   | /a rl -> /b,
      /a lPx -> b,                                   | /a lPx -> b,
      l subset /a -> /b,                             | link subset /a -> /b,
      /a cx -> /a,                                   | /a cx,
      /a Px -> other///a,                            | /a Cx,
      /a Px -> @{not_expanded},                      | /a Px -> @{not_expanded},
      change_profile,                                | change_profile -> **,
      change_profile unsafe /a -> safe,              | change_profile unsafe /a -> safe,
      priority=4 capability setuid chown,            | capability chown setuid,
      set rlimit ofile <= 010,                       | set rlimit nofile <= 8,
      set rlimit cpu <= 2 hours,                     | set rlimit cpu <= 7200 seconds,
      set rlimit as <= 3MB,                          | set rlimit as <= 3145728,
      network tcp,                                   | network tcp,
      network rw inet6 port=1-9 peer=(ip=::1),       | network (send, receive) inet6 port=1-9 peer=(ip=::1),
      unix (read,accept) peer=(label=(a) addr=none), | unix (accept, receive) peer=(addr=none label=a),
      signal w set=(tstp poll) set=rtmin+07,         | signal (send) set=(io, rtmin+7, stp),
      ptrace rw peer="a b",                          | ptrace (read, trace) peer="a b",
      dbus bind bus=system name=a.b,                 | dbus (bind) bus=system name=a.b,
      mqueue open 42,                                | mqueue (open) type=sysv 42,
      io_uring sqpoll label=a,                       | io_uring (sqpoll) label=a,
      userns create,                                 | userns,
      unmount /a,                                    | umount /a,
      mount vfstype=a option in (ro) none -> /b,     | mount fstype=(a) options in (ro) "none" -> /b,
      pivot_root oldroot=/a /b -> c,                 | pivot_root oldroot=/a /b -> c,
      audit owner { /a r, }                          | audit owner /a r,
      deny { audit /a r, }                           | deny /a r,
      { priority=2 deny /a r, }                      | audit /a r,
      """)
  void readsRule(String written, String meaning) {
    assertThat(Texts.rules(Texts.parse("profile p {\n" + written + "\n}")))
        .containsExactly(meaning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      /a wa,                           | 'w' and 'a' exclude each other
      /a ixpx,                         | two exec modes
      /a x,                            | needs an exec mode
      deny { /a ix, }                  | plain 'x'
      safe /a r,                       | only for rules with an exec mode
      rl subset /a -> /b,              | 'subset' is only for
      lpx /a -> b,                     | target of the link or of an exec
      deny audit /a r,                 | out of order
      priority=1001 /a r,              | between -1000 and 1000
      priority=1 network,              | take no priority
      if false { { deny /a x, } }      | needs an exec mode
      priority=1 all,                  | take no priority
      priority=1 { /a r, }             | block takes no priority
      owner network,                   | only file and link rules have an owner
      capability NET_ADMIN,            | lower case
      change_profile safe -> a,        | needs the path of a program
      audit set rlimit nice <= 1,      | takes no qualifiers
      set rlimit nice <= 20,           | between -20 and 19
      set rlimit cpu <= 10ms,          | at least one second
      set rlimit nproc <= 1K,          | remove the unit
      network unix port=1,             | only for the families inet and inet6
      network bind peer=(port=1),      | has no peer
      network port=9-1,                | starts with the lower one
      unix addr=/run/a,                | needs a file rule
      signal peer=(a),                 | without parentheses
      signal set=(lost),               | unknown signal
      ptrace peer=a peer=b,            | given twice
      dbus send name=a,                | only for 'bind'
      dbus (acquire),                  | no dbus permission
      mqueue type=sysv /a,             | name is a number
      mount options=(ro,rw),           | both on and off
      mount options=(size=1M),         | unknown mount option
      ^h xattrs=(a=b) { }              | hat cannot have xattrs
      profile c (complain kill) { }    | conflicts with
      ^h { } profile h { }             | also defined at test:2:1
      @{a} = b                         | before the first profile
      """)
  void refusesRule(String written, String reason) {
    assertThat(Texts.errors(Texts.parser(), "profile p {\n" + written + "\n}"))
        .singleElement()
        .satisfies(
            error -> {
              assertThat(error.message()).contains(reason);
              assertThat(error.position().line()).isEqualTo(2);
            });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "audit { capability, }",
        "{ ^hat { } }",
        "if true { set rlimit nofile <= 1, }",
        "profile c (audit debug) { }"
      })
  void warnsOfTextWithoutEffect(String written) {
    List<Diagnostic> warnings = new ArrayList<>();
    Profile profile =
        Texts.parser()
            .parse("test", "profile p { " + written + " }", warnings::add)
            .profiles()
            .get(0);
    assertThat(profile.statements()).isEmpty();
    assertThat(profile.children())
        .noneMatch(child -> child.isHat() || child.flags().simple().contains(ProfileFlag.DEBUG));
    assertThat(warnings).singleElement().asString().contains("no effect");
  }

  @Test
  void readsAProfilesHead() {
    Profile expected =
        Profile.build(
            "web",
            p ->
                p.namespace("ns")
                    .attach("/usr/bin/{a,b}")
                    .xattr(XattrCondition.of("user.a").withValue(Glob.of("b*")))
                    .xattr(XattrCondition.of("user.c"))
                    .identity("www")
                    .flags(
                        ProfileFlags.of(ProfileFlag.KILL)
                            .withKillSignal("hup")
                            .withError("EPERM")
                            .withDisconnectedPath("/d")));
    assertThat(
            Texts.parse(
                    """
        :ns://web /usr/bin/{a,b} xattrs=(user.a=b* user.c) +identities=(www)
            flags=(kill, kill.signal=hup error=eperm attach_disconnected.path=/d//) {}
        """)
                .profiles())
        .containsExactly(expected);
  }
}
