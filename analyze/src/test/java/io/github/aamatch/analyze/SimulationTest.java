package io.github.aamatch.analyze;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.kernel.Kernel;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is wider because of transitions and modes. NoWiderTest checks the same by brute force. */
class SimulationTest {
  private static final String OTHERS =
      " profile loose { /f rw, } profile strict { /f r, } profile q /bin/q { /g r, }";

  /** Takes whole profiles, or the rules of "p". Three profiles stand beside them. */
  private static Diff diff(String before, String after, String kernel) throws IOException {
    PolicyReader reader = PolicyReader.create().withKernel(Kernel.named(kernel));
    return Diff.between(reader.read("A", text(before)), reader.read("B", text(after)));
  }

  private static byte[] text(String text) {
    return ((text.endsWith("}") ? text : "profile p { " + text + " }") + OTHERS).getBytes(UTF_8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /x Px -> loose,  | /x Px -> strict,
          /x Px -> loose,  | /x Px -> loose//&q,
          /x Ux,           | /x Px -> strict,
          /x PUx -> loose, | /x Px -> loose,
          /x mux,           | /x ix,
          /bin/q Px,       | /bin/q Px -> q,
          /x Px -> gone,   | deny /x x,
          /x ix, /f r,     | profile p { /x Px -> new, /f r, } profile new { /f r, }
          profile p { /x Px -> a, } profile a { /y Px -> loose, /z Px -> a, } profile b { /y Px -> strict, /z Px -> b, } | profile p { /x Px -> b, } profile a { /y Px -> loose, /z Px -> a, } profile b { /y Px -> strict, /z Px -> b, }
          profile p { /x Px -> c, } profile c flags=(complain) {} | profile p { /x Px -> loose, } profile c flags=(complain) {}
          profile p { ^a { /f rw, } ^b { /f r, } } | profile p { ^b { /f r, } }
          profile p flags=(complain) { ^a {} /x Px -> q, } | profile p { ^a {} /x Px -> q, }
          profile p flags=(complain) { /x ix, /f rl, /f w, } | profile p flags=(complain) { /f rl, }
          profile p flags=(unconfined) {} | profile p { /f rw, }
          profile p { /x Px -> a, } profile a { /f r, signal peer=@{profile_name}, } | profile p { /x Px -> b, } profile b { signal peer=@{profile_name}, }
          /bin/a { ptrace peer=@{profile_name}, } | profile a /bin/a { ptrace peer=@{profile_name}, }
          profile p /a { /f r, }          | profile p /a* { /f r, }
          profile p /o/* {} profile w /o/word {} profile r { /o/word Px, } | profile p /o/* {} profile w /o/word {} profile r { /o/word Px -> w, }
          """)
  void anEditThatOnlyNarrowsPasses(String before, String after) throws IOException {
    Diff diff = diff(before, after, "6.12");
    assertThat(diff.changes()).isNotEmpty().noneMatch(Change::isWider);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /x Px -> strict, | /x Px -> loose,  | now leads to loose in place of strict; there, a task gains file write
          /x Px -> loose,  | /x px -> strict, | no longer scrubs
          /x Px -> loose,  | /x Px -> gone,   | gone is in neither policy
          /x PUx -> gone,  | /x Ux,           | gone is in neither policy
          /x Px -> loose,  | /x Pix -> loose, | now runs in p if its target is not loaded
          /bin/* ux,       | /bin/* ix,       | exec /bin/q now leads to p in place of q
          profile p flags=(unconfined) {} | profile p { /** ux, } | exec /bin/q now leads to unconfined in place of q
          profile p { ^a {} ^b { /f r, } } | profile p { ^b { /f r, } } | change_hat a b now leads to p//b in place of p//a
          profile p { ^a { /f r, } ^b { /f r, } } profile r { ^a {} ^b { /f r, } } | profile p { ^b { /f r, } } profile r { ^a {} ^b { /f r, } } | p//b//&r//b
          profile p flags=(complain) { deny /a r, } | profile p flags=(complain,audit) { deny /a r, } | gains file read
          profile p flags=(complain) { deny capability kill, } | profile p flags=(complain,audit) { deny capability kill, } | gains capability kill
          profile p flags=(complain) { deny /a r, /a w, } | profile p flags=(complain) { deny /a r, } | as in: /a rw
          profile p flags=(complain) { /x px -> strict, } | profile p flags=(complain) {} | now leads to p//null-/x in place of strict
          profile p flags=(complain) { ^h {} } | profile p flags=(complain) {} | change_hat h now leads to p//null-h
          change_profile /a -> q, change_profile /b -> loose, | change_profile /b -> loose, | exec /a onexec=
          profile p { /x Px -> un, } profile un {} | profile p { /x Px -> un, } | now leads to unconfined in place of un
          profile p { /x Px -> a, } profile a { signal, } profile b { signal, } profile c { signal peer=b, } | profile p { /x Px -> b, } profile a { signal, } profile b { signal, } profile c { signal peer=b, } | c consents to: signal send
          profile p { /x Px -> strict, } profile c flags=(complain) {} | profile p { /x Px -> strict//&c, } profile c flags=(complain) {} | can leave a stack
          profile p /a {} | profile p /a xattrs=(user.a=1) {} | now leads to unconfined in place of p
          profile gone//h { /x Px -> strict, } | profile gone//h { /x Px -> loose, } | in place of strict
          profile p { /x Px -> u//&v, } profile u flags=(unconfined) {} profile v flags=(unconfined) {} | profile p { /x Px -> u, } profile u flags=(unconfined) {} profile v flags=(unconfined) {} | no stack counts as unconfined
          profile p {} | profile p {} profile new /bin/new {} | by name
          profile p { /x ix, } profile r { change_profile -> new//&q, } | profile p { /x Px -> new, } profile r { change_profile -> new//&q, } profile new {} | new//&q can succeed
          profile p { /x ix, } profile r { change_profile -> &loose//&new, } | profile p { /x Px -> new, } profile r { change_profile -> &loose//&new, } profile new {} | loose//&new can succeed
          profile p { /x Px -> a, } profile a { signal peer=a, } profile b { signal peer=b, } | profile p { /x Px -> b, } profile a { signal peer=a, } profile b { signal peer=b, } | gains signal
          profile p { /x Px -> a, } profile a { signal set=hup peer=a, } | profile p { /x Px -> b, } profile b { signal peer=b, } | gains signal
          profile p { /x Px -> a, /y Px -> c, } profile a { signal peer=a, } profile c { signal, } | profile p { /x Px -> b, /y Px -> b, } profile b { signal peer=b, } | each other's peers
          profile p { /x Px -> c, /y Px -> a, } profile a { signal peer=a, } profile c { signal, } | profile p { /x Px -> b, /y Px -> b, } profile b { signal peer=b, } | gains signal
          profile p { /x Px -> a, } profile a { ptrace, } profile c { ptrace trace peer=b, } | profile p { /x Px -> b, } profile b { ptrace, } profile c { ptrace trace peer=b, } | ptrace tracedby
          profile p { /x Px -> unconfined, } profile unconfined {} | profile p { /x Px -> unconfined, } | was enforce, now unconfined
          profile p { /x Px -> unconfined, } profile unconfined {} | profile p { /x Ux, } profile unconfined {} | was enforce, now unconfined
          profile p { change_profile -> unconfined, } profile unconfined {} | profile p { change_profile -> unconfined, } | was enforce, now unconfined
          profile p { /x Px -> a, } profile a {} profile b {} profile c { io_uring override_creds label=b, } | profile p { /x Px -> b, } profile a {} profile b {} profile c { io_uring override_creds label=b, } | the io_uring rules of c
          """)
  void aWideningComesWithItsReason(String before, String after, String says) throws IOException {
    assertThat(diff(before, after, "6.12").changes())
        .filteredOn(Change::isWider)
        .anyMatch(change -> change.toString().contains(says));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          profile p flags=(unconfined) { ^h {} } | profile p { ^h {} } | 6.12 | 7.3
          profile p flags=(complain) { /x Px -> gone, } | profile p flags=(complain) {} | 6.12 | 7.3
          profile p { /x mux, userns, } profile unprivileged_userns {} | profile p { /x ix, userns, } profile unprivileged_userns {} | ubuntu-24.04 | 6.12
          """)
  void theVerdictIsTheNamedKernels(String before, String after, String wider, String passes)
      throws IOException {
    assertThat(diff(before, after, wider).isWider()).isTrue();
    assertThat(diff(before, after, passes).isWider()).isFalse();
  }
}
