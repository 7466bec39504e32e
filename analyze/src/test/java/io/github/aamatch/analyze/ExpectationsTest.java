package io.github.aamatch.analyze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.match.Policy;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpectationsTest {
  private static final Policy POLICY =
      DecisionsTest.load("profile p { /r r, owner /mine w, /x px -> q, ^h {} } profile q {}");

  private static List<Expectations.Result> check(String line) {
    return Expectations.parse("t", "aamatch-test 1\nprofile p {\n" + line + "\n}").check(POLICY);
  }

  @ParameterizedTest
  @CsvSource({
    "allow /r r, true",
    "allow /r rw, false",
    "deny /r w, true",
    "deny /r\\x2a r, true",
    "deny /r rw, false",
    "allow owner /mine w, true",
    "allow /mine w, false",
    "deny /mine w, false",
    "deny other /mine w, true",
    "allow exec /x => q, true",
    "allow exec /x => p, false",
    "deny capability chown => EPERM, true",
    "deny capability chown => EACCES, false",
    "deny change_profile -> q, true",
    "deny change_hat gone => ENOENT, true"
  })
  void aLineMeansWhatTheLikeRuleWould(String line, boolean passes) {
    assertThat(check(line)).singleElement().returns(passes, Expectations.Result::passed);
  }

  @ParameterizedTest
  @CsvSource({
    "deny signal send set=term peer=qq, t:3:1: no profile qq",
    "deny change_profile -> qq, t:3:1: label not found",
    "deny change_hat hh, t:3:1: hat not found",
    "deny /r z, t:3:9: unknown permissions",
    "deny /r* r, t:3:6: a request names one thing",
    "permit /r r, t:3:1: expected allow"
  })
  void aMisspellingIsAnErrorAndNeverADenial(String line, String message) {
    assertThatThrownBy(() -> check(line))
        .isInstanceOf(PolicyTextException.class)
        .hasMessageStartingWith(message);
  }

  @ParameterizedTest
  @CsvSource({
    "allow /mine c, true",
    "allow other /mine c, false",
    "deny other /mine c, true",
    "deny other /theirs c, false",
    "deny /theirs c, false"
  })
  void aCreatorIsTheOwnerUnlessTheLineCoversOthers(String line, boolean passes) throws IOException {
    byte[] text = "profile p { owner /mine w, other /theirs w, }".getBytes(StandardCharsets.UTF_8);
    assertThat(
            Expectations.parse("t", "aamatch-test 1\nprofile p {\n" + line + "\n}")
                .check(PolicyReader.create().read("p", text)))
        .singleElement()
        .returns(passes, Expectations.Result::passed);
  }

  @Test
  void aMisspeltProfileIsAnError() {
    Expectations file = Expectations.parse("t", "aamatch-test 1\nprofile pp {\ndeny /r w\n}");
    assertThatThrownBy(() -> file.check(POLICY)).hasMessageStartingWith("t:2:1: no profile pp");
  }

  @Test
  void aFileMustHaveAKnownVersionAndExpectSomething() {
    assertThatThrownBy(() -> Expectations.parse("t", "aamatch-test 3\n"))
        .hasMessageContaining("upgrade");
    assertThatThrownBy(() -> Expectations.parse("t", "profile p {\n}"))
        .hasMessageContaining("first line");
    assertThatThrownBy(() -> Expectations.parse("t", "aamatch-test 1\n"))
        .hasMessageContaining("expects nothing");
  }
}
