package io.github.aamatch.analyze.log;

import static java.util.Map.entry;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestChecks;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Question.Endpoint;
import io.github.aamatch.match.question.SocketAddresses;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Works out the requests of a socket's log record. A connection is logged from the side of the
 * profile that was asked, so the listener's {@code operation="connect" requested_mask="send receive
 * accept"} is a request to accept.
 */
final class LoggedSockets {
  /** What the kernel logs for a label that the task cannot see. */
  static final String HIDDEN_LABEL = "---";

  /** The calls that are not named after their permission. */
  private static final Map<String, String> CALLS =
      Map.ofEntries(
          entry("post_create", "create"),
          entry("sendmsg", "send"),
          entry("recvmsg", "receive"),
          entry("getsockname", "getattr"),
          entry("getpeername", "getattr"),
          entry("getsockopt", "getopt"),
          entry("setsockopt", "setopt"),
          entry("sock_shutdown", "shutdown"));

  private final LogRecord record;
  private final String operation;
  private final Function<String, Label> labels;
  private final Assumptions assumed;
  private final int family;

  /** Takes a way to read a label as the record's task sees it. */
  LoggedSockets(
      LogRecord record, String operation, Function<String, Label> labels, Assumptions assumed) {
    this.record = record;
    this.operation = operation;
    this.labels = labels;
    this.assumed = assumed;
    this.family = named("family", Linux.FAMILIES);
  }

  /** Returns the request of the call, or one for each permission where the record names no call. */
  List<Question> questions() {
    if (family == SocketAddresses.UNIX) {
      assumed.noteCut(record);
    }
    // Only the kernels that check a socket's ends in these calls log these fields.
    boolean hasEnds = record.find("peer_addr", "daddr") != null;
    List<Integer> requested = permissions("requested_mask", "requested", "denied_mask", "denied");
    if (hasEnds && (operation.equals("file_inherit") || operation.equals("file_receive"))) {
      return List.of(socket(Access.SEND, true).inheritedFrom(null));
    }
    if (hasEnds && operation.equals("file_perm")) {
      int permission = requested.contains(Access.SEND) ? Access.SEND : Access.RECEIVE;
      return List.of(socket(permission, true).asFile());
    }
    if (hasEnds && operation.equals("connect") && family == SocketAddresses.UNIX) {
      // An audit rule logs only what it names. Nobody connects to a socket without an address.
      boolean listens = requested.contains(Access.ACCEPT) || record.get("peer_addr").equals("none");
      return List.of(socket(listens ? Access.ACCEPT : Access.CONNECT, true));
    }
    List<Question> questions = new ArrayList<>();
    for (int permission : permissions("denied_mask", "denied", "requested_mask", "requested")) {
      questions.add(socket(permission, false));
    }
    return questions;
  }

  private List<Integer> permissions(String... keys) {
    String mask = record.find(keys);
    if (mask == null) {
      String call = CALLS.getOrDefault(operation, operation);
      boolean named = PermissionWords.SOCKET.words().contains(call);
      mask = assumed.infer("requested_mask", named ? call : "send receive");
    }
    return LogRecord.permissions(mask, PermissionWords.SOCKET);
  }

  private Question.Socket socket(int permission, boolean connected) {
    boolean unix = family == SocketAddresses.UNIX;
    String label = peerLabel();
    return new Question.Socket(
        permission,
        family,
        named("sock_type", Linux.SOCKET_TYPES),
        record.find("protocol") == null ? 0 : number("protocol"),
        unix ? unixEnd("addr") : ipEnd("saddr", "src", ipEnd("laddr", "lport", Endpoint.NONE)),
        unix ? unixEnd("peer_addr") : ipEnd("daddr", "dest", connectedTo(permission)),
        label == null && unix && connected ? assumed.infer("peer", Names.UNCONFINED) : label);
  }

  /** A datagram that was sent without an address must not be taken for one that was given it. */
  private Endpoint connectedTo(int permission) {
    boolean logsGivenAddress = record.find("saddr", "src") != null;
    return permission == Access.SEND && logsGivenAddress
        ? Endpoint.NONE
        : ipEnd("faddr", "fport", Endpoint.NONE);
  }

  private @Nullable String peerLabel() {
    String peer = record.find("peer");
    if (HIDDEN_LABEL.equals(peer)) {
      throw new IllegalArgumentException(
          "the socket's peer is in another namespace, so the kernel does not log its name; a unix rule without label= covers it");
    }
    return peer == null ? null : labels.apply(peer).toString();
  }

  /** Only the type can be missing, and is then taken to be the first, stream. */
  private int named(String key, List<String> names) {
    String name = record.find(key);
    name = name != null ? name : assumed.guess(key, names.get(1));
    return name.matches("unknown\\([0-9]{1,5}\\)")
        ? Integer.parseInt(name.replaceAll("[^0-9]", ""))
        : RequestChecks.number(key, name, names);
  }

  private int number(String key) {
    try {
      return Integer.parseInt(record.require(key));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(key + "= is not a number", e);
    }
  }

  private Endpoint unixEnd(String key) {
    String address = record.get(key);
    if (address.startsWith("@")) {
      return new Endpoint("@" + abstractName(address.substring(1)), 0);
    }
    // A path is logged as it was given, and only in lines of checks that do not heed it.
    try {
      return new Endpoint(Location.of(address).requireResolved().path(), 0);
    } catch (IllegalArgumentException notResolved) {
      return Endpoint.NONE;
    }
  }

  /**
   * A name that needs hex looks like a name of hex digits. It is decoded if that gives NULs, which
   * pad many names, or text that the kernel would not have logged as it is.
   */
  private static String abstractName(String logged) {
    if (!LogRecord.isHex(logged)) {
      return logged;
    }
    String name = Bytes.decode(HexFormat.of().parseHex(logged));
    boolean needsHex = name.chars().anyMatch(c -> c == ' ' || c == '"' || c > '~');
    return name.indexOf('\0') >= 0 || (needsHex && name.equals(Bytes.printable(name)))
        ? name
        : logged;
  }

  private Endpoint ipEnd(String address, String port, Endpoint otherwise) {
    return record.find(address, port) == null
        ? otherwise
        : new Endpoint(record.find(address), record.find(port) == null ? 0 : number(port));
  }
}
