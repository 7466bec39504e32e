package io.github.aamatch.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AtomicFilesTest {
  @TempDir Path directory;

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void replacesThroughALinkAndKeepsPermissions() throws IOException {
    Path file = Files.writeString(directory.resolve("file"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(directory.resolve("link"), file);
    AtomicFiles.write(link, new byte[] {'n'});
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("n");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-r-----");
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("file", "link");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void createsTheFileThatALinkNamesAndRefusesALoop() throws IOException {
    Path link = Files.createSymbolicLink(directory.resolve("link"), Path.of("new"));
    Path loop = Files.createSymbolicLink(directory.resolve("loop"), Path.of("loop"));

    AtomicFiles.write(link, new byte[] {'n'});

    assertThat(link).isSymbolicLink();
    assertThat(directory.resolve("new")).hasContent("n");
    assertThatIOException()
        .isThrownBy(() -> AtomicFiles.write(loop, new byte[1]))
        .withMessageContaining("too many levels");
  }

  @Test
  void namesAMissingDirectory() {
    Path missing = directory.resolve("missing");
    assertThatIOException()
        .isThrownBy(() -> AtomicFiles.write(missing.resolve("file"), new byte[1]))
        .withMessage(missing.toString());
  }
}
