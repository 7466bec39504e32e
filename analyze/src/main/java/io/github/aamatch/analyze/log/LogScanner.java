package io.github.aamatch.analyze.log;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the records among the lines of a log, whichever program wrote them and however they were
 * pasted, and hands each on in the kernel's own form.
 */
final class LogScanner {
  /** Told of each record as {@link LogRecord#of} takes it, and of the line that it starts in. */
  interface Listener {
    void accept(String record, long line);
  }

  /** What grep and dmesg put around the words that they highlight. */
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]{0,20}[mK]");

  /** Before Linux 2.6.36 the verdict was the record's type, by name or by number. */
  private static final Pattern TYPE =
      Pattern.compile("type=(?:APPARMOR_([A-Z]+)|(?:UNKNOWN\\[)?150([1-7])\\b)");

  private static final List<String> TYPES =
      List.of("AUDIT", "ALLOWED", "DENIED", "HINT", "STATUS", "ERROR", "KILL");

  private static final Pattern DROPPED =
      Pattern.compile("audit\\w*_printk_skb: ([0-9]{1,9}) callbacks suppressed");

  /** The lines that one record may be wrapped into. Joining each looks at all those before. */
  private static final int MOST_PIECES = 500;

  private static final String OPERATION = "operation=";

  private final LogLines lines;
  private final Listener listener;
  private boolean more;
  private long dropped;

  LogScanner(LogLines lines, Listener listener) {
    this.lines = lines;
    this.listener = listener;
  }

  void scan() throws IOException {
    more = lines.advance();
    while (more && lines.skipToMarked()) {
      readMarked();
    }
  }

  /** Returns how many records the kernel says that it kept out of the log. */
  long dropped() {
    return dropped;
  }

  private String line() {
    String text = lines.text().replace('\t', ' ');
    return text.indexOf(0x1b) < 0 ? text : COLOUR.matcher(text).replaceAll("");
  }

  /** Reads from a marked line up to the first line that is no part of what it began. */
  private void readMarked() throws IOException {
    long number = lines.number();
    String line = line();
    String quoting = WrappedRecords.quoting(line).stripTrailing();
    String text = line.contains(LogRecord.START) ? null : ToolRecords.ofLine(line);
    boolean translated = text != null;
    text = translated ? text : start(line);
    more = lines.advance();
    if (translated) {
      listener.accept(Objects.requireNonNull(text), number);
    } else if (text != null) {
      readWrapped(text, quoting, number);
    } else if (line.contains(ToolRecords.NOTIFICATION)) {
      readNotification(line, number);
    } else {
      Matcher count = DROPPED.matcher(line);
      dropped += count.find() ? Long.parseLong(count.group(1)) : 0;
    }
  }

  /** Returns the line from the start of its first record, or null if it has none. */
  private @Nullable String start(String line) {
    int at = line.indexOf(LogRecord.START);
    if (at >= 0) {
      return line.substring(at);
    }
    String before = lines.before();
    String rest = WrappedRecords.withoutQuoting(line);
    for (int split = 1; split < LogRecord.START.length(); split++) {
      if (before.endsWith(LogRecord.START.substring(0, split))
          && rest.startsWith(LogRecord.START.substring(split))) {
        return LogRecord.START.substring(0, split) + rest;
      }
    }
    at = line.indexOf(OPERATION);
    if (at < 0 || (at > 0 && Character.isJavaIdentifierPart(line.charAt(at - 1)))) {
      return null;
    }
    Matcher type = TYPE.matcher(line.substring(0, at));
    if (!type.find() && (before.contains(OPERATION) || !type.reset(before).find())) {
      return line.substring(at);
    }
    String word =
        type.group(1) != null ? type.group(1) : TYPES.get(Integer.parseInt(type.group(2)) - 1);
    String quote = line.startsWith("\"", at + OPERATION.length()) ? "\"" : "";
    return LogRecord.START + quote + word + quote + " " + line.substring(at);
  }

  private void readWrapped(String start, String quoting, long first) throws IOException {
    String text = start;
    long number = first;
    int pieces = 0;
    for (long last = first; ; pieces++) {
      for (int next; (next = LogRecord.nextStart(text)) >= 0; number = last) {
        listener.accept(text.substring(0, next), number);
        text = text.substring(next);
        pieces = 0;
      }
      // Pasting can double the line ends.
      if (more && lines.isEmpty()) {
        more = lines.advance();
      }
      String joined =
          more && pieces < MOST_PIECES ? WrappedRecords.join(text, line(), quoting) : null;
      if (joined == null) {
        listener.accept(text, number);
        return;
      }
      text = joined;
      last = lines.number();
      more = lines.advance();
    }
  }

  private void readNotification(String first, long number) throws IOException {
    StringBuilder block = new StringBuilder(first.stripTrailing());
    for (int taken = 0; more && taken < ToolRecords.NOTIFICATION_LINES; taken++) {
      String line = WrappedRecords.withoutQuoting(line()).strip();
      if (!line.isEmpty() && !ToolRecords.continuesNotification(line)) {
        break;
      }
      block.append(line.isEmpty() ? "" : " ").append(line);
      more = lines.advance();
    }
    String text = ToolRecords.ofNotification(block.toString());
    if (text != null) {
      listener.accept(text, number);
    }
  }
}
