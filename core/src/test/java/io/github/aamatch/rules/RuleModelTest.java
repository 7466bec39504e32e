package io.github.aamatch.rules;

import static io.github.aamatch.rules.FilePermission.APPEND;
import static io.github.aamatch.rules.FilePermission.LINK;
import static io.github.aamatch.rules.FilePermission.READ;
import static io.github.aamatch.rules.FilePermission.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.aamatch.core.SourcePosition;
import java.util.HexFormat;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleModelTest {
  private static final Glob ANY = Glob.of("/**");

  private static void refuses(String reason, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(reason);
  }

  @Test
  void literalEscapesEveryGlobCharacter() {
    assertThat(Literal.of("/a*?[b]{c,d}\\n").glob()).isEqualTo("/a\\*\\?\\[b\\]\\{c\\,d\\}\\\\n");
    assertThat((NamePattern) Literal.of("/a*"))
        .isEqualTo(Glob.of("/a\\*"))
        .isNotEqualTo(Glob.of("/a*"));
    refuses("surrogate", () -> Literal.of("/a\uD800"));
    refuses("NUL", () -> Literal.of("/a\0/b"));
  }

  @Test
  void globResolvesEscapesButKeepsSyntaxAndNulEscaped() {
    assertThat(Glob.of("/\\101\\x42\\d67\\t\\x2a\\000\\q\\xc3\\xa9").glob())
        .isEqualTo("/ABC\t\\*\\000\\qé");
  }

  @Test
  void builtProfileIsUnchangedByLaterCalls() {
    Profile.Builder builder = Profile.builder("web").allow("/srv/**", READ);
    Profile first = builder.build();
    builder.deny("/etc/shadow", READ);
    assertThat(first.statements())
        .containsExactly(Statement.allow(FileRule.of(Glob.of("/srv/**"), READ)));
  }

  @Test
  void originTakesNoPartInEquality() {
    Statement plain = Statement.allow(FileRule.of(ANY, READ));
    Statement placed = plain.withOrigin(Origin.of(new SourcePosition("p", 3, 1), "/** r,"));
    assertThat(placed).isEqualTo(plain).hasSameHashCodeAs(plain).isNotEqualTo(plain.audited());
  }

  @Test
  void writeIncludesAppend() {
    assertThat(FileRule.of(ANY, WRITE, APPEND)).isEqualTo(FileRule.of(ANY, WRITE));
  }

  @Test
  void namesAreSortedWithChildrenAfterTheirParent() {
    ProfileSet set =
        ProfileSet.of(
            Profile.build("a", p -> p.namespace("ns").hat("h", h -> {})),
            Profile.build("z", p -> p.child("y", c -> {}).child("x", c -> {})));
    assertThat(set.names()).containsExactly("z", "z//x", "z//y", ":ns://a", ":ns://a//h");
  }

  @Test
  void aliasAddsACopyAndKeepsTheOriginal() {
    Statement link =
        Statement.allow(FileRule.of(Glob.of("/usr/a"), LINK).linkingTo(Glob.of("/usr/b")));
    Statement braces = Statement.allow(FileRule.of(Glob.of("/{usr,opt}/a"), READ));
    ProfileSet set =
        ProfileSet.of().withAliases(List.of(Alias.of(Glob.of("/usr/"), Glob.of("/mnt/"))));
    assertThat(set.applyAliases(List.of(link, braces)))
        .containsExactly(
            link,
            Statement.allow(FileRule.of(Glob.of("/mnt/a"), LINK).linkingTo(Glob.of("/mnt/b"))),
            braces);
  }

  @ParameterizedTest
  @CsvSource({
    "10.0.0.255,0a0000ff",
    "::,00000000000000000000000000000000",
    "fe80::1,fe800000000000000000000000000001",
    "::ffff:1.2.3.4,00000000000000000000ffff01020304",
    "1:2:3:4:5:6:7::,00010002000300040005000600070000",
    "none,''"
  })
  void readsAddresses(String text, String hex) {
    assertThat(HexFormat.of().formatHex(Endpoint.any().withIp(text).ipBytes().orElseThrow()))
        .isEqualTo(hex);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "1.2.3",
        "1.2.3.256",
        "01.2.3.4",
        "localhost",
        ":::",
        "1::2::3",
        "12345::",
        "1:2:3:4:5:6:7",
        "1:2:3:4::5:6:7:8",
        "1.2.3.4::"
      })
  void refusesWhatIsNoAddress(String text) {
    refuses("not an IPv4 or IPv6 address", () -> Endpoint.any().withIp(text));
  }

  @Test
  void mountOptionsKnowTheirBits() {
    MountOptions options = MountOptions.of("rw", "nosuid", "make-rslave", "atime");
    assertThat(options.setBits()).isEqualTo(0x2 | 0x4000 | 0x80000);
    assertThat(options.clearedBits()).isEqualTo(0x1 | 0x400);
  }

  @Test
  void errorFlagKnowsItsNumber() {
    assertThat(ProfileFlags.of().withError("eacces").errorNumber()).hasValue(13);
    assertThat(ProfileFlags.of().withError("EHWPOISON").errorNumber()).hasValue(133);
  }

  @Test
  void refusesWhatTextCannotSay() {
    refuses("needs a permission", () -> FileRule.of(ANY));
    refuses("plain 'x'", () -> Statement.deny(FileRule.of(ANY, Exec.inherit())));
    refuses("needs an exec mode", () -> Statement.allow(FileRule.of(ANY, Exec.any())));
    refuses("no priority", () -> Statement.allow(CapabilityRule.of()).withPriority(1));
    refuses("no qualifiers", () -> Statement.deny(RlimitRule.of("nofile", 8)));
    refuses("unknown capability", () -> CapabilityRule.of("chown, /** rw"));
    refuses("backslash", () -> Profile.builder("a\\"));
    refuses("comma", () -> XattrCondition.of("user.a,"));
    refuses("conflicts", () -> ProfileFlags.of(ProfileFlag.COMPLAIN, ProfileFlag.KILL));
    refuses("has no peer", () -> UnixRule.of(SocketPermission.BIND).withPeerLabel(ANY));
    refuses("defined twice", () -> Profile.builder("p").hat("h", h -> {}).child("h", c -> {}));
  }
}
