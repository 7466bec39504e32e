package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessIllegal;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.SecurityContext;
import io.github.aamatch.pack.PolicyCompiler;
import java.util.List;

/** Requests, labels and security contexts. */
public final class RequestsTarget {
  static final String POLICY =
      """
      profile web /usr/bin/web {
        /etc/* r, deny /etc/shadow r, owner /srv/** rwl, /srv/bin/* ix, /usr/bin/convert cx -> images,
        capability net_bind_service, network inet stream, unix (connect, send, receive),
        signal send peer=web//*, ptrace read, dbus send bus=system, mount fstype=tmpfs -> /mnt/,
        mqueue read /q, userns, change_profile -> web//images, set rlimit nofile <= 64,
        ^upload { /srv/in/* w, }
        profile images flags=(complain, attach_disconnected) { /tmp/** rw, }
      }
      """;
  static final List<Policy> POLICIES =
      Harness.KERNELS.stream()
          .map(
              kernel ->
                  PolicyCompiler.create()
                      .withKernel(kernel)
                      .compile(Harness.parser().parse("policy", POLICY))
                      .policy()
                      .loadInto(Policy.empty(kernel, Harness.LIMITS)))
          .toList();

  private RequestsTarget() {}

  /** Gives the input to each reader, and puts what they accept to a small policy. */
  public static void fuzzerTestOneInput(byte[] data) {
    String text = TextFiles.decode(data);
    Policy policy = Harness.pick(POLICIES, data);
    unlessIllegal(() -> Request.parse(text)).ifPresent(request -> ask(policy, request));
    unlessIllegal(() -> Label.parse(text));
    unlessIllegal(() -> SecurityContext.parse(text));
    unlessRefused(() -> SecurityContext.decode(data))
        .ifPresent(
            contexts ->
                requireEqual(
                    contexts.size(),
                    SecurityContext.decode(SecurityContext.encode(contexts)).size(),
                    "encoded contexts decode"));
  }

  private static void ask(Policy policy, Request request) {
    requireEqual(request, Request.parse(request.toString()), "a printed request reads back");
    unlessRefused(() -> policy.task("web").decide(request).auditLines());
  }
}
