package io.github.aamatch.conformance.playground;

import static io.github.aamatch.conformance.playground.PlaygroundPage.link;
import static io.github.aamatch.conformance.report.Chromium.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import io.github.aamatch.conformance.Corpus;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses the playground in a real browser. */
@Tag("browser")
@Tag("playground")
class PlaygroundIT {
  private static final Path DATA = Corpus.ROOT.resolve("testdata");
  private static final String SMALL = "profile p {\n  /a/* r,\n  deny /a/k r,\n}\n";

  private static @Nullable PlaygroundPage shared;
  private final PlaygroundPage page = requireNonNull(shared);

  @BeforeAll
  static void startTheBrowser(@TempDir Path directory) throws Exception {
    shared = new PlaygroundPage(directory);
  }

  @AfterAll
  static void closeTheBrowser() {
    if (shared != null) {
      shared.close();
    }
  }

  @AfterEach
  void nothingWasFetchedAndNothingFailed() {
    assertThat(page.browser.events)
        .noneMatch(event -> event.matches("(?s).*\"(Log.entryAdded|Runtime.exceptionThrown)\".*"))
        .filteredOn(event -> event.contains("\"Network.requestWillBeSent\""))
        .isNotEmpty()
        .allMatch(event -> event.matches("(?s).*\"request\":\\{\"url\":\"(file|blob):.*"));
  }

  private static String read(String name) throws Exception {
    return Files.readString(DATA.resolve(name));
  }

  @Test
  void aLinkShowsWhatQueryPrints() throws Exception {
    page.open("policy", read("web.profile"), "label", "web", "request", "/etc/shadow r");
    for (String request :
        List.of("/etc/shadow r", "/etc/passwd r", "exec /usr/bin/convert", "/etc/hosts", "/x")) {
      if (!request.equals("/etc/shadow r")) {
        page.retype("#request", request);
      }
      Path policy = DATA.resolve("web.profile");
      String[] words = request.split(" ", 2);
      Commands.Result query =
          words.length == 1
              ? Commands.aamatch("query", policy, "web", request)
              : Commands.aamatch("query", policy, "web", words[0], words[1]);
      assertThat(page.text(".verdict, .logged").lines())
          .containsExactlyElementsOf(query.lines().stream().map(String::strip).toList());
    }
  }

  @Test
  void showsTheRulesTheCureAndTheWalk() throws Exception {
    assertThat(page.open("policy", SMALL, "label", "p", "request", "/a/b/c r"))
        .contains("near miss: /a/* r,", "add to p: /a/b/c r,", "Dies at byte 5 of 6");
    assertThat(page.text(".step b")).isEqualTo("start\n/\na\n/\nb\n/\nc");
    assertThat(page.text(".step i")).matches("1(\n[1-9][0-9]*){4}\n0\n0");
    assertThat(page.text(".line.near")).isEqualTo("  /a/* r,");

    assertThat(page.retype("#request", "/a/b r")).contains("grants read: /a/* r,", "Accepts in");
    assertThat(page.text(".step.accepts b")).isEqualTo("b");
    assertThat(page.retype("#request", "/a/k r"))
        .contains("denies read: deny /a/k r,", "which does not grant read");
  }

  @Test
  void saysNothingThatHoldsOnlyForAnotherRequest() throws Exception {
    assertThat(page.open("policy", SMALL, "request", "/a/\\x6b")).startsWith("denied");
    assertThat(page.retype("#request", "/a/k,")).startsWith("denied");
    assertThat(page.retype("#request", "\"/a/b c\"")).startsWith("allowed: read");
    assertThat(page.retype("#request", "/a/* r")).contains("a request has no globs");
    assertThat(page.retype("#request", "/a/b r # one\n/a/k r")).startsWith("no answer");
  }

  @Test
  void anErrorIsShownAtItsPlaceAndLeavesNoOldAnswer() throws Exception {
    assertThat(page.open("policy", SMALL, "request", "/a/b r")).startsWith("allowed");
    assertThat(page.retype("#policy", SMALL.replace("/a/k r", "/a/k rq")))
        .isEqualTo("no answer: the policy does not compile");
    assertThat(page.text("#diagnostics")).startsWith("policy:3:13 error: ");
    assertThat(page.text(".line.error, .line.error u")).isEqualTo("  deny /a/k rq,\nrq");
    page.on("#diagnostics button", "click()");
    assertThat(page.on("#policy", "selectionStart")).isEqualTo("" + SMALL.lastIndexOf("r,"));

    page.retype("#policy", "include <absent>");
    assertThat(page.text("#diagnostics")).contains("<absent>; add it under Included files");

    page.retype("#policy", "profile p {\n  /a r -> b,\n}\n");
    assertThat(page.text("#diagnostics")).containsPattern("policy:2:\\d+ warning: a target has no");
  }

