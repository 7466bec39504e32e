package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.MediationClass;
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
      AcceptBits.SHUTDOWN
          | AcceptBits.SETATTR
          | AcceptBits.GETATTR
          | AcceptBits.BIND
          | AcceptBits.ACCEPT;

  private final LoweringContext scope;
  private final RuleQualifiers qualifiers;
  private final UnixRule rule;

  UnixLowering(LoweringContext scope, RuleQualifiers qualifiers, UnixRule rule) {
    this.scope = scope;
    this.qualifiers = qualifiers;
    this.rule = rule;
  }

  /**
   * Lowers a written rule. It also becomes a network rule for kernels that cannot see addresses,
   * unless it denies: without its conditions it would deny too much.
   */
  void lower() {
    Sockets sockets = Sockets.of(rule);
    if (!qualifiers.denies()) {
      NetworkRule coarse = NetworkRule.of(rule.permissions().toArray(new SocketPermission[0]));
      boolean implied = matchesAddresses();
      new NetworkLowering(
              scope,
              new RuleQualifiers(
                  qualifiers.source(), qualifiers.effect(), qualifiers.logged(), 0, implied),
              coarse)
          .lower(sockets);
    }
    if (matchesAddresses()) {
      lower(sockets);
    } else if (qualifiers.denies()) {
      scope.notEnforced(qualifiers.source(), "deny unix rules are", Feature.UNIX_V9);
    } else if (scope.target.matchesSockets() || scope.target.has(Feature.SOCKET_TABLE)) {
      scope.findings.warn(
          Warning.DOWNGRADED,
          qualifiers.source(),
          "unix rules hold for any address and peer: " + scope.target.whyNot(Feature.UNIX_V9));
    } else {
      scope.notEnforced(qualifiers.source(), "unix rules are", Feature.NETWORK_V8);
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
    RequestPattern socket = sockets.start(mediationClass()).then(sockets.protocolField());
    add(socket, hasPeer ? 0 : bits & AcceptBits.CREATE);
    boolean auto = rule.address().isPresent() && rule.address().get().glob().equals("auto");
    if (auto || rule.address().isEmpty()) {
      // A request to be given a name has an empty address.
      add(socket.field(RequestPattern.ANY_NAME).end(), bits & AcceptBits.BIND);
    }
    RequestPattern own = socket.then(address(rule.address())).field(RequestPattern.ANY_NAME).end();
    add(own, bits & (hasPeer ? AcceptBits.ACCEPT : OWN_BITS) & ~(auto ? AcceptBits.BIND : 0));
    if (!hasPeer) {
      add(
          own.then(Sockets.LISTEN_FOLLOWS).then(RequestPattern.anyBytes(2)),
          bits & AcceptBits.LISTEN);
      if ((bits & Sockets.OPTION_BITS) != 0) {
        RequestPattern option = own.then(Sockets.OPTION_FOLLOWS).then(RequestPattern.anyBytes(2));
        scope.add(qualifiers.entry(option, bits & Sockets.OPTION_BITS, Sockets.OPTION_BITS, null));
      }
    }
    RequestPattern peer = address(rule.peerAddress()).field(scope.name(rule.peerLabel()));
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

  private void add(RequestPattern query, int bits) {
    if (bits != 0) {
      scope.add(qualifiers, query, bits);
    }
  }

  /** An abstract name starts with NUL where policy writes {@code @}. */
  private RequestPattern address(Optional<NamePattern> address) {
    if (address.isEmpty()) {
      return RequestPattern.ANY_BYTES;
    }
    String text = Escapes.collapseSlashes(address.get().glob());
    return text.equals("none")
        ? RequestPattern.of(UNNAMED)
        : RequestPattern.of(0)
            .then(scope.binaryGlob(text.equals("auto") ? AUTOBOUND : text.substring(1)));
  }
}
