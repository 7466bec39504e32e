package io.github.aamatch.analyze.log;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Joins a record that a terminal, a mail or a web page has broken into lines: between fields, at
 * any column, or after a slash or hyphen. The kernel puts a name in hex if it has a space, so no
 * break inside a quoted name stands for one.
 */
final class WrappedRecords {
  /** A line that starts with any other key is some other program's. */
  private static final Set<String> KEYS =
      LogRecord.withKeysOfClasses(
          "operation class info error namespace profile label name2 pid parent task comm"
              + " requested_mask denied_mask requested denied fsuid ouid target execpath attribute"
              + " capability capname rlimit value fstype srcname trans flags options laddr lport"
              + " faddr fport saddr src daddr dest netif family sock_type protocol addr peer_addr"
              + " method mask peer_pid peer_info",
          field -> true);

  /** Some kernels write these twice in a record. Any other key again starts another record. */
  private static final Set<String> REPEATED = Set.of("pid", "comm", "class");

  /** Fields whose value is several words. */
  private static final Pattern OF_WORDS =
      Pattern.compile("(info|flags|requested(_mask)?|denied(_mask)?)=$");

  private static final Pattern REST_OF_WORDS = Pattern.compile("[\\w ,-]{0,100}+(\"( |$)|$)");
  private static final Pattern REST_OF_NAME = Pattern.compile("[^ \"]*+(\"([ ']|class=|$)|$)");

  private static final Pattern QUOTING = Pattern.compile(" {0,8}>[> ]{0,20}");

  private WrappedRecords() {}

  /** Returns the marks with which a mail quotes a line, or empty. */
  static String quoting(String line) {
    Matcher marks = line.startsWith(">") || line.startsWith(" ") ? QUOTING.matcher(line) : null;
    return marks != null && marks.lookingAt() ? marks.group() : "";
  }

  static String withoutQuoting(String line) {
    return line.substring(quoting(line).length());
  }

  /**
   * Returns the record with the line added, or null if the line is no part of it.
   *
   * @param quoting that of the record's first line; a further {@code >} may be part of a name
   */
  static @Nullable String join(String start, String line, String quoting) {
    String bare = line.startsWith(quoting) ? line.substring(quoting.length()) : line;
    String record = LogRecord.asWritten(start, start).stripTrailing();
    String next = LogRecord.asWritten(start, bare).strip();
    if (next.isEmpty() || record.length() > LogRecord.LONGEST) {
      return null;
    }
    String gap = gap(record, next);
    // The start stays as it is, because it tells how the further lines were retyped.
    return gap == null ? null : start.stripTrailing() + gap + next;
  }

  private static @Nullable String gap(String record, String next) {
    int quote = record.lastIndexOf('"');
    if (quote > 0 && endsInsideQuotes(record)) {
      boolean words = OF_WORDS.matcher(record).region(Math.max(0, quote - 20), quote).find();
      Pattern rest = words ? REST_OF_WORDS : REST_OF_NAME;
      return !rest.matcher(next).lookingAt() ? null : words ? " " : "";
    }
    String tail = record.substring(Math.max(quote, record.lastIndexOf(' ')) + 1);
    if (!tail.isEmpty() && tail.indexOf('=') < 0 && startsField(tail + next, record)) {
      return "";
    }
    if (!key(next).isEmpty()) {
      return startsField(next, record) ? " " : null;
    }
    if (tail.indexOf('=') < 0) {
      return null;
    }
    int space = next.indexOf(' ');
    if (tail.endsWith("=") && next.startsWith("\"")) {
      return "";
    } else if (space >= 0) {
      String rest = next.substring(space).strip();
      boolean endsInKey =
          next.length() > 20
              && rest.indexOf(' ') < 0
              && KEYS.stream().anyMatch(key -> key.startsWith(rest));
      return endsInKey || startsField(rest, record) ? "" : null;
    }
    // One word alone is taken only if it is more of a number, of a name in hex, or of "none".
    String value = tail.substring(tail.indexOf('=') + 1) + next;
    return value.matches("[0-9A-F]+|none") ? "" : null;
  }

  private static boolean endsInsideQuotes(String record) {
    boolean inside = false;
    for (int at = record.indexOf('"'); at >= 0; at = record.indexOf('"', at + 1)) {
      inside = !inside;
    }
    return inside;
  }

  /** Returns the key that a text starts with, or empty. */
  private static String key(String text) {
    int end = 0;
    while (end < text.length() && LogRecord.isKeyPart(text.charAt(end))) {
      end++;
    }
    return text.startsWith("=", end) ? text.substring(0, end) : "";
  }

  private static boolean startsField(String text, String record) {
    String key = key(text);
    return KEYS.contains(key)
        && (REPEATED.contains(key) || !(" " + record).contains(" " + key + "="));
  }
}
