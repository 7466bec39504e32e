package io.github.aamatch.conformance.playground;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static io.github.aamatch.conformance.report.Chromium.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.Explainer;
import io.github.aamatch.analyze.Explanation;
import io.github.aamatch.analyze.LogEntry;
import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.Oracle;
import io.github.aamatch.conformance.compare.RandomRules;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Policy;
import io.github.aamatch.match.Request;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Asks the playground's engine and the JVM's the same things. By default it takes every eighth of
 * Debian's profiles; {@code -Daamatch.scale=8} takes all.
 */
@Tag("browser")
@Tag("playground")
class PlaygroundFidelityIT {
  private static final Pattern PATH = Pattern.compile("(?m)^\\s*(?:owner |deny )?(/\\S+) ");

  /** Starts a worker from the page's own script, and words its replies as this class does. */
  private static final String HARNESS =
      """
      (() => {
        const script = new Blob([document.getElementById('engine').text]);
        const worker = new Worker(URL.createObjectURL(script));
        const explained = e => [e.decision, e.citations.map(c => [c.part, c.rule, c.details]), e.notes,
            e.suggestions.map(s => [s.profile, s.rule])];
        const words = {
          compile: async r => btoa(String.fromCharCode(
              ...new Uint8Array(await crypto.subtle.digest('SHA-256', r.bytes)))),
          query: r => [r.decision, r.log],
          explain: explained,
          explainLog: r => r.entries.map(e =>
              [e.status, e.label, e.request, e.explanation ? explained(e.explanation) : e.problem]),
          diff: r => [r.wider, r.changes.map(c =>
              [c.profile, c.kind, c.topic, c.detail, c.wider, c.reason, c.examples])],
        };
        window.files = [];
        window.ask = async (name, ...values) => {
          const reply = await new Promise((done, fail) => {
            worker.onmessage = event => done(event.data);
            worker.onerror = event => fail(new Error(event.message));
            worker.postMessage([name, ...values]);
          });
          const parts = !reply.problem ? await words[name](reply)
              : reply.errors.length ? reply.errors.map(error => error.text) : reply.problem;
          return [parts].flat(9).join(' ');
        };
      })()""";

  private static @Nullable PlaygroundPage shared;
  private final PlaygroundPage page = requireNonNull(shared);

  /** Calls that are still to be made in the page, and the JVM's answer to each. */
  private final List<String> calls = new ArrayList<>();

  private final List<String> expected = new ArrayList<>();

  @BeforeAll
  static void startTheBrowser(@TempDir Path directory) throws Exception {
    shared = new PlaygroundPage(directory);
    shared.open("policy", "");
    shared.browser.evaluate(HARNESS);
  }

  @AfterAll
  static void closeTheBrowser() {
    if (shared != null) {
      shared.close();
    }
  }

