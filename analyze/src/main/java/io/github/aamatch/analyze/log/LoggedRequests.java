package io.github.aamatch.analyze.log;

import static java.util.Map.entry;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestChecks;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.match.question.Question;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Works out the requests that a log record is about. Linux 6.1 logs no class, so the kind of
 * request is told by the operation and by the fields that are there.
 *
 * <p>Each method throws {@link IllegalArgumentException} for a record that it cannot make out.
 */
final class LoggedRequests {
  private static final String ROOT_NAMESPACE = "root//";
  private static final String BUS = "org.freedesktop.DBus";

  /** Real labels have a few of either, and the work of explaining grows with the square. */
  private static final int MOST_IN_LABEL = 64;

  /** What the operations of kernels that log no mask ask for. */
  private static final Map<String, String> MASKS =
      Map.ofEntries(
          entry("mkdir", "c"),
          entry("mknod", "c"),
          entry("symlink", "c"),
          entry("unlink", "d"),
          entry("rmdir", "d"),
          entry("truncate", "w"),
          entry("rename_src", "rwd"),
          entry("rename_dest", "wc"),
          entry("file_lock", "k"),
          entry("setattr", "w"));

  private static final String[] MASK_KEYS = {
    "denied_mask", "denied", "requested_mask", "requested", "mask"
  };

  final Assumptions assumed = new Assumptions();
  private final LogRecord record;
  private final String operation;

  LoggedRequests(LogRecord record) {
    record.checkIntact();
    this.record = record;
    String logged = record.get("operation");
    if (logged.startsWith("inode_") || logged.startsWith("socket_")) {
      logged = logged.substring(logged.indexOf('_') + 1);
    }
    this.operation = logged.isEmpty() && record.find("capname") != null ? "capable" : logged;
    if (!record.text().startsWith(LogRecord.START) || record.get("via").equals("aa-notify")) {
      assumed.add("The record has no verdict, so it is taken for a denial.");
    }
  }

  /** Returns the label of the task. Older kernels leave it out where it is unconfined. */
  Label label() {
    if (record.find("profile", "label") == null && record.cause().equals("unconfined")) {
      return inNamespace(assumed.infer("profile", Names.UNCONFINED));
    }
    return inNamespace(name("profile", "label"));
  }

  /** Only aa-log writes variables: in its own form, and in lines from which it has cut the pid. */
  private String name(String... keys) {
    String name = record.require(keys);
    boolean rewritten =
        name.contains("@{")
            && (record.get("via").equals(ToolRecords.AA_LOG)
                || (record.find("pid") == null && record.get("name").startsWith("@{")));
    if (!rewritten) {
      return name;
    }
    String example = AaLogNames.example(name, record.get("profile"));
    assumed.exampleName = true;
    assumed.add(
        "aa-log wrote "
            + name
            + ", of which "
            + example
            + " is an example. In a rule, use its variables.");
    return example;
  }

  /** Labels are logged as their task sees them, and its namespace apart from them. */
  private Label inNamespace(String text) {
    String namespace = record.get("namespace");
    RequestChecks.noNul(text);
    RequestChecks.noNul(namespace);
    String outer =
        namespace.startsWith(ROOT_NAMESPACE) ? namespace.substring(ROOT_NAMESPACE.length()) : "";
    List<ProfileName> names = new ArrayList<>();
    for (ProfileName name : Label.parse(text).profiles()) {
      String inner = name.namespace();
      String whole = inner.isEmpty() ? outer : Names.nest(outer, inner);
      names.add(new ProfileName(whole, name.name()));
      if (Math.max(names.size(), Names.path(whole).size()) > MOST_IN_LABEL) {
        throw new IllegalArgumentException(
            "a label has more than " + MOST_IN_LABEL + " profiles, or levels of namespace");
      }
    }
    return new Label(names);
  }

  /** Returns one request, or one for each permission where a request can hold only one. */
  List<Question> questions() {
    if (record.find("family") != null && !operation.equals("exec")) {
      return new LoggedSockets(record, operation, this::inNamespace, assumed).questions();
    }
    for (ClassLayout type : ClassLayouts.ALL) {
      int mask = 0;
      for (RequestLayout layout : type.layouts()) {
        mask |= isAbout(type, layout) ? layout.mask() : 0;
      }
      if (mask != 0) {
        return Integer.bitCount(mask) == 1
            ? List.of(ofClass(type, mask))
            : permissions(type).stream().map(bit -> ofClass(type, bit)).toList();
      }
    }
    return List.of(single());
  }

