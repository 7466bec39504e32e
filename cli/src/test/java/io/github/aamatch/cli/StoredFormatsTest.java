package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.cache.CacheEntry;
import io.github.aamatch.pack.GlobSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What users stored with a release must open in every later one. These files never change. */
class StoredFormatsTest {
  private static final Path FIRST = Run.TESTDATA.resolve("stored/1.0");

  @ParameterizedTest
  @CsvSource({"web-6.1.bin, 6.1", "web-6.12.bin, 6.12", "web-6.12.zstd.bin, 6.12"})
  void compiledPolicyAndExpectationsStillMeanTheSame(String file, String kernel) {
    Run run =
        Run.aamatch("test", "--kernel", kernel, FIRST.resolve(file), FIRST.resolve("web.expect"));
    assertThat(run).isEqualTo(new Run(0, "13 passed, 0 failed\n", ""));
  }

  @Test
  void aBaselineStillHoldsItsFindings() {
    Path stored = Run.TESTDATA.resolve("stored/1.1");
    Run run =
        Run.aamatch(
            "lint",
            "--security",
            "--baseline",
            stored.resolve("risky.baseline"),
            stored.resolve("risky.profile"));
    assertThat(run.out()).startsWith("No findings.\nNot shown: 5 in the baseline");
  }

  @Test
  void expectationsOfVersion2StillMeanTheSame() {
    Path second = Run.TESTDATA.resolve("stored/1.1/web.expect");
    assertThat(Run.aamatch("test", FIRST.resolve("web-6.12.bin"), second))
        .isEqualTo(new Run(0, "21 passed, 0 failed\n", ""));
  }

  @Test
  void aCacheEntryIsStillReadAndWrittenTheSame() throws IOException {
    byte[] saved = Files.readAllBytes(Run.TESTDATA.resolve("stored/1.1/web.aamatch-cache"));
    CacheEntry entry = CacheEntry.read(saved).orElseThrow();
    assertThat(entry.includes()).extracting("written").containsExactly("<base>", "<local/web>");
    assertThat(entry.compiled().profiles()).containsExactly("web");
    assertThat(entry.compiled().warnings()).extracting("position").containsExactly("web:5:3");
    assertThat(entry.toBytes()).isEqualTo(saved);
    for (int i = 0; i < saved.length; i++) {
      byte[] damaged = saved.clone();
      damaged[i] ^= 1;
      assertThat(CacheEntry.read(damaged)).isEmpty();
      assertThat(CacheEntry.read(Arrays.copyOf(saved, i))).isEmpty();
    }
  }

  @Test
  void aSavedGlobSetStillMatches() throws IOException {
    byte[] saved = Files.readAllBytes(FIRST.resolve("globs.dfa"));
    GlobSet<String> set = GlobSet.read(saved, List.of("/**", "/img/*.{png,jpg}", "/img/logo.png"));
    assertThat(set.matches("/img/logo.png"))
        .containsExactly("/img/logo.png", "/img/*.{png,jpg}", "/**");
    assertThat(set.mostSpecific("/img/a/b.png")).contains("/**");
  }
}
