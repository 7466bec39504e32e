package io.github.aamatch.lang.parse;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.lang.lexer.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A profile as it was written, filled in by the parser. */
final class ProfileSyntax implements Comparable<ProfileSyntax> {
  final Place place;
  final Token first;
  final Token label;
  final boolean hat;

  /** Empty if the label names none. */
  final String namespace;

  /** The label after its namespace, with any variables still in it. */
  final String name;

  final List<Token> identities = new ArrayList<>();

  /** Emptied as they are interpreted, so that both forms of a huge profile are not held at once. */
  final Deque<RuleSyntax> rules = new ArrayDeque<>();

  final List<ProfileSyntax> children = new ArrayList<>();

  /** The last token before the opening brace. */
  Token last;

  @Nullable Token attachment;
  List<Condition> xattrs = List.of();
  List<Token> flags = List.of();

  /** False for a profile that is checked but has no effect. */
  boolean used = true;

  ProfileSyntax(Place place, Token first, Token label) {
    this.place = place;
    this.first = first;
    this.label = label;
    this.last = label;
    this.hat = first.is("hat");
    String text = label.text();
    int end = text.startsWith(":") ? text.indexOf(':', 1) : 0;
    if (end < 0 || end == 1) {
      throw new SyntaxError(label, "write a profile in a namespace as :namespace:name");
    }
    namespace = end == 0 ? "" : text.substring(1, end);
    name = end == 0 ? text : text.substring(text.startsWith("//", end + 1) ? end + 3 : end + 1);
  }

  /** Gives the order in which apparmor_parser expands the variables of sibling profiles. */
  @Override
  public int compareTo(ProfileSyntax other) {
    int order = Bytes.compare(namespace, other.namespace);
    return order != 0 ? order : Bytes.compare(name, other.name);
  }
}