  private boolean isAbout(ClassLayout type, RequestLayout layout) {
    if (type.has(ClassLayout.Trait.ASKED_BY_DAEMON)) {
      // A daemon has more operations than permissions: dbus_signal, dbus_error and so on.
      return operation.startsWith(type.keyword() + "_");
    }
    for (RequestField field : layout.fields()) {
      if (field.kind() == RequestField.Kind.CHOICE && record.find(keys(field)) != null) {
        return true;
      }
    }
    return layout.log().operation() == null
        ? record.get("class").endsWith(type.keyword())
        : operation.equals(layout.log().operation());
  }

  private List<Integer> permissions(ClassLayout type) {
    String mask = record.find(MASK_KEYS);
    PermissionWords words = type.permissions();
    return LogRecord.permissions(
        mask != null ? mask : assumed.guess("denied_mask", words.words().get(0)), words);
  }

  /** A line leaves out what is empty, and a daemon leaves out a label that it does not know. */
  private Question ofClass(ClassLayout type, int permission) {
    Map<String, String> values = new HashMap<>();
    Label task = null;
    for (RequestField field : type.fieldsOf(permission)) {
      String key = field.logKeys().get(0);
      String value = key.equals("member") ? record.find(key, "method") : record.find(keys(field));
      if (field.kind() == RequestField.Kind.TASK) {
        boolean hidden = value == null || value.equals(LoggedSockets.HIDDEN_LABEL);
        task = inNamespace(hidden ? assumed.guess(key, Names.UNCONFINED) : name(keys(field)));
      } else if (value != null) {
        values.put(field.id(), field.check(value.contains("@{") ? name(key, "method") : value));
      } else if (!field.isSecondLook() && type.walks(permission, field)) {
        values.put(field.id(), inPlaceOf(type, field, key));
      }
    }
    return new Question.OfClass(type, permission, values, task);
  }

  private String inPlaceOf(ClassLayout type, RequestField field, String key) {
    String usual = field.usual();
    if ("".equals(usual)) {
      return "";
    } else if (usual != null && record.text().contains(" " + key + "=")) {
      return assumed.guess(key, usual); // the line ends inside the value
    } else if (usual != null && record.get("name").equals(BUS)) {
      return assumed.infer(key, usual);
    } else if (usual != null) {
      assumed.add(
          "The record has no "
              + key
              + "=, as when the bus has yet to start the peer, so it is taken to have no label.");
      return "";
    }
    return switch (key) {
      case "signal" -> assumed.guess(key, "term");
      case "bus" -> assumed.guess(key, "system");
      default ->
          switch (loggedKind(type, field)) {
            case KEY -> assumed.guess(key, "1");
            case SLASH_NAME -> assumed.guess(key, "/queue");
            default -> record.require(key);
          };
    };
  }

  /** Returns what a field holds in the layout that the record's {@code class=} names. */
  private RequestField.Kind loggedKind(ClassLayout type, RequestField field) {
    return type.layouts().stream()
        .filter(layout -> layout.log().className().equals(record.get("class")))
        .flatMap(layout -> layout.fields().stream())
        .filter(own -> own.id().equals(field.id()))
        .map(RequestField::kind)
        .findFirst()
        .orElse(RequestField.Kind.TEXT);
  }

  private static String[] keys(RequestField field) {
    return field.logKeys().toArray(new String[0]);
  }

  private Question single() {
    return switch (operation) {
      case "capable" -> capability();
      case "setrlimit" -> new Question.Rlimit(named("rlimit", Linux.RLIMITS), number("value"));
      case "mount" -> mount();
      case "umount" -> new Question.Umount(file("name"));
      case "pivotroot" -> new Question.PivotRoot(file("name"), file("srcname"));
      case "change_hat" -> new Question.ChangeHat(List.of(hat()));
      case "change_profile", "change_onexec", "stack", "stack_onexec" -> change();
      case "exec" -> exec();
      default -> access();
    };
  }

  private Question capability() {
    boolean byNumber = record.find("capname", "name") == null && record.find("capability") != null;
    return new Question.Capability(
        byNumber
            ? (int) Math.min(number("capability") & Long.MAX_VALUE, Integer.MAX_VALUE)
            : RequestChecks.number(
                "capname", record.require("capname", "name"), Linux.CAPABILITIES));
  }

  private int named(String key, List<String> names) {
    return RequestChecks.number(key, record.require(key), names);
  }

