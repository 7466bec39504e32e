package io.github.aamatch.match.question;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestChecks;
import io.github.aamatch.core.layout.RequestField;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a request, which is written much like the rule that would allow it. */
public final class QuestionParser {
  private final RequestWords words;

  private QuestionParser(RequestWords words) {
    this.words = words;
  }

  /**
   * Parses a whole line.
   *
   * @throws RequestWords.SyntaxException if it is not a request
   */
  public static Question parse(String text) {
    RequestWords words = RequestWords.of(text);
    TaskFacts facts = facts(words);
    boolean owner = words.accept("owner");
    boolean other = !owner && words.accept("other");
    facts = facts.and(facts(words));
    Question question = read(words, owner, owner || other);
    return facts.asking(
        question instanceof Question.File file && !other ? file.byCreator() : question);
  }

  /** Takes the words about the task that come next, if any. */
  public static TaskFacts facts(RequestWords words) {
    boolean privileged = words.accept("privileged");
    boolean noNewPrivs = words.accept("no_new_privs");
    return new TaskFacts(privileged || words.accept("privileged"), noNewPrivs, null);
  }

  /** Parses all the words that are left, for a task that does or does not own the file. */
  public static Question parse(RequestWords words, boolean owner) {
    return read(words, owner, owner);
  }

  private static Question read(RequestWords words, boolean owner, boolean ownerIsGiven) {
    try {
      Question question = new QuestionParser(words).question(owner, ownerIsGiven);
      words.finish();
      return question;
    } catch (RequestWords.SyntaxException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw words.error(String.valueOf(e.getMessage()));
    }
  }

  private Question question(boolean owner, boolean ownerIsGiven) {
    String first = words.peek();
    String kind = first != null && first.startsWith("/") ? "file" : words.take(kinds());
    if (ownerIsGiven && !List.of("file", "link", "exec", "unix").contains(kind)) {
      throw words.error("only file, link, exec and unix requests have an owner");
    }
    return switch (kind) {
      case "file" -> new Question.File(path("a path"), fileMask(), owner);
      case "link" -> new Question.Link(path("the link's path"), pathAfterArrow(), owner);
      case "exec" -> new Question.Exec(path("a path"), owner, xattrs(), words.option("onexec"));
      case "change_hat" -> new Question.ChangeHat(words.rest());
      case "change_profile" -> new Question.ChangeProfile(skipArrow().take("a label"));
      case "capability" -> new Question.Capability(named("capability", Linux.CAPABILITIES));
      case "rlimit" -> new Question.Rlimit(named("resource", Linux.RLIMITS), limit());
      case "network" -> new SocketRequestParser(this, words).network();
      case "unix" -> new SocketRequestParser(this, words).unix().ownedIf(owner);
      case "mount" -> mount(0);
      case "remount" -> mount(MountFlags.REMOUNT);
      case "umount" -> new Question.Umount(path("the mount point"));
      case "pivot_root" -> pivotRoot();
      default -> ofClass(ClassLayouts.named(kind));
    };
  }

  private static String kinds() {
    List<String> kinds =
        new ArrayList<>(ClassLayouts.ALL.stream().map(ClassLayout::keyword).toList());
    kinds.add(2, "mount, remount, umount, pivot_root");
    return "a path, or one of file, link, exec, change_hat, change_profile, capability, rlimit,"
        + " network, unix, "
        + String.join(", ", kinds);
  }

  private RequestWords skipArrow() {
    words.accept("->");
    return words;
  }

  int named(String what, List<String> names) {
    return RequestChecks.number(what, words.take("the " + what), names);
  }

  private int permission(PermissionWords vocabulary) {
    return vocabulary.bit(unbracket(words.take("one of " + String.join(", ", vocabulary.words()))));
  }

  int permissionOr(PermissionWords vocabulary, int otherwise) {
    String next = words.peek();
    boolean given = next != null && vocabulary.words().contains(unbracket(next));
    return given ? permission(vocabulary) : otherwise;
  }

  static String unbracket(String word) {
    return word.startsWith("(") && word.endsWith(")") ? word.substring(1, word.length() - 1) : word;
  }

  private Location path(String what) {
    return reached(words.take(what)).requireResolved();
  }

  private Location pathAfterArrow() {
    if (!words.accept("->")) {
      throw words.error("expected -> and a path after this");
    }
    return path("a path after ->");
  }

