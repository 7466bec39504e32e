package io.github.aamatch.core;

/** Input that is past one of aamatch's own {@link Limits}. It says nothing about the kernel. */
public final class LimitExceededException extends PolicyException {
  private static final long serialVersionUID = 1L;

  private final Limit limit;
  private final long value;
  private final String subject;

  /**
   * Creates a refusal that names the limit and the way to raise it.
   *
   * @param value the limit's value in force
   * @param subject the file, and what in it grew too large
   */
  public LimitExceededException(Limit limit, long value, String subject) {
    super(
        subject
            + ": over the limit "
            + limit
            + " ("
            + value
            + "); raise it with --limit "
            + limit
            + "=N or Limits.with");
    this.limit = limit;
    this.value = value;
    this.subject = subject;
  }

  /** Returns the limit that was passed. */
  public Limit limit() {
    return limit;
  }

  /** Returns the limit's value that was in force. */
  public long value() {
    return value;
  }

  /** Returns the file, and what in it grew too large. */
  public String subject() {
    return subject;
  }
}
