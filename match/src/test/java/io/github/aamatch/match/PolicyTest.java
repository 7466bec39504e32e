package io.github.aamatch.match;

import static io.github.aamatch.match.stream.SampleProfile.stream;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.stream.SampleProfile;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class PolicyTest {
  private static final Policy EMPTY = Policy.empty(Kernel.linux("6.12"));

  private static List<String> names(Policy policy) {
    return policy.profiles().stream().map(ProfileName::toString).toList();
  }

  private static Errno refusal(Runnable load) {
    return catchThrowableOfType(MalformedPolicyException.class, load::run).errno();
  }

  @Test
  void addRefusesWhatReplaceTakes() {
    Policy policy = EMPTY.add(stream("a"));
    assertThat(refusal(() -> policy.add(stream("b", "a")))).isEqualTo(Errno.EEXIST);
    assertThat(names(policy)).containsExactly("a");
    assertThat(names(policy.replace(stream("b", "a")))).containsExactly("a", "b");
  }

  @Test
  void aReplacementKeepsTheChildrenAndARemovalTakesThem() {
    Policy policy = EMPTY.add(stream("a", "a//h", "a//h//i", "b")).replace(stream("a"));
    assertThat(names(policy)).containsExactly("a", "a//h", "a//h//i", "b");
    assertThat(names(policy.remove(ProfileName.parse("a")))).containsExactly("b");
    assertThatThrownBy(() -> policy.remove(ProfileName.parse("c")))
        .isInstanceOf(PolicyException.class);
  }

  @Test
  void aChildNeedsItsParentFirst() {
    assertThat(refusal(() -> EMPTY.add(stream("a//h", "a")))).isEqualTo(Errno.ENOENT);
    assertThat(names(EMPTY.add(stream("a")).add(stream("a//h")))).containsExactly("a", "a//h");
  }

  @Test
  void oneLoadFillsOneNamespace() {
    assertThat(names(EMPTY.add(stream(":n:a", "b")))).containsExactly(":n:a", ":n:b");
    assertThat(refusal(() -> EMPTY.add(stream("b", ":n:a")))).isEqualTo(Errno.EACCES);
    assertThat(refusal(() -> EMPTY.add(stream(":n//m:a")))).isEqualTo(Errno.EACCES);
  }

  @Test
  void namespacesNest() {
    Policy policy = EMPTY.add(stream("host")).replaceIn("n", stream(":m:a"));
    Task task = policy.task("host//&:n//m:a");
    assertThat(task.context()).hasToString("host//&:n//m:a (enforce)");
    assertThat(task.contextFrom("n").orElseThrow()).hasToString(":m:a (enforce)");
    assertThat(task.contextFrom("elsewhere")).isEmpty();
    assertThat(names(policy.removeNamespace("n"))).containsExactly("host");
  }

  @Test
  void aMisspeltLabelIsAnErrorThatSuggestsOthers() {
    Policy policy = EMPTY.add(stream("apache", "nginx"));
    assertThatThrownBy(() -> policy.task("ngnix")).hasMessageContaining("no profile ngnix");
    assertThatThrownBy(() -> policy.task("unconf")).isInstanceOf(PolicyException.class);
  }

  /** One version lets both profiles read and the other lets both write. */
  private static byte[] version(int accept) {
    List<byte[]> parts = new ArrayList<>();
    for (String name : List.of("a", "b")) {
      SampleProfile profile = new SampleProfile(name);
      profile.file = SampleProfile.legacy(accept | accept << 14, null);
      parts.add(profile.bytes());
    }
    return ByteBuffer.allocate(2 * parts.get(0).length).put(parts.get(0)).put(parts.get(1)).array();
  }

  @Test
  void readersSeeOneVersionOrTheOtherWhileItIsReplaced() throws Exception {
    AtomicReference<Policy> current = new AtomicReference<>(EMPTY.add(version(4)));
    ExecutorService threads = Executors.newFixedThreadPool(8);
    List<Future<Set<String>>> readers = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      readers.add(threads.submit(() -> readUntilBothAreSeen(current)));
    }
    threads.shutdown();
    for (int i = 0; !threads.isTerminated(); i++) {
      current.set(current.get().replace(version(i % 2 == 0 ? 2 : 4)));
      Thread.sleep(1);
    }
    for (Future<Set<String>> reader : readers) {
      assertThat(reader.get()).containsExactlyInAnyOrder("true true false", "false false true");
    }
  }

  private static Set<String> readUntilBothAreSeen(AtomicReference<Policy> current) {
    Request read = FileRequest.of("/f".repeat(200), FileAccess.READ);
    Request write = FileRequest.of("/f", FileAccess.WRITE);
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < 500 || (seen.size() < 2 && i < 10_000_000); i++) {
      Policy policy = current.get();
      seen.add(
          policy.task("a").decide(read).isAllowed()
              + " "
              + policy.task("b").decide(read).isAllowed()
              + " "
              + policy.task("a//&b").decide(write).isAllowed());
    }
    return seen;
  }
}
