package io.github.aamatch.analyze.learn;

import io.github.aamatch.analyze.learn.TreeVariables.Prefix;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.rules.Literal;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts globs in place of the parts of a name that change from run to run, and escapes the rest:
 * {@code /home/ann/.cache/app-1.4/tmpk2_9x0ab} becomes {@code @{HOME}/.cache/app-[0-9]*}{@code
 * /tmp????????}.
 */
final class ChangingNames {
  /** How much of a path is replaced; each takes in the one before. */
  enum Level {
    /** Homes, the ids of processes and users, and folders that a variable names. */
    IDS,
    /** Versions, numbers, hashes, and temporary names as letters and digits. */
    ALPHANUMERIC,
    /** Temporary names as any characters, which is shorter and fits every generator. */
    ANY
  }

  private static final String START = "(?<![A-Za-z0-9])";
  private static final String END = "(?![A-Za-z0-9])";
  private static final Pattern TEMPORARY_FOLDER =
      Pattern.compile("/(tmp|var/tmp|dev/shm|run/user/\\d+)/.*", Pattern.DOTALL);
  private static final Pattern INSTALLED = Pattern.compile("/(usr|lib\\w*|s?bin)/");
  private static final Pattern TASKS = Pattern.compile("/proc/\\d+/task/");
  private static final Pattern HASH_STORE = Pattern.compile("/[0-9a-f]{2}/[0-9a-f]{16}");
  private static final Pattern MULTIARCH = Pattern.compile("\\w+-linux-gnu\\w*");
  private static final Pattern ONE_WORD = Pattern.compile("[@/][A-Za-z0-9]+");
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  // In these, group 1 is the part that changes.
  private static final Pattern ARCHITECTURE = Pattern.compile("(x86[-_]64)");
  private static final Pattern UUID =
      Pattern.compile("(\\p{XDigit}{8}(?:[-_]\\p{XDigit}{4}){3}[-_]\\p{XDigit}{12})");
  private static final Pattern HASH =
      Pattern.compile(START + "(?=[a-f]*+\\d)(?=\\d*+[a-f])([0-9a-f]{8,}+)" + END);
  private static final Pattern LIBRARY_VERSION = Pattern.compile("\\.so(\\.\\d[\\d.]*+)$");
  private static final Pattern VERSION =
      Pattern.compile("(?<!\\d)(\\d++[.-]\\d(?:[\\d.-]{0,40}\\d)?)");
  private static final Pattern RELEASE = Pattern.compile("(?:^|-)(\\d++)" + END);
  private static final Pattern LONG_NUMBER = Pattern.compile("(\\d{4,}+)");
  private static final Pattern NUMBER = Pattern.compile("(\\d{3,}+|" + START + "\\d++" + END + ")");
  private static final Pattern LAST_NUMBER = Pattern.compile("(?<!\\d)(\\d++)$");
  private static final Pattern WORD = Pattern.compile(START + "([A-Za-z0-9]++)");

  /** The templates of Python's tempfile, of mktemp(1), and of mkstemp(3) as programs call it. */
  private static final Pattern TEMPLATE =
      Pattern.compile(
          "(?:tmp(?=\\w{8}"
              + END
              + ")|tmp\\.(?=\\w{10}$)|^(?:cc|sed)(?=\\w{6}(?:\\.|$))|te?mp(?:_[a-z]{1,9})?[._-](?=[A-Za-z0-9]{6}$))(\\w{6,10})");

  private static final Pattern PYTHON_PROBE = Pattern.compile("^([a-z0-9_]{8})$");
  private static final Pattern PLAIN = Pattern.compile("[a-z]*+\\d*+|[A-Z]++\\d*+");
  private static final Pattern READABLE =
      Pattern.compile("[a-z0-9]++|[a-z]*+(?:[A-Z][a-z]{2,}+)++\\d*+");

  private final TreeVariables variables;
  private final Set<String> created = new HashSet<>();
  private final Set<String> deleted = new HashSet<>();
  private final Set<String> users = new HashSet<>();

  /** Folders that sort files by the first byte of a hash, as Git's objects/ does. */
  private final Set<String> hashStores = new HashSet<>();

