package io.github.aamatch.match.question;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.IpAddresses;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.RequestChecks;
import io.github.aamatch.match.question.Question.Endpoint;
import org.jspecify.annotations.Nullable;

/** The address families whose addresses policy can name. */
public final class SocketAddresses {
  public static final int UNIX = 1;
  public static final int INET = 2;
  public static final int INET6 = 10;

  public static final int NETLINK = 16;
  private static final int PACKET = 17;

  private static final int STREAM = 1;
  private static final int DATAGRAM = 2;
  private static final int RAW = 3;
  private static final int OBSOLETE_PACKET = 10;
  private static final int TCP = 6;
  private static final int UDP = 17;

  /** The default of the sysctl net.ipv4.ip_unprivileged_port_start. */
  public static final int FIRST_UNPRIVILEGED_PORT = 1024;

  private SocketAddresses() {}

  /** Tells whether binding to a port needs the capability net_bind_service. */
  public static boolean isPrivileged(int port) {
    return port > 0 && port < FIRST_UNPRIVILEGED_PORT;
  }

  public static boolean isIp(int family) {
    return family == INET || family == INET6;
  }

  /** Returns the protocol of a socket that was created with protocol 0: TCP or UDP, once it is. */
  public static int usualProtocol(int permission, int family, int type) {
    if (permission == Access.CREATE || !isIp(family)) {
      return 0;
    }
    return switch (type) {
      case STREAM -> TCP;
      case DATAGRAM -> UDP;
      default -> 0;
    };
  }

  /**
   * Returns a request as the kernel's check sees it. {@code __sock_create} turns {@code inet
   * packet} into the packet family before any check. A socket that exists has no protocol if it is
   * a unix one, where raw has become dgram, and a raw IP socket has its protocol for a port.
   */
  public static Question.Socket asChecked(Question.Socket socket) {
    boolean exists = socket.permission() != Access.CREATE;
    int type = socket.type();
    if (socket.family() == INET && type == OBSOLETE_PACKET) {
      return socket.between(Endpoint.NONE, Endpoint.NONE).ofKind(PACKET, type, socket.protocol());
    }
    if (exists && socket.family() == UNIX) {
      return socket.ofKind(UNIX, type == RAW ? DATAGRAM : type, 0);
    }
    if (exists
        && isIp(socket.family())
        && socket.permission() != Access.BIND
        && socket.local().port() == 0) {
      return socket.between(
          new Endpoint(socket.local().address(), unboundPort(socket)), socket.peer());
    }
    return socket;
  }

  /** Returns the port of an IP socket that has not been bound. */
  public static int unboundPort(Question.Socket socket) {
    return socket.type() == RAW ? socket.protocol() : 0;
  }

  /** Tells whether each message can go to another peer. */
  public static boolean isDatagram(Question.Socket socket) {
    return isDatagram(socket.type());
  }

  public static boolean isDatagram(int type) {
    return type == DATAGRAM || type == RAW;
  }

  static void checkLabel(@Nullable String label) {
    if (label != null) {
      Label.parse(label);
    }
  }

  static void check(int family, Endpoint endpoint) {
    String address = endpoint.address();
    String name = Linux.FAMILIES.get(family);
    if (!isIp(family) && (endpoint.port() != 0 || (address != null && family != UNIX))) {
      throw new IllegalArgumentException(
          "policy cannot name such an address of a " + name + " socket");
    }
    if (address == null) {
      return;
    }
    if (family == UNIX && endpoint.isPath()) {
      Location.of(address).requireResolved();
    } else if (family == UNIX && !address.startsWith("@")) {
      throw new IllegalArgumentException(
          RequestChecks.quote(address)
              + " is neither an abstract address (@name) nor a path from /");
    }
    if (family != UNIX && IpAddresses.parse(address).isEmpty()) {
      throw new IllegalArgumentException(
          RequestChecks.quote(address) + " is not a numeric IP address");
    }
  }
}
