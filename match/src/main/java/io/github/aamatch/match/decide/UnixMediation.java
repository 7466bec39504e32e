package io.github.aamatch.match.decide;

import static io.github.aamatch.core.internal.Access.RECEIVE;
import static io.github.aamatch.core.internal.Access.SEND;
import static io.github.aamatch.core.internal.KernelBehaviour.UNIX_GETATTR_SHARES_INFO;
import static io.github.aamatch.match.question.SocketAddresses.UNIX;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Endpoint;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.Objects;

/**
 * Decides on unix sockets in the kernels that have {@code af_unix.c}: Linux from 6.17, whose
 * version is called v9 here, and Ubuntu's. A connection from {@code a} to {@code @x}, where {@code
 * b} listens, needs {@code unix (connect send receive) peer=(addr=@x label=b)} in {@code a} and
 * {@code unix (accept send receive) addr=@x peer=(addr=none label=a)} in {@code b}. If either
 * address is a path, file rules on that path take the place of both.
 */
final class UnixMediation {
  /** The permissions that mean something on a socket's path. The others need none. */
  private static final int ON_PATH =
      SEND | RECEIVE | Access.CONNECT | Access.SHUTDOWN | Access.GETATTR | Access.SETATTR;

  /** One end of a socket, and the label that answers for it. */
  private record End(SocketHolder holder, Endpoint at) {}

  private final Enforcement enforcement;
  private final SocketClasses classes;
  private final Question.Socket socket;
  private final End own;
  private final End peer;

  UnixMediation(Enforcement enforcement, Question.Socket socket) {
    this.enforcement = enforcement;
    this.classes = SocketClasses.of(enforcement.kernel);
    this.socket = socket;
    this.own = new End(SocketHolder.of(enforcement.subject), socket.local());
    String label = Objects.requireNonNullElse(socket.peerLabel(), Names.UNCONFINED);
    this.peer = new End(SocketHolder.named(enforcement, label), socket.peer());
  }

  /** Decides the socket call that asks for the question's permission. */
  void call() {
    int permission = socket.permission();
    if (permission == Access.CONNECT && !SocketAddresses.isDatagram(socket)) {
      connect(own, peer);
    } else if (permission == Access.CONNECT || permission == SEND) {
      send(own, peer);
    } else if (permission == RECEIVE) {
      send(peer, own);
    } else {
      if (permission == Access.ACCEPT && socket.hasPeer()) {
        connect(peer, own);
      }
      if (!enforcement.hasFailed()) {
        alone(own.holder, SocketAudit.operation(permission), permission);
      }
    }
  }

  /** As {@code apparmor_unix_stream_connect}. The owner of a path has no say in who connects. */
  private void connect(End client, End listener) {
    toward(client, listener, "connect", Access.CONNECT | SEND | RECEIVE);
    if (!listener.at.isPath()) {
      toward(listener, client, "connect", Access.ACCEPT | SEND | RECEIVE);
    }
  }

  /** As {@code apparmor_unix_may_send}, which connecting a datagram socket calls too. */
  private void send(End sender, End receiver) {
    toward(sender, receiver, "sendmsg", SEND);
    toward(receiver, sender, "sendmsg", RECEIVE);
  }

  /** As {@code aa_unix_file_perm}: whether {@code holder} may have the socket as an open file. */
  void asFile(SocketHolder holder, String operation, int request) {
    if (socket.route() == Question.Route.INHERITED && !socket.hasPeer()) {
      return;
    }
    if (own.at.isPath() && classes.v9()) {
      alone(holder, operation, request);
    } else if (own.at.isPath() || peer.at.isPath()) {
      for (LoadedProfile profile : holder.confined(enforcement)) {
        if (classes.forAddresses(profile, UNIX) != null && holder.mediates(MediationClass.FILE)) {
          onPath(profile, own.at.isPath() ? own.at : peer.at, operation, request);
        }
      }
    } else {
      End held = new End(holder, own.at);
      toward(held, peer, operation, SEND | RECEIVE);
      toward(peer, held, operation, SEND | RECEIVE);
    }
  }