  ChangingNames(TreeVariables variables) {
    this.variables = variables;
  }

  /** Notes what a logged path tells about the others, whether or not it needs a rule. */
  void observe(String path, int bits) {
    if ((bits & Access.CREATE) != 0) {
      created.add(path);
    }
    if ((bits & Access.DELETE) != 0) {
      deleted.add(path);
    }
    Prefix home = variables.home(path);
    if (home != null) {
      users.add(path.substring(path.lastIndexOf('/', home.end() - 1) + 1, home.end()));
    }
    Matcher store = HASH_STORE.matcher(path);
    if (store.find()) {
      hashStores.add(path.substring(0, store.start() + 1));
    }
  }

  boolean isCreated(String path) {
    return created.contains(path);
  }

  boolean isInHome(String path) {
    return variables.home(path) != null;
  }

  static boolean isTemporary(String path) {
    return TEMPORARY_FOLDER.matcher(path).matches();
  }

  /** Tells whether a path is where packages put files for all to read. */
  static boolean isInstalled(String path) {
    return INSTALLED.matcher(path).lookingAt();
  }

  /** Returns a glob for a path. Only what a task owns is taken to move with its user. */
  String path(String path, boolean owner, Level level) {
    Prefix home = owner ? variables.home(path) : null;
    Prefix prefix = home != null ? home : variables.folder(path);
    StringBuilder glob = new StringBuilder(prefix.glob());
    for (int start = prefix.end() + 1, end; start <= path.length(); start = end + 1) {
      end = path.indexOf('/', start);
      end = end < 0 ? path.length() : end;
      String folder = path.substring(0, start);
      String name = path.substring(start, end);
      String whole = wholeName(folder, name, level);
      glob.append('/');
      if (whole != null || level == Level.IDS) {
        glob.append(whole != null ? whole : Literal.of(name).glob());
      } else {
        String file = path.substring(0, Math.min(end + 1, path.length()));
        glob.append(parts(folder, name, file, owner, level));
      }
    }
    return glob.toString();
  }

  /**
   * Returns a glob for a name that is no file's, such as a socket's or a queue's.
   *
   * @param hasRandomWords false on D-Bus, where words such as UDisks2 name one service each
   */
  String other(String text, boolean hasRandomWords) {
    StringBuilder glob = new StringBuilder();
    for (String part : text.split("(?<=/)", -1)) {
      Name name = new Name(part);
      name.replace(UUID, uuid -> uuid.replaceAll("\\p{XDigit}", "?"));
      name.replace(HASH, hash -> hash());
      // A glob for the whole of a name such as @MySQLd would cover any other of its length.
      if (hasRandomWords && !ONE_WORD.matcher(text).matches()) {
        name.replace(WORD, word -> isRandom(word, false) ? "?".repeat(word.length()) : null);
      }
      name.replace(NUMBER, this::number);
      glob.append(name.glob());
    }
    return glob.toString();
  }

  private @Nullable String wholeName(String folder, String name, Level level) {
    if (level != Level.IDS && name.length() == 2 && hashStores.contains(folder)) {
      return name.matches("[0-9a-f]+") ? "[0-9a-f][0-9a-f]" : null;
    } else if (!DIGITS.matcher(name).matches()) {
      return MULTIARCH.matcher(name).matches() ? variables.or("multiarch", name) : null;
    } else if (folder.equals("/proc/")) {
      return variables.or("pid", "[1-9]*");
    } else if (TASKS.matcher(folder).matches()) {
      return variables.or("tid", "[1-9]*");
    }
    return folder.endsWith("/run/user/") ? variables.or("uid", "[0-9]*") : null;
  }

