package io.github.aamatch.core;

/**
 * Input that aamatch cannot use. The message says where and why. A denial is a result, never an
 * exception.
 */
public class PolicyException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception with a message that is fit to show to a user. */
  public PolicyException(String message) {
    super(message);
  }

  /** Creates an exception with a message that is fit to show to a user, and its cause. */
  public PolicyException(String message, Throwable cause) {
    super(message, cause);
  }
}
