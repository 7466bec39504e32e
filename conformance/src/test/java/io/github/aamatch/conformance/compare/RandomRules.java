package io.github.aamatch.conformance.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Policy text and requests of every class over a few names, so that they often meet. In a template,
 * {@code <a|b|>} stands for one of its alternatives. A few requests are malformed on purpose.
 */
public final class RandomRules {
  private static final String PEER = "<a|b|a//h|a//&b|unconfined|gone>";
  private static final List<String> RULES =
      List.of(
          "<|owner ></d/f|/d/*|/**|/d/{f,g}> <r|rw|rwl|a|k|mr>",
          "<link|link subset> /d/* -> </d/f|/**>",
          "/bin/a <ix|px|Px -> b|pix|ux|cx -> h|Px -> gone>",
          "change_profile <|/bin/a >-> <b|**|&b>",
          "capability <sys_admin|sys_ptrace|net_raw>",
          "network <|inet|inet stream|unix dgram|(bind) inet stream port=80>",
          "unix <|(connect send)|bind> <|addr=@x|type=stream>",
          "mount <|fstype=tmpfs|options=(ro)|options in (ro,bind)> <|-> /m/>",
          "<umount|remount|pivot_root> <|/m/>",
          "signal <|send|receive|(rw)> <|set=(term,exists)|set=rtmin+2> <|peer=a|peer=a*|peer=b>",
          "ptrace <|trace|(read readby)|tracedby> <|peer=a|peer=a//&b|peer=unconfined>",
          "dbus <|eavesdrop|bind|send> <|bus=system|bus=s*>",
          "dbus <|bind> <|bus=system> name=<org.a|org.*>",
          "dbus <|send|receive> <|bus=system> <path=/o|path=/o//*|member=M> <|interface=I>"
              + " <|peer=(name=org.a)|peer=(label=a)|peer=(name=org.* label=unconfined)>",
          "mqueue <|create|(read write)|(open delete)|(create getattr)> <|label=a> <|/q|/q*|7>",
          "mqueue <|create|read> type=<posix|sysv> <|label=b>",
          "io_uring <|sqpoll|override_creds> <|label=a|label=b*>",
          "userns <|create>");
  private static final List<String> REQUESTS =
      List.of(
          "<|owner ></d/f|/d/g|/e> <r|rw|a|c|k|m>",
          "link /d/g -> </d/f|/e>",
          "exec /bin/<a|b> <||onexec=b>",
          "<change_hat h|change_hat none|change_profile -> b|change_profile -> &b>",
          "<capability sys_admin|capability net_raw|rlimit nofile 200>",
          "network <|bind|connect> inet <stream|dgram> <|port=80>",
          "unix <connect|bind|send> <|addr=@x> <|peer=(addr=@x label=a)>",
          "mount fstype=tmpfs <|options=(ro)|options=(bind)> /s/ -> /m/",
          "<umount /m/|remount /m/|pivot_root oldroot=/m/o/ /m/>",
          "signal <send|send|(receive)|kill> <set=term|set=hup|set=rtmin+2|set=exists> peer="
              + PEER,
          "ptrace <trace|read|tracedby|readby> peer=" + PEER,
          "<signal send peer=a|signal send set=x peer=a|ptrace read|dbus bind bus=b|mqueue read>",
          "dbus <bind bus=system name=org.a|eavesdrop bus=session|bind bus=session name=x>",
          "dbus eavesdrop bus=system <|name=x|path=/o|peer=(name=org.a label=b)>",
          "dbus <send|receive> bus=<system|session> <|path=/o|path=/o/p> <|interface=I> <|member=M>"
              + " <|peer=(name=org.a)|peer=(label=a)|peer=(name=:1.2 label=b)>",
          "mqueue <create|open|read|write|getattr> <|label=a|label=b> </q|/qq|/r|7|-8|x>",
          "io_uring <sqpoll|override_creds label=a|override_creds label=a//&b|override_creds>",
          "userns <|create|create|delete>");

  private final Random random;

  public RandomRules(Random random) {
    this.random = random;
  }

  public String policy() {
    return head("profile a /bin/a") + head("^h") + "}\n}\n" + head("profile b /bin/*") + "}\n";
  }

  /** Returns the policy with some rules replaced. */
  public String edit(String policy) {
    List<String> lines = new ArrayList<>(policy.lines().toList());
    lines.replaceAll(line -> line.endsWith(",") && random.nextInt(3) == 0 ? rule() : line);
    return String.join("\n", lines) + "\n";
  }

  public String label() {
    return expand("<a|a|a|b|a//h|a//&b|unconfined>");
  }

  public String request() {
    return expand(REQUESTS.get(random.nextInt(REQUESTS.size())));
  }

  private String head(String name) {
    String flags = "<||||| flags=(complain)| flags=(kill)| flags=(audit)| flags=(unconfined)>";
    StringBuilder text = new StringBuilder(name + expand(flags) + " {\n");
    for (int i = random.nextInt(16); i > 0; i--) {
      String rule = rule();
      // Two exec rules for one path would conflict.
      text.append(rule.contains("/bin/a ") && text.indexOf("  /bin/a ") >= 0 ? "" : rule + "\n");
    }
    return text + expand("<|||||||set rlimit nofile #= 100,\n|  all,\n>").replace("#", "<");
  }

  private String rule() {
    String body = expand(RULES.get(random.nextInt(RULES.size())));
    boolean plain = body.startsWith("/bin/a ");
    return "  " + (plain ? "" : expand("<||||audit |deny |audit deny >")) + body + ",";
  }

  private String expand(String template) {
    int open = template.indexOf('<');
    if (open < 0) {
      return template;
    }
    int close = template.indexOf('>', open);
    while (template.charAt(close - 1) == '-') {
      close = template.indexOf('>', close + 1);
    }
    String[] alternatives = template.substring(open + 1, close).split("\\|", -1);
    return template.substring(0, open)
        + alternatives[random.nextInt(alternatives.length)]
        + expand(template.substring(close + 1));
  }
}