  private String parts(String folder, String text, String file, boolean owner, Level level) {
    boolean temporary = isTemporary(folder);
    boolean fresh = temporary || created.contains(file);
    IntFunction<String> any =
        count ->
            level == Level.ANY
                ? "?".repeat(count)
                : variables.or("rand" + count, "[0-9a-zA-Z]".repeat(count));
    Name name = new Name(text);
    name.replace(ARCHITECTURE, same -> same);
    name.replace(UUID, uuid -> uuid.replaceAll("\\p{XDigit}", "?"));
    if (fresh || (owner && !isInstalled(folder))) {
      name.replace(TEMPLATE, part -> any.apply(part.length()));
    }
    if (folder.equals("/tmp/") && created.contains(file) && deleted.contains(file)) {
      // Any eight characters, with _ among them, but for the "kr" of Kerberos's krb5cc_0.
      name.replace(
          PYTHON_PROBE,
          part -> level == Level.ANY ? "{[a-jl-z0-9_]?,k[a-qs-z0-9_]}??????" : any.apply(8));
    }
    name.replace(HASH, hash -> hash());
    if (owner) {
      name.replace(WORD, word -> users.contains(word) && !word.equals("root") ? "*" : null);
    }
    if (fresh && !isOneWordInHome(folder + text)) {
      name.replace(WORD, word -> isRandom(word, temporary) ? random(word, text, any) : null);
    }
    name.replace(LIBRARY_VERSION, version -> "*");
    name.replace(VERSION, version -> "[0-9]*");
    name.replace(RELEASE, this::number);
    if (!isInstalled(folder)) {
      name.replace(fresh ? NUMBER : LONG_NUMBER, this::number);
    }
    if (folder.startsWith("/sys/")) {
      name.replace(LAST_NUMBER, this::number);
    }
    return name.glob();
  }

  /** As {@code ~/KeePassXC}, for which a glob would cover {@code ~/Documents} too. */
  private boolean isOneWordInHome(String path) {
    Prefix home = variables.home(path);
    return home != null && ONE_WORD.matcher(path.substring(home.end())).matches();
  }

  /** Outside the folders for temporary files, names such as mp3file and myNotes are people's. */
  private static boolean isRandom(String word, boolean temporary) {
    return word.length() >= 6
        && !PLAIN.matcher(word).matches()
        && (temporary || !READABLE.matcher(word).matches());
  }

  /** What precedes mkstemp's six characters stays, unless a separator has set the word apart. */
  private static String random(String word, String name, IntFunction<String> any) {
    String start = word.substring(0, word.length() - 6);
    boolean apart = name.indexOf(word) > 1 && word.length() <= 12;
    return !apart && start.matches("[a-z]*") ? start + any.apply(6) : any.apply(word.length());
  }

  private String hash() {
    return variables.or("hex", "[0-9a-f][0-9a-f]*");
  }

  /** The customary variable has room for ten digits. */
  private String number(String digits) {
    return digits.length() < 10 ? variables.or("int", "[0-9]*") : "[0-9]*";
  }

  /** One name, of which parts are replaced. The first to claim a character has it. */
  private static final class Name {
    private final String text;

    /** By character: null if it stays, the glob of the part that it starts, or else empty. */
    private final @Nullable String[] globs;

    Name(String text) {
      this.text = text;
      this.globs = new String[text.length()];
    }

    void replace(Pattern pattern, Function<String, @Nullable String> glob) {
      for (Matcher match = pattern.matcher(text); match.find(); ) {
        boolean free = true;
        for (int i = match.start(1); i < match.end(1); i++) {
          free &= globs[i] == null;
        }
        String replacement = free ? glob.apply(match.group(1)) : null;
        if (replacement != null) {
          Arrays.fill(globs, match.start(1), match.end(1), "");
          globs[match.start(1)] = replacement;
        }
      }
    }

    /**
     * No two stars meet, for together they would match slashes too. No question marks follow a
     * star, for each would double the automaton.
     */
    String glob() {
      StringBuilder glob = new StringBuilder();
      boolean afterStar = false;
      boolean hasStar = false;
      for (int start = 0, end; start < globs.length; start = end) {
        String part = globs[start];
        for (end = start + 1; part == null && end < globs.length && globs[end] == null; ) {
          end++;
        }
        if (part == null) {
          glob.append(Literal.of(text.substring(start, end)).glob());
          afterStar = false;
        } else if (!part.isEmpty()) {
          part = hasStar && part.contains("?") ? "*" : part;
          glob.append(afterStar && part.equals("*") ? "" : part);
          afterStar = part.endsWith("*");
          hasStar |= afterStar;
        }
      }
      return glob.toString();
    }
  }
}
