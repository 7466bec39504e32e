package io.github.aamatch.analyze.log;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestLayout;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The fields of one of AppArmor's log lines, whatever wrote the rest of the line. */
final class LogRecord {
  static final String START = "apparmor=";

  /** auditd puts this between a record and the names that it has looked up for it. */
  private static final char ENRICHMENT = 0x1d;

  /** The kernel's records are under 9 KiB, and a path in hex takes twice its length. */
  static final int LONGEST = 64 << 10;

  /** The fields that a user chooses, which come in hex if they hold a quote or a space. */
  private static final Set<String> UNTRUSTED =
      withKeysOfClasses(
          "name2 profile label namespace comm target srcname fstype options addr peer_addr method"
              + " execpath",
          field -> field.kind() != RequestField.Kind.CHOICE);

  /** A web page's quote. A file's name can spell one too, but a real quote ends that word. */
  private static final Pattern ENTITY = Pattern.compile("&quot;(?![^ \"]{0,9000}+\")");

  /** No quoted value can hold this, since the quote would end it and a space would follow. */
  private static final Pattern LATER_START =
      Pattern.compile(START + "(\\\\?\"{1,2}|" + ENTITY + "|[\u201c\u201d])[A-Z]");

  /** Other programs write {@code operation=} too, but none of these beside it. */
  private static final String[] SIGNS_OF_DENIAL = {
    "denied_mask", "denied", "capname", "peer_label"
  };

  private final Map<String, String> fields = new HashMap<>();
  private final String text;

  /** Whether {@code ausearch -i} has removed the quotes and decoded the hex. */
  private final boolean interpreted;

  private boolean hasSecondOperation;

  /** The key in whose quoted value the text ends. */
  private @Nullable String cutKey;

  LogRecord(String text) {
    this.text = text;
    this.interpreted = !text.startsWith("\"", text.indexOf('=') + 1);
    for (int at = 0; at < text.length(); ) {
      int equals = keyEnd(at);
      at = equals < 0 ? at + 1 : read(text.substring(at, equals), equals + 1);
    }
  }

  /** Returns some keys, and those under which the chosen fields of the classes are logged. */
  static Set<String> withKeysOfClasses(String keys, Predicate<RequestField> chosen) {
    Set<String> all = new HashSet<>(List.of(keys.split(" ", -1)));
    for (ClassLayout type : ClassLayouts.ALL) {
      for (RequestLayout layout : type.layouts()) {
        layout.fields().stream().filter(chosen).forEach(field -> all.addAll(field.logKeys()));
      }
    }
    return Set.copyOf(all);
  }

  /** Reads text that starts with {@code apparmor=}, or else with {@code operation=}. */
  static LogRecord of(String saved) {
    int end = saved.indexOf(ENRICHMENT);
    String text = saved.substring(0, Math.min(end < 0 ? saved.length() : end, LONGEST));
    // journalctl -o json puts the line inside a string.
    boolean nested = text.startsWith("\\\"", text.indexOf('=') + 1);
    return new LogRecord(nested ? outOfString(text) : asWritten(text, text));
  }

  /** Returns where a second record starts in {@code text}, or -1. */
  static int nextStart(String text) {
    int from = text.indexOf(START, 1);
    Matcher start = from < 0 || isDecoded(text) ? null : LATER_START.matcher(text);
    return start != null && start.find(from) ? start.start() : -1;
  }

  /** In the records of {@code ausearch -i}, a name can hold anything. */
  private static boolean isDecoded(String text) {
    return text.startsWith(START)
        && text.length() > START.length()
        && isCapital(text.charAt(START.length()));
  }

