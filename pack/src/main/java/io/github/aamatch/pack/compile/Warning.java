package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Diagnostic;

/**
 * Something that compiles, but not to what it seems to say.
 *
 * @param kind one of the constants; apparmor_parser's {@code --warn} has all but {@link
 *     #UNMATCHABLE}
 */
public record Warning(String kind, Diagnostic diagnostic) {
  static final String NOT_ENFORCED = "rule-not-enforced";
  static final String DOWNGRADED = "rule-downgraded";
  static final String UNMATCHABLE = "rule-unmatchable";
  static final String DEPRECATED = "deprecated";
  static final String OVERRIDE = "override";
  static final String UNEXPECTED = "unexpected";
}
