package io.github.aamatch.web.build;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in {@code playground.html}, so that the one file holds all that it needs. */
public final class PageAssembler {
  /** Joined into one module, so no two may declare the same name. */
  private static final List<String> MODULES =
      List.of("dom", "link", "engine", "editor", "views", "stand-ins", "examples", "main");

  /** A name in the form of a comment, so that linters can read the page. */
  private static final Pattern BLANK = Pattern.compile("/\\*([a-z-]+)\\*/");

  private PageAssembler() {}

  /** Takes the folder of the web module, in which TeaVM has run, and the project's version. */
  public static void main(String[] args) throws IOException, NoSuchAlgorithmException {
    Path module = Path.of(args[0]);
    Path page = module.resolve("src/main/page");
    StringBuilder modules = new StringBuilder();
    for (String name : MODULES) {
      modules.append(
          read(page.resolve(name + ".js")).replaceAll("(?m)^(import [^;]*;|export )", ""));
    }
    String script = forScriptElement(modules.toString());
    String engine =
        read(module.resolve("target/teavm/engine.js")) + read(page.resolve("worker.js"));
    String style = read(page.resolve("playground.css"));
    String licences = read(page.resolve("licences.txt")) + read(module.resolve("../LICENSE"));
    Map<String, String> parts =
        Map.of(
            "script", script,
            "script-hash", hash(script),
            "style", style,
            "style-hash", hash(style),
            "engine", forScriptElement(engine),
            "licences", licences.replace("&", "&amp;").replace("<", "&lt;"),
            "version", args[1]);
    Files.writeString(
        module.resolve("target/playground.html"),
        BLANK
            .matcher(read(page.resolve("playground.html")))
            .replaceAll(
                blank -> Matcher.quoteReplacement(requireNonNull(parts.get(blank.group(1))))));
  }

  /** A browser drops carriage returns before it checks a hash. */
  private static String read(Path file) throws IOException {
    return Files.readString(file).replace("\r\n", "\n");
  }

  private static String forScriptElement(String script) {
    for (String markup : List.of("</script", "<!--", "\0")) {
      if (script.toLowerCase(Locale.ROOT).contains(markup)) {
        throw new IllegalStateException("a script element cannot hold " + markup);
      }
    }
    return script;
  }

  /** Returns what lets a Content-Security-Policy allow exactly this text. */
  private static String hash(String text) throws NoSuchAlgorithmException {
    byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}
