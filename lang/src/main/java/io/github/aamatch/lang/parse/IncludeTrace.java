package io.github.aamatch.lang.parse;

import java.util.ArrayList;
import java.util.List;

/** The names that one parse looked for, and what it found. See {@link IncludeMatcher}. */
public final class IncludeTrace {
  final List<IncludeCache.Lookup> lookups = new ArrayList<>();

  /** False if a lookup failed, or was too large to keep. */
  boolean complete = true;

  IncludeTrace() {}

  void add(IncludeCache.Lookup lookup) {
    complete &= lookup.kept;
    if (complete) {
      lookups.add(lookup);
    }
  }

  void addAll(IncludeTrace other) {
    complete &= other.complete;
    lookups.addAll(other.lookups);
  }
}
