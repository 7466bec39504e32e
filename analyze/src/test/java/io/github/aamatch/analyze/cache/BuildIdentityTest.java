package io.github.aamatch.analyze.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildIdentityTest {
  @TempDir Path dir;

  private String ofJar(String name, long time, int code) throws IOException {
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(dir.resolve(name)))) {
      ZipEntry entry = new ZipEntry("A.class");
      entry.setTime(time);
      jar.putNextEntry(entry);
      jar.write(code);
    }
    return BuildIdentity.of(Set.of(dir.resolve(name)));
  }

  @Test
  void jarsDifferByTheirCodeAlone() throws IOException {
    assertThat(ofJar("a.jar", 0, 1))
        .isEqualTo(ofJar("b.jar", 1_000_000_000_000L, 1))
        .isNotEqualTo(ofJar("a.jar", 0, 2));
  }

  @Test
  void directoriesDifferByTheirCode() throws IOException {
    Files.writeString(dir.resolve("A.class"), "1");
    String first = BuildIdentity.of(Set.of(dir));
    Files.writeString(dir.resolve("A.class"), "2");
    assertThat(BuildIdentity.of(Set.of(dir))).isNotEqualTo(first);
  }
}
