package io.github.aamatch.conformance.playground;

import static io.github.aamatch.conformance.report.Chromium.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.conformance.Corpus;
import io.github.aamatch.conformance.report.Chromium;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;

/** The built playground, opened from a {@code file:} URL. */
final class PlaygroundPage implements AutoCloseable {
  private static final Path FILE = Corpus.ROOT.resolve("web/target/playground.html");

  final Chromium browser;

  PlaygroundPage(Path directory) throws Exception {
    assertThat(FILE).as("what mvn -Pdist package makes").exists();
    browser = new Chromium(directory);
  }

  /** Returns a link with these keys and values in its fragment. */
  static URI link(String... fields) {
    StringBuilder link = new StringBuilder(FILE.toUri().toString());
    for (int i = 0; i < fields.length; i += 2) {
      link.append(i == 0 ? '#' : '&').append(fields[i]);
      link.append('=').append(URLEncoder.encode(fields[i + 1], UTF_8));
    }
    return URI.create(link.toString());
  }

  /** Loads the page anew, without waiting for its answer. */
  void load(URI link, int width, int height) throws Exception {
    browser.open(URI.create("about:blank"), width, height);
    browser.events.clear();
    browser.open(link, width, height);
  }

  /** Loads the page anew, and returns its answer. */
  String open(String... fields) throws Exception {
    load(link(fields), 1280, 800);
    return answer();
  }

  /** Waits until the page has caught up with its state, and returns its answer. */
  String answer() throws Exception {
    await("document.getElementById('main').ariaBusy === 'false'");
    return text("#answer");
  }

  void await(String condition) throws Exception {
    browser.evaluate(
        "new Promise(function poll(done) { (%s) ? done() : setTimeout(poll, 20, done) })"
            .formatted(condition));
  }

  /** Returns the text of the elements that a selector matches, a line for each. */
  String text(String selector) throws Exception {
    return browser.evaluate(
        "[...document.querySelectorAll(%s)].map(one => one.innerText).join('\\n')"
            .formatted(quote(selector)));
  }

  /** Evaluates a member of the first element that a selector matches, such as {@code click()}. */
  String on(String selector, String member) throws Exception {
    return browser.evaluate("document.querySelector(" + quote(selector) + ")." + member);
  }

  /** Types over all that a field holds, and returns the new answer. */
  String retype(String selector, String text) throws Exception {
    on(selector, "focus()");
    on(selector, "select()");
    browser.type(text);
    return answer();
  }

  /** Chooses an option of a menu by its text's beginning, and returns the new answer. */
  String choose(String selector, String option) throws Exception {
    browser.evaluate(
        """
        (menu => {
          [...menu.options].find(one => one.text.startsWith(%s)).selected = true;
          menu.dispatchEvent(new Event('change'));
        })(document.querySelector(%s))"""
            .formatted(quote(option), quote(selector)));
    return answer();
  }

  @Override
  public void close() {
    browser.close();
  }
}
