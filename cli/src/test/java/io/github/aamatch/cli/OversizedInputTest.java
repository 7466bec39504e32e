package io.github.aamatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Input that would take a reader too much time or memory gets no answer, and the reason. */
class OversizedInputTest {
  private static final String RECORD =
      "apparmor=\"DENIED\" operation=\"open\" profile=\"%s\" name=\"%s\" requested_mask=\"r\"\n";
  private static final String NEVER = "aamatch-test 2\nprofile p {\nnever %s\n}\n";

  @TempDir Path dir;

  private static String numbered(String format, int count, String separator) {
    return IntStream.range(0, count)
        .mapToObj(format::formatted)
        .collect(Collectors.joining(separator));
  }

  static Stream<Arguments> inputs() {
    String explain = "explain --log FILE POLICY";
    return Stream.of(
        arguments("limit log-bytes", explain + " --limit log-bytes=1M", "a\n".repeat(1 << 20)),
        arguments(
            "line 2: over the limit file-bytes",
            explain + " --limit file-bytes=1M",
            "a\n" + "\0".repeat(2 << 20)),
        arguments("more than 64", explain, RECORD.formatted(numbered("p%d", 65, "//&"), "/a")),
        arguments("more than 64", explain, RECORD.formatted(":" + "n//".repeat(64) + "n:p", "/a")),
        arguments("cut short", explain, RECORD.formatted("p", "/" + "a\n".repeat(600) + "a")),
        arguments(
            "longer than a question",
            "test POLICY FILE",
            NEVER.formatted("/" + "a#".repeat(1 << 18) + " r,")),
        arguments(
            ":3:1: the exceptions leave no request",
            "test POLICY FILE",
            NEVER.formatted(
                "/b/* r,\n" + numbered("except /b/%d r,\n", 20, "") + "except /b/* r,")),
        arguments(
            "limit items",
            "lint --baseline FILE POLICY --limit items=500",
            "aamatch-baseline 1\n" + "a\tb\tc\n".repeat(3000)),
        arguments(
            "its globs: over the limit text-bytes",
            "lint --security --sensitive FILE POLICY",
            "aamatch-sensitive 1\nsecret " + "@{HOME}".repeat(1 << 20) + " keys\n"),
        arguments("limit items", "compile -Q --config-file FILE POLICY", "\n".repeat(100_001)),
        arguments(
            "limit file-bytes",
            "batch --json POLICY FILE --limit file-bytes=2M",
            "\0".repeat(3 << 20)));
  }

  @ParameterizedTest(name = "{1}: {0}")
  @MethodSource("inputs")
  void isRefused(String reason, String command, String content) throws IOException {
    Path policy = Files.writeString(dir.resolve("p"), "profile p { /a r, }\n");
    Path file = Files.writeString(dir.resolve("file"), content);
    Run run =
        Run.aamatch(
            Stream.of(command.split(" ", -1))
                .map(word -> word.equals("FILE") ? file : word.equals("POLICY") ? policy : word)
                .toArray());
    assertThat(run.out() + run.err()).contains(reason);
    assertThat(run.status()).isEqualTo(2);
  }
}
