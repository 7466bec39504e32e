package io.github.aamatch.analyze.expect;

import io.github.aamatch.analyze.reach.CombinedRequests;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.Request;
import io.github.aamatch.match.Task;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Notices a denial that the author of an expectation would not take for one by the rules. */
public final class WrongReasons {
  /** The kernel's note on an exec that a rule allows and that finds no profile. */
  public static final String NO_TARGET = "profile transition not found";

  private static final Pattern TARGET = Pattern.compile(" target=\"([^\"]*)\"");

  private WrongReasons() {}

  /**
   * Says why a request is denied, if that is only for want of an exec's target, a final slash or an
   * answer to a prompt, or in complain mode only because it asks for so little.
   */
  public static Optional<String> of(Task task, Question question, Decision denial) {
    if (denial.reason().orElse("").equals(NO_TARGET)) {
      return Optional.of(
          "a rule allows the exec, which fails only because " + missingTarget(denial));
    }
    if (denial.prompts()) {
      return Optional.of("on Ubuntu, a prompting agent may allow this");
    }
    List<Question> combined =
        question instanceof Question.File file ? CombinedRequests.of(file) : List.of();
    List<Question> slashed =
        withSlashes(question.plain()).stream().map(question.facts()::asking).toList();
    return firstAllowed(task, combined, CombinedRequests.WHY)
        .or(() -> firstAllowed(task, slashed, "a directory's path ends in a slash"));
  }

  private static Optional<String> firstAllowed(Task task, List<Question> questions, String why) {
    return questions.stream()
        .map(one -> Request.parse(QuestionPrinter.print(one)))
        .filter(request -> task.decide(request).isAllowed())
        .findFirst()
        .map(request -> why + ", and this is allowed: " + request);
  }

  /** The log names the target that was looked for or, for an attachment, the program. */
  private static String missingTarget(Decision denial) {
    if (!denial.rivals().isEmpty()) {
      return "the attachments of " + denial.rivals() + " tie";
    }
    Matcher target = TARGET.matcher(String.join(" ", denial.auditLines()));
    if (!target.find()) {
      return "its target is not loaded";
    }
    return denial.name().equals(Optional.of(target.group(1)))
        ? "no loaded profile attaches to " + target.group(1)
        : "its target " + target.group(1) + " is not loaded";
  }

  /** Returns the request with a slash after each choice of its paths that could be directories. */
  private static List<Question> withSlashes(Question question) {
    List<Question> all = new ArrayList<>();
    if (question instanceof Question.File q
        && (q.mask() & (Access.EXEC | Access.MMAP_EXEC | Access.LINK)) == 0) {
      spellings(q.file()).forEach(file -> all.add(new Question.File(file, q.mask(), q.owner())));
    } else if (question instanceof Question.Umount q) {
      spellings(q.mountPoint()).forEach(at -> all.add(new Question.Umount(at)));
    } else if (question instanceof Question.Mount q) {
      Location source = q.source();
      boolean isPath = source != null && (q.flags() & (MountFlags.BIND | MountFlags.MOVE)) != 0;
      for (Location at : spellings(q.mountPoint())) {
        all.add(new Question.Mount(at, source, q.type(), q.flags(), q.data()));
        if (source != null && isPath) {
          all.add(new Question.Mount(at, asDirectory(source), q.type(), q.flags(), q.data()));
        }
      }
    }
    all.removeIf(question::equals);
    return all;
  }

  private static List<Location> spellings(Location place) {
    return List.of(place, asDirectory(place));
  }

  private static Location asDirectory(Location place) {
    return place.path().endsWith("/")
        ? place
        : new Location(
            place.path() + "/",
            place.root(),
            place.fileSystemPath(),
            place.disconnected(),
            place.deleted());
  }
}
