package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.profile.AcceptWords;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.rules.Endpoint;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The sockets of one address family that a rule is about.
 *
 * @param types one bit for each socket type, or {@link #ANY}
 * @param protocol a number, or {@link #ANY}
 */
record Sockets(int family, int types, int protocol) {
  static final int ANY = -1;

  /** The types that a rule with only a family stands for: all that have a name, but dccp. */
  static final int COMMON_TYPES = 0x43e;

  /** The permissions that involve a peer. */
  static final int PEER_BITS =
      AcceptBits.SEND | AcceptBits.RECEIVE | AcceptBits.CONNECT | AcceptBits.ACCEPT;

  static final int OPTION_BITS = AcceptBits.SETOPT | AcceptBits.GETOPT;

  /** What follows a socket's own address: a peer, a listen backlog, or an option. */
  static final int PEER_FOLLOWS = 1;

  static final int LISTEN_FOLLOWS = 2;
  static final int OPTION_FOLLOWS = 4;

  private static final int DECNET = 12;

  /** What apparmor_parser writes for icmp: the protocol's bit, in place of its number. */
  private static final int ICMP = 1 << 1;

  /** Returns the sockets of a rule, family by family. */
  static List<Sockets> of(NetworkRule rule) {
    String type = rule.type().orElse("");
    boolean icmp = type.equals("icmp");
    boolean onlyIp = type.equals("tcp") || type.equals("udp") || hasConditions(rule);
    boolean everything = type.isEmpty() && rule.family().isEmpty() && !onlyIp;
    int named = rule.family().isPresent() ? Linux.FAMILIES.indexOf(rule.family().get()) : ANY;
    int only = icmp ? SocketAddresses.INET : named;
    int types = everything ? ANY : types(type);
    List<Sockets> all = new ArrayList<>();
    for (int family = 0; family < Linux.FAMILIES.size(); family++) {
      Sockets sockets = new Sockets(family, types, icmp ? ICMP : ANY);
      boolean unnamed = onlyIp ? sockets.isIp() : everything || family != DECNET;
      if (only == ANY ? unnamed : family == only) {
        all.add(sockets);
      }
    }
    return all;
  }

  /** Returns the sockets of a unix rule. */
  static Sockets of(UnixRule rule) {
    int types = rule.type().isPresent() ? types(rule.type().get()) : ANY;
    return new Sockets(SocketAddresses.UNIX, types, ANY);
  }

  private static int types(String name) {
    return switch (name) {
      case "" -> COMMON_TYPES;
      case "none" -> 1;
      case "tcp" -> types("stream");
      case "udp" -> types("dgram");
      case "icmp" -> types("raw");
      default -> 1 << Linux.SOCKET_TYPES.indexOf(name);
    };
  }

  /** Tells whether a rule has conditions that only IP sockets can meet. */
  static boolean hasConditions(NetworkRule rule) {
    return hasAddress(rule.local())
        || hasAddress(rule.peer())
        || rule.local().label().isPresent()
        || rule.interfaceName().isPresent();
  }

  private static boolean hasAddress(Endpoint end) {
    return end.ip().isPresent() || end.firstPort().isPresent();
  }

  boolean isIp() {
    return SocketAddresses.isIp(family);
  }

  /** Returns the start of a request: class, family and type. */
  RequestPattern start(int mediationClass) {
    RequestPattern prefix = RequestPattern.of(mediationClass, 0, family);
    if (types == ANY) {
      return prefix.then(RequestPattern.anyBytes(2));
    }
    List<RequestPattern> numbers = new ArrayList<>();
    for (int rest = types; rest != 0; rest &= rest - 1) {
      numbers.add(RequestPattern.u16(Integer.numberOfTrailingZeros(rest)));
    }
    return prefix.then(RequestPattern.either(numbers));
  }

  RequestPattern protocolField() {
    return protocol == ANY ? RequestPattern.anyBytes(2) : RequestPattern.u16(protocol);
  }

  /** Returns the {@link AcceptBits} of a rule's permissions. */
  static int bits(Set<SocketPermission> permissions) {
    int mask = permissions.isEmpty() ? PermissionWords.SOCKET.all() : 0;
    for (SocketPermission permission : permissions) {
      mask |= PermissionWords.SOCKET.bit(permission);
    }
    return AcceptWords.encodeOther(mask);
  }
}
