package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Random profiles over so few names that their rules overlap, and requests about those names. */
final class SmallPolicies {
  /** Mainline 6.12 with D-Bus. */
  static final Kernel KERNEL = withDbus();

  private static final String[] PARTS = {"a", "a", "b", "*", "**", "{a,b}", "a*", "[ab]", "{,a/}b"};
  private static final String[] OTHER_RULES = {
    "capability chown",
    "capability chown kill",
    "capability",
    "network",
    "network inet",
    "network inet stream",
    "signal",
    "signal send peer=q",
    "signal set=(term,hup) peer=*",
    "signal receive peer=p",
    "ptrace read",
    "ptrace peer=q",
    "mount",
    "mount -> /a/",
    "mount options=(rw,bind) /a/ -> /b/",
    "mount fstype=tmpfs",
    "umount /a/**",
    "umount",
    "pivot_root",
    "userns",
    "io_uring sqpoll",
    "io_uring",
    "dbus",
    "dbus send bus=system",
    "dbus bind name=a.*",
    "change_profile -> q",
    "change_profile -> *",
  };
  private static final String[] OTHER_REQUESTS = {
    "capability chown",
    "capability kill",
    "capability setuid",
    "network inet stream",
    "network bind inet6 dgram",
    "signal send set=term peer=q",
    "signal receive set=kill peer=q",
    "signal send set=hup peer=p//&q",
    "ptrace read peer=q",
    "ptrace tracedby peer=q",
    "mount options=(bind) /a/ -> /b/",
    "mount fstype=tmpfs options=(ro,nosuid) none -> /a/",
    "remount options=(ro) /a/",
    "mount options=(rslave) -> /",
    "umount /a/b/",
    "pivot_root oldroot=/a/b/ /a/",
    "userns",
    "io_uring sqpoll",
    "io_uring override_creds label=q",
    "dbus bind bus=session name=a.b",
    "dbus send bus=system path=/a interface=a.b member=C peer=(name=a.b label=q)",
    "change_profile -> q",
    "change_profile -> &q",
    "exec /a/b onexec=q",
    "rlimit nofile 100",
  };

  private final Random random;

  SmallPolicies(long seed) {
    this.random = new Random(seed);
  }

  private static Kernel withDbus() {
    StringBuilder text = new StringBuilder("dbus {mask {acquire send receive}}");
    Kernel.linux("6.12")
        .features()
        .forEach(
            (path, words) -> {
              text.append(path.replace("/", " {")).append(" {").append(words);
              text.append("}".repeat(path.split("/", -1).length));
            });
    return Kernel.parse("6.12+dbus", text.toString());
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String glob() {
    return "/" + pick(PARTS) + (random.nextBoolean() ? "/" + pick(PARTS) : "") + pick("", "", "/");
  }

  /** Returns rules that compile together, one to a line. */
  List<String> rules() {
    while (true) {
      List<String> rules = Stream.generate(this::rule).limit(2 + random.nextInt(12)).toList();
      try {
        load(text(rules, List.of()));
        return rules;
      } catch (PolicyTextException conflictingExecModes) {
        assertThat(conflictingExecModes).hasMessageContaining("conflicting");
      }
    }
  }

  private String rule() {
    boolean denies = random.nextInt(4) == 0;
    String qualifiers = pick("", "", "", "", "audit ") + (denies ? "deny " : "");
    if (random.nextInt(3) == 0) {
      String rule = pick(OTHER_RULES);
      return random.nextInt(15) == 0
          ? "set rlimit nofile <= " + pick("10", "500") + ","
          : qualifiers + rule + ",";
    }
    String exec =
        denies ? "x" : pick("ix", "ix", "Px", "Px -> q", "Pix -> gone", "Px -> gone", "Ux");
    String permissions =
        pick("r", "r", "w", "rw", "a", "k", "m", "rwl", "l", "l -> " + glob(), exec);
    String priority = pick("", "", "", "", "", "priority=1 ", "priority=-1 ");
    return priority + qualifiers + pick("", "", "owner ") + glob() + " " + permissions + ",";
  }

  /** Returns a policy whose first profile has {@code rules}, from line 2 on. */
  static String text(List<String> rules, List<String> peerRules) {
    return "profile p {\n%s\npriority=9 /other Px -> p,\n}\nprofile q /a/b {\nsignal send,\n%s\n}\n"
        .formatted(String.join("\n", rules), String.join("\n", peerRules));
  }

  static ProfileSet parse(String text) {
    return PolicyParser.create().parse("test", text);
  }

  static Policy load(String text) {
    return PolicyCompiler.create().withKernel(KERNEL).compile(parse(text)).policy().load(KERNEL);
  }

  private String path() {
    String[] names = {"a", "a", "b", "ab", "c", "x{y}*"};
    return "/" + pick(names) + pick("", "/" + pick(names), "/a/b") + pick("", "", "/");
  }

  Request request() {
    String owner = pick("", "owner ");
    return Request.parse(
        switch (random.nextInt(6)) {
          case 0, 1 -> pick(OTHER_REQUESTS);
          case 2 -> owner + "link " + path() + " -> " + path();
          default -> owner + path() + " " + pick("r", "w", "rw", "a", "c", "k", "m", "x", "rx");
        });
  }
}
