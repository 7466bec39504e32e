package io.github.aamatch.analyze.explain;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.lang.PolicyPrinter;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A rule, or the head of a profile, and its part in a decision.
 *
 * @param text as it was written, on one line
 * @param origin null for what was built in code, or is implied
 * @param permissions those of the request that the role holds for
 * @param detail may be empty
 */
public record Cited(
    Role role,
    ProfileName profile,
    String text,
    @Nullable Origin origin,
    List<String> permissions,
    String detail) {

  /** In the order in which citations are shown. */
  public enum Role {
    DENIED,
    GRANTED,
    OVERRIDDEN,
    NEAR,
    ATTACHED
  }

  public static Cited of(
      Role role, ProfileName profile, Statement rule, List<String> permissions, String detail) {
    Origin origin = rule.origin().orElse(null);
    String text = origin == null ? PolicyPrinter.print(rule) : oneLine(origin);
    return new Cited(role, profile, text, origin, permissions, detail);
  }

  /** Cites the head of a profile whose attachment matches a program. */
  public static Cited head(ProfileName name, Profile profile, String detail) {
    Origin origin = profile.origin().orElse(null);
    String attachment = profile.attachment().map(programs -> " " + programs).orElse("");
    String text = origin == null ? "profile " + profile.name() + attachment : oneLine(origin);
    return new Cited(Role.ATTACHED, name, text, origin, List.of(), detail);
  }

  /** Drops repeats, which come from a rule with several entries or a file included twice. */
  public static List<Cited> distinct(List<Cited> citations) {
    Map<List<?>, Cited> firsts = new LinkedHashMap<>();
    for (Cited c : citations) {
      String place = c.origin == null ? "" : c.origin.position().toString();
      firsts.putIfAbsent(List.of(c.role, c.profile, place, c.text, c.permissions, c.detail), c);
    }
    return List.copyOf(firsts.values());
  }

  private static String oneLine(Origin origin) {
    StringJoiner line = new StringJoiner(" ");
    for (String part : origin.text().split("\n", -1)) {
      line.add(part.strip().replace('\t', ' '));
    }
    return line.toString();
  }
}