  @Test
  void explainsALogLineAndThenItsWalk() throws Exception {
    String line =
        "[ 14.002] audit: type=1400 audit(1700000011.002:12): apparmor=\"DENIED\""
            + " operation=\"open\" profile=\"p\" name=2F612062 pid=410 comm=\"p\""
            + " requested_mask=\"r\" denied_mask=\"r\" fsuid=110 ouid=0";
    assertThat(page.open("policy", SMALL, "request", line))
        .contains("logged as DENIED", "denied (EACCES): p lacks read", "add to p: \"/a b\" r,");
    page.on(".asked button", "click()");
    assertThat(page.answer()).contains("Dies at byte 3 of 4");
    assertThat(page.retype("#request", "fly away")).startsWith("no answer: ");
    assertThat(page.open("policy", "", "request", line)).contains("add to p: \"/a b\" r,");
  }

  private String drop(String name, byte[] content) throws Exception {
    page.browser.evaluate(
        """
        (dataTransfer => {
          dataTransfer.items.add(new File([Uint8Array.from(atob(%s), c => c.charCodeAt(0))], %s));
          document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
        })(new DataTransfer())"""
            .formatted(quote(Base64.getEncoder().encodeToString(content)), quote(name)));
    page.await("location.hash.includes(" + quote("=" + name) + ")");
    return page.answer();
  }

  @Test
  void tellsWhichKernelsLoadADroppedFile() throws Exception {
    page.open("policy", SMALL);
    Path file = DATA.resolve("web.bin");
    byte[] compiled = Files.readAllBytes(file);
    drop("web.bin", compiled);
    List<String> rows = page.text("tr").lines().filter(row -> row.contains("\t")).toList();
    assertThat(rows).anyMatch(row -> row.contains("\tok")).anyMatch(row -> row.contains("\tref"));
    for (String row : rows) {
      String kernel = row.split("[ \t]", -1)[0];
      String verdict = Commands.aamatch("verify", "--kernel", kernel, file).out();
      assertThat(verdict).as(kernel).startsWith(row.split("\t", -1)[1] + "\t");
    }
    assertThat(drop("cut.bin", Arrays.copyOf(compiled, 900))).startsWith("0 of ");
    assertThat(drop("a.gz", new byte[] {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, 3}))
        .contains("no answer", "unpack it");
    String cut = Base64.getEncoder().encodeToString(Arrays.copyOf(compiled, 900));
    assertThat(page.open("policy", SMALL, "view", "verify", "compiled", cut)).startsWith("0 of ");
  }

  @Test
  void comparesTwoVersions() throws Exception {
    String edited = SMALL.replace("  deny /a/k r,\n", "");
    assertThat(page.open("view", "compare", "before", SMALL, "policy", edited))
        .startsWith("wider: ")
        .contains("+ file: read", "/a/k r");
    assertThat(page.retype("#before", "profile p { /** r, }")).startsWith("no wider: ");
    assertThat(page.retype("#before", "profile p { /a/?* r, }")).startsWith("no differences");
    assertThat(page.retype("#before", "profile p { /a }")).contains("no answer", "earlier:1:");

    page.retype("#before", "profile p { include <abstractions/openssl> }");
    assertThat(page.text("#stand-ins")).contains("abstractions/openssl");
  }

  @Test
  void standInsAreMarkedAndAUsersFileReplacesOneAlsoInALink() throws Exception {
    String policy = "include <tunables/global>\nprofile p { @{HOME}/é+&=% r, }";
    assertThat(page.open("policy", policy, "request", "/u/é+&=% r", "kernel", "6.1"))
        .startsWith("denied");
    assertThat(page.text("#stand-ins")).contains("stand-ins", "tunables/home");
    page.on("#file-name", "value = 'tunables/global'");
    page.on("#new-file", "requestSubmit()");
    assertThat(page.retype("#policy", "@{HOME} = /u/\n")).startsWith("allowed");

    page.load(URI.create(page.browser.evaluate("location.href")), 1280, 800);
    assertThat(page.answer()).startsWith("allowed");
    assertThat(page.text("#stand-ins")).isEmpty();
    assertThat(page.text("#status")).endsWith("for 6.1");
  }

  @Test
  void backRestoresWhatNoLinkCanHold() throws Exception {
    page.open("policy", SMALL, "request", "/a/b r", "file:large", "a".repeat(1_000_000));
    assertThat(page.text("#share")).isEqualTo("No link can hold this");
    assertThat(page.choose("#example", "* stops")).startsWith("denied");
    page.browser.evaluate("history.back()");
    page.await("document.getElementById('request').value === '/a/b r'");
    assertThat(page.answer()).startsWith("allowed");
  }

