package io.github.aamatch.match.question;

import static io.github.aamatch.match.question.RequestWords.quote;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.core.layout.RequestField;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a request on one line that {@link QuestionParser} reads and a terminal can show. */
public final class QuestionPrinter {
  private QuestionPrinter() {}

  public static String print(Question question) {
    if (question instanceof Question.ByTask q) {
      return line(
          q.facts().privileged() ? "privileged" : "",
          q.facts().noNewPrivs() ? "no_new_privs" : "",
          print(q.question()));
    } else if (question instanceof Question.File q) {
      String who = q.equals(q.byCreator()) ? owner(q.owner()) : "other";
      return line(who, path(q.file()), fileMask(q.mask()));
    } else if (question instanceof Question.Link q) {
      return line(owner(q.owner()), "link", path(q.link()), "->", path(q.target()));
    } else if (question instanceof Question.Exec q) {
      List<String> xattrs = new ArrayList<>();
      q.xattrs().forEach((name, value) -> xattrs.add(quote(name + "=" + value)));
      return line(
          owner(q.owner()),
          "exec",
          path(q.program()),
          group("xattrs", String.join(" ", xattrs)),
          option("onexec", q.onExec()));
    } else if (question instanceof Question.ChangeHat q) {
      return line(
          "change_hat", String.join(" ", q.hats().stream().map(RequestWords::quote).toList()));
    } else if (question instanceof Question.ChangeProfile q) {
      return line("change_profile ->", quote(q.target()));
    } else if (question instanceof Question.Capability q) {
      return line("capability", Linux.CAPABILITIES.get(q.number()));
    } else if (question instanceof Question.Rlimit q) {
      String value = q.value() == -1 ? "infinity" : Long.toUnsignedString(q.value());
      return line("rlimit", Linux.RLIMITS.get(q.resource()), value);
    } else if (question instanceof Question.Socket q) {
      return SocketRequestPrinter.print(q);
    } else if (question instanceof Question.Mount q) {
      return mount(q);
    } else if (question instanceof Question.Umount q) {
      return line("umount", path(q.mountPoint()));
    } else if (question instanceof Question.PivotRoot q) {
      return line("pivot_root", "oldroot=" + path(q.oldRoot()), path(q.newRoot()));
    }
    return ofClass((Question.OfClass) question);
  }

  /** Joins the parts that are not empty. */
  static String line(String... parts) {
    StringJoiner line = new StringJoiner(" ");
    for (String part : parts) {
      if (!part.isEmpty()) {
        line.add(part);
      }
    }
    return line.toString();
  }

  private static String owner(boolean owner) {
    return owner ? "owner" : "";
  }

  static String option(String key, @Nullable String value) {
    return value == null ? "" : key + "=" + quote(value);
  }

  private static String optionUnless(String key, String value, String usual) {
    return value.equals(usual) ? "" : option(key, value);
  }

  static String group(String key, String content) {
    return content.isEmpty() ? "" : key + "=(" + content + ")";
  }

  private static String path(Location location) {
    String how =
        line(
            location.disconnected() ? "disconnected" : "",
            location.deleted() ? "deleted" : "",
            optionUnless("chroot", location.root(), ""),
            option("fspath", location.fileSystemPath()));
    return line(quote(location.path()), group("reached", how));
  }

  /** Returns letters, then words for the permissions that have no letter. */
  public static String fileMask(int mask) {
    StringBuilder letters = new StringBuilder();
    List<String> parts = new ArrayList<>();
    for (String name : PermissionWords.FILE.names(mask)) {
      int index = PermissionWords.FILE.words().indexOf(name);
      if (index < PermissionWords.FILE_LETTERS.length()) {
        letters.append(PermissionWords.FILE_LETTERS.charAt(index));
      } else {
        parts.add(name);
      }
    }
    if (!letters.isEmpty()) {
      parts.add(0, letters.toString());
    }
    return String.join("+", parts);
  }

  private static String mount(Question.Mount q) {
    List<String> words = MountFlags.words(q.flags());
    int wordless = q.flags() & ~MountFlags.of(words);
    return line(
        "mount",
        option("fstype", q.type()),
        group("options", String.join(",", words)),
        wordless == 0 ? "" : "flags=" + wordless,
        option("data", q.data()),
        q.source() == null ? "" : path(q.source()),
        "->",
        path(q.mountPoint()));
  }

  private static String ofClass(Question.OfClass q) {
    String own = line(q.type().keyword(), q.type().permissions().name(q.permission()));
    String peer = "";
    for (RequestField field : q.type().fieldsOf(q.permission())) {
      String value =
          field.kind() == RequestField.Kind.TASK && q.task() != null
              ? spelling(q.task())
              : q.value(field);
      if (value != null && !value.equals(field.usual())) {
        switch (field.place()) {
          case CONDITION -> own = line(own, option(field.key(), value));
          case PEER -> peer = line(peer, option(field.key(), value));
          case OPERAND -> own = line(own, quote(value));
        }
      }
    }
    return line(own, group("peer", peer));
  }

  /** No stack is split after a slash, so a member that ends in one must come last. */
  private static String spelling(Label label) {
    String text = label.toString();
    return !text.contains("/" + Names.STACK)
        ? text
        : label.profiles().stream()
            .sorted(Comparator.comparing(member -> member.name().endsWith("/")))
            .map(ProfileName::toString)
            .collect(Collectors.joining(Names.STACK));
  }
}
