package io.github.aamatch.analyze.log;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.ZipException;

/** Reads a log as a stream, and groups AppArmor's records in it by their request. */
public final class LogReader {
  private static final int RECENT_RECORDS = 4096;
  private static final int LONGEST_RECENT = 1024;

  private final String name;
  private final Limits limits;
  private final Map<String, LogGroup> groups = new LinkedHashMap<>();

  /** Most records repeat a recent one but for the pid, and are only counted. */
  private final Map<String, Repeat> recent = new HashMap<>();

  private record Repeat(List<LogGroup> groups, String command) {}

  private long kept;
  private boolean sawStatus;

  private LogReader(String name, Limits limits) {
    this.name = name;
    this.limits = limits;
  }

  /**
   * Returns the groups in the order of their first lines. The log may be gzipped, as rotated logs
   * are, or UTF-16. Only the groups take memory. The stream is read to its end and left open.
   *
   * @param name what messages call the log
   * @throws LimitExceededException if there are more groups than {@link Limit#LOG_REQUESTS}, or
   *     their first records are longer than {@link Limit#TEXT_BYTES} together; or if the log passes
   *     {@link Limit#LOG_BYTES}, or a line {@link Limit#FILE_BYTES}
   */
  public static List<LogGroup> read(String name, InputStream in, Limits limits) throws IOException {
    return read(name, in, limits, warning -> {});
  }

  /** The same, with word of a log that has gaps, or that has nothing of AppArmor's at all. */
  public static List<LogGroup> read(
      String name, InputStream in, Limits limits, Consumer<String> warnings) throws IOException {
    LogReader reader = new LogReader(name, limits);
    try (InputStream plain = LogBytes.open(in)) {
      LogLines lines = new LogLines(plain, name, limits);
      LogScanner scanner = new LogScanner(lines, reader::add);
      scanner.scan();
      if (reader.groups.isEmpty() && !reader.sawStatus) {
        // A crash can leave NULs in a text log, so they count only where no line is AppArmor's.
        if (lines.looksBinary()) {
          throw new IOException(
              name + ": is not a text log; for a journal, pipe in 'journalctl -k'");
        }
        warnings.accept(name + ": no line was understood as a record of AppArmor's");
      }
      if (scanner.dropped() > 0) {
        warnings.accept(
            name
                + ": the kernel left "
                + scanner.dropped()
                + " audit records out; auditd keeps all");
      }
    } catch (ZipException | EOFException e) {
      throw new IOException(name + ": the gzip data is damaged or cut short", e);
    }
    return List.copyOf(reader.groups.values());
  }

  private void add(String text, long line) {
    String key = withoutPid(text);
    Repeat repeat = recent.get(key);
    if (repeat == null) {
      LogRecord record = LogRecord.of(text);
      sawStatus |= record.isStatus();
      repeat =
          new Repeat(groupsOf(record, (int) Math.min(line, Integer.MAX_VALUE)), record.get("comm"));
      if (recent.size() == RECENT_RECORDS) {
        recent.clear();
      }
      if (key.length() <= LONGEST_RECENT) {
        recent.put(key, repeat);
      }
    }
    for (LogGroup group : repeat.groups) {
      group.add(repeat.command);
    }
  }

  private static String withoutPid(String text) {
    int key = text.indexOf(" pid=");
    int from = key + " pid=".length();
    int to = from;
    while (key >= 0 && to < text.length() && Character.isDigit(text.charAt(to))) {
      to++;
    }
    return to == from ? text : text.substring(0, from).concat(text.substring(to));
  }

  /** Other records are about loading policy, or are a kernel's command line. */
  private List<LogGroup> groupsOf(LogRecord record, int line) {
    String word = record.verdict();
    List<LogGroup> found = new ArrayList<>();
    if (word.isEmpty()) {
      return found;
    }
    try {
      LoggedRequests requests = new LoggedRequests(record);
      Label label = requests.label();
      Assumptions assumed = requests.assumed;
      for (Question question : requests.questions()) {
        String request = label + "\0" + QuestionPrinter.print(question) + assumed.guessed;
        String key = String.join("\0", word, request, record.cause(), program(record, label));
        found.add(
            group(key, record, () -> new LogGroup(record, line, label, question, assumed, "")));
      }
      return found;
    } catch (IllegalArgumentException e) {
      String why = String.valueOf(e.getMessage());
      // Such records may yet be answered for a profile that is assumed, each on its own.
      String whose =
          LogGroup.lacksProfile(record)
              ? withoutPid(record.text())
              : record.get("profile", "label");
      String key = String.join("\0", word, why, whose);
      return List.of(
          group(key, record, () -> new LogGroup(record, line, null, null, new Assumptions(), why)));
    }
  }

  /** Under the restriction on user namespaces all programs share a label, but each has its cure. */
  private static String program(LogRecord record, Label label) {
    boolean shared =
        UsernsRestriction.isAbout(label, record.get("operation").equals("userns_create"));
    return shared ? record.get("comm") + '\0' + record.get("execpath") : "";
  }

  private LogGroup group(String key, LogRecord record, Supplier<LogGroup> ifNew) {
    LogGroup group = groups.get(key);
    if (group == null) {
      group = ifNew.get();
      groups.put(key, group);
      kept += record.text().length();
      limits.check(Limit.LOG_REQUESTS, groups.size(), name);
      limits.check(Limit.TEXT_BYTES, kept, name);
    }
    return group;
  }
}
