package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import java.util.Optional;

/**
 * Lowers one network rule. A request is family and type and, where the kernel mediates IP
 * addresses, the protocol and one or both ends of the socket.
 */
final class NetworkLowering {
  /** The mediation class of single packets. */
  static final int PACKET_CLASS = 30;

  private final LoweringContext scope;
  private final RuleQualifiers qualifiers;
  private final NetworkRule rule;
  private final int bits;

  NetworkLowering(LoweringContext scope, RuleQualifiers qualifiers, NetworkRule rule) {
    this.scope = scope;
    this.qualifiers = qualifiers;
    this.rule = rule;
    this.bits = Sockets.bits(rule.permissions());
  }

  /** Lowers the rule for all the families that it names, and warns of what the target lacks. */
  void lower() {
    CompileTarget target = scope.target;
    // A faulty interface is an error even where it would be left out.
    scope.name(rule.interfaceName());
    if (!target.matchesSockets() && !target.has(Feature.SOCKET_TABLE)) {
      scope.enforces(Feature.NETWORK_V8, qualifiers, "network rules");
    } else if (Sockets.hasConditions(rule) && !matchesAddresses()) {
      scope.notEnforced(
          qualifiers.source(), "ip, port, label and interface conditions are", Feature.INET_V8);
    } else if (rule.interfaceName().isPresent() && !target.has(Feature.INTERFACES)) {
      scope.notEnforced(qualifiers.source(), "interface conditions are", Feature.INTERFACES);
    }
    for (Sockets sockets : Sockets.of(rule)) {
      lower(sockets);
    }
  }

  /** Lowers the rule's permissions and conditions for one family. */
  void lower(Sockets family) {
    if (!scope.target.matchesSockets()) {
      return;
    }
    Sockets sockets =
        family.types() == Sockets.COMMON_TYPES
            ? new Sockets(family.family(), Sockets.ANY, family.protocol())
            : family;
    boolean v9 = scope.target.has(Feature.NETWORK_V9);
    RequestPattern start = sockets.start(v9 ? MediationClass.NETWORK_V9 : MediationClass.NETWORK);
    if (sockets.isIp() && matchesAddresses()) {
      withAddresses(start, sockets);
    } else {
      scope.add(qualifiers, start, bits);
    }
    if (scope.target.has(Feature.PACKETS)) {
      RequestPattern packet = sockets.start(PACKET_CLASS);
      scope.add(qualifiers, packet, AcceptBits.CONTINUE);
      withPeer(packet.then(sockets.protocolField()), scope.target.has(Feature.INTERFACES));
    }
  }

  private boolean matchesAddresses() {
    return scope.target.has(Feature.INET_V8) || scope.target.has(Feature.INET_V9);
  }

  private void withAddresses(RequestPattern start, Sockets sockets) {
    scope.add(qualifiers, start, AcceptBits.CONTINUE | (bits & AcceptBits.CREATE));
    RequestPattern socket = start.then(sockets.protocolField());
    withPeer(socket, false);
    RequestPattern local =
        localEnd(socket, rule.local().label().isPresent() ? AcceptBits.CONTINUE : bits, false);
    if ((bits & AcceptBits.LISTEN) != 0) {
      add(local.then(Sockets.LISTEN_FOLLOWS).then(RequestPattern.anyBytes(2)), bits);
    }
    if ((bits & Sockets.OPTION_BITS) != 0) {
      add(local.then(Sockets.OPTION_FOLLOWS).then(RequestPattern.anyBytes(4)), bits);
    }
  }

  /** The peer's end comes first, and decides nothing by itself but for packets without a label. */
  private void withPeer(RequestPattern socket, boolean byInterface) {
    if ((bits & Sockets.PEER_BITS) == 0) {
      return;
    }
    RequestPattern query = add(socket.then(Addresses.peer(rule.peer())).end(), AcceptBits.CONTINUE);
    if (byInterface) {
      query = onInterface(query, AcceptBits.CONTINUE);
    }
    query = query.then(scope.name(rule.peer().label()));
    if (byInterface && rule.peer().label().isEmpty()) {
      add(query, bits);
    }
    query = add(query.end(), AcceptBits.CONTINUE).then(Sockets.PEER_FOLLOWS);
    localEnd(query, byInterface ? AcceptBits.CONTINUE : bits, byInterface);
  }

  /** Adds the entries of the socket's own end, and returns the request up to its last field. */
  private RequestPattern localEnd(RequestPattern before, int afterAddress, boolean byInterface) {
    Optional<NamePattern> label = rule.local().label();
    RequestPattern address = Addresses.local(rule.local(), (bits & AcceptBits.BIND) != 0);
    RequestPattern query = add(before.then(address).end(), afterAddress);
    if (byInterface) {
      query = onInterface(query, label.isPresent() ? AcceptBits.CONTINUE : bits);
    }
    return label.isPresent() ? add(query.then(scope.name(label)).end(), bits) : query;
  }

  /** A packet is labelled before its interface is known, so senders may skip that field. */
  private RequestPattern onInterface(RequestPattern before, int granted) {
    RequestPattern name = scope.name(rule.interfaceName());
    boolean sends = (bits & AcceptBits.SEND) != 0;
    return add(
        before.then(sends ? name.optional() : name).end(),
        granted | (sends ? AcceptBits.SET_LABEL : 0));
  }

  /** Every step logs all the rule's permissions, even one that grants none of them yet. */
  private RequestPattern add(RequestPattern query, int granted) {
    scope.add(qualifiers.entry(query, granted, bits, null));
    return query;
  }
}
