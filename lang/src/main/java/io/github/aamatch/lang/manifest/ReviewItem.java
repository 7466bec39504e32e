package io.github.aamatch.lang.manifest;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;

/** Something in a manifest that a person should look at before its policy is trusted. Immutable. */
public final class ReviewItem {
  /** Why a review is needed. More reasons may be added. */
  public enum Reason {
    /** The vendor, the version or the binary is not given. */
    MISSING_FIELD,
    /** The template is unconfined, reserved or unknown. */
    TEMPLATE,
    /** A policy group is reserved or unknown. */
    POLICY_GROUP,
    /** An abstraction other than {@code base} is included. */
    ABSTRACTION,
    /** A path is read that the template and groups do not name. */
    READ_PATH,
    /** A path is written that the template and groups do not name. */
    WRITE_PATH,
    /** A variable or the binary is a pattern that can reach beyond the application's own files. */
    WIDE_VALUE
  }

  private final String profile;
  private final Reason reason;
  private final SourcePosition position;
  private final String message;

  ReviewItem(String profile, Reason reason, SourcePosition position, String message) {
    this.profile = profile;
    this.reason = reason;
    this.position = position;
    this.message = message;
  }

  /** Returns the name of the profile that it is in. */
  public String profile() {
    return profile;
  }

  /** Returns why it needs a review. */
  public Reason reason() {
    return reason;
  }

  /** Returns where it is in the manifest. */
  public SourcePosition position() {
    return position;
  }

  /** Returns what the manifest asks for, in words. Values in it are not escaped. */
  public String message() {
    return message;
  }

  /** Returns {@code file:line:column: profile: message}, safe to print on a terminal. */
  @Override
  public String toString() {
    return Bytes.printable(position + ": " + profile + ": " + message);
  }
}
