package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.require;
import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.cli.ask.JsonBatch;
import io.github.aamatch.cli.command.Console;
import io.github.aamatch.cli.command.Subcommand;
import io.github.aamatch.match.Policy;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The lines of {@code batch --json}. */
public final class BatchTarget {
  private static final JsonFactory JSON = new JsonFactory();
  private static final PolicyInput INPUT =
      unlessRefused(() -> Harness.READER.read("policy", RequestsTarget.POLICY.getBytes(UTF_8)))
          .orElseThrow();
  private static final Policy POLICY = INPUT.load();

  private BatchTarget() {}

  /** Has the input's lines answered. No line may end the run. */
  public static void fuzzerTestOneInput(byte[] data) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Console console =
        new Console(InputStream.nullInputStream(), out, OutputStream.nullOutputStream());
    JsonBatch batch = new JsonBatch(INPUT, POLICY, false, console);
    try {
      int status = batch.answerAll(new ByteArrayInputStream(data));
      List<String> replies = out.toString(UTF_8).lines().toList();
      requireEqual(
          Stream.of(new String(data, ISO_8859_1).split("\n", -1))
              .filter(line -> !line.matches("[ \t\r]*"))
              .count(),
          (long) replies.size(),
          "each line gets one line");
      boolean failed = false;
      for (String reply : replies) {
        Set<String> keys = keysOf(reply);
        require(keys.contains("allowed") != keys.contains("line"), "a decision, or else an error");
        failed |= keys.contains("line");
      }
      requireEqual(failed ? Subcommand.NO_ANSWER : Subcommand.YES, status, "an error is status 2");
    } catch (IOException e) {
      throw new AssertionError("broken law: a reply is JSON", e);
    }
  }

  private static Set<String> keysOf(String reply) throws IOException {
    Set<String> keys = new HashSet<>();
    try (JsonParser json = JSON.createParser(reply)) {
      require(json.nextToken() == JsonToken.START_OBJECT, "a reply is an object");
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        require(keys.add(json.currentName()), "a reply has each key once");
        json.nextToken();
        json.skipChildren();
      }
      require(json.nextToken() == null, "nothing follows a reply");
    }
    return keys;
  }
}
