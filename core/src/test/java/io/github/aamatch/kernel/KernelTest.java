package io.github.aamatch.kernel;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.PolicyTextException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KernelTest {
  private static final String TEXT =
      "signal {mask {hup int\n}\n}\npolicy {versions {v8 {yes\n}\n}\n}\n";

  @TempDir Path directory;

  @Test
  void findsNodesAndTheirWords() {
    Kernel kernel = Kernel.parse("k", TEXT);
    assertThat(kernel.has("policy/versions/v8")).isTrue();
    assertThat(kernel.has("signal/mask/int")).isTrue();
    assertThat(kernel.has("signal/mask/in")).isFalse();
    assertThat(kernel.value("signal/mask")).contains("hup int");
  }

  @Test
  void aDirectoryAndAWindowsFileSayTheSame() throws IOException {
    Path tree = directory.resolve("features");
    Files.writeString(Files.createDirectories(tree.resolve("signal")).resolve("mask"), "hup int\n");
    Files.writeString(
        Files.createDirectories(tree.resolve("policy/versions")).resolve("v8"), "yes\n");
    Path file = Files.writeString(directory.resolve("saved"), TEXT.replace("\n", "\r\n"), UTF_16);
    assertThat(Kernel.read(tree)).isEqualTo(Kernel.read(file)).isEqualTo(Kernel.parse("k", TEXT));
  }

  @Test
  void faultsHaveAPosition() {
    assertThatThrownBy(() -> Kernel.parse("k", "a {b}\nc {d {e}"))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageStartingWith("k:2:3: this '{' is never closed");
    assertThatThrownBy(() -> Kernel.parse("k", "a\u00a0{b}"))
        .hasMessageContaining("no-break space");
    assertThatThrownBy(() -> Kernel.parse("k", "some prose"))
        .hasMessageContaining("not a features");
  }

  @Test
  void nestingIsBounded() {
    assertThatThrownBy(() -> Kernel.parse("k", "a{".repeat(100_000)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("--limit nesting=N");
  }
}
