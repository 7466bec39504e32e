package io.github.aamatch.pack;

import static io.github.aamatch.rules.FilePermission.READ;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Profile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.ArchiveOutputStream;
import org.apache.commons.compress.archivers.ArchiveStreamFactory;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompiledPolicyTest {
  private static final Kernel KERNEL = Kernel.linux("6.12");
  private static final byte[] A = compiled("a");
  private static final byte[] B = compiled("b");

  @TempDir Path directory;

  private static byte[] compiled(String name) {
    return PolicyCompiler.create().compile(Profile.builder(name).build()).policy().toBytes();
  }

  private static byte[] compress(String format, byte[] data) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(format, bytes)) {
      out.write(data);
    }
    return bytes.toByteArray();
  }

  private byte[] archive(String format, Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ArchiveOutputStream<ArchiveEntry> out =
        new ArchiveStreamFactory().createArchiveOutputStream(format, bytes)) {
      for (Map.Entry<String, byte[]> entry : new TreeMap<>(entries).entrySet()) {
        Path file = Files.write(directory.resolve("entry"), entry.getValue());
        out.putArchiveEntry(out.createArchiveEntry(file, entry.getKey()));
        out.write(entry.getValue());
        out.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  private static List<String> loaded(CompiledPolicy policy) {
    return policy.load(KERNEL).profiles().stream().map(ProfileName::toString).toList();
  }

  /** Its tables are read where they lie, and those that {@code Policy} is given from a copy. */
  @Test
  void loadsAndRefusesAsPolicyDoesWithTheSameBytes() {
    Profile web = Profile.build("web", p -> p.allow(FileRule.of(Glob.of("/a*"), READ)));
    byte[] sound = join(A, PolicyCompiler.create().compile(web).policy().toBytes());
    Set<String> outcomes = new HashSet<>();
    for (int at = A.length; at < sound.length; at++) {
      byte[] bytes = sound.clone();
      bytes[at] ^= 0x41;
      String expected = outcome(() -> Policy.empty(KERNEL).replace(bytes));
      assertThat(outcome(() -> CompiledPolicy.of("web", bytes).load(KERNEL))).isEqualTo(expected);
      outcomes.add(expected);
    }
    assertThat(outcomes).contains("allowed").anyMatch(one -> one.startsWith("offset"));
  }

  private static String outcome(Supplier<Policy> loader) {
    try {
      return loader.get().task("web").decide(Request.parse("/ab r")).isAllowed() ? "allowed" : "no";
    } catch (PolicyException e) {
      return e.getMessage();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "xz", "bzip2", "zstd"})
  void readsConcatenatedCompressedStreamsAndNamesDamagedOnes(String format) throws IOException {
    byte[] data = join(compress(format, A), compress(format, B));
    assertThat(CompiledPolicy.of("f", data).toBytes()).isEqualTo(join(A, B));
    byte[] cut = Arrays.copyOf(compress(format, A), compress(format, A).length - 3);
    assertThatThrownBy(() -> CompiledPolicy.of("f", cut))
        .isInstanceOf(PolicyException.class)
        .hasMessageStartingWith("f: cannot be read");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tar", "zip"})
  void findsPolicyAmongOtherEntries(String format) throws IOException {
    byte[] data =
        archive(format, Map.of("x/a", A, "x/b.gz", compress("gz", B), "notes", new byte[9]));
    CompiledPolicy policy = CompiledPolicy.of("f", data);
    assertThat(policy.files())
        .extracting(CompiledPolicy::name)
        .containsExactly("f!x/a", "f!x/b.gz");
    assertThat(loaded(policy)).containsExactly("a", "b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"6.12", "6.16", "ubuntu-24.04"})
  void profilesOfOneNameStayApartInTheirNamespaces(String kernel) {
    Profile.Builder profile = Profile.builder("p").hat("h", hat -> {});
    CompiledPolicy policy =
        PolicyCompiler.create()
            .withKernel(Kernel.named(kernel))
            .compile(
                profile.build(), profile.namespace("a").build(), profile.namespace("b").build())
            .policy();
    assertThat(policy.inspect())
        .map(view -> view.name() + " " + view.children())
        .containsExactly(
            "p [p//h]", "p//h []", ":a:p [:a:p//h]", ":a:p//h []", ":b:p [:b:p//h]", ":b:p//h []");
  }

  @Test
  void readsADebianPackage() throws IOException {
    byte[] files = compress("xz", archive("tar", Map.of("./var/cache/apparmor/a", A)));
    byte[] deb = archive("ar", Map.of("data.tar.xz", files, "debian-binary", new byte[] {'2'}));
    assertThat(CompiledPolicy.of("p.deb", deb).name())
        .isEqualTo("p.deb!data.tar.xz!var/cache/apparmor/a");
  }

  @Test
  void loadsADirectoryWhoseHatsComeBeforeTheirParent() throws IOException {
    Path cache = Files.createDirectories(directory.resolve("cache/1234.0"));
    Files.write(cache.resolve("1"), compiled("b//hat"));
    Files.write(cache.resolve("2"), B);
    Files.writeString(cache.resolve(".features"), "policy {}\n");
    assertThat(loaded(CompiledPolicy.read(directory))).containsExactly("b", "b//hat");
    Files.delete(cache.resolve("2"));
    Files.write(cache.resolve("3"), A);
    assertThat(CompiledPolicy.read(directory).verify(KERNEL).toString())
        .contains("1234.0", "its parent");
  }

  @Test
  void compressedPolicyIsJudgedDecompressedWithAWarning() {
    byte[] data = join(CompiledPolicy.of("a", A).toZstd(3), CompiledPolicy.of("b", B).toZstd(19));
    CompiledPolicy policy = CompiledPolicy.of("f", data);
    assertThat(policy.toBytes()).isEqualTo(join(A, B));
    assertThat(policy.verify(KERNEL).isOk()).isTrue();
    assertThat(policy.verify(KERNEL).warnings()).singleElement().asString().contains("decompress");
    assertThat(
            CompiledPolicy.of("f", Arrays.copyOf(data, data.length - 1)).verify(KERNEL).toString())
        .contains("cut short");
  }

  @Test
  void expansionIsBoundedEvenInEntriesThatArePassedOver() throws IOException {
    Limits small = Limits.defaults().with(Limit.FILE_BYTES, 100_000).with(Limit.ARCHIVE_ENTRIES, 2);
    byte[] zeros = new byte[60_000];
    for (byte[] bomb :
        List.of(
            compress("gz", new byte[200_000]),
            archive("zip", Map.of("1", zeros, "2", zeros)),
            archive("tar", Map.of("1", A, "2", A, "3", A)))) {
      assertThatThrownBy(() -> CompiledPolicy.of("bomb", bomb, small))
          .isInstanceOf(LimitExceededException.class)
          .hasMessageContainingAll("bomb", "--limit");
    }
  }
}
