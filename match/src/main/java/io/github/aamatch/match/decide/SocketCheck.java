package io.github.aamatch.match.decide;

import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedProfile.SocketTypes;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.tree.LoadedProfile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One check of one end of a socket, which each profile of a label takes in turn. They share the
 * kernel's audit data, so a note or a peer that one leaves there is logged for the next ones too.
 */
final class SocketCheck {
  private static final int FIRST_FORMAT_WITH_UNIX = 7;
  private static final int FIRST_FORMAT_WITHOUT_TABLE = 8;

  private final Enforcement enforcement;
  private final SocketClasses classes;
  private final Question.Socket socket;
  private final String operation;
  private final int request;
  private final String ipFields;
  private @Nullable String info;
  private @Nullable ProfileName peer;

  /**
   * Prepares a check.
   *
   * @param socket as the end that is checked sees it
   * @param ipFields what the log says of IP addresses
   */
  SocketCheck(
      Enforcement enforcement,
      Question.Socket socket,
      String operation,
      int request,
      String ipFields) {
    this.enforcement = enforcement;
    this.classes = SocketClasses.of(enforcement.kernel);
    this.socket = socket;
    this.operation = operation;
    this.request = request;
    this.ipFields = ipFields;
  }

  SocketWalks walk(Walk start) {
    return new SocketWalks(start, socket, request, note -> info = note);
  }

  void forgetInfo() {
    info = null;
  }

  void aboutPeer(ProfileName member) {
    peer = member;
  }

  /** Decides by family and type, as {@code aa_profile_af_perm} does. */
  void byType(LoadedProfile profile) {
    Walk start = classes.forTypes(profile);
    if (start != null) {
      byte[] familyAndType = {0, (byte) socket.family(), 0, (byte) socket.type()};
      enforce(classes.v9() ? walk(start).toType().end() : start.then(familyAndType));
    } else if (enforcement.kernel.has("network") && hasUbuntuTable(profile)) {
      enforce(profile, fromUbuntuTable(profile.rules().packed()));
    }
  }

  /**
   * Policy in an old format has the table even if it is empty. The kernel's own profiles do not.
   */
  private static boolean hasUbuntuTable(LoadedProfile profile) {
    PackedProfile packed = profile.rules().packed();
    return packed.extras().sockets() != null
        || (packed.header().format() < FIRST_FORMAT_WITHOUT_TABLE && profile.rules().offset() > 0);
  }

  private Perms fromUbuntuTable(PackedProfile profile) {
    List<SocketTypes> families = profile.extras().sockets();
    SocketTypes types =
        families == null || socket.family() >= families.size()
            ? new SocketTypes(0, 0, 0)
            : families.get(socket.family());
    boolean free =
        profile.header().format() < FIRST_FORMAT_WITH_UNIX
            && (socket.family() == SocketAddresses.UNIX
                || socket.family() == SocketAddresses.NETLINK);
    return Perms.of(
        free ? -1 : allIf(types.allow()), allIf(types.audit()), allIf(types.quiet()), 0);
  }

  private int allIf(int types) {
    return (types & (1 << socket.type())) != 0 ? -1 : 0;
  }

  /** Decides by the permissions where a walk has ended. */
  void enforce(Walk end) {
    enforce(end.profile, enforcement.perms(end, request, true));
  }

  void enforce(LoadedProfile profile, Perms perms) {
    AuditRecord.Fields fields =
        (line, requested, denied) -> {
          line.raw(ipFields);
          SocketAudit.describe(line, enforcement.kernel, socket, requested, denied);
          if (socket.family() == SocketAddresses.UNIX && classes.mediatesUnix()) {
            SocketAudit.unixAddresses(line, socket, requested);
          }
          SocketAudit.peer(line, profile, peer);
        };
    AuditRecord record = new AuditRecord(operation, "net", fields).info(info);
    enforcement.checkPerms(profile, perms, request, PermissionWords.SOCKET, record);
  }
}
