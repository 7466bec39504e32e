package io.github.aamatch.conformance.report;

import static io.github.aamatch.conformance.Sampling.SCALE;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Commands;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses the page of {@code aamatch report} in a real browser. */
@Tag("browser")
class ReportBrowserIT {
  private static final String MARKUP =
      "<img src=x onerror=document.title=1><script>document.title=1</script>&amp;'";

  private static final String POLICY =
      """
      profile "%1$s" {
        "/srv/</li><b id=injected>/" r,
        /usr/bin/bash Ux,
        /usr/bin/viewer Px -> viewer,
      }
      profile viewer /usr/bin/viewer {
        include <keys>
        change_profile -> "<img*",
        /opt/a-very-long-name-%2$s r,
      }
      """
          .formatted(MARKUP, "w".repeat(150));

  private static final String SHOWN = "document.querySelector('section:not([hidden])')";
  private static final String NAMES =
      "[...document.querySelectorAll('#ranking a')].map(a => a.text).join('|')";

  private static Path page = Path.of("");
  private static @Nullable Chromium shared;

  @BeforeAll
  static void writeThePage(@TempDir Path directory) throws Exception {
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < 200 * SCALE; i++) {
      plain.append("profile plain%d { /srv/%d/** r, }\n".formatted(i, i));
    }
    Path policy = Files.writeString(directory.resolve("<i>new"), POLICY + plain);
    Path old =
        Files.writeString(
            directory.resolve("old"), POLICY.replace("/usr/bin/bash Ux,", "") + plain);
    Files.writeString(directory.resolve("keys"), "/etc/shadow r,\n/var/lib/tucked-away r,\n");
    page = directory.resolve("report.html");
    assertThat(
            Commands.aamatch("report", "-b", directory, policy, "--against", old, "-o", page)
                .status())
        .isZero();
    shared = new Chromium(directory.resolve("browser"));
  }

  @AfterAll
  static void closeTheBrowser() {
    if (shared != null) {
      shared.close();
    }
  }

  private static Chromium open(int width, int height) throws Exception {
    Chromium browser = requireNonNull(shared);
    browser.events.clear();
    browser.open(page, width, height);
    return browser;
  }

  @Test
  void markupStaysTextAndNothingIsFetched() throws Exception {
    Chromium browser = open(1280, 800);
    assertThat(browser.evaluate(NAMES)).startsWith(MARKUP + "|viewer|");
    browser.press("/");
    browser.type("</li><b");
    browser.press("Enter");
    assertThat(browser.evaluate(SHOWN + ".innerText"))
        .startsWith(MARKUP)
        .contains("\"/srv/</li><b id=injected>/\" r,", "/usr/bin/bash Ux", "unconfined");
    assertThat(
            browser.evaluate(
                "document.querySelectorAll('img, i, #injected, script:not([id])').length"))
        .isEqualTo("1");
    assertThat(browser.evaluate("document.title")).endsWith("<i>new");
    assertThat(browser.events)
        .noneMatch(event -> event.contains("exceptionThrown") || event.contains("Log.entryAdded"));
    assertThat(browser.events)
        .filteredOn(event -> event.contains("Network.requestWillBeSent\""))
        .hasSize(1);
  }

  @Test
  void leadsWithWhatWasGained() throws Exception {
    assertThat(open(1280, 800).evaluate(SHOWN + ".innerText"))
        .containsSubsequence(
            "Gained since",
            MARKUP,
            "/usr/bin/bash x",
            "1 new finding",
            "by running a shell",
            "by what they can reach",
            "Worst findings");
  }

  @Test
  void worksByKeyboard() throws Exception {
    Chromium browser = open(1280, 800);
    browser.press("/");
    browser.type("tucked-away");
    assertThat(browser.evaluate(NAMES)).isEqualTo("viewer");
    browser.press("ArrowDown");
    browser.press("Enter");
    assertThat(browser.evaluate("document.activeElement.outerHTML")).contains("<h2", ">viewer<");
    assertThat(browser.evaluate(SHOWN + ".innerText"))
        .contains("keys:1 /etc/shadow r,")
        .doesNotContain("tucked-away");
    for (int i = 0;
        i < 10 && !browser.evaluate("document.activeElement.innerText").contains("included file");
        i++) {
      browser.press("Tab");
    }
    browser.press("Enter");
    assertThat(browser.evaluate(SHOWN + ".innerText")).contains("/var/lib/tucked-away r,");
    browser.press("Escape");
    assertThat(browser.evaluate(NAMES)).startsWith(MARKUP);
  }

  @Test
  void aLongListGrowsOnRequestAndAnExactNameComesFirst() throws Exception {
    Chromium browser = open(1280, 800);
    browser.press("/");
    browser.type("plain1");
    assertThat(browser.evaluate(NAMES).split("\\|")).hasSize(15).startsWith("plain1");
    browser.evaluate("document.getElementById('more').click()");
    assertThat(browser.evaluate(NAMES).split("\\|")).hasSizeGreaterThan(100);
  }

  @Test
  void nothingIsWiderThanAPhone() throws Exception {
    Chromium browser = open(360, 740);
    for (String part : List.of("overview", "findings", "p0", "p1")) {
      browser.evaluate("location.hash = '" + part + "'");
      browser.evaluate(SHOWN + ".querySelectorAll('details').forEach(one => one.open = true)");
      assertThat(browser.evaluate("document.documentElement.scrollWidth"))
          .as(part)
          .isEqualTo("360");
    }
  }
}
