package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.LabelText;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.Exec.Mode;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.FileRule.Ownership;
import io.github.aamatch.rules.Glob;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives file and link rules their meaning. */
final class FileRuleParser {

  private final RuleSyntax syntax;
  private final Set<FilePermission> permissions = EnumSet.noneOf(FilePermission.class);
  private @Nullable Exec exec;

  private FileRuleParser(RuleSyntax syntax) {
    this.syntax = syntax;
  }

  /**
   * The name of a rule's profile.
   *
   * @param written as it stands in the text
   * @param changed whether variables then changed it
   */
  record Parent(String written, boolean changed) {}

  /** Returns the rule, for anybody's files. */
  static FileRule interpret(RuleSyntax syntax, Expander expander, Parent parent) {
    FileRuleParser parts = new FileRuleParser(syntax);
    Token path = syntax.operand();
    if (path == null) {
      return FileRule.of(Glob.of("/{**,}"), Exec.inherit(), FilePermission.values());
    }
    if (syntax.permissions.isEmpty()) {
      parts.permissions.add(FilePermission.LINK);
    } else {
      parts.readLetters(syntax.permissions.get(0));
    }
    return parts.build(path, expander, parent);
  }

  /** Returns whose files a rule is for within its blocks, or null if that leaves nobody's. */
  static @Nullable Ownership ownership(RuleSyntax syntax) {
    Ownership ownership = syntax.qualifiers.ownership();
    for (Qualifiers block : syntax.blocks) {
      if (ownership == Ownership.ANY) {
        ownership = block.ownership();
      } else if (block.ownership() != Ownership.ANY && block.ownership() != ownership) {
        return null;
      }
    }
    return ownership;
  }

  private void readLetters(Token token) {
    String letters = token.text();
    int next = 0;
    while (next < letters.length()) {
      int start = next++;
      switch (letters.charAt(start)) {
        case 'r', 'R', 'w', 'W', 'a', 'l', 'L', 'k', 'm', 'M' ->
            permissions.add(Permissions.ofLetter(letters.charAt(start)));
        case 'x', 'X' -> exec = exec == null ? Exec.any() : exec;
        default -> {
          while (Character.toLowerCase(letters.charAt(next)) != 'x') {
            next++;
          }
          addMode(token, letters.substring(start, next++));
        }
      }
    }
    if (permissions.contains(FilePermission.WRITE) && permissions.contains(FilePermission.APPEND)) {
      throw new SyntaxError(
          token, "'w' and 'a' exclude each other; 'w' already includes appending");
    }
  }

  /** Adds an exec mode, given without its x. The case of its first letter says if it is safe. */
  private void addMode(Token token, String letters) {
    Mode mode = Permissions.execMode(letters + "x");
    Exec added = exec(mode, mode != Mode.INHERIT && Character.isLowerCase(letters.charAt(0)));
    if (exec != null && !exec.equals(added) && !(mode == Mode.INHERIT && exec.mode() == Mode.ANY)) {
      throw SyntaxError.about(token, "holds two exec modes; keep one");
    }
    exec = added;
  }

  private static Exec exec(Mode mode, boolean unsafe) {
    return unsafe ? Exec.of(mode).unsafe() : Exec.of(mode);
  }

  private FileRule build(Token path, Expander expander, Parent parent) {
    Token target = syntax.target;
    boolean links = permissions.contains(FilePermission.LINK);
    if (syntax.subset && (permissions.size() > 1 || exec != null || !links)) {
      throw new SyntaxError(syntax.first, "'subset' is only for rules whose one permission is 'l'");
    }
    if (target != null
        && links
        && syntax.permissionsFirst
        && (exec != null || LabelText.split(target.text()) != null)) {
      throw new SyntaxError(
          target, "this could be the target of the link or of an exec; write two rules");
    }
    FilePermission[] granted = permissions.toArray(new FilePermission[0]);
    if (exec != null) {
      Exec chosen = syntax.safety == null ? exec : exec(exec.mode(), syntax.safety.is("unsafe"));
      return FileRule.of(
          expander.pattern(path),
          target == null ? chosen : transition(chosen, path.text(), target.text(), parent),
          granted);
    }
    if (syntax.safety != null) {
      throw SyntaxError.about(syntax.safety, "is only for rules with an exec mode");
    }
    FileRule rule = FileRule.of(expander.pattern(path), granted);
    if (target == null || !links) {
      return rule;
    }
    rule = rule.linkingTo(expander.pattern(target));
    return syntax.subset ? rule.subset() : rule;
  }

  /**
   * Names an exec's target. apparmor_parser settles targets before it expands variables, and takes
   * one that ends in the rule's own path for the child that attaches to it: {@code /bin/a px ->
   * p///bin/a} means {@code /bin/a cx}.
   */
  private static Exec transition(Exec exec, String path, String target, Parent parent) {
    if (LabelText.split(target) != null) {
      return exec.to(target);
    }
    Mode mode = exec.mode();
    boolean toChild = mode == asChild(mode);
    int separator = target.indexOf("//");
    // The exception is a parent whose name starts as the target goes on, as in "/p" and "q//".
    boolean endsInPath =
        separator >= 0
            && target.substring(separator + 2).equals(path)
            && !prefix(parent.written(), separator)
                .equals(prefix(target.substring(separator), separator));
    if (endsInPath || (toChild && target.equals(path))) {
      return mode == Mode.ANY && !exec.isUnsafe() ? exec : exec(asChild(mode), exec.isUnsafe());
    }
    if (!toChild || !parent.changed()) {
      return exec.to(target);
    }
    Mode absolute =
        switch (mode) {
          case CHILD_OR_INHERIT -> Mode.PROFILE_OR_INHERIT;
          case CHILD_OR_UNCONFINED -> Mode.PROFILE_OR_UNCONFINED;
          default -> Mode.PROFILE;
        };
    return exec(absolute, exec.isUnsafe()).to(parent.written() + "//" + target);
  }

  private static String prefix(String text, int length) {
    return text.substring(0, Math.min(length, text.length()));
  }

  private static Mode asChild(Mode mode) {
    return switch (mode) {
      case INHERIT, PROFILE_OR_INHERIT, CHILD_OR_INHERIT -> Mode.CHILD_OR_INHERIT;
      case PROFILE_OR_UNCONFINED, CHILD_OR_UNCONFINED -> Mode.CHILD_OR_UNCONFINED;
      default -> Mode.CHILD;
    };
  }
}
