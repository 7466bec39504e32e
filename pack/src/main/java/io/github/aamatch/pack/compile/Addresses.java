package io.github.aamatch.pack.compile;

import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.Endpoint;
import java.util.ArrayList;
import java.util.List;

/** Encodes one end of an IP socket: a kind of port, the port, a kind of address, the address. */
final class Addresses {
  private static final int UNPRIVILEGED = 0;
  private static final int PRIVILEGED = 1;
  private static final int REMOTE = 2;

  private static final int NO_ADDRESS = 0;
  private static final int IPV4 = 1;
  private static final int IPV6 = 2;
  private static final int IPV4_BYTES = 4;
  private static final int IPV6_BYTES = 16;

  private static final RequestPattern ANY_PORT = RequestPattern.anyBytes(3);
  private static final RequestPattern ANY_ADDRESS =
      RequestPattern.either(
          RequestPattern.of(NO_ADDRESS),
          RequestPattern.of(IPV4).then(RequestPattern.anyBytes(IPV4_BYTES)),
          RequestPattern.of(IPV6).then(RequestPattern.anyBytes(IPV6_BYTES)));

  private Addresses() {}

  static RequestPattern peer(Endpoint end) {
    RequestPattern port =
        end.firstPort().isEmpty()
            ? ANY_PORT
            : ports(REMOTE, end.firstPort().getAsInt(), end.lastPort().getAsInt());
    return port.then(address(end));
  }

  /** Returns the socket's own end. Low ports count as privileged in a rule that {@code binds}. */
  static RequestPattern local(Endpoint end, boolean binds) {
    if (end.firstPort().isEmpty()) {
      return ANY_PORT.then(address(end));
    }
    int first = end.firstPort().getAsInt();
    int last = end.lastPort().getAsInt();
    int boundary = binds ? SocketAddresses.FIRST_UNPRIVILEGED_PORT : 0;
    List<RequestPattern> kinds = new ArrayList<>();
    if (first < boundary) {
      kinds.add(ports(PRIVILEGED, first, Math.min(last, boundary - 1)));
    }
    if (last >= boundary) {
      kinds.add(ports(UNPRIVILEGED, Math.max(first, boundary), last));
    }
    return RequestPattern.either(kinds).then(address(end));
  }

  /** Port 0 by itself stands for any port. */
  private static RequestPattern ports(int kind, int first, int last) {
    if (last == 0) {
      return RequestPattern.of(kind).then(RequestPattern.anyBytes(2));
    }
    int low = first >>> 8;
    int high = last >>> 8;
    List<RequestPattern> blocks = new ArrayList<>();
    blocks.add(RequestPattern.of(low).then(range(first & 0xff, low == high ? last & 0xff : 0xff)));
    if (high - low > 1) {
      blocks.add(range(low + 1, high - 1).then(RequestPattern.ANY_BYTE));
    }
    if (high > low) {
      blocks.add(RequestPattern.of(high).then(range(0, last & 0xff)));
    }
    return RequestPattern.of(kind).then(RequestPattern.either(blocks));
  }

  private static RequestPattern range(int first, int last) {
    return RequestPattern.oneOf(ByteSet.range(first, last));
  }

  private static RequestPattern address(Endpoint end) {
    if (end.ipBytes().isEmpty()) {
      return ANY_ADDRESS;
    }
    byte[] bytes = end.ipBytes().get();
    int kind = bytes.length == 0 ? NO_ADDRESS : bytes.length == IPV4_BYTES ? IPV4 : IPV6;
    return RequestPattern.of(kind).then(new RequestPattern(Pattern.literal(bytes), true));
  }
}
