package io.github.aamatch.web.standin;

import java.util.ArrayList;
import java.util.List;

/** What the engine uses of {@code StringJoiner}. */
public final class StringJoinerStandIn {
  private final List<String> parts = new ArrayList<>();
  private final String delimiter;
  private final String prefix;
  private final String suffix;
  private String empty;

  public StringJoinerStandIn(CharSequence delimiter) {
    this(delimiter, "", "");
  }

  public StringJoinerStandIn(CharSequence delimiter, CharSequence prefix, CharSequence suffix) {
    this.delimiter = delimiter.toString();
    this.prefix = prefix.toString();
    this.suffix = suffix.toString();
    this.empty = this.prefix + this.suffix;
  }

  public StringJoinerStandIn setEmptyValue(CharSequence value) {
    empty = value.toString();
    return this;
  }

  public StringJoinerStandIn add(CharSequence part) {
    parts.add(String.valueOf(part));
    return this;
  }

  public int length() {
    return toString().length();
  }

  @Override
  public String toString() {
    return parts.isEmpty() ? empty : prefix + String.join(delimiter, parts) + suffix;
  }
}
