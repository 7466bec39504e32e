package io.github.aamatch.match.decide;

import static io.github.aamatch.core.internal.KernelBehaviour.IP_FILE_LACKS_OWN_ADDRESS;
import static io.github.aamatch.core.internal.KernelBehaviour.IP_HOOKS;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Endpoint;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.tree.LoadedProfile;
import org.jspecify.annotations.Nullable;

/**
 * Decides on IP sockets in the kernels that have {@code af_inet.c}. Ubuntu's match the addresses
 * that a call is given, and Linux 7.3 only logs them. So {@code network receive peer=(ip=10.0.0.1)}
 * lets nothing in: {@code recvmsg} is checked before anyone knows the sender.
 */
final class InetMediation {
  private final Enforcement enforcement;
  private final SocketClasses classes;
  private final Question.Socket socket;

  InetMediation(Enforcement enforcement, Question.Socket socket) {
    this.enforcement = enforcement;
    this.classes = SocketClasses.of(enforcement.kernel);
    this.socket = socket;
  }

  /** Tells whether the call is given the peer's address, as against being made on a connection. */
  private static boolean namesPeer(Question.Socket socket) {
    return socket.permission() == Access.CONNECT
        || (socket.permission() == Access.SEND
            && socket.route() == Question.Route.CALL
            && SocketAddresses.isDatagram(socket));
  }

  /** Returns the own end as the kernel matches it: a socket that is not bound has address 0. */
  private Endpoint local() {
    String any = socket.family() == SocketAddresses.INET ? "0.0.0.0" : "::";
    Endpoint local = socket.local();
    return local.address() == null ? new Endpoint(any, local.port()) : local;
  }

  /** Returns the remote end that the call is given, which may be none; null if it takes none. */
  private @Nullable Endpoint remote() {
    if (namesPeer(socket)) {
      return socket.peer();
    }
    return (socket.permission() & (Access.SEND | Access.RECEIVE)) != 0 ? Endpoint.NONE : null;
  }

  /** Returns what any kernel logs of the addresses that an IP socket has before the call. */
  static String loggedEnds(Question.Socket socket) {
    int permission = socket.permission();
    if (!SocketAddresses.isIp(socket.family()) || permission == Access.CREATE) {
      return "";
    }
    Endpoint unbound = new Endpoint(null, SocketAddresses.unboundPort(socket));
    boolean connected = !namesPeer(socket) && permission != Access.ACCEPT;
    return SocketAudit.ipEnd("laddr", "lport", permission == Access.BIND ? unbound : socket.local())
        + SocketAudit.ipEnd("faddr", "fport", connected ? socket.peer() : Endpoint.NONE);
  }

  /** Decides the socket call that asks for the question's permission. */
  void call() {
    int request = socket.permission();
    SocketHolder task = SocketHolder.of(enforcement.subject);
    if (request == Access.CREATE) {
      if (!task.isUnconfined()) {
        ask(task, "create", request, Endpoint.NONE, null, "");
      }
    } else if (isChecked(task)) {
      Endpoint remote = remote();
      String given = SocketAudit.ipEnd("saddr", "src", socket.local());
      given += remote == null ? "" : SocketAudit.ipEnd("daddr", "dest", remote);
      ask(task, SocketAudit.operation(request), request, local(), remote, given);
    }
  }

  /** As {@code aa_inet_file_perm}: whether {@code holder} may have the socket as an open file. */
  void asFile(SocketHolder holder, String operation, int request) {
    if (socket.peer().isNone()) {
      return;
    }
    holder.asked(enforcement);
    if (isChecked(holder)) {
      boolean forgets = enforcement.has(IP_FILE_LACKS_OWN_ADDRESS);
      Endpoint local = forgets ? Endpoint.NONE : local();
      String given = SocketAudit.ipEnd("daddr", "dest", socket.peer());
      ask(holder, operation, request, local, socket.peer(), given);
    }
  }

  /** A made-up features tree can announce addresses without being any kernel's that has them. */
  private boolean hasKnownHooks() {
    return enforcement.has(IP_HOOKS) && classes.v8();
  }

  private boolean isChecked(SocketHolder holder) {
    return hasKnownHooks() ? holder.mediates(MediationClass.NETWORK) : !holder.isUnconfined();
  }

  private void ask(
      SocketHolder holder,
      String operation,
      int request,
      Endpoint local,
      @Nullable Endpoint remote,
      String given) {
    SocketCheck check =
        new SocketCheck(enforcement, socket, operation, request, loggedEnds(socket) + given);
    for (LoadedProfile profile : holder.loaded()) {
      Walk start = classes.forAddresses(profile, socket.family());
      if (start == null) {
        check.byType(profile);
      } else if (enforcement.kernel.has("network_v8/af_inet") && hasKnownHooks()) {
        check.enforce(check.walk(start).toType().ipEnds(local, remote).end());
      } else {
        check.enforce(check.walk(start).ipAsAsked().end());
      }
    }
  }
}
