package io.github.aamatch.match.stream;

import static io.github.aamatch.match.stream.SampleProfile.legacy;
import static io.github.aamatch.match.stream.SampleProfile.withTable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedProfile.Extras;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.PackedProfile.Header;
import io.github.aamatch.match.profile.PackedRules;
import io.github.aamatch.match.profile.Perms;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackedStreamTest {
  private static final Dialect OLD = Dialect.of(Kernel.linux("6.1"));
  private static final Dialect NEW = Dialect.of(Kernel.linux("6.12"));

  /** In a legacy word: exec, to the first named target. */
  private static final int FIRST_TARGET = 1 | 4 << 10;

  private final SampleProfile profile = new SampleProfile("p");

  private static PackedStream read(byte[] bytes, Dialect dialect) {
    return PackedStream.read(bytes, dialect, Limits.defaults());
  }

  private MalformedPolicyException refusal(Dialect dialect, String reason) {
    MalformedPolicyException e =
        catchThrowableOfType(MalformedPolicyException.class, () -> read(profile.bytes(), dialect));
    assertThat(e).hasMessageContaining(reason);
    return e;
  }

  private void useEveryField() {
    profile.header = new Header(9, "ns");
    profile.rename = "before";
    profile.attachment = new PackedProfile.Attachment("/a*", legacy(1, null), 2, List.of("user.x"));
    profile.flags = new Flags(1, 4, 1, 0x1c, "/lost", "/ipc", 15, 1);
    profile.capabilities = new PackedProfile.Capabilities(1L << 40 | 1, 1, 2, 4, true, 1L << 33);
    profile.rlimits = new PackedProfile.Rlimits(1, List.of(-1L));
    profile.policy = withTable(0, Perms.of(4, 0, 0, 0));
    profile.file = legacy(FIRST_TARGET, List.of(":other:target"));
    profile.extras =
        new Extras(
            List.of("alias"),
            List.of(new PackedProfile.Secmark(1, 0, "mark")),
            List.of(new PackedProfile.SocketTypes(2, 0, 4)),
            List.of(new PackedProfile.Data("key", ByteBuffer.wrap(new byte[] {1, 2, 3}))));
  }

  @Test
  void everyFieldIsReadAndWrittenBack() {
    useEveryField();
    PackedProfile read = read(profile.bytes(), Dialect.ANY).profiles().get(0).packed();
    assertThat(read.flags()).isEqualTo(profile.flags);
    assertThat(read.capabilities()).isEqualTo(profile.capabilities);
    assertThat(read.extras()).isEqualTo(profile.extras);
    assertThat(read.file().transitions()).containsExactly(":other:target");
    assertThat(ProfileWriter.write(read)).isEqualTo(profile.bytes());
  }

  @Test
  void everyTruncationIsRefusedWithAnOffsetInsideIt() {
    useEveryField();
    byte[] whole = profile.bytes();
    for (int length = 1; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      if (length > 2 && whole[length - 2] == Tag.NAME && whole[length - 1] == Tag.STRUCT_END) {
        // The kernel takes the length of a name that is cut off for the tag after it.
        continue;
      }
      assertThat(
              catchThrowableOfType(MalformedPolicyException.class, () -> read(cut, Dialect.ANY))
                  .offset())
          .isBetween(0L, (long) length);
    }
  }

  @ParameterizedTest
  @CsvSource({"4, 6.12", "10, 6.12", "9, 6.1"})
  void rejectsUnknownFormatVersions(int version, String kernel) {
    profile.header = new Header(version, null);
    MalformedPolicyException e =
        refusal(Dialect.of(Kernel.linux(kernel)), "format version " + version);
    assertThat(e.errno()).isEqualTo(Errno.EPROTONOSUPPORT);
    assertThat(e.offset()).isZero();
  }

  @Test
  void namesTheFeatureThatAKernelLacks() {
    profile.policy = withTable(0, Perms.NONE);
    assertThat(read(profile.bytes(), NEW).profiles()).hasSize(1);
    refusal(OLD, "kernel 6.1 lacks the feature policy/permstable32");
  }

  @Test
  void onlyUbuntuKernelsTakeTheirSocketTable() {
    profile.extras = new Extras(null, null, List.of(new PackedProfile.SocketTypes(1, 0, 0)), null);
    refusal(NEW, "net_allowed_af");
    Kernel ubuntu = Kernel.parse("ubuntu", "network {af_unix {yes}}");
    assertThat(read(profile.bytes(), Dialect.of(ubuntu)).profiles()).hasSize(1);
  }

  @Test
  void aForcedComplainFlagHidesAnUnknownMode() {
    profile.flags = new Flags(0, 77, 0, null, null, null, null, null);
    refusal(NEW, "unknown mode 77");
    profile.header = new Header(7 | Header.FORCE_COMPLAIN, null);
    assertThat(read(profile.bytes(), NEW).profiles().get(0).mode()).isEqualTo(Mode.COMPLAIN);
  }

  @Test
  void fileRulesNeedARowAfterEachIndex() {
    profile.file = withTable(1, Perms.NONE, Perms.NONE);
    MalformedPolicyException e = refusal(NEW, "ACCEPT table, state 1: needs permission row 2");
    assertThat(ByteBuffer.wrap(profile.bytes()).getInt((int) e.offset())).isEqualTo(1);
  }

  @Test
  void anAttachmentPastItsTableLoadsWithAWarning() {
    profile.attachment = new PackedProfile.Attachment(null, withTable(5, Perms.NONE), 0, null);
    assertThat(read(profile.bytes(), NEW).warnings())
        .singleElement()
        .asString()
        .contains("out of bounds");
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 0, 0, 0, 0, 0, allow overlaps",
    "0, 0, 1, 0, 0, 0, 0, subtree",
    "0, 1, 0, 1, 0, 0, 0, overlaps allow or deny",
    "0, 0, 0, 0, 1, 1, 0, complain overlaps prompt",
    "0, 0, 0, 0, 0, 0, 1, tag or label"
  })
  void rejectsInconsistentPermissions(
      int allow, int deny, int subtree, int cond, int complain, int prompt, int tag, String why) {
    profile.policy =
        withTable(
            0, new Perms(allow, deny, subtree, cond, 0, complain, prompt, 0, 0, 0, 0, tag, 0));
    refusal(NEW, why);
  }

  @Test
  void rejectsExecToAMissingName() {
    profile.file = legacy(FIRST_TARGET, null);
    refusal(OLD, "state 1: exec goes to transition 0, but there are 0");
    profile.file = withTable(0, Perms.of(1, 0, 0, ExecIndex.BY_TABLE | 3), Perms.NONE);
    refusal(NEW, "row 0: exec goes to transition 3");
  }

  @Test
  void onlyOldKernelsStopAtTwelveNames() {
    profile.file = legacy(0, Collections.nCopies(13, "target"));
    assertThat(read(profile.bytes(), NEW).profiles()).hasSize(1);
    refusal(OLD, "has 13 names");
  }

  @ParameterizedTest
  @CsvSource({
    ":n:a b a//h, :n:a :n:b :n:a//h",
    "b :n:a a//h, b :n:a :n:a//h",
    ":m:a a//h :n:a a//h a//h//i, :m:a :m:a//h :n:a :n:a//h :n:a//h//i",
    ":n:a b :m:c, :n:a b :m:c"
  })
  void profilesShareTheOnlyNamespaceOrElseHatsFollowTheirParents(String written, String names) {
    assertThat(read(SampleProfile.stream(written.split(" ")), Dialect.ANY).names())
        .map(Object::toString)
        .containsExactly(names.split(" "));
  }

  @Test
  void rejectsBadNamesAndStates() {
    profile.file = legacy(0, List.of(" target"));
    refusal(NEW, "is not a transition's name");
    profile.file = new PackedRules(legacy(0, null).tables(), null, null, null, 2, null);
    refusal(NEW, "dfa_start is state 2, but there are 2 states");
    profile.name = ":ns:";
    refusal(NEW, "name is empty");
  }
}
