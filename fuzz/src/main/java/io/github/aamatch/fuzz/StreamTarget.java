package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.ProfileWriter;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Stream;

/** The packed stream, and decisions on whatever a kernel would load from it. */
public final class StreamTarget {
  private static final List<Request> REQUESTS =
      Stream.of(
              "/etc/passwd r",
              "owner /tmp/file rw",
              "link /tmp/link -> /tmp/file",
              "exec /usr/bin/true",
              "change_hat upload",
              "change_profile -> unconfined",
              "capability chown",
              "network inet stream",
              "signal send set=term peer=unconfined",
              "umount /mnt/")
          .map(Request::parse)
          .toList();

  private StreamTarget() {}

  /** Reads and rewrites the input, then loads it into each kernel and asks each profile. */
  public static void fuzzerTestOneInput(byte[] data) {
    unlessRefused(() -> rewrite(data))
        .ifPresent(
            written -> requireEqual(written, rewrite(written), "what is written reads back"));
    for (Kernel kernel : Harness.KERNELS) {
      unlessRefused(() -> Policy.empty(kernel, Harness.LIMITS).replace(data))
          .ifPresent(StreamTarget::ask);
    }
  }

  private static byte[] rewrite(byte[] data) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (CompiledProfile profile :
        PackedStream.read(data, Dialect.ANY, Harness.LIMITS).profiles()) {
      out.writeBytes(ProfileWriter.write(profile.packed()));
    }
    return out.toByteArray();
  }

  private static void ask(Policy policy) {
    for (ProfileName name : policy.profiles()) {
      Label label = new Label(List.of(name));
      for (Request request : REQUESTS) {
        unlessRefused(() -> policy.task(label).decide(request).auditLines());
      }
    }
  }
}
