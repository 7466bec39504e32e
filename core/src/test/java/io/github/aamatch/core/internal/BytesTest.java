package io.github.aamatch.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BytesTest {
  @Property(seed = "1", tries = 500)
  void anyBytesSurviveAsAString(@ForAll byte[] bytes) {
    assertThat(Bytes.encode(Bytes.decode(bytes))).isEqualTo(bytes);
  }

  @Test
  void printableTextCannotSteerATerminal() {
    String hostile = "é\n\u001b[2J" + (char) 0x202e + Bytes.decode(new byte[] {(byte) 0xff});
    assertThat(Bytes.printable(hostile)).isEqualTo("é\\x0a\\x1b[2J\\xe2\\x80\\xae\\xff");
  }

  @Test
  void onlyWholeEscapesAreReplaced() {
    assertThat(Bytes.decode(Bytes.unescape(Bytes.encode("\\x41\\n\\x4")))).isEqualTo("A\\n\\x4");
  }
}
