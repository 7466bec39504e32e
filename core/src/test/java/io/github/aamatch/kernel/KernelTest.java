package io.github.aamatch.kernel;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.PolicyTextException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

  @ParameterizedTest
  @CsvSource({
    "6.17, 6.17, false",
    "linux-6.1, 6.1, false",
    "debian-12, 6.1, false",
    "debian-13, 6.12, false",
    "newest, 7.3, false",
    "6.12.48+deb13-amd64, 6.12, false",
    "6.1.0-40-cloud-amd64, 6.1, false",
    "7.3.0-rc2, 7.3, false",
    "6.8.0-51-generic, ubuntu-24.04, false",
    "5.15.0-1051-azure, ubuntu-22.04, false",
    "6.12.0-061200-generic, 6.12, false",
    "6.14.0-27-generic, ubuntu-24.04, true",
    "6.17.0-5-generic, ubuntu-26.04, true",
    "7.0.0-10-generic, ubuntu-26.04, true",
    "6.6.30, 6.1, true",
    "6.14, 6.16, true",
    "7.10, 7.3, true"
  })
  void isNamedAsPeopleDo(String name, String followed, boolean warned) {
    Kernel kernel = Kernel.named(name);
    assertThat(kernel).isEqualTo(Kernel.named(followed));
    assertThat(kernel.follows()).isEqualTo(followed);
    assertThat(kernel.warnings().stream().anyMatch(warning -> warning.contains(followed)))
        .isEqualTo(warned);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "6", "6.x", "5.10", "5.4.0-90-generic", "61.2", "ubuntu-20.04"})
  void refusesWhatItKnowsNothingLike(String name) {
    assertThatThrownBy(() -> Kernel.named(name))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("debian-13");
  }

  @Test
  void theDefaultStaysWhileTheNewestMoves() {
    List<Kernel> known = Kernel.known();
    assertThat(Kernel.byDefault().name()).isEqualTo("6.12");
    assertThat(Kernel.newest()).isEqualTo(known.get(known.size() - 1));
    assertThat(known)
        .doesNotHaveDuplicates()
        .allMatch(each -> Kernel.linux(each.name()).equals(each));
    assertThatThrownBy(() -> Kernel.linux("ubuntu-24.04")).hasMessageContaining("unknown kernel");
    assertThat(Kernel.names())
        .filteredOn(name -> !Kernel.named(name).isCheckedLive())
        .containsExactly("ubuntu-26.04");
  }

  private Path write(Kernel kernel) throws IOException {
    Path root = directory.resolve(kernel.name());
    for (Map.Entry<String, String> node : kernel.features().entrySet()) {
      if (node.getValue().isEmpty()) {
        Files.createDirectories(root.resolve(node.getKey()));
      } else {
        Files.createDirectories(root);
        Files.writeString(root.resolve(node.getKey()), node.getValue() + "\n");
      }
    }
    return root;
  }

  @Test
  void aTreeSaysWhichKernelItFollowsUnlessOnlyOneFits() throws IOException {
    assertThat(Kernel.read(write(Kernel.named("ubuntu-24.04"))))
        .isEqualTo(Kernel.named("ubuntu-24.04"))
        .matches(kernel -> kernel.warnings().isEmpty());
    assertThat(Kernel.read(write(Kernel.linux("6.18"))).warnings())
        .singleElement()
        .asString()
        .endsWith("fit the kernels 6.17, 6.18, 6.19, 7.0; following 7.0");
    Path odd = write(Kernel.linux("7.2"));
    Files.writeString(odd.resolve("teleport"), "yes");
    assertThat(Kernel.read(odd).warnings())
        .singleElement()
        .asString()
        .endsWith("fit no known kernel; following 7.2");
  }

  @Test
  void theHostsReleasePicksAmongKernelsThatShareItsFeatures() throws IOException {
    Kernel host = Kernel.host(write(Kernel.linux("6.18")), "6.18.5+deb13-amd64");
    assertThat(host).isEqualTo(Kernel.linux("6.18"));
    assertThat(host.warnings()).isEmpty();
    Path absent = directory.resolve("absent");
    assertThat(Kernel.host(absent, "6.1.0-9-amd64").warnings())
        .singleElement()
        .asString()
        .contains("AppArmor may be off; following 6.1");
    assertThatThrownBy(() -> Kernel.host(absent, "")).hasMessageContaining("name a kernel");
  }

  @Test
  void otherFilesAndFoldersAreNoTrees() throws IOException {
    Path profile =
        Files.writeString(
            Files.createDirectory(directory.resolve("network")).resolve("p"), "/bin/p { /a r, }");
    assertThatThrownBy(() -> Kernel.read(profile)).hasMessageContaining("names no features");
    assertThatThrownBy(() -> Kernel.read(directory)).hasMessageContaining("names no features");
  }

  @Test
  void nestingIsBounded() {
    assertThatThrownBy(() -> Kernel.parse("k", "a{".repeat(100_000)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("--limit nesting=N");
  }
}
