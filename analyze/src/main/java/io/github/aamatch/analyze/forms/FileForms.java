package io.github.aamatch.analyze.forms;

import io.github.aamatch.analyze.search.Field;
import io.github.aamatch.analyze.search.Input;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import java.util.List;
import java.util.Map;
import static io.github.aamatch.core.internal.Access.CHANGE_PROFILE;
import static io.github.aamatch.core.internal.Access.EXEC;
import static io.github.aamatch.core.internal.Access.LINK;
import static io.github.aamatch.core.internal.Access.LINK_SUBSET;
import static io.github.aamatch.core.internal.Access.ON_EXEC;
import static io.github.aamatch.match.question.Vocabulary.FILE;

/** The requests that the file automaton answers: files, links and changes of profile. */
public final class FileForms {
  /**
   * What can be asked of a path. Getattr is left out: with legacy accept words it is granted
   * wherever the automaton happens to have a state, and otherwise it comes with read.
   */
  public static final int ACCESS =
      Access.READ
          | Access.WRITE
          | Access.APPEND
          | Access.CREATE
          | Access.DELETE
          | Access.LOCK
          | Access.MMAP_EXEC
          | EXEC
          | Access.SETATTR
          | Access.CHMOD
          | Access.CHOWN;

  /** A label's text: no NUL, and no white space at either end, where the kernel strips it. */
  static final Field LABEL =
      Field.of(
          3,
          (state, b) -> {
            boolean blank = b == ' ' || (b >= '\t' && b <= '\r');
            return b == 0 || (blank && state == 0) ? Field.NONE : blank ? 2 : 1;
          },
          state -> state == 1);

  private static final Form CHANGES =
      Form.of(
          "change_profile",
          FILE,
          CHANGE_PROFILE,
          List.of(LABEL),
          Judges::files,
          (input, bits, owner) -> new Question.ChangeProfile(input.text(0)));

  /** What stands before every path; empty but for disconnected files. */
  private final String prefix;

  private final Field start;
  private final Field firstPath = Field.PATH.copy();

  /** The forms for files that are reached in the ordinary way. */
  public static final FileForms ORDINARY = new FileForms("");

  /** Prepares the forms for disconnected files, to whose paths a profile adds {@code prefix}. */
  public FileForms(String prefix) {
    this.prefix = prefix;
    this.start = Field.literal(prefix);
  }

  public static Form changeProfile() {
    return CHANGES;
  }

  private Location at(Input input, int field) {
    return new Location(input.text(field), "", null, !prefix.isEmpty(), false);
  }

  public Form access() {
    return Form.of(
        "file",
        FILE,
        ACCESS,
        prefix.isEmpty() ? List.of(Field.PATH) : List.of(start, Field.PATH),
        Judges::files,
        (input, bits, owner) -> new Question.File(at(input, prefix.isEmpty() ? 0 : 1), bits, owner));
  }

  /** Hard links, with the subset test worked out for each pair of paths. */
  public Form links() {
    return links(LINK, new Links(true));
  }

  /**
   * Hard links, with the need for a subset test as a permission of its own. Far cheaper than {@link
   * #links}, and where both this and {@link #access} agree, so does that.
   */
  public Form linkRules() {
    return links(LINK | LINK_SUBSET, new Links(false));
  }

  private Form links(int mask, Links stages) {
    return Form.of(
        "link",
        FILE,
        mask,
        List.of(start, firstPath, Field.NUL, start, Field.PATH),
        judges -> judges.staged(judges.files(), firstPath, stages),
        (input, bits, owner) -> new Question.Link(at(input, 1), at(input, 4), owner));
  }

  /** Running a program after asking for a label on exec. */
  public Form changeOnExec() {
    return Form.of(
        "change_profile",
        FILE,
        ON_EXEC,
        List.of(start, firstPath, Field.NUL, LABEL),
        judges -> judges.staged(judges.files(), firstPath, new OnExec()),
        (input, bits, owner) -> new Question.Exec(at(input, 1), owner, Map.of(), input.text(3)));
  }

  private static Perms only(Perms perms, int bit) {
    return ((perms.allow() | perms.audit() | perms.quiet() | perms.kill()) & bit) == 0
        ? Perms.NONE
        : Perms.of(perms.allow() & bit, 0, 0, 0)
            .withLogging(perms.audit() & bit, perms.quiet() & bit, perms.kill() & bit, 0);
  }

  /** The new name needs the link permission, and so does the pair of names. */
  private static final class Links implements StagedJudge.Stages {
    private final boolean testsSubset;

    Links(boolean testsSubset) {
      this.testsSubset = testsSubset;
    }

    @Override
    public boolean goesOn(Perms link) {
      return (link.allow() & LINK) != 0;
    }

    @Override
    public Perms keep(Perms link) {
      return testsSubset && goesOn(link)
          ? Perms.of(link.allow(), 0, 0, (link.allow() & EXEC) != 0 ? link.exec() : 0)
          : only(link, LINK);
    }

    @Override
    public boolean looksUpAlone() {
      return testsSubset;
    }

    @Override
    public Perms combine(Perms link, Perms pair, Perms target) {
      Perms answer = only(pair, LINK);
      if ((pair.allow() & (LINK | LINK_SUBSET)) != (LINK | LINK_SUBSET)) {
        return answer;
      }
      if (!testsSubset) {
        return answer.withAllow(LINK | LINK_SUBSET);
      }
      boolean leadsAlike =
          (link.allow() & EXEC) == 0
              || link.exec() == target.exec()
              || (link.exec() | ExecIndex.UNSAFE) == target.exec();
      return leadsAlike && (link.allow() & ~LINK & ~target.allow()) == 0 ? answer : Perms.NONE;
    }
  }

  /** The label, the program and the pair of them each need the permission. */
  private static final class OnExec implements StagedJudge.Stages {
    @Override
    public boolean goesOn(Perms program) {
      return (program.allow() & ON_EXEC) != 0;
    }

    @Override
    public Perms keep(Perms program) {
      return only(program, ON_EXEC);
    }

    @Override
    public boolean looksUpAlone() {
      return true;
    }

    @Override
    public Perms combine(Perms program, Perms pair, Perms label) {
      return (pair.allow() & ON_EXEC) == 0 || (label.allow() & ON_EXEC) != 0
          ? pair
          : only(label, ON_EXEC);
    }
  }
}
