package io.github.aamatch.analyze.lint;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.lint.LintedProfile.WrittenRule;
import io.github.aamatch.analyze.lint.Regions.Region;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.internal.OriginAccess;
import io.github.aamatch.pack.automata.AutomatonTooLargeException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs the checks of one profile's rules. A proof that costs too much is skipped, and named. */
public final class LintRun {
  /** All rules are first tried together, with one part in so many of the work of compiling. */
  private static final int FIRST_SHARE = 8;

  /** The shares after that. A small one comes first, so that cheap proofs are always made. */
  private static final List<Integer> SHARES = List.of(256, FIRST_SHARE, 1);

  private static final int RULES_NAMED = 3;

  private final LintedProfile linted;

  /** The rules whose proofs are still to be made, in the order of checking. */
  private final Set<WrittenRule> unproved;

  private boolean codeChecked;

  /** Why the last proof was given up. */
  private @Nullable PolicyException stop;

  private LintRun(LintedProfile linted) {
    this.linted = linted;
    this.unproved = new LinkedHashSet<>(linted.inCheckingOrder());
  }

  /**
   * Returns what is wrong with one profile of a file of text.
   *
   * @param withIncludes whether the rules that it includes are checked as its own are
   */
  public static List<Occurrence> of(LoadedFile file, ProfileName name, boolean withIncludes) {
    LintedProfile linted = new LintedProfile(file, name, withIncludes);
    List<Occurrence> found = new ArrayList<>(IgnoreComments.faults(file.walk.cite(name)));
    for (WrittenRule rule : linted.checked) {
      if (!rule.statement.origin().map(OriginAccess.DIRECTIVES::of).orElse(List.of()).isEmpty()) {
        found.addAll(IgnoreComments.faults(linted.cite(rule)));
      }
    }
    if (!linted.checked.isEmpty() && !file.task(name).last().isUnconfined()) {
      new LintRun(linted).run();
      found.addAll(linted.withCauses());
    }
    found.addAll(AttachmentTies.amongChildren(file, name));
    return found;
  }

  /** The cheap checks come first, so that a costly one cannot use up their share of the work. */
  private void run() {
    attempt(
        "the checks of capabilities, limits, mounts and change_profile",
        () -> {
          RedundantFieldRules.find(linted);
          MissingTargets.findChanges(linted);
          MisleadingMounts.find(linted);
        });
    try {
      if (!check(List.copyOf(unproved), FIRST_SHARE)) {
        SHARES.forEach(share -> checkInBatches(List.copyOf(unproved), share));
      }
    } catch (LimitExceededException | AutomatonTooLargeException e) {
      stop = e;
    }
    if (stop != null && !unproved.isEmpty()) {
      List<String> rules =
          linted.checked.stream()
              .filter(unproved::contains)
              .map(rule -> linted.cite(rule).text())
              .toList();
      skip("the proofs about " + Messages.firstFew(rules, RULES_NAMED, " "), rules, stop);
    }
    if (!codeChecked) {
      attempt(
          "the search for writable code",
          () -> {
            RuleOverlaps coarse = RuleOverlaps.coarse(linted.withFreshBudget());
            WritableCode.find(coarse, Regions.ofPaths(coarse));
          });
    }
  }

  private void attempt(String what, Runnable check) {
    try {
      check.run();
    } catch (LimitExceededException | AutomatonTooLargeException e) {
      skip(what, List.of(what), e);
    }
  }

  private void skip(String what, List<String> subjects, PolicyException why) {
    Citation head = linted.file.walk.cite(linted.name);
    linted.findings.add(Occurrence.skipped(head, what, Finding.Level.WARNING, subjects, why));
  }

  /** Checks rules in one automaton or, if that grows too large, half of them at a time. */
  private void checkInBatches(List<WrittenRule> batch, int share) {
    boolean worthTrying = batch.size() == 1 || (batch.size() > 1 && share > 1);
    if (!(worthTrying && check(batch, share)) && batch.size() > 1) {
      checkInBatches(batch.subList(0, batch.size() / 2), share);
      checkInBatches(batch.subList(batch.size() / 2, batch.size()), share);
    }
  }

  /** Returns false if the automata take more than a {@code share} of the limit. */
  private boolean check(List<WrittenRule> batch, int share) {
    long allowed = Math.max(1, linted.limits.get(Limit.COMPILE_WORK) / share);
    Limits limits = linted.limits.with(Limit.COMPILE_WORK, allowed);
    RuleOverlaps files;
    RuleOverlaps classes;
    try {
      files = RuleOverlaps.of(linted, linted.rules.files(), batch, limits);
      classes = RuleOverlaps.of(linted, linted.rules.classes(), batch, limits);
    } catch (LimitExceededException | AutomatonTooLargeException e) {
      linted.work.spend(allowed);
      stop = e;
      return false;
    }
    List<Region> paths = Regions.ofPaths(files);
    RedundantRules.find(batch, files, paths, classes);
    MissingTargets.findExecs(files, paths);
    batch.forEach(unproved::remove);
    if (batch.size() == linted.checked.size()) {
      WritableCode.find(files, paths);
      codeChecked = true;
    }
    return true;
  }
}
