package io.github.aamatch.match.question;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The words of a request, which the parser takes one by one. A word is a value, {@code key=value}
 * or {@code key=(words)}. A value may be in double quotes; {@code \xNN} in it is a byte.
 */
public final class RequestWords {
  /** A request that cannot be read. */
  public static final class SyntaxException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;
    private final int index;

    SyntaxException(int index, String message) {
      super(message);
      this.index = index;
    }

    /** Returns where in the text the fault is. */
    public int index() {
      return index;
    }
  }

  private record Word(
      int index,
      @Nullable String key,
      String value,
      Spelling spelling,
      @Nullable RequestWords group) {
    boolean quoted() {
      return spelling.quoted;
    }
  }

  /** How a value was written. */
  private record Spelling(boolean quoted, boolean hasWildcard) {}

  /** Room for several paths of the greatest length, with every byte escaped. */
  public static final int LONGEST = 1 << 18;

  private final List<Word> words = new ArrayList<>();
  private int end;

  /** Where the word that was taken last begins. */
  private int latest;

  private RequestWords(int start) {
    this.latest = start;
  }

  /** Splits a line. A comma that ends a word is dropped, and an unquoted # starts a comment. */
  public static RequestWords of(String text) {
    if (text.length() > LONGEST) {
      throw new SyntaxException(0, "the line is longer than any request can be");
    }
    RequestWords all = new RequestWords(0);
    all.scan(text, 0, false);
    return all;
  }

  private void scan(String text, int from, boolean inGroup) {
    end = from;
    while (end < text.length()) {
      char c = text.charAt(end);
      if (c <= ' ' || c == ',') {
        end++;
      } else if (c == ')' && inGroup) {
        end++;
        return;
      } else if (c == '#' && !inGroup) {
        int lineEnd = text.indexOf('\n', end);
        if (lineEnd < 0) {
          return;
        }
        end = lineEnd;
      } else {
        scanWord(text, inGroup);
      }
    }
    if (inGroup) {
      throw new SyntaxException(from - 1, "this ( is never closed");
    }
  }

  private void scanWord(String text, boolean inGroup) {
    int start = end;
    int keyEnd = start;
    while (keyEnd < text.length() && isKeyPart(text.charAt(keyEnd))) {
      keyEnd++;
    }
    String key = null;
    if (keyEnd > start && text.startsWith("=", keyEnd)) {
      key = text.substring(start, keyEnd);
      end = keyEnd + 1;
    }
    if (key != null && !inGroup && text.startsWith("(", end)) {
      RequestWords group = new RequestWords(end);
      group.scan(text, end + 1, true);
      end = group.end;
      words.add(new Word(start, key, "", new Spelling(false, false), group));
    } else {
      boolean quoted = text.startsWith("\"", end);
      String raw = quoted ? scanQuoted(text) : scanBare(text, inGroup);
      words.add(
          new Word(
              start,
              key,
              Bytes.decode(Bytes.unescape(Bytes.encode(raw))),
              new Spelling(quoted, hasWildcard(raw)),
              null));
    }
  }

  /** Tells whether text has a character that would make it a glob in a rule. */
  public static boolean hasWildcard(String text) {
    return text.chars().anyMatch(c -> "*?[{".indexOf(c) >= 0);
  }

  /** Refuses values that look like globs or variables. Labels pass: their profiles must exist. */
  public void refuseWildcards() {
    for (Word word : words) {
      if (word.group != null) {
        word.group.refuseWildcards();
      } else if (word.spelling.hasWildcard
          && !"peer".equals(word.key)
          && !"onexec".equals(word.key)) {
        throw new SyntaxException(
            word.index,
            "a request names one thing, so it has no globs or variables; ask 'aamatch reach' about"
                + " a glob, or write the character itself as \\xNN");
      }
    }
  }

  private static boolean isKeyPart(char c) {
    return (c >= 'a' && c <= 'z') || c == '_';
  }

  private String scanQuoted(String text) {
    int close = text.indexOf('"', end + 1);
    if (close < 0) {
      throw new SyntaxException(end, "this quote is never closed");
    }
    String raw = text.substring(end + 1, close);
    end = close + 1;
    return raw;
  }

  private String scanBare(String text, boolean inGroup) {
    int start = end;
    for (; end < text.length() && text.charAt(end) > ' '; end++) {
      char c = text.charAt(end);
      if (inGroup && (c == ',' || c == ')')) {
        break;
      }
      if (TextFiles.isLookalike(c)) {
        throw new SyntaxException(
            end,
            "unexpected " + TextFiles.describe(c) + "; retype it, or put the value in \"quotes\"");
      }
    }
    return text.substring(start, text.charAt(end - 1) == ',' && end > start ? end - 1 : end);
  }

  /** Returns {@code value} as one word, in quotes if it needs them. */
  public static String quote(String value) {
    String escaped = Bytes.printable(value.replace("\\", "\\x5c").replace("\"", "\\x22"));
    boolean plain = !value.isEmpty() && !value.equals("->") && !value.startsWith("#");
    for (int i = 0; plain && i < escaped.length(); i++) {
      char c = escaped.charAt(i);
      plain = " ,()=".indexOf(c) < 0 && !TextFiles.isLookalike(c);
    }
    return plain ? escaped : '"' + escaped + '"';
  }

  public boolean isEmpty() {
    return words.isEmpty();
  }

  private int nextBare() {
    for (int i = 0; i < words.size(); i++) {
      if (words.get(i).key == null) {
        return i;
      }
    }
    return -1;
  }

  private Word remove(int position) {
    Word word = words.remove(position);
    latest = word.index;
    return word;
  }

  /** Returns the next value that has no key, without taking it. */
  public @Nullable String peek() {
    int next = nextBare();
    return next < 0 ? null : words.get(next).value;
  }

  /** Takes the next value that has no key. */
  public String take(String what) {
    int next = nextBare();
    if (next < 0) {
      throw new SyntaxException(end, "expected " + what);
    }
    return remove(next).value;
  }

  /** Takes the next value if it is {@code keyword}, unquoted. */
  public boolean accept(String keyword) {
    int next = nextBare();
    if (next < 0 || words.get(next).quoted() || !words.get(next).value.equals(keyword)) {
      return false;
    }
    remove(next);
    return true;
  }

  /** Takes an unquoted {@code marker} and the value after it, from anywhere. */
  public @Nullable String after(String marker, String what) {
    for (int i = 0; i < words.size(); i++) {
      Word word = words.get(i);
      if (word.key == null && !word.quoted() && word.value.equals(marker)) {
        remove(i);
        if (i == words.size() || words.get(i).key != null) {
          throw error("expected " + what + " after " + marker);
        }
        return remove(i).value;
      }
    }
    return null;
  }

  private @Nullable Word keyed(String key) {
    for (int i = 0; i < words.size(); i++) {
      if (key.equals(words.get(i).key)) {
        return remove(i);
      }
    }
    return null;
  }

  /** Takes {@code key=value} from anywhere. A group of one value counts as that value. */
  @Nullable String option(String key) {
    Word word = keyed(key);
    if (word == null || word.group == null) {
      return word == null ? null : word.value;
    }
    String only = word.group.take("a value for " + key);
    word.group.finish();
    return only;
  }

  String option(String key, String otherwise) {
    String value = option(key);
    return value == null ? otherwise : value;
  }

  String require(String key, String example) {
    String value = option(key);
    if (value == null) {
      throw new SyntaxException(end, "expected " + key + "=" + example);
    }
    return value;
  }

  /** Takes {@code key=(words)} from anywhere. A single value counts as a group of one. */
  RequestWords group(String key) {
    Word word = keyed(key);
    if (word != null && word.group != null) {
      return word.group;
    }
    RequestWords single = new RequestWords(latest);
    if (word != null) {
      single.words.add(new Word(word.index, null, word.value, word.spelling, null));
    }
    return single;
  }

  /** Like {@link #group}, but only if it directly follows the word that was taken last. */
  RequestWords followingGroup(String key) {
    for (Word word : words) {
      if (word.index > latest) {
        if (key.equals(word.key) && word.group != null) {
          words.remove(word);
          return word.group;
        }
        break;
      }
    }
    return new RequestWords(latest);
  }

  /** Takes all the values that have no key. */
  List<String> rest() {
    List<String> values = new ArrayList<>();
    for (Word word : words) {
      if (word.key == null) {
        values.add(word.value);
      }
    }
    words.removeIf(word -> word.key == null);
    return values;
  }

  /** Checks that every word has been taken. */
  public void finish() {
    if (!words.isEmpty()) {
      Word word = words.get(0);
      String shown = word.key == null ? quote(word.value) : word.key + "=";
      throw new SyntaxException(word.index, "unexpected " + shown);
    }
  }

  /** Returns an error at the word that was taken last. */
  public SyntaxException error(String message) {
    return new SyntaxException(latest, message);
  }
}
