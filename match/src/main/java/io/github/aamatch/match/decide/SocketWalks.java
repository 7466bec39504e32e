package io.github.aamatch.match.decide;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.IpAddresses;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Endpoint;
import java.util.Objects;

/** The bytes that follow family and type in the tables of rules with addresses. */
final class SocketWalks {
  /** After the local end, one byte says what follows. */
  private static final int OTHER_END = 1;

  private static final int BACKLOG = 2;
  private static final int OPTION = 4;

  private static final int UNPRIVILEGED_PORT = 0;
  private static final int PRIVILEGED_PORT = 1;
  private static final int REMOTE_PORT = 2;
  private static final int FIRST_UNPRIVILEGED = 1024;

  private static final int WITH_PEER = Access.CONNECT | Access.SEND | Access.RECEIVE;

  private SocketWalks() {}

  private static boolean hasPeer(Question.Socket question) {
    boolean named = !question.peer().isNone() || question.peerLabel() != null;
    return (question.permission() & WITH_PEER) != 0
        || (question.permission() == Access.ACCEPT && named);
  }

  private static String peerLabel(Question.Socket question) {
    return Objects.requireNonNullElse(question.peerLabel(), Names.UNCONFINED);
  }

  /** Protocol, local address and label, then the peer's. Policy matches any backlog and option. */
  static Walk unix(Walk atType, Question.Socket question) {
    Walk walk = atType.u16(question.protocol());
    int request = question.permission();
    if (request == Access.CREATE) {
      return walk;
    }
    // Binding to no address asks the kernel to choose one.
    boolean autobind = request == Access.BIND && question.local().address() == null;
    walk = (autobind ? walk : unixAddress(walk, question.local())).separator().separator();
    if (hasPeer(question)) {
      return unixAddress(walk.step(OTHER_END), question.peer())
          .separator()
          .then(peerLabel(question));
    }
    return switch (request) {
      case Access.LISTEN -> walk.step(BACKLOG).u16(0);
      case Access.GETOPT, Access.SETOPT -> walk.step(OPTION).u16(0);
      default -> walk;
    };
  }

  /** An abstract name starts with a NUL in place of its @; the byte 1 stands for no address. */
  private static Walk unixAddress(Walk walk, Endpoint end) {
    return end.address() == null ? walk.step(1) : walk.step(0).then(end.address().substring(1));
  }

  /** Protocol, then the peer's end if there is one, then the local end. */
  static Walk inet(Walk atType, Question.Socket question) {
    Walk walk = atType.u16(question.protocol());
    if (hasPeer(question)) {
      walk = ipAddress(walk.step(REMOTE_PORT), question.peer());
      walk = walk.then(peerLabel(question)).separator().step(OTHER_END);
    }
    int port = question.local().port();
    boolean privileged = port > 0 && port < FIRST_UNPRIVILEGED;
    walk = ipAddress(walk.step(privileged ? PRIVILEGED_PORT : UNPRIVILEGED_PORT), question.local());
    return switch (question.permission()) {
      case Access.LISTEN -> walk.step(BACKLOG).u16(0);
      case Access.GETOPT, Access.SETOPT -> walk.step(OPTION).u16(0).u16(0);
      default -> walk;
    };
  }

  /** The port; 0, 1 or 2 for no address, IPv4 or IPv6; the address; a NUL. */
  private static Walk ipAddress(Walk walk, Endpoint end) {
    byte[] address =
        end.address() == null ? new byte[0] : IpAddresses.parse(end.address()).orElseThrow();
    return walk.u16(end.port()).step(Math.min(2, address.length / 4)).then(address).separator();
  }
}
