package io.github.aamatch.cli.ask;

import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Restriction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Option;

/** The option {@code --restrict}. */
final class RestrictOption {
  @Option(
      names = "--restrict",
      paramLabel = "NAME=0|1",
      description =
          "Sets kernel.apparmor_restrict_unprivileged_NAME, for userns, unconfined or io_uring."
              + " Default: as the kernel's distribution sets it.")
  List<String> settings = new ArrayList<>();

  Policy applyTo(Policy policy) {
    Policy restricted = policy;
    for (String setting : settings) {
      restricted = restrict(restricted, setting);
    }
    return restricted;
  }

  private static Policy restrict(Policy loaded, String setting) {
    for (Restriction restriction : Restriction.values()) {
      if (setting.matches(restriction.name().toLowerCase(Locale.ROOT) + "=[01]")) {
        return loaded.withRestriction(restriction, setting.endsWith("1"));
      }
    }
    throw new IllegalArgumentException(
        "--restrict takes userns, unconfined or io_uring, then =0 or =1, and not " + setting);
  }
}
