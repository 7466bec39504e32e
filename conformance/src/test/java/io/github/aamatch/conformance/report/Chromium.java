package io.github.aamatch.conformance.report;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A headless Chromium of its own with one tab, driven through the DevTools protocol. */
public final class Chromium implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 90;

  /** Requests, script errors and console messages, as the protocol's JSON. */
  public final List<String> events = new ArrayList<>();

  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final Process process;
  private final WebSocket socket;
  private String session = "";
  private int calls;

  /** Starts the program that the property {@code aamatch.chromium} names, or else "chromium". */
  public Chromium(Path directory) throws Exception {
    List<String> command =
        new ArrayList<>(List.of(System.getProperty("aamatch.chromium", "chromium")));
    command.addAll(
        List.of(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--remote-debugging-port=0",
            "--user-data-dir=" + directory));
    // Chromium refuses to run as root otherwise.
    command.addAll(
        System.getProperty("user.name").equals("root") ? List.of("--no-sandbox") : List.of());
    Path log = Files.createDirectories(directory).resolve("log");
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      socket = connect(directory.resolve("DevToolsActivePort"), log);
      String tab = field(call("Target.createTarget", "{\"url\":\"about:blank\"}"), "targetId");
      session =
          field(
              call("Target.attachToTarget", "{\"flatten\":true,\"targetId\":" + quote(tab) + "}"),
              "sessionId");
      for (String domain : List.of("Page", "Network", "Runtime", "Log")) {
        call(domain + ".enable", "{}");
      }
    } catch (Exception e) {
      close();
      throw e;
    }
  }

  private WebSocket connect(Path portFile, Path log) throws Exception {
    for (int tenths = 0;
        !Files.exists(portFile) || Files.readAllLines(portFile).size() < 2;
        tenths++) {
      if (!process.isAlive() || tenths > 10 * PATIENCE_SECONDS) {
        throw new IOException("Chromium did not start: " + Files.readString(log));
      }
      Thread.sleep(100);
    }
    List<String> address = Files.readAllLines(portFile);
    StringBuilder message = new StringBuilder();
    WebSocket.Listener listener =
        new WebSocket.Listener() {
          @Override
          public @Nullable CompletionStage<?> onText(
              WebSocket from, CharSequence part, boolean last) {
            message.append(part);
            if (last) {
              messages.add(message.toString());
              message.setLength(0);
            }
            from.request(1);
            return null;
          }
        };
    URI uri = URI.create("ws://127.0.0.1:" + address.get(0) + address.get(1));
    return HttpClient.newBuilder()
        .proxy(HttpClient.Builder.NO_PROXY)
        .build()
        .newWebSocketBuilder()
        .buildAsync(uri, listener)
        .get(PATIENCE_SECONDS, SECONDS);
  }

  private String call(String method, String parameters) throws Exception {
    String to = session.isEmpty() ? "" : ",\"sessionId\":" + quote(session);
    String id = "{\"id\":" + ++calls + ",";
    socket
        .sendText(id + "\"method\":" + quote(method) + ",\"params\":" + parameters + to + "}", true)
        .get();
    String answer = await(id);
    if (answer.startsWith(id + "\"error\"") || answer.contains("\"exceptionDetails\":")) {
      throw new IOException(method + " " + parameters + ": " + answer);
    }
    return answer;
  }

  private String await(String start) throws Exception {
    while (true) {
      String message =
          requireNonNull(messages.poll(PATIENCE_SECONDS, SECONDS), "no answer from Chromium");
      if (message.startsWith(start)) {
        return message;
      }
      events.add(message);
    }
  }

  /** Returns a literal for JSON or JavaScript. */
  public static String quote(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  /** Returns the first field of a name, at any depth. */
  private static String field(String json, String name) throws IOException {
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      while (parser.nextToken() != JsonToken.FIELD_NAME || !parser.currentName().equals(name)) {
        requireNonNull(parser.currentToken(), json);
      }
      return parser.nextTextValue();
    }
  }

  /** Loads a file in a window of some size. */
  public void open(Path file, int width, int height) throws Exception {
    open(file.toUri(), width, height);
  }

  public void open(URI page, int width, int height) throws Exception {
    call(
        "Emulation.setDeviceMetricsOverride",
        "{\"width\":%d,\"height\":%d,\"deviceScaleFactor\":1,\"mobile\":%b}"
            .formatted(width, height, width < height));
    call("Page.navigate", "{\"url\":" + quote(page.toString()) + "}");
    evaluate(
        "document.readyState === 'complete' || new Promise(done => addEventListener('load', done))");
  }

  /** Returns the value of an expression as text, once the page has handled what came before. */
  public String evaluate(String expression) throws Exception {
    String later =
        "new Promise(done => requestAnimationFrame(() => setTimeout(done))).then(() => "
            + expression
            + ").then(String)";
    return field(
        call("Runtime.evaluate", "{\"awaitPromise\":true,\"expression\":" + quote(later) + "}"),
        "value");
  }

  /** Presses a key, such as "/" or "Enter". */
  public void press(String key) throws Exception {
    int code = Map.of("Tab", 9, "Enter", 13, "Escape", 27, "ArrowDown", 40).getOrDefault(key, 0);
    String text = key.equals("Enter") ? "\r" : code == 0 ? key : "";
    for (String type : List.of("keyDown", "keyUp")) {
      call(
          "Input.dispatchKeyEvent",
          "{\"type\":\"%s\",\"key\":%s,\"windowsVirtualKeyCode\":%d,\"text\":%s}"
              .formatted(type, quote(key), code, quote(text)));
    }
    evaluate("0");
  }

  public void type(String text) throws Exception {
    call("Input.insertText", "{\"text\":" + quote(text) + "}");
  }

  /** Saves what the window shows as a PNG file. */
  public void screenshot(Path file) throws Exception {
    Files.write(
        file, Base64.getDecoder().decode(field(call("Page.captureScreenshot", "{}"), "data")));
  }

  @Override
  public void close() {
    List<ProcessHandle> all =
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
    all.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }
}
