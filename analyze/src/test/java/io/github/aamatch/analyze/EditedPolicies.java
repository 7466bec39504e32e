package io.github.aamatch.analyze;

import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Random profiles named "p" with rules of every class, and random edits of them. */
final class EditedPolicies {
  static final Kernel KERNEL = Kernel.linux("6.12");

  /** A kernel with every class of rule, including those that mainline lacks. */
  static final Kernel RICH =
      Kernel.parse(
          "rich",
          """
          policy { permstable32 {allow deny} permstable32_version {0x000003} state32 {0x000001}
                   outofband {0x000001} versions { v5 {yes} v6 {yes} v7 {yes} v8 {yes} v9 {yes} } }
          domain { change_profile {yes} change_onexec {yes} stack {yes} attach_conditions { xattr {yes} } }
          file { mask {create read write exec append mmap_exec link lock} }
          caps { mask {chown kill setuid} }
          rlimit { mask {nofile} }
          mount { mask {mount umount pivot_root} }
          signal { mask {hup term} }
          ptrace { mask {read trace} }
          namespaces { mask {userns_create} }
          io_uring { mask {sqpoll override_creds} }
          dbus { mask {acquire send receive} }
          ipc { posix_mqueue {create read write open delete setattr getattr} }
          network_v9 { af_mask {unix inet inet6 netlink} af_unix {yes} af_inet {yes} }
          """);

  private static final String[] GLOBS = {
    "/a", "/a/", "/a/*", "/a/**", "/a/b", "/{a,b}/c", "/b/?", "/**.c", "/b/**", "/*/b", "/[^a]"
  };
  private static final String[] PEERS = {"t1", "t2", "t*", "{t1,u}"};

  private final Random random;

  EditedPolicies(long seed) {
    this.random = new Random(seed);
  }

  static CompiledPolicy compile(String text) {
    return compile(text, KERNEL);
  }

  static CompiledPolicy compile(String text, Kernel kernel) {
    return PolicyCompiler.create()
        .withKernel(kernel)
        .compile(PolicyParser.create().parse("test", text))
        .policy();
  }

  /** Returns "p" with these rules, beside the profiles that rules can name. */
  static String text(List<String> rules) {
    return "profile p { /base r,\n" + String.join("\n", rules) + "\n}\n" + peer("t1") + peer("t2");
  }

  /** Returns a profile that consents to everything. */
  static String peer(String name) {
    return "profile \"" + name + "\" { signal, ptrace, }\n";
  }

  String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  String glob() {
    return pick(GLOBS);
  }

  List<String> rules() {
    return new ArrayList<>(Stream.generate(this::rule).limit(1 + random.nextInt(8)).toList());
  }

  /** Drops, adds or replaces a rule, and shuffles. */
  List<String> edit(List<String> rules) {
    List<String> edited = new ArrayList<>(rules);
    int how = random.nextInt(3);
    if (how != 0) {
      edited.remove(random.nextInt(edited.size()));
    }
    if (how != 1) {
      edited.add(rule());
    }
    Collections.shuffle(edited, random);
    return edited;
  }

  private String rule() {
    String qualifier = pick("", "", "", "", "audit ", "deny ", "audit deny ");
    String owner = pick("", "", "owner ");
    String peer = pick(PEERS);
    String rule =
        switch (random.nextInt(16)) {
          case 0 -> "capability " + pick("kill", "chown", "setuid");
          case 1 -> "network " + pick("", "inet", "inet stream", "netlink raw", "inet port=80");
          case 2 -> "signal " + pick("", "send ") + pick("", "set=term ") + "peer=" + peer;
          case 3 -> "ptrace " + pick("", "read ", "tracedby ") + "peer=" + peer;
          case 4 ->
              "mount " + pick("", "options=ro ", "options=bind ", "fstype=x ") + "-> " + glob();
          case 5 -> pick("umount ", "remount ", "pivot_root ") + glob();
          case 6 -> pick("userns", "io_uring sqpoll", "io_uring override_creds label=" + peer);
          case 7 -> "unix " + pick("", "bind addr=@a*", "connect peer=(label=" + peer + ")");
          case 8 -> pick("dbus send path=" + glob(), "dbus bind name=a", "mqueue read /q*");
          case 9 -> owner + "link " + pick("", "subset ") + glob() + " -> " + glob();
          case 10 -> "change_profile " + pick("", "/a ") + "-> " + peer;
          case 11 ->
              qualifier.contains("deny")
                  ? glob() + " x"
                  : pick("/a ", "/a/b ", "/b/c ") + pick("ix", "ux", "Ux", "px -> t1", "Px -> t2");
          default -> owner + glob() + " " + pick("r", "w", "rw", "a", "k", "m", "rl", "rwl");
        };
    return qualifier + rule + ",";
  }
}
