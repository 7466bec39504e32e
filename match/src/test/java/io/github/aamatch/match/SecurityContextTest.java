package io.github.aamatch.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.MalformedPolicyException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecurityContextTest {
  private static final SecurityContext SHELL = SecurityContext.parse("shell (enforce)\n");
  private static final SecurityContext FREE = SecurityContext.parse("unconfined");

  @Test
  void theModeIsTheLastParenthesis() {
    SecurityContext context = SecurityContext.parse("a (b)//&c (mixed)");
    assertThat(context.label()).isEqualTo(Label.parse("a (b)//&c"));
    assertThat(context.mode()).contains("mixed");
    assertThat(FREE.mode()).isEmpty();
    assertThatIllegalArgumentException().isThrownBy(() -> SecurityContext.parse("shell"));
  }

  @Test
  void encodesAsLinuxDoes() {
    assertThat(HexFormat.of().formatHex(SecurityContext.encode(List.of(SHELL))))
        .isEqualTo(
            "6800000000000000000000000000000030000000000000000f00000000000000"
                + "7368656c6c2028656e666f7263652900");
  }

  @Test
  void passesOverOtherModulesAndTakesACountedNul() {
    byte[] records = SecurityContext.encode(List.of(FREE, SHELL, FREE));
    records[0] = 101;
    records[47] = 1;
    records[48 + 24] = 16;
    assertThat(SecurityContext.decode(records)).containsExactly(SHELL, FREE);
  }

  @ParameterizedTest
  @CsvSource({"16, 44, 16", "16, 56, 16", "23, -128, 16", "24, 17, 24", "47, 1, 47"})
  void rejectsBadLengthsAndPadding(int index, byte value, int offset) {
    byte[] record = SecurityContext.encode(List.of(FREE));
    record[index] = value;
    assertThat(refusal(record).offset()).isEqualTo(offset);
  }

  @Test
  void rejectsAPartialHeader() {
    assertThat(refusal(Arrays.copyOf(SecurityContext.encode(List.of(FREE)), 56)).offset())
        .isEqualTo(48);
  }

  private static MalformedPolicyException refusal(byte[] records) {
    return catchThrowableOfType(
        MalformedPolicyException.class, () -> SecurityContext.decode(records));
  }
}
