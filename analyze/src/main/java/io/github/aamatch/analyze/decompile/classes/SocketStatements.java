package io.github.aamatch.analyze.decompile.classes;

import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Shortens lists of network and unix statements, which are found a few permissions at a time. */
final class SocketStatements {
  private static final Set<SocketPermission> ALL = EnumSet.allOf(SocketPermission.class);

  private SocketStatements() {}

  static void tidy(Set<Statement> statements) {
    Map<Statement, Set<SocketPermission>> merged = new LinkedHashMap<>();
    for (Statement statement : statements) {
      merged
          .computeIfAbsent(with(statement, ALL), unseen -> EnumSet.noneOf(SocketPermission.class))
          .addAll(permissions(statement.rule()));
    }
    statements.clear();
    merged.forEach(
        (statement, permissions) -> {
          if (!isCovered(statement, permissions, merged)) {
            statements.add(respell(with(statement, permissions)));
          }
        });
  }

  private static Set<SocketPermission> permissions(Rule rule) {
    Set<SocketPermission> listed =
        rule instanceof UnixRule unix ? unix.permissions() : ((NetworkRule) rule).permissions();
    return listed.isEmpty() ? ALL : listed;
  }

  /** Tells whether a network statement for a whole family, or for all, says as much. */
  private static boolean isCovered(
      Statement statement,
      Set<SocketPermission> permissions,
      Map<Statement, Set<SocketPermission>> all) {
    if (!(statement.rule() instanceof NetworkRule rule) || rule.family().isEmpty()) {
      return false;
    }
    return Stream.of(NetworkRule.of(), NetworkRule.of().withFamily(rule.family().get()))
        .map(wider -> like(statement, wider))
        .anyMatch(
            wider ->
                !wider.equals(statement)
                    && all.getOrDefault(wider, Set.of()).containsAll(permissions));
  }

  /** Older compilers take {@code network unix} for the named types, but {@code unix} for all. */
  private static Statement respell(Statement statement) {
    boolean allUnix =
        statement.effect() == Statement.Effect.ALLOW
            && statement.rule().equals(NetworkRule.of().withFamily("unix"));
    return allUnix ? like(statement, UnixRule.of()) : statement;
  }

  private static Statement like(Statement model, Rule rule) {
    Statement statement = Statement.of(model.effect(), rule);
    return model.isAudited() ? statement.audited() : statement;
  }

  private static Statement with(Statement statement, Set<SocketPermission> permissions) {
    SocketPermission[] listed =
        (permissions.equals(ALL) ? Set.<SocketPermission>of() : permissions)
            .toArray(SocketPermission[]::new);
    if (statement.rule() instanceof UnixRule old) {
      UnixRule rule = UnixRule.of(listed);
      rule = old.type().map(rule::withType).orElse(rule);
      rule = old.address().map(rule::withAddress).orElse(rule);
      rule = old.peerAddress().map(rule::withPeerAddress).orElse(rule);
      return like(statement, old.peerLabel().map(rule::withPeerLabel).orElse(rule));
    }
    NetworkRule old = (NetworkRule) statement.rule();
    NetworkRule rule = NetworkRule.of(listed);
    rule = old.family().map(rule::withFamily).orElse(rule);
    rule = old.type().map(rule::withType).orElse(rule);
    return like(statement, rule.withLocal(old.local()).withPeer(old.peer()));
  }
}