  private Location reached(String path) {
    RequestWords how = words.followingGroup("reached");
    String root = how.option("chroot", "");
    String inFileSystem = how.option("fspath");
    List<String> flags = how.rest();
    Location location =
        new Location(
            path, root, inFileSystem, flags.remove("disconnected"), flags.remove("deleted"));
    how.finish();
    if (!flags.isEmpty()) {
      throw how.error("expected disconnected, deleted, chroot=DIRECTORY or fspath=PATH");
    }
    return location;
  }

  /** Letters, as in "rw", or words joined by plus signs, as in "read+chmod". */
  private int fileMask() {
    String text = words.take("permissions, such as r or rw");
    int mask = 0;
    for (String part : text.split("\\+", -1)) {
      if (PermissionWords.FILE.words().contains(part) && !part.startsWith("change_")) {
        mask |= PermissionWords.FILE.bit(part);
        continue;
      }
      for (int i = 0; i < part.length(); i++) {
        int letter = PermissionWords.FILE_LETTERS.indexOf(part.charAt(i));
        if (letter < 0) {
          throw words.error(
              "unknown permissions "
                  + RequestChecks.quote(text)
                  + "; use letters of "
                  + PermissionWords.FILE_LETTERS
                  + ", or getattr, setattr, chmod or chown, joined by +");
        }
        mask |= PermissionWords.FILE.bits().get(letter);
      }
    }
    return mask;
  }

  private Map<String, String> xattrs() {
    Map<String, String> xattrs = new TreeMap<>();
    for (String pair : words.group("xattrs").rest()) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw words.error("expected xattrs=(NAME=VALUE ...), such as security.tag=gold");
      }
      xattrs.put(pair.substring(0, equals), pair.substring(equals + 1));
    }
    return xattrs;
  }

  private long limit() {
    String text = words.take("the new hard limit");
    try {
      return text.equals("infinity") ? -1 : Long.parseUnsignedLong(text);
    } catch (NumberFormatException e) {
      throw words.error("expected a whole number in the resource's base unit, or infinity");
    }
  }

  int number(@Nullable String text, int otherwise) {
    try {
      return text == null ? otherwise : Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw words.error(
          "expected a number, but found " + RequestChecks.quote(String.valueOf(text)));
    }
  }

  private Question mount(int implied) {
    String type = words.option("fstype");
    String data = words.option("data");
    int flags = implied | MountFlags.of(words.group("options").rest());
    flags |= number(words.option("flags"), 0);
    if (implied != 0 || words.accept("->")) {
      return new Question.Mount(path("the mount point"), null, type, flags, data);
    }
    Location source = reached(words.take("[SOURCE] -> MOUNT_POINT"));
    return new Question.Mount(pathAfterArrow(), source, type, flags, data);
  }

  private Question pivotRoot() {
    Location old = reached(words.require("oldroot", "DIRECTORY")).requireResolved();
    return new Question.PivotRoot(path("the new root"), old);
  }

  /** A class with only one permission need not name it. */
  private Question ofClass(@Nullable ClassLayout type) {
    if (type == null) {
      throw words.error("expected " + kinds());
    }
    PermissionWords all = type.permissions();
    int permission = all.words().size() == 1 ? permissionOr(all, all.all()) : permission(all);
    Map<String, String> values = new TreeMap<>();
    Label task = null;
    RequestWords peer = null;
    for (RequestField field : type.fieldsOf(permission)) {
      RequestWords from = words;
      if (field.place() == RequestField.Place.PEER) {
        peer = peer == null ? words.group("peer") : peer;
        from = peer;
      }
      String value = value(from, field);
      if (value != null && field.kind() == RequestField.Kind.TASK) {
        task = Label.parse(value);
      } else if (value != null) {
        values.put(field.id(), field.check(value));
      }
    }
    if (peer != null) {
      peer.finish();
    }
    return new Question.OfClass(type, permission, values, task);
  }

  private static @Nullable String value(RequestWords from, RequestField field) {
    if (field.place() == RequestField.Place.OPERAND) {
      return from.take(field.example());
    }
    boolean optional = field.usual() != null || field.isSecondLook();
    return optional ? from.option(field.key()) : from.require(field.key(), field.example());
  }
}
