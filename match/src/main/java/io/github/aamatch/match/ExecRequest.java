package io.github.aamatch.match;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.question.Question;
import java.util.HashMap;
import java.util.Map;

/**
 * Running a program. {@link Decision#task} is the task afterwards, so asking this of "unconfined"
 * tells which profile attaches to the program.
 */
public final class ExecRequest extends Request {
  private final Question.Exec exec;

  private ExecRequest(Question.Exec exec) {
    super(exec);
    this.exec = exec;
  }

  /** Asks to run a program that the task does not own and that has no extended attributes. */
  public static ExecRequest of(String program) {
    return of(FilePath.of(program));
  }

  /** Like {@link #of(String)}. */
  public static ExecRequest of(FilePath program) {
    return new ExecRequest(new Question.Exec(program.location, false, Map.of(), null));
  }

  /** Returns this request for a task that owns the program. */
  public ExecRequest asOwner() {
    return new ExecRequest(new Question.Exec(exec.program(), true, exec.xattrs(), exec.onExec()));
  }

  /** Gives the program an extended attribute, such as "security.tag". */
  public ExecRequest withXattr(String name, String value) {
    Map<String, String> xattrs = new HashMap<>(exec.xattrs());
    xattrs.put(name, value);
    return new ExecRequest(new Question.Exec(exec.program(), exec.owner(), xattrs, exec.onExec()));
  }

  /** Gives the program an extended attribute whose value may not be text. */
  public ExecRequest withXattr(String name, byte[] value) {
    return withXattr(name, Bytes.decode(value));
  }

  /** Asks first to change to a label on exec. A leading {@code &} stacks it instead. */
  public ExecRequest withChangeOnExec(String label) {
    return new ExecRequest(new Question.Exec(exec.program(), exec.owner(), exec.xattrs(), label));
  }
}
