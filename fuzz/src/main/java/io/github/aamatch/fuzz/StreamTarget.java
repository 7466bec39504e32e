package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.AutomatonView;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.ProfileView;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.stream.ProfileWriter;
import io.github.aamatch.pack.CompiledPolicy;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Packed streams, and decisions on whatever a kernel would load from them. */
public final class StreamTarget {
  static final int MOST_FAULTS = 20;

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
              "unix connect type=stream peer=(addr=@a label=unconfined)",
              "dbus eavesdrop bus=system",
              "mqueue read /q",
              "userns create",
              "umount /mnt/")
          .map(Request::parse)
          .toList();

  private StreamTarget() {}

  /** Reads and rewrites the input, then loads it into each kernel and asks each profile. */
  public static void fuzzerTestOneInput(byte[] data) {
    if (!PackedStream.looksPacked(data)) {
      return; // it would be read as text or an archive
    }
    unlessRefused(() -> rewrite(data))
        .ifPresent(
            written -> requireEqual(written, rewrite(written), "what is written reads back"));
    CompiledPolicy file = CompiledPolicy.of("input", data, Harness.LIMITS);
    unlessRefused(file::inspect).ifPresent(profiles -> profiles.forEach(StreamTarget::inspect));
    for (Kernel kernel : Harness.KERNELS) {
      Optional<Policy> loaded = unlessRefused(() -> file.load(kernel));
      loaded.ifPresent(StreamTarget::ask);
      unlessRefused(() -> file.faults(kernel, MOST_FAULTS))
          .ifPresent(
              faults ->
                  requireEqual(
                      loaded.isPresent(), faults.isEmpty(), "policy loads if it has no fault"));
    }
  }

  private static void inspect(ProfileView profile) {
    profile.flags();
    profile.capabilities();
    profile.rlimits();
    profile.mediatedClasses();
    for (Optional<AutomatonView> present :
        List.of(profile.attachment(), profile.files(), profile.policydb())) {
      present.ifPresent(StreamTarget::inspect);
    }
  }

  private static void inspect(AutomatonView automaton) {
    automaton.encodings();
    for (int number = 0; number < automaton.dfa().stateCount(); number++) {
      int state = number;
      automaton.permissions(state, true);
      unlessRefused(() -> automaton.exec(state, false));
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
