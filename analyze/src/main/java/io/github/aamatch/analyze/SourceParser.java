package io.github.aamatch.analyze;

import io.github.aamatch.analyze.compat.TextCautions;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Limits;
import io.github.aamatch.lang.PolicyParser;
import io.github.aamatch.lang.parse.IncludeMatcher;
import io.github.aamatch.lang.parse.IncludeTrace;
import io.github.aamatch.lang.parse.ParserAccess;
import io.github.aamatch.lang.parse.TextReader;
import io.github.aamatch.lang.parse.TextReader.Repeats;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Parses the texts of one call of a {@link PolicyReader}, and decides what is kept of each.
 * Thread-safe.
 */
final class SourceParser {
  /** The rules that are kept until they are compiled, at some hundred bytes each. */
  private static final long KEPT_RULES = 200_000;

  /** How many references to a shared rule take the memory of one rule. */
  private static final int SHARED_PER_RULE = 100;

  final TextCautions cautions = new TextCautions(true);
  private final Limits limits;
  private final AtomicLong rules = new AtomicLong();

  /** Null unless the reader is {@linkplain PolicyReader#remembering remembering}. */
  private final @Nullable Map<String, KnownText> known;

  private final Map<List<PolicyParser>, IncludeMatcher> matchers = new ConcurrentHashMap<>();

  /** A file that can stand for another with its text, if that finds the same includes. */
  record KnownText(TextSource source, IncludeTrace includes) {}

  SourceParser(@Nullable Map<String, KnownText> known, Limits limits) {
    this.known = known;
    this.limits = limits;
  }

  /** Parses one of a few files. Returns null if it has no profile. */
  @Nullable PolicySource parse(PolicyText file) throws IOException {
    List<Diagnostic> warnings = new ArrayList<>();
    ProfileSet set = cautions.watch(file::parse, warnings::add);
    long count = count(set.profiles());
    long total = rules.addAndGet(count);
    boolean kept = total <= KEPT_RULES || total == count;
    return kept && !set.profiles().isEmpty()
        ? new TextSource.WithRules(file, set, warnings, limits)
        : withHeads(file, set, null);
  }

  private static long count(List<Profile> profiles) {
    long count = 0;
    for (Profile profile : profiles) {
      count += profile.statements().size() + count(profile.children());
    }
    return count;
  }

  /** Like {@link #parse}, for a file of a large tree, most of whose rules may never be wanted. */
  @Nullable PolicySource survey(PolicyText file) throws IOException {
    String saved = file.reader().asSaved();
    // Only text that is in memory anyway may become a key.
    if (known != null && file.reader() instanceof PolicyText.HeldText) {
      return remember(file, saved, known);
    }
    ProfileSet set =
        cautions.watch(
            warnings -> file.survey(saved, warnings, Repeats.OMIT).rules(), warning -> {});
    return withHeads(file, set, null);
  }

  private @Nullable PolicySource remember(PolicyText file, String saved, Map<String, KnownText> all)
      throws IOException {
    KnownText copy = all.get(saved);
    if (copy != null
        && matcher(copy.source.text.parser(), file.parser()).findsTheSame(copy.includes)) {
      return new TextSource.Repeated(file, copy.source);
    }
    List<TextReader.Survey> surveys = new ArrayList<>();
    TextCautions.Parse parse =
        warnings -> {
          surveys.add(file.survey(saved, warnings, Repeats.SHARE));
          return surveys.get(0).rules();
        };
    TextCautions own = new TextCautions(true);
    ProfileSet set = own.watch(parse, warning -> {});
    long cost = surveys.get(0).made() + count(set.profiles()) / SHARED_PER_RULE;
    boolean kept = rules.addAndGet(cost) <= KEPT_RULES;
    TextSource source = withHeads(file, set, kept ? set : null);
    if (!own.warnings().isEmpty()) {
      // A caution names its own file, so this one cannot stand for another.
      cautions.watch(parse, warning -> {});
    } else if (source != null) {
      all.put(saved, new KnownText(source, surveys.get(0).includes()));
    }
    return source;
  }

  private @Nullable TextSource withHeads(
      PolicyText file, ProfileSet set, @Nullable ProfileSet shared) {
    return set.profiles().isEmpty() ? null : new TextSource.WithHeads(file, set, shared, limits);
  }

  private IncludeMatcher matcher(PolicyParser earlier, PolicyParser later) {
    return matchers.computeIfAbsent(
        List.of(earlier, later),
        pair -> new IncludeMatcher(ParserAccess.READER.of(earlier), ParserAccess.READER.of(later)));
  }
}