  @Test
  void aDamagedLinkIsNotHalfUsed() throws Exception {
    for (String damage : List.of("&kernel=%C3", "&kernal=6.1")) {
      page.load(URI.create(link("policy", SMALL, "request", "/a/b r") + damage), 1280, 800);
      assertThat(page.answer()).startsWith("no answer");
      assertThat(page.text("#alert")).startsWith("The link is damaged");
    }
  }

  @Test
  void markupStaysTextAndTheNetworkIsForbidden() throws Exception {
    String markup = "</script><img src=x onerror=document.title=1><em>&amp;";
    String policy = "profile \"%1$s\" { \"/%1$s\" r, include <f> }".formatted(markup);
    String[] state = {
      "policy",
      policy,
      "file:f",
      "# " + markup,
      "file:%3Cem%3E",
      "",
      "request",
      '"' + "/" + markup + "\" w",
      "before",
      policy.replace(" r,", " w,"),
      "compiledName",
      markup,
      "compiled",
      Base64.getEncoder().encodeToString("\4\0\0\0".getBytes(UTF_8))
    };
    page.open(state);
    for (String view : List.of("ask", "compare", "verify")) {
      page.on("[data-view=" + view + "]", "click()");
      assertThat(page.answer()).as(view).contains(markup);
      assertThat(page.browser.evaluate("document.querySelectorAll('img, em').length"))
          .isEqualTo("0");
    }
    assertThat(page.browser.evaluate("document.title")).isEqualTo("aamatch playground");
    assertThat(
            page.on("[http-equiv=Content-Security-Policy]", "content")
                .replaceAll("sha256-[^']*", ""))
        .isEqualTo(
            "default-src 'none'; script-src ''; style-src ''; worker-src blob:; base-uri 'none';"
                + " form-action 'none'");
  }

  @Test
  void aCostlyProfileIsStoppedAndDoesNotHoldUpTheNext() throws Exception {
    StringBuilder costly = new StringBuilder();
    for (int i = 0; i < 500; i++) {
      costly.append("profile p%d { /**a%s r, }\n".formatted(i, "?".repeat(15)));
    }
    page.load(link("policy", costly.toString(), "request", "/a/b r"), 1280, 800);
    page.await("document.getElementById('kernel').length > 0");
    // Each evaluation waits for a frame, so the page draws while the engine works.
    assertThat(page.on("#main", "ariaBusy")).isEqualTo("true");
    assertThat(page.retype("#policy", SMALL)).startsWith("allowed");

    page.browser.evaluate(
        "(real => window.setTimeout = (job, ms, ...rest) => real(job, ms === 20000 ? 500 : ms, ...rest))(setTimeout)");
    assertThat(page.retype("#policy", costly.toString()))
        .startsWith("no answer: stopped after 20 seconds");
  }

  @Test
  void eachExampleShowsWhatItTeachesAndFitsAPhone() throws Exception {
    Map<String, String> lessons = new LinkedHashMap<>();
    lessons.put("* stops", "(?s)denied.*near miss: /srv/www/\\* r,.*");
    lessons.put("** leaves", "(?s)denied.*not the directory itself.*");
    lessons.put("deny wins", "(?s)denied(?!.*log: ).*denies read.*");
    lessons.put("owner", "(?s)denied.*owner @\\{HOME}.*");
    lessons.put("Reading", "(?s)denied \\(EACCES\\): web lacks mmap.*");
    lessons.put("Px", "(?s)denied.*transition not found.*");
    lessons.put("A line", "(?s).*web//images lacks.*/srv/www/thumbs/cat.jpg w,.*");
    lessons.put("Small", "(?s)wider.*/etc/httpd/keys/.*/usr/bin/convert.*");
    lessons.put("The kernel", "(?s)allowed.*");
    page.load(link(), 375, 700);
    assertThat(page.answer()).matches(lessons.get("* stops"));
    assertThat(page.on("#example", "length - 1")).isEqualTo("" + lessons.size());
    for (Map.Entry<String, String> lesson : lessons.entrySet()) {
      assertThat(page.choose("#example", lesson.getKey())).matches(lesson.getValue());
      assertThat(page.on("html", "scrollWidth")).as(lesson.getKey()).isEqualTo("375");
    }
    assertThat(page.choose("#kernel", "6.17")).startsWith("denied");
    assertThat(page.choose("#kernel", "ubuntu-24.04")).startsWith("denied");
  }
}
