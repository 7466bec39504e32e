package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SavedFormsTest {
  private static final String CLEAN =
      """
      # café
      @{DIR} = /srv/été /opt
      profile INIT flags=(error=einval) {
        include <règles du jeu>
        @{DIR}/** Ix,
        dbus (bind)
          name=a,
      }
      # end
      """;
  private static final String INCLUDED = "/etc/a r,\n";

  @TempDir Path directory;

  private ProfileSet read(Function<String, byte[]> save) throws IOException {
    byte[] included = save.apply(INCLUDED);
    return PolicyParser.create()
        .withResolver((name, searched, limits) -> Optional.of(Include.file(name, included)))
        .parse(Files.write(directory.resolve("policy"), save.apply(CLEAN)));
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  static Stream<Function<String, byte[]>> forms() {
    return Stream.of(
        text -> utf8(text.replace("\n", "\r\n")),
        text -> utf8("\uFEFF" + text),
        text -> text.getBytes(StandardCharsets.UTF_16),
        text -> ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE),
        text -> utf8(text.replace("  ", "\t").replace("\n", "\n\n")),
        text -> utf8(text.stripTrailing()),
        text -> Bytes.encode(text.replace("café", "caf\uDCE9")));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void readsTheSameHoweverItWasSaved(Function<String, byte[]> save) throws IOException {
    assertThat(read(save)).isEqualTo(read(SavedFormsTest::utf8));
  }

  @Test
  void readsAndPrintsTheSameInTurkish() throws IOException {
    String expected = PolicyPrinter.print(read(SavedFormsTest::utf8));
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      assertThat(PolicyPrinter.print(read(SavedFormsTest::utf8))).isEqualTo(expected);
    } finally {
      Locale.setDefault(before);
    }
  }
}
