package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.pack.automata.Globs;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.UnixRule;
import java.util.Optional;

/**
 * Lowers one unix rule. A request is family, type and protocol, then the socket's own address and
 * label, and then a peer, a backlog or an option.
 */
final class UnixLowering {
  private static final int UNNAMED = 1;
  private static final String AUTOBOUND = "[0-9a-f]".repeat(5);
  private static final int OWN_BITS =
      Bits.SHUTDOWN | Bits.SETATTR | Bits.GETATTR | Bits.BIND | Bits.ACCEPT;

  private final Scope scope;
  private final Clause clause;
  private final UnixRule rule;

  UnixLowering(Scope scope, Clause clause, UnixRule rule) {
    this.scope = scope;
    this.clause = clause;
    this.rule = rule;
  }

  /**
   * Lowers a written rule. It also becomes a network rule for kernels that cannot see addresses,
   * unless it denies: without its conditions it would deny too much.
   */
  void lower() {
    Sockets sockets = Sockets.of(rule);
    if (!clause.denies()) {
      NetworkRule coarse = NetworkRule.of(rule.permissions().toArray(new SocketPermission[0]));
      boolean implied = matchesAddresses();
      new NetworkLowering(
              scope,
              new Clause(clause.source(), clause.effect(), clause.logged(), 0, implied),
              coarse)
          .lower(sockets);
    }
    if (matchesAddresses()) {
      lower(sockets);
    } else if (clause.denies()) {
      scope.notEnforced(clause.source(), "deny unix rules are", Feature.UNIX_V9);
    } else if (scope.target.matchesSockets() || scope.target.has(Feature.SOCKET_TABLE)) {
      scope.findings.warn(
          Warning.DOWNGRADED,
          clause.source(),
          "unix rules hold for any address and peer: " + scope.target.whyNot(Feature.UNIX_V9));
    } else {
      scope.notEnforced(clause.source(), "unix rules are", Feature.NETWORK_V8);
    }
  }

  private boolean matchesAddresses() {
    return scope.target.has(Feature.UNIX_V7) || scope.target.has(Feature.UNIX_V9);
  }

  /** Lowers the rule's permissions and addresses for some types, if the target can see them. */
  void lower(Sockets sockets) {
    if (!matchesAddresses()) {
      return;
    }
    int bits = Sockets.bits(rule.permissions());
    boolean hasPeer = rule.peerAddress().isPresent() || rule.peerLabel().isPresent();
    Query socket = sockets.start(mediationClass()).then(sockets.protocolField());
    add(socket, hasPeer ? 0 : bits & Bits.CREATE);
    boolean auto = rule.address().isPresent() && rule.address().get().glob().equals("auto");
    if (auto || rule.address().isEmpty()) {
      // A request to be given a name has an empty address.
      add(socket.field(Query.ANY_NAME).end(), bits & Bits.BIND);
    }
    Query own = socket.then(address(rule.address())).field(Query.ANY_NAME).end();
    add(own, bits & (hasPeer ? Bits.ACCEPT : OWN_BITS) & ~(auto ? Bits.BIND : 0));
    if (!hasPeer) {
      add(own.then(Sockets.LISTEN_FOLLOWS).then(Query.anyBytes(2)), bits & Bits.LISTEN);
      if ((bits & Sockets.OPTION_BITS) != 0) {
        Query option = own.then(Sockets.OPTION_FOLLOWS).then(Query.anyBytes(2));
        scope.add(clause.entry(option, bits & Sockets.OPTION_BITS, Sockets.OPTION_BITS, null));
      }
    }
    Query peer = address(rule.peerAddress()).field(scope.name(rule.peerLabel()));
    add(own.then(Sockets.PEER_FOLLOWS).then(peer), bits & Sockets.PEER_BITS);
  }

  private int mediationClass() {
    if (scope.target.has(Feature.NETWORK_V9)) {
      return MediationClass.NETWORK_V9;
    }
    return scope.target.has(Feature.NETWORK_V8)
        ? MediationClass.NETWORK
        : MediationClass.NETWORK_V7;
  }

  private void add(Query query, int bits) {
    if (bits != 0) {
      scope.add(clause, query, bits);
    }
  }

  /** An abstract name starts with NUL where policy writes {@code @}. */
  private Query address(Optional<NamePattern> address) {
    if (address.isEmpty()) {
      return Query.ANY_BYTES;
    }
    String text = Globs.collapseSlashes(address.get().glob());
    return text.equals("none")
        ? Query.of(UNNAMED)
        : Query.of(0).then(scope.binaryGlob(text.equals("auto") ? AUTOBOUND : text.substring(1)));
  }
}
