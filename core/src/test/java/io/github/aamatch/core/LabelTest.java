package io.github.aamatch.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LabelTest {
  @ParameterizedTest
  @CsvSource({
    "b//&a//&b, a//&b",
    ":ns://web, :ns:web",
    ":ns:, :ns:unconfined",
    "z//&:ns:b//&a, z//&:ns:a//&b",
    ":a//b:x//&:c:x, :c:x//&:a//b:x",
    "dir///&x, dir///&x",
    "é//&z, z//&é"
  })
  void printsInTheKernelsOrder(String given, String canonical) {
    assertThat(Label.parse(given)).hasToString(canonical).isEqualTo(Label.parse(canonical));
  }

  @Test
  void aNamespaceSeesOnlyItselfAndBelow() {
    Label label = Label.parse("host//&:a:guest//&:a//b:inner//&:c:other");
    assertThat(label.viewedFrom("a")).contains(Label.parse("guest//&:b:inner"));
    assertThat(label.viewedFrom("a//b")).contains(Label.parse("inner"));
    assertThat(label.viewedFrom("ab")).isEmpty();
    assertThat(label.namespace()).isEqualTo("a//b");
  }

  @Test
  void aHatsNameMayStartWithASlash() {
    assertThat(ProfileName.parse("web///status").parent()).contains(new ProfileName("", "web"));
    assertThat(ProfileName.parse("/usr/bin/web").parent()).isEmpty();
  }

  @Test
  void rejectsABlankMember() {
    assertThatIllegalArgumentException().isThrownBy(() -> Label.parse("a//&"));
  }
}