  /** Undoes in {@code text} what a web page or a spreadsheet did to the quotes of a record. */
  static String asWritten(String record, String text) {
    int quote = record.indexOf('=') + 1;
    String plain = text.replace('\u00a0', ' ');
    if (record.startsWith("&", quote)
        && ENTITY.matcher(record).region(quote, record.length()).lookingAt()) {
      return plain
          .replace("&quot;", "\"")
          .replace("&lt;", "<")
          .replace("&gt;", ">")
          .replace("&amp;", "&");
    } else if (record.startsWith("\"\"", quote)) {
      return plain.replace("\"\"", "\"");
    }
    boolean curled = quote < record.length() && TextFiles.isLookalike(record.charAt(quote));
    return curled ? plain.replaceAll("[\u201c\u201d\u201e\u2033]", "\"") : plain;
  }

  /** Writes a field so that no value can be read as more than itself. */
  static String field(String key, String value) {
    return UNTRUSTED.contains(key) && !value.isEmpty()
        ? key + "=" + HexFormat.of().formatHex(Bytes.encode(value))
        : key + "=\"" + value.replace("\"", "") + "\"";
  }

  /** Reads up to the end of a JSON string. Some writers escape {@code <} and {@code &} too. */
  private static String outOfString(String text) {
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < text.length() && text.charAt(i) != '"'; i++) {
      char c = text.charAt(i);
      if (c == '\\' && i + 1 < text.length()) {
        c = text.charAt(++i);
        if (c == 'u' && i + 4 < text.length() && isHex(text.substring(i + 1, i + 5))) {
          c = (char) HexFormat.fromHexDigits(text, i + 1, i + 5);
          i += 4;
        } else if (c == 'n' || c == 'r' || c == 't') {
          c = ' ';
        }
      }
      plain.append(c == ENRICHMENT ? ' ' : c);
    }
    return plain.toString();
  }

  /** Returns where the equals sign is, if a key starts a word at {@code from}; else -1. */
  private int keyEnd(int from) {
    // Ubuntu's kernels leave out the space before a queue's class, and people mark fields up.
    if (from > 0
        && text.charAt(from - 1) != ' '
        && (interpreted || "\"*`".indexOf(text.charAt(from - 1)) < 0)) {
      return -1;
    }
    int at = from;
    while (at < text.length() && isKeyPart(text.charAt(at))) {
      at++;
    }
    return at > from && text.startsWith("=", at) ? at : -1;
  }

  static boolean isKeyPart(char c) {
    return (c >= 'a' && c <= 'z') || c == '_' || c == '2';
  }

  /** Keeps the first value of each key, and returns where the value ends. */
  private int read(String key, int from) {
    hasSecondOperation |= key.equals("operation") && fields.containsKey(key);
    if (text.startsWith("\"", from)) {
      int close = text.indexOf('"', from + 1);
      // Half a value, in a line that was cut short, would be a different request.
      if (close >= 0) {
        fields.putIfAbsent(key, text.substring(from + 1, close));
      } else {
        cutKey = key;
      }
      return close < 0 ? text.length() : close + 1;
    }
    int end = from;
    while (end < text.length()
        && (text.charAt(end) != ' ' || (interpreted && keyEnd(end + 1) < 0))) {
      end++;
    }
    String value = text.substring(from, end).strip();
    boolean hex = !interpreted && UNTRUSTED.contains(key) && isHex(value);
    fields.putIfAbsent(key, hex ? Bytes.decode(HexFormat.of().parseHex(value)) : value);
    return end;
  }

  static boolean isHex(String value) {
    return value.length() % 2 == 0 && value.chars().allMatch(HexFormat::isHexDigit);
  }

  String text() {
    return text;
  }

  /** Returns the key in whose value the record is cut short; null if it does not end in one. */
  @Nullable String cutKey() {
    return cutKey;
  }

  /** Returns this record as if it had another field, which its {@link #text} does not show. */
  LogRecord with(String key, String value) {
    LogRecord record = new LogRecord(text);
    record.fields.put(key, value);
    return record;
  }

  /** Returns DENIED, ALLOWED, KILLED or AUDIT; empty if the record is no decision. */
  String verdict() {
    if (!text.startsWith(START)) {
      boolean denial = find("profile", "label") != null && find(SIGNS_OF_DENIAL) != null;
      return denial && !interpreted ? "DENIED" : "";
    }
    int start = START.length();
    start += start < text.length() && !isCapital(text.charAt(start)) ? 1 : 0;
    int end = start;
    while (end < text.length() && isCapital(text.charAt(end))) {
      end++;
    }
    // A command such as grep 'apparmor="DENIED"' /var/log/syslog is logged and pasted too.
    if (fields.size() < 2 && !text.substring(end).matches(".? *+([a-z].*)?")) {
      return "";
    }
    String word = text.substring(start, end);
    return switch (word) {
      case "DENIED", "ALLOWED", "KILLED", "AUDIT" -> word;
      case "KILL" -> "KILLED";
      default -> "";
    };
  }

  /** Tells whether this is about loading policy. */
  boolean isStatus() {
    return get("apparmor").equals("STATUS");
  }

  /** Returns the letters of {@code info=} in lower case, which no wrapping changes. */
  String cause() {
    String info = get("info");
    return info.isEmpty() ? info : info.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
  }

  /** Returns a user id without what auditd adds after it, or null if the record has none. */
  @Nullable String userId(String key) {
    String id = find(key);
    int digits = 0;
    while (id != null && digits < id.length() && Character.isDigit(id.charAt(digits))) {
      digits++;
    }
    return id != null && digits > 0 && !interpreted ? id.substring(0, digits) : id;
  }

  /**
   * Splits a mask into the bits of its words. Spaces count for nothing, since wrapping adds them.
   *
   * @throws IllegalArgumentException if it has another word
   */
  static List<Integer> permissions(String mask, PermissionWords words) {
    Set<Integer> bits = new LinkedHashSet<>();
    String rest = mask.replace(" ", "");
    do {
      String longest = "";
      for (String word : words.words()) {
        longest = rest.startsWith(word) && word.length() > longest.length() ? word : longest;
      }
      bits.add(words.bit(longest.isEmpty() ? rest : longest));
      rest = rest.substring(longest.length());
    } while (!rest.isEmpty());
    return List.copyOf(bits);
  }

  private static boolean isCapital(char c) {
    return c >= 'A' && c <= 'Z';
  }

  /** Returns the value of the first of these keys that the record has. */
  @Nullable String find(String... keys) {
    for (String key : keys) {
      if (fields.containsKey(key)) {
        return fields.get(key);
      }
    }
    return null;
  }

  /** Like {@link #find}, with an empty value for none. */
  String get(String... keys) {
    return Objects.requireNonNullElse(find(keys), "");
  }

  /**
   * Like {@link #find}.
   *
   * @throws IllegalArgumentException if it has none
   */
  String require(String... keys) {
    String value = find(keys);
    if (value == null) {
      String why = find("info") == null ? "it may be cut short" : "its cause is: " + get("info");
      throw new IllegalArgumentException("the line lacks " + keys[0] + "=; " + why);
    }
    return value;
  }

  /**
   * Checks that this is one record, and that no name has been retyped, as by a word processor that
   * makes a dash of one hyphen or of two. The kernel writes only ASCII.
   *
   * @throws IllegalArgumentException if it is several, or has a look-alike of a quote, space or
   *     dash
   */
  void checkIntact() {
    if (hasSecondOperation) {
      throw new IllegalArgumentException(
          "the line has operation= twice; put each record on a line of its own");
    }
    boolean decoded = isDecoded(text);
    for (int i = 0; !decoded && i < text.length(); i++) {
      char c = text.charAt(i);
      if (TextFiles.isLookalike(c) && get("info").indexOf(c) < 0) {
        throw new IllegalArgumentException(
            "the line holds " + TextFiles.describe(c) + ", which no log does");
      }
    }
  }
}
