package io.github.aamatch.match.question;

import io.github.aamatch.core.internal.IpAddresses;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.match.question.Question.Endpoint;

/** The address families whose addresses policy can name. */
public final class SocketAddresses {
  public static final int UNIX = 1;
  public static final int INET = 2;
  public static final int INET6 = 10;

  private SocketAddresses() {}

  public static boolean isIp(int family) {
    return family == INET || family == INET6;
  }

  static void check(int family, Endpoint endpoint) {
    String address = endpoint.address();
    String name = Linux.FAMILIES.get(family);
    if (!isIp(family) && (endpoint.port() != 0 || (address != null && family != UNIX))) {
      throw new IllegalArgumentException("policy cannot name such an address of a " + name + " socket");
    }
    if (address == null) {
      return;
    }
    if (family == UNIX && !address.startsWith("@")) {
      throw new IllegalArgumentException(
          Checks.quote(address)
              + " is not an abstract address (@name); a socket with a path is mediated as a file");
    }
    if (family != UNIX && IpAddresses.parse(address).isEmpty()) {
      throw new IllegalArgumentException(Checks.quote(address) + " is not a numeric IP address");
    }
  }
}
