package io.github.aamatch.analyze.decompile.plan;

import io.github.aamatch.rules.FileRule;
import java.util.List;

/** What a request gets when the task owns the object, and when it does not. */
public record Grants(Grant owner, Grant other) {
  /** Returns the grants of a request in which ownership plays no part. */
  public static Grants of(Grant grant) {
    return new Grants(grant, grant);
  }

  /** Returns the grants of rules with this ownership. */
  List<Grant> reachedBy(FileRule.Ownership ownership) {
    return switch (ownership) {
      case ANY -> List.of(owner, other);
      case OWNER -> List.of(owner);
      case OTHER -> List.of(other);
    };
  }

  /** Returns the grant that such rules are sought for. Owners get the rest from rules of theirs. */
  Grant soughtBy(FileRule.Ownership ownership) {
    return ownership == FileRule.Ownership.OWNER ? owner : other;
  }
}
