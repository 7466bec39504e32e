package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A profile at its place in a set.
 *
 * @param name the name with its ancestors' names, without a namespace
 * @param parent the enclosing profile
 */
public record QualifiedProfile(Profile profile, String name, @Nullable QualifiedProfile parent) {
  private static final Comparator<Profile> ORDER =
      Comparator.comparing((Profile p) -> p.namespace().orElse(""), Bytes::compare)
          .thenComparing(Profile::name, Bytes::compare);

  /** Returns every profile of a set in the order of the stream: by name, parents first. */
  public static List<QualifiedProfile> all(ProfileSet set) {
    List<QualifiedProfile> members = new ArrayList<>();
    Deque<QualifiedProfile> pending = new ArrayDeque<>();
    push(set.profiles(), null, pending);
    while (!pending.isEmpty()) {
      QualifiedProfile member = pending.pop();
      members.add(member);
      push(member.profile.children(), member, pending);
    }
    return members;
  }

  private static void push(
      List<Profile> siblings, @Nullable QualifiedProfile parent, Deque<QualifiedProfile> pending) {
    List<Profile> sorted = new ArrayList<>(siblings);
    sorted.sort(ORDER.reversed());
    for (Profile profile : sorted) {
      String name = parent == null ? profile.name() : parent.name + "//" + profile.name();
      pending.push(new QualifiedProfile(profile, name, parent));
    }
  }

  /** Returns the namespace of the outermost profile. */
  Optional<String> namespace() {
    QualifiedProfile outermost = this;
    while (outermost.parent != null) {
      outermost = outermost.parent;
    }
    return outermost.profile.namespace();
  }

  /** Returns the name with any {@link #namespace}, as {@code :ns://name}. */
  public String fullName() {
    Optional<String> namespace = namespace();
    return namespace.isPresent() ? ":" + namespace.get() + "://" + name : name;
  }

  /**
   * Returns where a statement, or with null the profile, was written. What was built in code is
   * placed in the file {@code <profile NAME>}, with one line for the head and one per statement.
   */
  SourcePosition position(@Nullable Statement statement) {
    Optional<Origin> origin = origin(statement);
    if (origin.isPresent()) {
      return origin.get().position();
    }
    int index = statement == null ? -1 : profile.statements().indexOf(statement);
    return index < 0 && profile.origin().isPresent()
        ? profile.origin().get().position()
        : new SourcePosition("<profile " + name + ">", index + 2, 1);
  }

  private Optional<Origin> origin(@Nullable Statement statement) {
    return statement == null ? profile.origin() : statement.origin();
  }

  /** Returns a message about a statement, or with null about the profile. */
  Diagnostic diagnostic(@Nullable Statement statement, String message) {
    SourcePosition position = position(statement);
    Optional<Origin> origin = origin(statement);
    String line = origin.isPresent() ? origin.get().text().lines().findFirst().orElse("") : "";
    return new Diagnostic(
        position, message, line.isEmpty() ? "" : " ".repeat(position.column() - 1) + line);
  }

  /** Names a statement in a message, by its position and its text on one line. */
  String describe(Statement statement) {
    Optional<Origin> origin = statement.origin();
    if (origin.isEmpty() && statement.rule() instanceof FileRule rule) {
      return position(statement)
          + " (the rule for "
          + CompileDiagnostics.shorten(rule.path().glob())
          + ")";
    }
    String text = origin.isPresent() ? origin.get().text() : statement.rule().toString();
    return position(statement)
        + " '"
        + CompileDiagnostics.shorten(text.replaceAll("\\s+", " "))
        + "'";
  }
}