  private long number(String key) {
    try {
      return Long.parseUnsignedLong(record.require(key));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(key + "= is not a number", e);
    }
  }

  /** A disconnected path is logged without its first slash. */
  private Location file(String... keys) {
    String name = name(keys);
    boolean deleted = record.cause().endsWith(LoggedCause.DELETED);
    boolean disconnected =
        (deleted || record.cause().endsWith(LoggedCause.DISCONNECTED)) && !name.startsWith("/");
    return new Location(disconnected ? "/" + name : name, "", null, disconnected, deleted)
        .requireResolved();
  }

  /** Without both ids the task is taken not to own the file, which is the stricter case. */
  private boolean owner() {
    String task = record.userId("fsuid");
    String file = record.userId("ouid");
    String mask = record.get("requested_mask", "denied_mask");
    if (task != null && file != null) {
      return task.equals(file);
    } else if (mask.contains(":")) {
      // Before 2010 a mask was the owner's, the group's and the others', as in r:: and ::r.
      return mask.endsWith(":");
    } else if ("c".equals(MASKS.get(operation))) {
      return true;
    } else if (record.find("owner") == null) {
      assumed.add("The record lacks a user id, so the file is taken to be somebody else's.");
    }
    return record.get("owner").equals("yes");
  }

  private Question access() {
    if (operation.equals("link") && record.find("target", "name2") != null) {
      return new Question.Link(file("name"), file("target", "name2"), owner());
    }
    if (record.find("name") == null
        && record.find(MASK_KEYS) == null
        && !operation.matches("open|")) {
      throw new IllegalArgumentException(
          "the line is cut short, or no rule is known for its operation, " + operation);
    }
    Location file = file("name");
    if (operation.equals("link")) {
      // The target decides as much as the name, so the name alone cannot show that it is allowed.
      assumed.guess("target", "any file");
    }
    // These are logged as r or w.
    if (List.of("getattr", "chmod", "chown").contains(operation)) {
      return new Question.File(file, PermissionWords.FILE.bit(operation), owner());
    }
    String letters = record.find("requested_mask", "denied_mask");
    if (letters == null) {
      String usual = MASKS.get(operation);
      letters =
          usual != null
              ? assumed.infer("requested_mask", usual)
              : assumed.guess("requested_mask", operation.equals("file_mmap") ? "rm" : "r");
    }
    return new Question.File(file, fileMask(letters), owner());
  }

  /** Old kernels put a colon between users, and the exec mode in capitals before x. */
  static int fileMask(String letters) {
    int mask = 0;
    for (int i = 0; i < letters.length(); i++) {
      int index = PermissionWords.FILE_LETTERS.indexOf(letters.charAt(i));
      if (index < 0 && ": IPU".indexOf(letters.charAt(i)) < 0) {
        throw new IllegalArgumentException("unknown file permission " + letters.charAt(i));
      }
      mask |= index < 0 ? 0 : PermissionWords.FILE.bits().get(index);
    }
    return mask;
  }

  private Question exec() {
    String onExec = record.cause().contains("onexec") ? record.require("target") : null;
    // An exec that has no name is logged by the name that the caller gave, slash and all.
    boolean disconnected = record.cause().endsWith(LoggedCause.DISCONNECTED);
    Location program = file("name");
    return new Question.Exec(
        new Location(program.path(), "", null, disconnected, program.deleted()),
        owner(),
        Map.of(),
        onExec);
  }

  private String hat() {
    String name = record.find("name", "target");
    return name == null ? assumed.guess("name", "HAT") : Names.base(name);
  }

  /** A change at the next exec is checked like one now, before the program is known. */
  private Question change() {
    String target = record.require("name", "target");
    boolean stacks = operation.startsWith("stack") && !target.startsWith("&");
    return new Question.ChangeProfile(stacks ? "&" + target : target);
  }

  private Question mount() {
    assumed.noteCut(record);
    List<String> words = new ArrayList<>();
    for (String word : record.get("flags").split(",", -1)) {
      if (!word.isBlank()) {
        words.add(word.replace(" ", ""));
      }
    }
    int flags = MountFlags.of(words);
    boolean ofPath = (flags & (MountFlags.BIND | MountFlags.MOVE)) != 0;
    return new Question.Mount(
        file("name"),
        record.find("srcname") == null
            ? null
            : ofPath ? file("srcname") : Location.of(name("srcname")),
        record.find("fstype"),
        flags,
        record.find("options"));
  }
}
