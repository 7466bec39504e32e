package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.rules.Origin;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a finding is.
 *
 * @param position null in compiled policy
 * @param text what stands there, on one line
 */
public record Site(@Nullable SourcePosition position, String text) {
  /** A file as a whole. */
  static final Site WHOLE_FILE = new Site(null, "");

  /** Puts the text on one line. */
  public Site {
    text =
        text.indexOf('\n') < 0 ? text.strip() : text.strip().replaceAll("(?<!\\s)\\s*\n\\s*", " ");
  }

  static Site of(Optional<Origin> origin) {
    return origin.map(at -> new Site(at.position(), at.text())).orElse(WHOLE_FILE);
  }

  CompatFinding refused(Predicate<SystemModel> affects, String message) {
    return finding(Kind.REFUSED, affects, message);
  }

  CompatFinding differs(Predicate<SystemModel> affects, String message) {
    return finding(Kind.DIFFERENT, affects, message);
  }

  /** Returns the refusal of a form that came with {@code release}. */
  CompatFinding needs(ParserRelease release, String form) {
    return refused(
        release.older(), "compilers before " + release.series() + " do not know " + form);
  }

  CompatFinding finding(Kind kind, Predicate<SystemModel> affects, String message) {
    return new CompatFinding(kind, this, message, affects, null);
  }
}