  /** Checks an operation in which no peer takes part. */
  private void alone(SocketHolder holder, String operation, int request) {
    boolean creates = request == Access.CREATE;
    Endpoint address = creates ? Endpoint.NONE : own.at;
    SocketCheck check = check(address, Endpoint.NONE, operation, request);
    boolean sharesInfo =
        classes.v9() || ((request & ON_PATH) != 0 && enforcement.has(UNIX_GETATTR_SHARES_INFO));
    for (LoadedProfile profile : holder.confined(enforcement)) {
      Walk start = classes.forAddresses(profile, UNIX);
      if (!sharesInfo) {
        check.forgetInfo();
      }
      if (address.isPath() && goesByPath(profile)) {
        onPathIfMediated(holder, profile, address, operation, request);
      } else if (start != null) {
        check.enforce(check.walk(start).toUnixProtocol(classes.v9()).ownUnixEnd().end());
      } else if (request == Access.BIND && !classes.v9()) {
        // These kernels learn the address to log only on their way to the rules that match it.
        check(Endpoint.NONE, Endpoint.NONE, operation, request).byType(profile);
      } else {
        check.byType(profile);
      }
    }
  }

  /** As {@code aa_unix_peer_perm}: asks each profile of one end about each member of the other. */
  private void toward(End from, End to, String operation, int request) {
    Endpoint path = to.at.isPath() ? to.at : from.at;
    SocketCheck check = check(from.at, to.at, operation, request);
    for (LoadedProfile profile : from.holder.confined(enforcement)) {
      Walk start = classes.forAddresses(profile, UNIX);
      if (path.isPath() && goesByPath(profile)) {
        onPathIfMediated(from.holder, profile, path, operation, request);
      } else if (start == null) {
        check.byType(profile);
      } else {
        for (ProfileName member : to.holder.asPeer()) {
          check.aboutPeer(member);
          SocketWalks walk = check.walk(start).toUnixProtocol(classes.v9()).ownUnixEnd();
          check.enforce(walk.unixPeer(member.name()).end());
        }
      }
    }
  }

  private SocketCheck check(Endpoint local, Endpoint other, String operation, int request) {
    return new SocketCheck(enforcement, socket.between(local, other), operation, request, "");
  }

  /** In v9, a profile without unix rules treats a socket with a path like any other. */
  private boolean goesByPath(LoadedProfile profile) {
    return !classes.v9() || classes.forAddresses(profile, UNIX) != null;
  }

  /** The file class's byte in the other automaton is what turns this on. */
  private void onPathIfMediated(
      SocketHolder holder, LoadedProfile profile, Endpoint path, String operation, int request) {
    boolean mediated =
        classes.v9()
            ? profile.rules().classStart(MediationClass.FILE) != 0
            : holder.mediates(MediationClass.FILE);
    if (mediated) {
      onPath(profile, path, operation, request);
    }
  }

  /** As {@code unix_fs_perm}. The bits of send, receive and shutdown are write, read and delete. */
  private void onPath(LoadedProfile profile, Endpoint path, String operation, int request) {
    if ((request & ON_PATH) != 0) {
      Location file = Location.of(Objects.requireNonNull(path.address()));
      String name = PathName.of(profile.rules(), file, 0).name();
      int mask = request & ON_PATH;
      enforcement.noteName(name);
      Perms perms = enforcement.perms(Walk.files(profile).then(name), mask, socket.owner());
      Errno errno = (mask & ~perms.allow()) != 0 ? Errno.EACCES : null;
      AuditRecord record = FileAudit.of(operation, name, null);
      enforcement.fail(
          enforcement.audit(profile, perms, mask, PermissionWords.FILE, errno, record));
    }
  }
}
