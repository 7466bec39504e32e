package io.github.aamatch.analyze.lint;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.internal.OriginAccess;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads comments such as {@code # aamatch: ignore no-effect: older abstractions lack it}. */
final class IgnoreComments {
  private static final Pattern FORM = Pattern.compile("(?s)ignore\\s++([^:]*+):(.*)");

  private IgnoreComments() {}

  /** Returns the reason that a rule's comments give for leaving a kind of finding. */
  static Optional<String> reason(Citation rule, Finding.Kind kind) {
    for (String directive : rule.origin().map(OriginAccess.DIRECTIVES::of).orElse(List.of())) {
      Matcher parts = FORM.matcher(directive);
      if (fault(directive) == null
          && parts.matches()
          && kinds(parts).contains(Messages.word(kind))) {
        return Optional.of(parts.group(2).strip());
      }
    }
    return Optional.empty();
  }

  /** Returns an occurrence for each of a rule's comments that is meant to silence, and does not. */
  static List<Occurrence> faults(Citation rule) {
    List<Occurrence> all = new ArrayList<>();
    for (String directive : rule.origin().map(OriginAccess.DIRECTIVES::of).orElse(List.of())) {
      String fault = fault(directive);
      if (fault != null) {
        String message = "the comment on this rule silences nothing: " + fault;
        all.add(Occurrence.of(Finding.Kind.BAD_COMMENT, rule, message, List.of(), List.of()));
      }
    }
    return all;
  }

  private static @Nullable String fault(String directive) {
    Matcher parts = FORM.matcher(directive);
    if (!parts.matches() || parts.group(2).isBlank()) {
      return "write it as '# aamatch: ignore KIND: REASON'";
    }
    for (String kind : kinds(parts)) {
      if (Stream.of(Finding.Kind.values()).map(Messages::word).noneMatch(kind::equals)) {
        return "there is no kind '" + Messages.shorten(kind, 40) + "'";
      }
    }
    return null;
  }

  private static List<String> kinds(Matcher parts) {
    return Stream.of(parts.group(1).split(",", -1)).map(String::strip).toList();
  }
}
