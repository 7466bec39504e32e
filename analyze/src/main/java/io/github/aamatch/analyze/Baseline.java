package io.github.aamatch.analyze;

import io.github.aamatch.analyze.lint.FindingGroups.Numbered;
import io.github.aamatch.analyze.lint.Occurrence;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.io.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The findings that a policy is known to have, so that only new ones need fail a build. Immutable.
 *
 * <pre>{@code
 * List<Finding> fresh = Baseline.read(Path.of("lint.baseline")).newAmong(linter.lint(input));
 * }</pre>
 *
 * <p>The file is UTF-8. After the line {@code aamatch-baseline 1} comes one line for each rule and
 * profile of a finding: the kind, the profile, the rule's words, and anything that the rule was
 * found to reach, with tabs between. It holds no position, so lines and files can move. Empty lines
 * and those that start with {@code #} are passed over.
 */
public final class Baseline {
  private static final String FORMAT = "aamatch-baseline";
  private static final String HEADER = FORMAT + " 1";

  /** Kind, profile and rule. */
  private static final int IDENTITY = 3;

  /** A whole distribution has more findings than profiles. */
  private static final int FIELDS_PER_ITEM = 15;

  /** The fields of each line, by the first three. */
  private final Map<List<String>, List<List<String>>> lines = new HashMap<>();

  private Baseline() {}

  private void add(List<String> fields) {
    lines.computeIfAbsent(fields.subList(0, IDENTITY), key -> new ArrayList<>()).add(fields);
  }

  /** Returns the baseline that holds these findings. */
  public static Baseline of(List<Finding> findings) {
    Baseline baseline = new Baseline();
    for (Finding finding : findings) {
      for (Numbered member : finding.members()) {
        Occurrence one = member.occurrence();
        baseline.add(Stream.concat(one.identity().stream(), subjects(one).stream()).toList());
      }
    }
    return baseline;
  }

  private static List<String> subjects(Occurrence one) {
    return one.subjects().stream().map(Bytes::printable).map(String::strip).sorted().toList();
  }

  /** Like {@link #read(Path, Limits)}, within the default limits. */
  public static Baseline read(Path file) throws IOException {
    return read(file, Limits.defaults());
  }

  /**
   * Reads a file that {@link #toString} wrote. A kind that this release lacks matches nothing.
   *
   * @throws io.github.aamatch.core.PolicyTextException if it is not a baseline, or is of a later
   *     version
   */
  public static Baseline read(Path file, Limits limits) throws IOException {
    String text = TextFiles.read(file, limits);
    Baseline baseline = new Baseline();
    boolean started = false;
    long separators = text.chars().filter(c -> c == '\t' || c == '\n').count();
    limits.check(Limit.ITEMS, separators / FIELDS_PER_ITEM, file.toString());
    int at = 0;
    for (String line : text.split("\n", -1)) {
      List<String> fields = Stream.of(line.split("\t", -1)).map(String::strip).toList();
      if (!line.isBlank() && !line.strip().startsWith("#")) {
        if (!started && !line.strip().equals(HEADER)) {
          throw TextFiles.error(
              file.toString(),
              text,
              at,
              line.startsWith(FORMAT)
                  ? "this aamatch reads version 1 of the format, and no other"
                  : "the first line of a baseline must be '" + HEADER + "'");
        } else if (started && fields.size() < IDENTITY) {
          throw TextFiles.error(
              file.toString(),
              text,
              at,
              "expected a kind, a profile and a rule, with tabs between");
        } else if (started) {
          baseline.add(fields);
        }
        started = true;
      }
      at += line.length() + 1;
    }
    if (!started) {
      throw TextFiles.error(
          file.toString(), text, 0, "the first line of a baseline must be '" + HEADER + "'");
    }
    return baseline;
  }

  /**
   * Returns what is new in the findings of one run, in their order. Of a finding with several rules
   * or profiles, only the new ones are left. A known rule is new again if it reaches more.
   */
  public List<Finding> newAmong(List<Finding> findings) {
    Map<List<String>, Integer> used = new HashMap<>();
    List<Numbered> fresh = new ArrayList<>();
    for (Finding finding : findings) {
      for (Numbered member : finding.members()) {
        Occurrence one = member.occurrence();
        List<List<String>> known = lines.getOrDefault(one.identity(), List.of());
        Set<String> reached = new HashSet<>();
        known.forEach(reached::addAll);
        if (used.merge(one.identity(), 1, Integer::sum) > known.size()
            || !reached.containsAll(subjects(one))) {
          fresh.add(member);
        }
      }
    }
    return Finding.of(fresh);
  }

  /** Returns the text of the file. Its lines are sorted, so equal findings give equal text. */
  @Override
  public String toString() {
    return lines.values().stream()
        .flatMap(List::stream)
        .map(fields -> String.join("\t", fields) + "\n")
        .sorted()
        .collect(Collectors.joining("", HEADER + "\n", ""));
  }
}
