package io.github.aamatch.rules;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Equality, hashing and a debugging text, all derived from one list of parts. */
abstract class Value {
  Value() {}

  /** Everything that tells this value from another of its class; may hold nulls. */
  abstract List<?> parts();

  @Override
  @SuppressWarnings("EqualsGetClass") // every concrete subclass is final
  public final boolean equals(@Nullable Object other) {
    return other != null
        && other.getClass() == getClass()
        && parts().equals(((Value) other).parts());
  }

  @Override
  public final int hashCode() {
    return parts().hashCode();
  }

  @Override
  public final String toString() {
    return getClass().getSimpleName() + parts();
  }
}
