package io.github.aamatch.lang.parse;

import org.jspecify.annotations.Nullable;

/** A rule of an included file as it was written, which is read once for all profiles. */
final class SharedSyntax {
  /** How many tokens it has. */
  final int length;

  /** Threads set this without a lock: a value is immutable, and one that is lost is made again. */
  @Nullable SharedStatement last;

  private final RuleSyntax words;

  SharedSyntax(RuleSyntax rule, int length) {
    this.words = rule.at(rule.place);
    this.length = length;
  }

  RuleSyntax at(Place place) {
    RuleSyntax rule = words.at(place);
    rule.shared = this;
    return rule;
  }
}
