package io.github.aamatch.rules;

import io.github.aamatch.core.internal.Linux;

/** Checks the names of Linux's capabilities, families, signals and resources. */
final class Words {
  private Words() {}

  static String capability(String name) {
    if (!Linux.CAPABILITIES.contains(name)) {
      throw new IllegalArgumentException(
          "unknown capability '"
              + name
              + "'; write a name from capabilities(7) in lower case without CAP_, such as net_admin");
    }
    return name;
  }

  static String family(String name) {
    if (!Linux.FAMILIES.contains(name) || name.equals("decnet")) {
      throw new IllegalArgumentException(
          "unknown address family '" + name + "'; write one such as inet, inet6, unix or netlink");
    }
    return name;
  }

  /** Returns the name that every compiler knows for the signal. */
  static String signal(String name) {
    String canonical = name.equals("tstp") ? "stp" : name.equals("poll") ? "io" : name;
    if (Linux.signal(canonical) < 0 || name.equals("lost") || name.equals("unused")) {
      throw new IllegalArgumentException(
          "unknown signal '"
              + name
              + "'; write a name in lower case without SIG, such as term, or rtmin+0 to rtmin+32");
    }
    return canonical;
  }

  static String resource(String name) {
    return Checks.oneOf(name.equals("ofile") ? "nofile" : name, Linux.RLIMITS, "resource limit");
  }
}
