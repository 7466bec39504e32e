package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code query} takes and says about the system and the whole call. */
class QueryFactsTest {
  private static final String POLICY = "profile p { umount, unix, /f w, }";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --json p umount /m/                                  | 0 | "missingCapabilities" : \\[\\s*"sys_admin"
          p /f                                                 | 0 | lacks capability fowner and chown
          --json p /f                                          | 0 | "missingCapabilities" : \\[\\s*"fowner"
          --json --kernel=7.3 p unix connect peer=(label=gone) | 0 | "notes" : \\[\\s*"that assumes that gone
          --kernel=ubuntu-24.04 unconfined userns create                     | 1 | userns is 1
          --kernel=ubuntu-24.04 unconfined privileged userns create          | 0 | allowed
          --kernel=ubuntu-24.04 --restrict=userns=0 unconfined userns create | 0 | allowed
          --restrict=unconfined=1 unconfined change_profile -> p | 0 | becomes p//&unconfined
          --restrict=userns=1 unconfined userns create           | 2 | 6.12 has no restriction on userns
          --restrict=userns unconfined userns create             | 2 | then =0 or =1, and not userns
          """)
  void answers(String arguments, int status, String pattern) {
    List<String> all = new ArrayList<>(List.of("query", "-"));
    all.addAll(List.of(arguments.split(" ", -1)));
    Run run = Run.withInput(POLICY, all.toArray());
    assertThat(run.out() + run.err()).containsPattern(pattern);
    assertThat(run.status()).isEqualTo(status);
  }
}
