package io.github.aamatch.match.decide;

import static io.github.aamatch.core.internal.KernelBehaviour.CREATE_NEEDS_NETWORK_V8;
import static io.github.aamatch.core.internal.KernelBehaviour.IP_HOOKS;
import static io.github.aamatch.match.question.SocketAddresses.UNIX;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Route;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Decides on sockets. Every kernel checks family and type, as {@code aa_sk_perm} does; some hand
 * unix and IP sockets to {@link UnixMediation} and {@link InetMediation}. Where a kernel from
 * before v9 passes over addresses that the policy has, or a kernel does not check the call at all,
 * a refusal by the rules is marked as not enforced.
 */
final class SocketMediation {
  private final Enforcement enforcement;
  private final SocketClasses classes;
  private final Question.Socket socket;
  private final SocketHolder task;
  private final boolean unixHooks;
  private final boolean ipHooks;

  private SocketMediation(Enforcement enforcement, Question.Socket socket) {
    this.enforcement = enforcement;
    this.classes = SocketClasses.of(enforcement.kernel);
    this.socket = socket;
    this.task = SocketHolder.of(enforcement.subject);
    this.unixHooks = socket.family() == UNIX && classes.mediatesUnix();
    this.ipHooks =
        SocketAddresses.isIp(socket.family())
            && (classes.ipAddresses() || enforcement.has(IP_HOOKS));
  }

  static void decide(Enforcement enforcement, Question.Socket question) {
    new SocketMediation(enforcement, SocketAddresses.asChecked(question)).decide();
  }

  private void decide() {
    int permission = socket.permission();
    // The unix hooks check a datagram as it is sent, and a connection as it is made.
    boolean unchecked =
        unixHooks
            && (permission == Access.SEND || permission == Access.RECEIVE)
            && (!SocketAddresses.isDatagram(socket)
                || (socket.route() == Route.READ_OR_WRITE && permission == Access.RECEIVE));
    if (socket.route() != Route.CALL) {
      asFile();
    }
    if (socket.route() != Route.INHERITED && !unchecked && !enforcement.hasFailed()) {
      call();
    }
    if (permission == Access.BIND && socket.local().isPath() && !enforcement.hasFailed()) {
      Location path = Location.of(Objects.requireNonNull(socket.local().address()));
      FileMediation.access(enforcement, new Question.File(path, Access.CREATE, true));
    }
    boolean unread = !classes.v9() && !unixHooks && !ipHooks && socket.isDetailed();
    if (socket.route() == Route.CALL && (unread || unchecked) && !enforcement.hasFailed()) {
      byRulesAlone(unchecked);
      if (unchecked && !task.isUnconfined()) {
        enforcement.remark("it is connect, read and write that the kernel checks on a connection");
      }
    }
  }

  private void call() {
    int permission = socket.permission();
    if (permission == Access.CREATE
        && enforcement.has(CREATE_NEEDS_NETWORK_V8)
        && !task.mediates(MediationClass.NETWORK)) {
      return;
    }
    if (unixHooks) {
      new UnixMediation(enforcement, socket).call();
    } else if (ipHooks) {
      new InetMediation(enforcement, socket).call();
    } else {
      byType(task, SocketAudit.operation(permission), permission);
    }
  }

  /**
   * As {@code aa_file_perm} for a socket that has not been read or written yet: it asks the task,
   * and then the label that made the socket. A socket that an unconfined task made is anyone's.
   */
  private void asFile() {
    String creator = socket.creator();
    SocketHolder maker = creator == null ? task : SocketHolder.named(enforcement, creator);
    if (task.isUnconfined() || maker.isUnconfined()) {
      return;
    }
    String operation = socket.route() == Route.INHERITED ? "file_inherit" : "file_perm";
    for (SocketHolder holder : List.of(task, maker)) {
      if (unixHooks) {
        new UnixMediation(enforcement, socket).asFile(holder, operation, socket.permission());
      } else if (ipHooks) {
        new InetMediation(enforcement, socket).asFile(holder, operation, socket.permission());
      } else {
        byType(holder, operation, socket.permission());
      }
    }
  }

  private void byType(SocketHolder holder, String operation, int request) {
    holder.confined(enforcement).forEach(check(operation, request)::byType);
  }

  private SocketCheck check(String operation, int request) {
    return new SocketCheck(
        enforcement, socket, operation, request, InetMediation.loggedEnds(socket));
  }

  /**
   * Gives the answer of the task's own rules, for the one permission that was asked about.
   *
   * @param unchecked whether the kernel has not even looked at family and type
   */
  private void byRulesAlone(boolean unchecked) {
    int request = socket.permission();
    for (LoadedProfile profile : enforcement.subject.confined()) {
      List<Walk> ends = unreadWalks(profile);
      Walk byType = classes.forTypes(profile);
      if (ends.isEmpty() && unchecked && byType != null) {
        ends = List.of(unread(byType).toType().end());
      }
      for (Walk end : ends) {
        Perms perms = enforcement.perms(end, request, true);
        if ((request & ~perms.allow()) != 0) {
          enforcement.notEnforced();
          check(SocketAudit.operation(request), request).enforce(profile, perms);
        }
      }
    }
  }

  private List<Walk> unreadWalks(LoadedProfile profile) {
    Walk start = SocketClasses.ALL.forAddresses(profile, socket.family());
    boolean v9 = profile.rules().classStart(MediationClass.NETWORK_V9) != 0;
    if (start != null && v9 && SocketAddresses.isIp(socket.family())) {
      return List.of(unread(start).ipAsAsked().end());
    }
    // Compilers that write unix addresses in the v8 class say so by marking the v7 class too.
    boolean hasUnixRules = v9 || profile.rules().classStart(MediationClass.NETWORK_V7) != 0;
    boolean hasPath = socket.local().isPath() || socket.peer().isPath();
    if (start == null || socket.family() != UNIX || !hasUnixRules || hasPath) {
      return List.of();
    }
    if (!SocketWalks.involvesPeer(socket)) {
      return List.of(unread(start).toUnixProtocol(true).ownUnixEnd().end());
    }
    List<Walk> ends = new ArrayList<>();
    String label = Objects.requireNonNullElse(socket.peerLabel(), Names.UNCONFINED);
    for (ProfileName member : SocketHolder.named(enforcement, label).asPeer()) {
      ends.add(unread(start).toUnixProtocol(true).ownUnixEnd().unixPeer(member.name()).end());
    }
    return ends;
  }

  private SocketWalks unread(Walk start) {
    return new SocketWalks(start, socket, socket.permission(), note -> {});
  }
}
