package io.github.aamatch.analyze.reach;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.match.question.Question;
import java.util.ArrayList;
import java.util.List;

/**
 * The calls that ask for a second permission on a file. In complain mode, {@code aa_audit_file}
 * lets a whole request through if it logs any part of it. So {@code deny /a r} stops opening /a to
 * read, but not opening it to read and write, unless a rule allows or denies the writing.
 */
public final class CombinedRequests {
  /** The note on such a request that goes ahead. */
  public static final String WHY =
      "in complain mode, a deny rule does not stop a call that lacks another permission too";

  private static final int OF_OPEN = Access.READ | Access.WRITE | Access.APPEND | Access.CREATE;

  private CombinedRequests() {}

  /**
   * Returns what opening, mapping or locking can ask for together with one permission. The making
   * of a file is checked alone, before the open that asks for it again.
   */
  static int askedWith(int bit) {
    return switch (bit) {
      case Access.READ, Access.WRITE, Access.APPEND -> OF_OPEN & ~bit;
      case Access.MMAP_EXEC -> Access.READ | Access.WRITE;
      case Access.LOCK -> Access.WRITE;
      default -> 0;
    };
  }

  /**
   * Returns a request for one permission with each of those. A directory is opened to read only.
   */
  public static List<Question> of(Question.File alone) {
    List<Question> all = new ArrayList<>();
    int more = alone.file().path().endsWith("/") ? 0 : askedWith(alone.mask());
    for (; more != 0; more &= more - 1) {
      int mask = alone.mask() | Integer.lowestOneBit(more);
      all.add(new Question.File(alone.file(), mask, alone.owner()));
    }
    return all;
  }
}
