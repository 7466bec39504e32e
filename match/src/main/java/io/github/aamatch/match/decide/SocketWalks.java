package io.github.aamatch.match.decide;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.IpAddresses;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Endpoint;
import io.github.aamatch.match.question.SocketAddresses;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One profile's walk for a socket, in the stages of Linux's {@code aa_match_to_prot} and {@code
 * af_unix.c}, and of Ubuntu's {@code af_inet.c}. The stage at which it dies is the log's {@code
 * info=}. Listening on {@code @a} is family, type, protocol, {@code 0 'a' 0 0}, 2, and the backlog.
 */
final class SocketWalks {
  /** After the first end, one byte says what follows. */
  private static final int OTHER_END = 1;

  private static final int BACKLOG = 2;
  private static final int OPTION = 4;

  private static final int LOCAL_PORT = 0;
  private static final int PRIVILEGED_PORT = 1;
  private static final int REMOTE_PORT = 2;

  private final Question.Socket socket;
  private final int request;
  private final Consumer<String> failure;
  private Walk walk;

  /** Whether the kernel has found its permissions, and walks no further. */
  private boolean settled;

  /**
   * Starts after the class byte.
   *
   * @param failure told the kernel's note if the walk dies
   */
  SocketWalks(Walk start, Question.Socket socket, int request, Consumer<String> failure) {
    this.walk = start;
    this.socket = socket;
    this.request = request;
    this.failure = failure;
  }

  Walk end() {
    return walk;
  }

  /** A dead walk goes on, so that explanations have the whole input to compare with rules. */
  private void stage(String what, UnaryOperator<Walk> move) {
    if (!settled) {
      boolean alive = !walk.isDead();
      walk = move.apply(walk);
      if (alive && walk.isDead()) {
        failure.accept("failed " + what + " match");
      }
    }
  }

  /** As {@code early_match}: stops here unless permissions lack and the state says to go on. */
  private void mayStop() {
    int allow = walk.perms(true).allow();
    settled |= (request & ~allow) == 0 || (allow & Access.CONTINUE) == 0;
  }

  private static Walk oneByte(Walk from, int value) {
    return from.then(new byte[] {(byte) value});
  }

  private static Walk separator(Walk from) {
    return from.isDead() ? oneByte(from, 0) : from.separator();
  }

  /** Walks family and type, and the protocol if the rules ask for it. */
  SocketWalks toType() {
    stage("af", from -> from.u16(socket.family()));
    stage("type", from -> from.u16(socket.type()));
    mayStop();
    stage("protocol", from -> from.u16(socket.protocol()));
    return this;
  }

  /**
   * Walks the family, type and protocol of a unix socket, which never stop early.
   *
   * @param v9 whether the kernel tells type and protocol apart in its note
   */
  SocketWalks toUnixProtocol(boolean v9) {
    stage("af", from -> from.u16(socket.family()));
    stage(v9 ? "type" : "type and protocol", from -> from.u16(socket.type()));
    stage(v9 ? "protocol" : "type and protocol", from -> from.u16(socket.protocol()));
    return this;
  }

  /** Goes on with the socket's own address, and with what listening and options add to it. */
  SocketWalks ownUnixEnd() {
    if (request == Access.CREATE) {
      return this;
    }
    // Binding to no address asks the kernel to choose one.
    boolean autobind = request == Access.BIND && socket.local().address() == null;
    stage("local address", from -> separator(autobind ? from : unixAddress(from, socket.local())));
    stage("local label", SocketWalks::separator);
    return operand(1);
  }

  /** Goes on from the socket's own end with the peer's address and one member of its label. */
  SocketWalks unixPeer(String member) {
    command(OTHER_END);
    stage("peer address", from -> separator(unixAddress(from, socket.peer())));
    stage("peer label", from -> from.then(member));
    return this;
  }

  /** An abstract name starts with a NUL in place of its @; the byte 1 stands for no address. */
  private static Walk unixAddress(Walk from, Endpoint end) {
    return end.address() == null ? oneByte(from, 1) : from.then('\0' + end.address().substring(1));
  }

  private void command(int command) {
    stage("cmd selection", from -> oneByte(from, command));
  }

  /** Compilers write rules that match any backlog and any option, so these are 0. */
  private SocketWalks operand(int optionWords) {
    if (request == Access.LISTEN) {
      command(BACKLOG);
      stage("listen backlog", from -> from.u16(0));
    } else if (request == Access.GETOPT || request == Access.SETOPT) {
      command(OPTION);
      stage("sockopt", from -> from.then(new byte[optionWords * Short.BYTES]));
    }
    return this;
  }

  static boolean involvesPeer(Question.Socket socket) {
    return (socket.permission() & (Access.CONNECT | Access.SEND | Access.RECEIVE)) != 0
        || (socket.permission() == Access.ACCEPT && socket.hasPeer());
  }

  /**
   * Walks an IP socket as its rules read, for where no known kernel says otherwise: with the ends
   * as the request gives them, and to the last field unless family and type grant the request.
   */
  SocketWalks ipAsAsked() {
    walk = walk.u16(socket.family()).u16(socket.type());
    if (request == Access.CREATE
        || (request & ~walk.perms(true).allow()) == 0
        || walk.u16(socket.protocol()).isDead()) {
      return this;
    }
    walk = walk.u16(socket.protocol());
    if (involvesPeer(socket)) {
      String label = Objects.requireNonNullElse(socket.peerLabel(), Names.UNCONFINED);
      walk = separator(ipAddress(walk, REMOTE_PORT, socket.peer()).then(label));
      command(OTHER_END);
    }
    walk = ipAddress(walk, portKind(socket.local()), socket.local());
    return operand(2);
  }

  /** Goes on from the protocol with the ends of an IP socket; the remote one, if any, is first. */
  SocketWalks ipEnds(Endpoint local, @Nullable Endpoint remote) {
    if (request == Access.CREATE) {
      return this;
    }
    if (remote != null) {
      ipEnd("remote addr", REMOTE_PORT, remote);
      command(OTHER_END);
    }
    ipEnd("local addr", request == Access.BIND ? portKind(local) : LOCAL_PORT, local);
    return operand(2);
  }

  /** The kernel may stop after the address. If it goes on, it leaves the label empty. */
  private void ipEnd(String what, int kind, Endpoint end) {
    stage(what, from -> ipAddress(from, kind, end));
    mayStop();
    walk = settled ? walk : separator(walk);
  }

  private static int portKind(Endpoint local) {
    return SocketAddresses.isPrivileged(local.port()) ? PRIVILEGED_PORT : LOCAL_PORT;
  }

  /** The kind of port; the port; 0, 1 or 2 for no address, IPv4 or IPv6; the address; a NUL. */
  private static Walk ipAddress(Walk from, int kind, Endpoint end) {
    byte[] address =
        end.address() == null ? new byte[0] : IpAddresses.parse(end.address()).orElseThrow();
    int size = Math.min(2, address.length / 4);
    return separator(oneByte(oneByte(from, kind).u16(end.port()), size).then(address));
  }
}
