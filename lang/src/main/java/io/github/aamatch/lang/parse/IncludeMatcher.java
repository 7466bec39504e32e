package io.github.aamatch.lang.parse;

import io.github.aamatch.core.PolicyException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells whether a reader finds what another found, under other paths. If so, a text that the other
 * has parsed comes to the same rules here. Thread-safe.
 */
public final class IncludeMatcher {
  private final TextReader earlier;
  private final TextReader later;
  private final Map<IncludeCache.Lookup, Boolean> known = new HashMap<>();

  /** A profile reads each name once, so the names of the two must pair off. */
  private final Map<String, String> laterNames = new HashMap<>();

  private final Map<String, String> earlierNames = new HashMap<>();

  public IncludeMatcher(TextReader earlier, TextReader later) {
    this.earlier = earlier;
    this.later = later;
  }

  /** Repeats the lookups of one of the earlier reader's parses, as far as they agree. */
  public synchronized boolean findsTheSame(IncludeTrace trace) {
    boolean same = trace.complete && earlier.limits.equals(later.limits);
    for (int i = 0; same && i < trace.lookups.size(); i++) {
      IncludeCache.Lookup lookup = trace.lookups.get(i);
      Boolean agrees = known.get(lookup);
      same = agrees == null ? repeat(lookup) : agrees;
      if (agrees == null) {
        known.put(lookup, same);
      }
    }
    return same;
  }

  private boolean repeat(IncludeCache.Lookup lookup) {
    IncludeCache.Entry was = lookup.found;
    IncludeCache.Entry now;
    try {
      now = later.includes.find(lookup.name, lookup.searched).found;
    } catch (IOException | PolicyException e) {
      return false; // Parsing reports it.
    }
    if (was == null || now == null) {
      return was == null && now == null;
    }
    return was.holdsTheSameAs(now)
        && earlier.files.isPlain(was.name())
        && later.files.isPlain(now.name())
        && laterNames.computeIfAbsent(was.name(), name -> now.name()).equals(now.name())
        && earlierNames.computeIfAbsent(now.name(), name -> was.name()).equals(was.name());
  }
}
