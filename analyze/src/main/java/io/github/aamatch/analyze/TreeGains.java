package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.report.ReportPage;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Messages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Finds the changes that make a policy wider, for a report. Unlike a gate, that goes on with what
 * can be compared, and it never compiles all of a large tree at once.
 */
final class TreeGains {
  /** Up to so many files, both sides may be compiled whole. */
  private static final int COMPARED_WHOLE = 200;

  private static final int EXAMPLES = 3;

  /** Files to compare, and the profiles whose changes are taken from that. */
  private record Pair(
      List<PolicySource> before, List<PolicySource> after, List<ProfileName> profiles) {}

  private TreeGains() {}

  /** {@code notices} is told, on any thread, of what could not be compared. */
  static List<Change> between(PolicyInput before, PolicyInput after, Consumer<String> notices) {
    boolean small = Math.max(before.sources().size(), after.sources().size()) <= COMPARED_WHOLE;
    String why = "one large tree is text and the other is compiled";
    if (small || before.isText() == after.isText()) {
      try {
        return small ? wider(before, after) : wider(before.asSound(), after.asSound());
      } catch (PolicyException e) {
        why = firstLine(e);
      }
    }
    notices.accept(ReportPage.NOT_COMPARED + "the transitions between files: " + why);
    return byFile(before, after, notices);
  }

  private static List<Change> wider(PolicyInput before, PolicyInput after) {
    return Diff.between(before, after, EXAMPLES).changes().stream()
        .filter(Change::isWider)
        .toList();
  }

  private static String firstLine(PolicyException e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }

  private static List<Change> byFile(
      PolicyInput before, PolicyInput after, Consumer<String> notices) {
    Map<ProfileName, PolicySource> old = byProfile(before);
    Map<ProfileName, PolicySource> now = byProfile(after);
    List<Pair> pairs = new ArrayList<>();
    for (PolicySource file : after.sources()) {
      List<ProfileName> own =
          file.profiles().stream().filter(name -> file.equals(now.get(name))).toList();
      pairs.add(new Pair(filesOf(own, old), List.of(file), own));
    }
    for (PolicySource file : before.sources()) {
      List<ProfileName> gone =
          file.profiles().stream().filter(name -> !now.containsKey(name)).toList();
      pairs.add(new Pair(List.of(file), filesOf(file.profiles(), now), gone));
    }
    return Workers.map(pairs, (pair, threads) -> compare(pair, before, after, notices)).stream()
        .flatMap(List::stream)
        .toList();
  }

  private static List<PolicySource> filesOf(
      List<ProfileName> names, Map<ProfileName, PolicySource> files) {
    return names.stream().map(files::get).filter(Objects::nonNull).distinct().toList();
  }

  private static Map<ProfileName, PolicySource> byProfile(PolicyInput input) {
    Map<ProfileName, PolicySource> files = new HashMap<>();
    input.sources().forEach(file -> file.profiles().forEach(name -> files.put(name, file)));
    return files;
  }

  /** No policy is empty, so a side that would be gets a file whose changes are not taken. */
  private static PolicyInput part(PolicyInput input, List<PolicySource> files) {
    return input.only(files.isEmpty() ? input.sources().subList(0, 1) : files);
  }

  private static List<Change> compare(
      Pair pair, PolicyInput before, PolicyInput after, Consumer<String> notices) {
    if (pair.profiles.isEmpty()
        || (pair.before.size() == 1
            && pair.after.size() == 1
            && pair.before.get(0).isCopyOf(pair.after.get(0)))) {
      return List.of();
    }
    try {
      return wider(part(before, pair.before), part(after, pair.after)).stream()
          .filter(change -> pair.profiles.contains(change.profile()))
          .toList();
    } catch (PolicyException e) {
      List<String> names = pair.profiles.stream().map(String::valueOf).sorted().toList();
      notices.accept(
          ReportPage.NOT_COMPARED + Messages.firstFew(names, EXAMPLES, ", ") + ": " + firstLine(e));
      return List.of();
    }
  }
}
