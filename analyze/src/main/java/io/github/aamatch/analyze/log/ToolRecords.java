package io.github.aamatch.analyze.log;

import io.github.aamatch.core.internal.Names;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the records that have no {@code apparmor=} as the kernel would write them today: those
 * of aa-notify, of apparmor.d's aa-log, and of AppArmor 2.0. Each gets a field {@code via=}.
 */
final class ToolRecords {
  static final String NOTIFICATION = "Profile: ";

  /** Enough for all of a notification with empty lines between. */
  static final int NOTIFICATION_LINES = 16;

  static final String AA_LOG = "aa-log";

  private static final Map<String, String> NOTIFICATION_KEYS =
      Map.of(
          "Profile", "profile",
          "Operation", "operation",
          "Name", "name",
          "Denied", "denied_mask",
          "Family", "family",
          "Socket", "sock_type",
          "Logfile", "logfile");

  private static final Pattern NOTIFICATION_KEY =
      Pattern.compile("\\b(Profile|Operation|Name|Denied|Family|Socket|Logfile): ");

  /** As in {@code DENIED man open owner /a -> /b comm=man}; a bus's mask follows the name. */
  private static final Pattern AA_LOG_LINE =
      Pattern.compile(
          "[ >\\uFEFF]*+(DENIED|ALLOWED|AUDIT) ++(\"[^\"]*+\"|\\S++) ([a-z_]++)( owner)?"
              + "(?: (?!->|[a-z_]++=)(\"[^\"]*+\"|\\S*+))??(?: -> (\"[^\"]*+\"|\\S++))?"
              + "(?: (send|receive|bind|eavesdrop))?( ++[a-z_]++=.*)");

  /** The start of such a line about a file, of which the rest may be cut off or garbled. */
  private static final Pattern AA_LOG_START =
      Pattern.compile(
          "[ >\\uFEFF]*+(DENIED|ALLOWED|AUDIT) ++(\"[^\"]*+\"|\\S++) ([a-z_]++)( owner)? \"?[/@]");

  private static final Pattern AA_LOG_FIELD = Pattern.compile(" ([a-z_]++)=(\"[^\"]*+\"|\\S*+)");

  private static final Pattern VERB = Pattern.compile("(REJECTING|PERMITTING|AUDITING) ");

  /** As in {@code REJECTING r access to /a (cat(7) profile p active hat)}. */
  private static final Pattern SENTENCE =
      Pattern.compile(
          VERB + "(.{1,4200}?) \\((\\S{1,16})\\([0-9]+\\) profile (\\S+)" + " active (\\S+)\\)");

  private static final Pattern SENTENCE_REQUEST =
      Pattern.compile(
          "([a-z]{1,3}) access to (/.*)|access to capability '(\\w+)'|(mkdir|rmdir) on (/.*)"
              + "|link access from (/\\S*) to (/\\S*)");

  private final StringBuilder text = new StringBuilder();

  private ToolRecords(String verdict, String tool) {
    text.append(LogRecord.START).append('"').append(verdict).append('"');
    add("via", tool);
  }

  private ToolRecords add(String key, @Nullable String value) {
    if (value != null) {
      text.append(' ').append(LogRecord.field(key, value));
    }
    return this;
  }

  /** Returns the record of a line of aa-log's or of AppArmor 2.0's, or null if it is neither. */
  static @Nullable String ofLine(String line) {
    Matcher parts = AA_LOG_LINE.matcher(line);
    if (parts.matches()) {
      return ofAaLog(parts);
    } else if (parts.usePattern(AA_LOG_START).lookingAt()) {
      // Without a name it is reported as unreadable.
      ToolRecords record = new ToolRecords(parts.group(1), AA_LOG);
      record.add("profile", unquoted(parts.group(2))).add("operation", parts.group(3));
      return record.text.toString();
    }
    // Only the first verb is tried, since each try can scan a whole path.
    if (!line.contains(" active ") || !parts.usePattern(VERB).find(0)) {
      return null;
    }
    return parts.region(parts.start(), line.length()).usePattern(SENTENCE).lookingAt()
        ? ofSentence(parts)
        : null;
  }

  private static String ofAaLog(Matcher parts) {
    ToolRecords record = new ToolRecords(parts.group(1), AA_LOG);
    String name = unquoted(parts.group(5));
    boolean maskAlone = parts.group(3).startsWith("dbus") && parts.group(7) == null;
    record.add("profile", unquoted(parts.group(2))).add("operation", parts.group(3));
    record.add(maskAlone ? "mask" : "name", name).add("mask", parts.group(7));
    record.add("target", unquoted(parts.group(6)));
    record.add("owner", parts.group(4) == null ? "no" : "yes");
    for (Matcher field = AA_LOG_FIELD.matcher(parts.group(8)); field.find(); ) {
      record.add(field.group(1), unquoted(field.group(2)));
    }
    return record.text.toString();
  }

  private static @Nullable String unquoted(@Nullable String value) {
    return value == null ? null : value.replaceAll("^\"|\"$", "");
  }

  private static String ofSentence(Matcher parts) {
    String verdict =
        Map.of("REJECTING", "DENIED", "PERMITTING", "ALLOWED")
            .getOrDefault(parts.group(1), "AUDIT");
    String profile = parts.group(4);
    String hat = parts.group(5).equals(profile) ? "" : Names.CHILD + parts.group(5);
    ToolRecords record = new ToolRecords(verdict, "AppArmor 2.0");
    record.add("profile", profile + hat).add("comm", parts.group(3));
    Matcher request = SENTENCE_REQUEST.matcher(parts.group(2));
    if (!request.matches()) {
      record.add("operation", parts.group(2));
    } else if (request.group(1) != null) {
      record.add("requested_mask", request.group(1)).add("name", request.group(2));
    } else if (request.group(3) != null) {
      record.add("operation", "capable").add("capname", request.group(3));
    } else if (request.group(4) != null) {
      record.add("operation", request.group(4)).add("name", request.group(5) + "/");
    } else {
      record.add("operation", "link").add("name", request.group(6));
      record.add("target", request.group(7));
    }
    return record.text.toString();
  }

  static boolean continuesNotification(String line) {
    return NOTIFICATION_KEY.matcher(line).lookingAt() && !line.startsWith(NOTIFICATION);
  }

  /** Returns the record of aa-notify's lines, joined by spaces; null if they are not its. */
  static @Nullable String ofNotification(String block) {
    if (!block.contains(" Operation: ")) {
      return null;
    }
    ToolRecords record = new ToolRecords("DENIED", "aa-notify");
    Matcher key = NOTIFICATION_KEY.matcher(block);
    for (boolean found = key.find(block.indexOf(NOTIFICATION)); found; ) {
      String name = Objects.requireNonNull(NOTIFICATION_KEYS.get(key.group(1)));
      int from = key.end();
      found = key.find();
      record.add(name, block.substring(from, found ? key.start() : block.length()).strip());
    }
    return record.text.toString();
  }
}
