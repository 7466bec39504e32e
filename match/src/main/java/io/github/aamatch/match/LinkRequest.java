package io.github.aamatch.match;

import io.github.aamatch.match.question.Question;

/** Making a hard link, by a task that does not own the target unless {@link #asOwner} says so. */
public final class LinkRequest extends Request {
  private final Question.Link link;

  private LinkRequest(Question.Link link) {
    super(link);
    this.link = link;
  }

  /** Asks to give {@code target} the further name {@code link}. */
  public static LinkRequest of(FilePath link, FilePath target) {
    return new LinkRequest(new Question.Link(link.location, target.location, false));
  }

  /** Returns this request for a task that owns the target. */
  public LinkRequest asOwner() {
    return new LinkRequest(new Question.Link(link.link(), link.target(), true));
  }
}