  @Test
  void compilesDebiansProfilesToTheSameBytesAndDecidesAlike(@TempDir Path installed)
      throws Exception {
    Path root = Oracle.cache().resolve("debian13");
    Path tree = root.resolve("etc/apparmor.d");
    List<List<String>> files = new ArrayList<>();
    try (Stream<Path> all = Files.walk(tree)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.add(List.of(quote(tree.relativize(file).toString()), quote(Files.readString(file))));
      }
    }
    List<Path> profiles =
        Stream.of(tree, root.resolve("usr/share/apparmor/extra-profiles"))
            .flatMap(folder -> Corpus.list(folder, "").stream())
            .filter(file -> Files.isRegularFile(file) && !file.endsWith("README"))
            .toList();
    assertThat(profiles).hasSizeGreaterThan(200);
    // Installing the packages makes an empty file under local/ for each profile.
    Path local = Files.createDirectory(installed.resolve("local"));
    for (Path profile : profiles) {
      Files.writeString(local.resolve(profile.getFileName()), "");
      files.add(List.of(quote("local/" + profile.getFileName()), quote("")));
    }
    page.browser.evaluate("void (files = " + files + ")");
    PolicyReader reader =
        PolicyReader.create().withBaseDirectory(tree).withIncludeDirectories(List.of(installed));
    for (int i = 0; i < profiles.size(); i += Math.max(1, 8 / SCALE)) {
      String text = Files.readString(profiles.get(i));
      PolicyInput input = reader.read("policy", Bytes.encode(text));
      Policy policy = input.load();
      expect("ask('compile', policy)", () -> digest(input));
      String label = input.sources().get(0).profiles().get(0).toString();
      Random random = new Random(i);
      List<String> globs = PATH.matcher(text).results().map(found -> found.group(1)).toList();
      for (int n = 0; n < Math.min(20, globs.size()); n++) {
        String path = near(globs.get(random.nextInt(globs.size())), random);
        expectDecision(policy, label, path + " " + "rrwmkx".charAt(random.nextInt(6)));
      }
      compare(text, "");
    }
    page.browser.evaluate("void (files = [])");
  }

  /** Returns a path that a glob matches, or nearly. */
  private static String near(String glob, Random random) {
    return glob.replaceAll("@\\{\\w+}|\\[[^]]*]|\\?", "1")
        .replaceAll("\\{([^,}]*)[^}]*}", "$1")
        .replace("**", random.nextBoolean() ? "a/b" : "")
        .replace("*", random.nextInt(4) > 0 ? "a" : "a/b");
  }

  @Test
  void decidesExplainsAndComparesRandomPolicyAlike() throws Exception {
    List<String> kernels = Kernel.names();
    int decided = 0;
    for (int seed = 0; decided < 1000 * SCALE; seed++) {
      RandomRules random = new RandomRules(new Random(seed));
      String kernel = kernels.get(seed % kernels.size());
      PolicyReader reader = PolicyReader.create().withKernel(Kernel.named(kernel));
      String text = random.policy();
      PolicyInput input = reader.read("policy", Bytes.encode(text));
      expect("ask('compile', policy)", () -> digest(input));
      if (loads(input)) {
        decided += askAtRandom(input, random);
        String edited = random.edit(text);
        expect(
            "ask('diff', policy, {...policy, text: " + quote(edited) + "})",
            () -> words(Diff.between(input, reader.read("policy", Bytes.encode(edited)))));
      }
      compare(text, kernel);
    }
  }

  private static boolean loads(PolicyInput input) {
    try {
      input.load();
      return true;
    } catch (PolicyException e) {
      return false;
    }
  }

  /** Returns how many of the requests had a decision, since some are malformed on purpose. */
  private int askAtRandom(PolicyInput input, RandomRules random) {
    Policy policy = input.load();
    Explainer explainer = Explainer.of(input);
    List<Decision> decisions = new ArrayList<>();
    for (int i = 0; i < 70; i++) {
      String label = random.label();
      String request = random.request();
      decisions.addAll(expectDecision(policy, label, request));
      if (i % 10 == 0) {
        expect(
            "ask('explain', policy, %s, %s)".formatted(quote(label), quote(request)),
            () -> words(explainer.explain(label, Request.parse(request))));
      }
    }
    expectLog(
        explainer,
        decisions.stream()
            .flatMap(one -> one.auditLines().stream())
            .limit(8)
            .collect(joining("\n")));
    return decisions.size();
  }

  @Test
  void readsOddBytesLogsAndFaultsAlike() throws Exception {
    // TeaVM's own decoder would take C0 AF for a slash, and lose a pair at the end of its buffer.
    String far = "/" + "a".repeat(510) + "\uD83D\uDE00";
    String text = "profile p { /a/b r, /\u00e9 r, /\\xff r, " + far + " r, }";
    PolicyInput input = PolicyReader.create().read("policy", Bytes.encode(text));
    expect("ask('compile', policy)", () -> digest(input));
    for (String path :
        List.of(
            "/a\\xc0\\xafb",
            "/a\\xe0\\x80\\xafb",
            "/\\xc3\\xa9",
            "/\\xc3",
            "/\\xff",
            "/\\xed\\xa0\\x80",
            "/\\xf4\\x90\\x80\\x80",
            "/\\xe2\\x80\\x8b",
            far)) {
      assertThat(expectDecision(input.load(), "p", path + " r")).hasSize(1);
    }
    for (String limit : List.of("18446744073709551614", "18446744073709551616", "-1")) {
      expectDecision(input.load(), "p", "rlimit nofile " + limit);
    }
    String record = "apparmor='DENIED' operation='open' profile='p' name='/a<b' denied_mask='r'";
    expectLog(
        Explainer.of(input),
        "{\"MESSAGE\":" + quote(record.replace('\'', '"')).replace("<", "\\u003c") + "}");
    assertThat(expected).last().asString().contains("/a<b r");
    compare(text, "");

    Path data = Corpus.ROOT.resolve("testdata");
    String service = Files.readString(data.resolve("logs/service.profile"));
    expectLog(
        Explainer.of(PolicyReader.create().read("policy", Bytes.encode(service))),
        Files.readString(data.resolve("logs/service.log")));
    compare(service, "");

    for (Path file : Corpus.list(data.resolve("reports"), ".profile")) {
      String report = Files.readString(file);
      expect(
          "ask('compile', policy)",
          () -> digest(PolicyReader.create().read("policy", Bytes.encode(report))));
      compare(report, "");
    }
  }

  private List<Decision> expectDecision(Policy policy, String label, String request) {
    List<Decision> decided = new ArrayList<>();
    expect(
        "ask('query', policy, %s, %s)".formatted(quote(label), quote(request)),
        () -> {
          Request parsed = Request.parse(request);
          decided.add(policy.task(label).decide(parsed));
          return decided.get(0) + " " + String.join(" ", decided.get(0).auditLines());
        });
    return decided;
  }

  private void expectLog(Explainer explainer, String log) {
    expect(
        "ask('explainLog', policy, " + quote(log) + ")",
        () ->
            explainer.explainLog("the log", new ByteArrayInputStream(log.getBytes(UTF_8))).stream()
                .map(PlaygroundFidelityIT::words)
                .collect(joining(" ")));
  }

  private void expect(String call, Callable<String> onTheJvm) {
    calls.add(call);
    try {
      expected.add(onTheJvm.call());
    } catch (PolicyException | IllegalArgumentException e) {
      expected.add(e.getMessage());
    } catch (Exception e) {
      throw new AssertionError(call, e);
    }
  }

  /** Makes the calls so far about one policy, and compares the answers but for their spacing. */
  private void compare(String text, String kernel) throws Exception {
    String[] answers =
        page.browser
            .evaluate(
                "(async policy => [%s].join('\\0'))({name: 'policy', text: %s, kernel: %s, files})"
                    .formatted(
                        calls.stream().map(call -> "await " + call).collect(joining(",")),
                        quote(text),
                        quote(kernel)))
            .split("\0", -1);
    assertThat(answers).hasSameSizeAs(calls);
    for (int i = 0; i < answers.length; i++) {
      assertThat(answers[i])
          .as("%s on kernel %s, of%n%s", calls.get(i), kernel, text)
          .isEqualToNormalizingWhitespace(expected.get(i));
    }
    calls.clear();
    expected.clear();
  }

  private static String digest(PolicyInput input) throws Exception {
    byte[] compiled = input.compile().toBytes();
    return Base64.getEncoder()
        .encodeToString(MessageDigest.getInstance("SHA-256").digest(compiled));
  }

  /** Returns what {@code explain} prints after its first line, less the file to edit. */
  private static String words(Explanation explanation) {
    return explanation
        .toString()
        .split("\n", 2)[1]
        .replaceAll("(?:.* is defined at .*\n)?  To allow it, add to (.*):", "$1");
  }

  private static String words(LogEntry entry) {
    return String.join(
        " ",
        Messages.word(entry.status()),
        entry.label().map(String::valueOf).orElse(""),
        entry.request().map(String::valueOf).orElse(""),
        entry.explanation().map(PlaygroundFidelityIT::words).or(entry::problem).orElseThrow());
  }

  private static String words(Diff diff) {
    List<Object> words = new ArrayList<>(List.of(diff.isWider()));
    for (Change change : diff.changes()) {
      words.addAll(List.of(change.profile(), Messages.word(change.kind()), change.topic()));
      words.addAll(List.of(change.detail(), change.isWider(), change.reason().orElse("")));
      words.addAll(change.examples());
    }
    return words.stream().map(String::valueOf).collect(joining(" "));
  }
}
