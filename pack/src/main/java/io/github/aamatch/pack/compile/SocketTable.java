package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.match.profile.PackedProfile.SocketTypes;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds {@code net_allowed_af}, the table of socket types by family that Ubuntu's kernels use when
 * sockets are not in the automaton. As in apparmor_parser 5.0.2, all profiles of a set share one.
 */
final class SocketTable {
  private static final int TYPE_BITS = 0xffff;

  private final int[] allow = new int[Linux.FAMILIES.size()];
  private final int[] audit = new int[allow.length];
  private final int[] deny = new int[allow.length];
  private final int[] quiet = new int[allow.length];
  private boolean used;

  private SocketTable() {}

  /** Returns the table of some profiles, or null if the target has none or no rule needs one. */
  static @Nullable List<SocketTypes> of(List<QualifiedProfile> members, CompileTarget target) {
    if (target.matchesSockets() || !target.has(Feature.SOCKET_TABLE)) {
      return null;
    }
    SocketTable table = new SocketTable();
    for (QualifiedProfile member : members) {
      for (Statement statement : member.profile().statements()) {
        table.add(RuleQualifiers.of(statement), statement.rule());
      }
    }
    return table.used ? table.rows() : null;
  }

  private void add(RuleQualifiers qualifiers, Rule rule) {
    if (rule instanceof NetworkRule network) {
      add(qualifiers, Sockets.of(network));
    } else if (rule instanceof AllRule) {
      add(Lowering.partOfAll(qualifiers), Sockets.of(NetworkRule.of()));
    } else if (rule instanceof UnixRule unix) {
      add(qualifiers, qualifiers.denies() ? List.of() : List.of(Sockets.of(unix)));
    }
  }

  private void add(RuleQualifiers qualifiers, List<Sockets> families) {
    used = true;
    for (Sockets sockets : families) {
      (qualifiers.denies() ? deny : allow)[sockets.family()] |= sockets.types();
      // apparmor_parser has this the wrong way round: it is "audit deny" that is quiet here.
      if (qualifiers.logged() != qualifiers.denies()) {
        (qualifiers.denies() ? quiet : audit)[sockets.family()] |= sockets.types();
      }
    }
  }

  private List<SocketTypes> rows() {
    List<SocketTypes> rows = new ArrayList<>();
    for (int family = 0; family < allow.length; family++) {
      int allowed = allow[family] & ~deny[family] & TYPE_BITS;
      rows.add(new SocketTypes(allowed, allowed & audit[family], quiet[family] & TYPE_BITS));
    }
    return List.copyOf(rows);
  }
}
