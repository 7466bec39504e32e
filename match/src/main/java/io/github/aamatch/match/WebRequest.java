package io.github.aamatch.match;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An HTTP request, for which Apache's mod_apparmor picks a hat. Immutable. */
public final class WebRequest {
  private static final String BETWEEN_REQUESTS = "HANDLING_UNTRUSTED_INPUT";
  private static final String LAST_RESORT = "DEFAULT_URI";

  private final String serverName;
  private final String uri;
  private final @Nullable String hatName;
  private final String defaultHatName;

  private WebRequest(
      String serverName, String uri, @Nullable String hatName, String defaultHatName) {
    this.serverName = serverName;
    this.uri = uri;
    this.hatName = hatName;
    this.defaultHatName = defaultHatName;
  }

  /** Returns a request for a URI's decoded path, such as "/cart", on a virtual host. */
  public static WebRequest of(String serverName, String uri) {
    return new WebRequest(serverName, uri, null, serverName);
  }

  /** Gives the AAHatName that applies to the request's directory or location. */
  public WebRequest withHatName(String name) {
    return new WebRequest(serverName, uri, name, defaultHatName);
  }

  /** Gives the host's AADefaultHatName, which is tried in place of the server's name. */
  public WebRequest withDefaultHatName(String name) {
    return new WebRequest(serverName, uri, hatName, name);
  }

  /** Returns the hats that the module tries, in order. */
  public List<String> candidates() {
    List<String> hats = new ArrayList<>();
    if (hatName != null) {
      hats.add(hatName);
    }
    hats.addAll(List.of(defaultHatName, serverName + "-" + uri, uri, LAST_RESORT));
    return List.copyOf(hats);
  }

  /** Returns the task that serves this request: in a hat of {@code server}, or failing that not. */
  public Task servedBy(Task server) {
    return server.decide(Request.changeHat(candidates())).task();
  }

  /** Returns the task that reads requests: in HANDLING_UNTRUSTED_INPUT, if that hat exists. */
  public static Task awaitedBy(Task server) {
    return server.decide(Request.changeHat(List.of(BETWEEN_REQUESTS))).task();
  }
}
