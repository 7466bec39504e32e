package io.github.aamatch.analyze.lint;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.lint.LintedProfile.WrittenRule;
import io.github.aamatch.analyze.lint.Regions.Region;
import io.github.aamatch.analyze.lint.Regions.Shape;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.compile.AcceptBits;
import io.github.aamatch.pack.compile.LoweredRule;
import io.github.aamatch.pack.compile.RulePermissions;
import io.github.aamatch.pack.compile.StatePermissions;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Endpoint;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.Statement.Effect;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rules that can be deleted without a change to any permission, or to what is audited or
 * silenced. A rule that is found counts as deleted from then on, so of two equal rules one stays,
 * and all that are reported can go together.
 */
final class RedundantRules {
  private static final String UNMATCHABLE =
      "no request can match this rule: the kernel's paths start with / and hold no //, /./ or /../";

  /** The letters of the file permissions, by their bit in {@link AcceptBits}. */
  private static final String LETTERS = "xwralkm";

  private final LintedProfile linted;
  private final RuleOverlaps overlaps;
  private final Map<WrittenRule, List<Region>> regions = new HashMap<>();

  private RedundantRules(RuleOverlaps overlaps, List<Region> all) {
    this.linted = overlaps.linted;
    this.overlaps = overlaps;

    for (Region region : all) {
      for (WrittenRule rule : overlaps.rules(region.overlap())) {
        regions.computeIfAbsent(rule, key -> new ArrayList<>()).add(region);
      }
    }
  }

  /** Checks {@code batch} in order; {@code files} and {@code classes} were built for its rules. */
  static void find(
      List<WrittenRule> batch, RuleOverlaps files, List<Region> paths, RuleOverlaps classes) {
    LintedProfile linted = files.linted;

    RedundantRules byPath = new RedundantRules(files, paths);
    RedundantRules byLabel = new RedundantRules(files, Regions.ofAnyInput(files));
    RedundantRules byClass = new RedundantRules(classes, Regions.ofAnyInput(classes));
    Set<WrittenRule> inFiles = files.rules();
    Set<WrittenRule> inClasses = classes.rules();
    for (WrittenRule rule : batch) {
      Rule kind = rule.statement.rule();
      if (kind instanceof FileRule && inFiles.contains(rule) && !byLabel.changesProfile(rule)) {
        byPath.check(rule);
      } else if (kind instanceof ChangeProfileRule change && !mayFold(change, linted)) {
        byLabel.check(rule);
      } else if (inClasses.contains(rule) && isFullyCompiled(kind, linted.kernel)) {
        byClass.check(rule);
      }
    }
  }

  /**
   * For a kernel without address rules, {@code unix addr=@a} and {@code unix addr=@b} compile to
   * the same, yet other kernels need each. And {@code all} has effects outside the automata.
   */
  private static boolean isFullyCompiled(Rule rule, Kernel kernel) {
    boolean unixAddresses = kernel.has("network/af_unix") || kernel.has("network_v9/af_unix");
    if (rule instanceof NetworkRule network) {
      boolean plain =
          network.local().equals(Endpoint.any())
              && network.peer().equals(Endpoint.any())
              && network.interfaceName().isEmpty();
      return (unixAddresses || !network.family().orElse("").equals("unix"))
          && (plain || kernel.has("network_v8/af_inet") || kernel.has("network_v9/af_inet"));
    }
    return rule instanceof UnixRule ? unixAddresses : !(rule instanceof AllRule);
  }

  /** The compiler can fold a file rule into a change_profile rule, which its own warning is for. */
  private boolean changesProfile(WrittenRule rule) {
    return regionsOf(rule).stream().anyMatch(r -> (mentioned(r, rule) & Regions.CHANGES) != 0);
  }

  /**
   * The compiler folds rules whose names differ at most in their first character into the last of
   * them, so deleting that one can bring another back to life.
   */
  private static boolean mayFold(ChangeProfileRule rule, LintedProfile linted) {
    String name = rule.target().glob();
    List<Statement> statements = linted.profile().statements();
    linted.work.spend(statements.size());
    for (Statement statement : statements) {
      String other = "";
      if (statement.rule() instanceof ChangeProfileRule change && !change.equals(rule)) {
        other = change.target().glob();
      } else if (statement.rule() instanceof FileRule file) {
        other = file.path().glob();
      }
      if (other.length() == name.length() && other.regionMatches(1, name, 1, name.length() - 1)) {
        return true;
      }
    }
    return false;
  }

  private List<Region> regionsOf(WrittenRule rule) {
    return regions.getOrDefault(rule, List.of());
  }

  private int mentioned(Region region, WrittenRule rule) {
    int bits = 0;
    for (LoweredRule entry : overlaps.entries(region.overlap().checked, rule)) {
      bits |= entry.perms().mentioned();
    }
    return bits & region.shape().bits;
  }

  private void check(WrittenRule rule) {
    Predicate<WrittenRule> kept = other -> !linted.deleted.contains(other);
    for (Region region : regionsOf(rule)) {
      StatePermissions with = overlaps.outcome(region.overlap(), kept);
      StatePermissions without = overlaps.outcome(region.overlap(), kept.and(not(rule::equals)));
      if (!effect(with, region.shape()).equals(effect(without, region.shape()))) {
        reportIfPartlyCancelled(rule, false);
        return;
      }
    }
    linted.deleted.add(rule);
    report(rule);
  }

  /** Returns the part of an outcome that a request of this shape can meet. */
  private static StatePermissions effect(StatePermissions outcome, Shape shape) {
    int bits = shape.bits;
    if (shape == Shape.LINK && (outcome.allow() & AcceptBits.LINK) == 0) {
      bits &= ~AcceptBits.LINK_SUBSET;
    }
    return new StatePermissions(
        outcome.allow() & bits,
        outcome.audit() & bits,
        outcome.quiet() & bits,
        outcome.prompt() & bits,
        outcome.owner(),
        outcome.other());
  }

  private void report(WrittenRule rule) {

    List<Region> met = new ArrayList<>(regionsOf(rule));
    met.removeIf(region -> mentioned(region, rule) == 0);
    if (met.isEmpty()) {
      linted.reportRemovable(Finding.Kind.NO_EFFECT, rule, UNMATCHABLE, null);
      return;
    }
    boolean cancelled = rule.statement.effect() != Effect.DENY;
    for (Region region : met) {
      RulePermissions all = requireNonNull(overlaps.permissions(region.overlap(), other -> true));
      cancelled &= (decisive(region, rule) & ~all.denied()) == 0;
    }
    if (cancelled || !reportIfPartlyCancelled(rule, true)) {
      report(linted, rule, cancelled, example(rule, met));
    }
  }

  /**
   * A deny rule that takes some paths out of a wider rule is how exceptions are written. So a rule
   * is partly cancelled only if a permission that it spells out is denied wherever it applies, or
   * if it is {@code removable} because of what is denied.
   */
  private boolean reportIfPartlyCancelled(WrittenRule rule, boolean removable) {
    if (rule.statement.effect() == Effect.DENY) {
      return false;
    }
    int lost = 0;
    int stands = 0;
    for (Region region : regionsOf(rule)) {
      int denied = denied(region, rule);
      lost |= removable ? denied & ~overlaps.allowedBeside(region.overlap(), rule) : denied;
      stands |= decisive(region, rule) & ~denied;
    }
    Rule body = rule.statement.rule();
    ClassLayout type = ClassLayouts.of(body);
    ExplainedDecision example = null;
    String what = "part";
    if (body instanceof FileRule) {
      int wholly = folded(lost) & ~folded(stands);
      what = wholly == 0 ? what : "the " + letters(wholly);
      example = refused(rule, wholly != 0 || !removable ? wholly : folded(lost));
    } else if (removable
        ? lost != 0
        : type != null && type.listedBits(body) != 0 && (lost & ~stands) != 0) {
      example = ExampleRequests.of(linted, rule, true);
    }
    return example != null && reportPartlyCancelled(linted, rule, what, removable, example);
  }

  private int denied(Region region, WrittenRule rule) {
    RulePermissions all =
        overlaps.permissions(region.overlap(), other -> !linted.deleted.contains(other));
    return all == null ? 0 : decisive(region, rule) & all.denied();
  }

  /** Returns file permissions in the owner's half, whichever half they were in. */
  private static int folded(int bits) {
    return (bits | bits >>> AcceptBits.OTHER_SHIFT) & ((1 << LETTERS.length()) - 1);
  }

  private static String letters(int bits) {
    int shown = (bits & AcceptBits.WRITE) != 0 ? bits & ~AcceptBits.APPEND : bits;
    StringBuilder letters = new StringBuilder();
    for (char letter : "rwalkmx".toCharArray()) {
      letters.append((shown >> LETTERS.indexOf(letter) & 1) != 0 ? String.valueOf(letter) : "");
    }
    return letters.toString();
  }

  /** Returns a request for one of a file rule's {@link #folded} permissions that is denied. */
  private @Nullable ExplainedDecision refused(WrittenRule rule, int permissions) {
    int bits = permissions | permissions << AcceptBits.OTHER_SHIFT;
    for (Region region : permissions == 0 ? List.<Region>of() : regionsOf(rule)) {
      Question question = Regions.request(region, denied(region, rule) & bits);
      if (question != null) {
        return linted.decide(question);
      }
    }
    return null;
  }

  /** Reports that the deny rule of an example cancels {@code what}; false if it cites none. */
  static boolean reportPartlyCancelled(
      LintedProfile linted,
      WrittenRule rule,
      String what,
      boolean removable,
      ExplainedDecision example) {
    Optional<Citation> deny =
        example.citations().stream()
            .filter(cited -> cited.role() == Citation.Role.DENIED)
            .findFirst();
    if (deny.isPresent()) {
      String message =
          what
              + " of this rule is cancelled by "
              + deny.get()
                  .origin()
                  .map(origin -> "the deny rule at " + origin.position())
                  .orElse("a deny rule")
              + (removable ? ", and other rules decide the rest" : "");
      Occurrence found = linted.occurrence(Finding.Kind.PARTLY_CANCELLED, rule, message, example);
      linted.findings.add(removable ? found.asRemovable() : found);
    }
    return deny.isPresent();
  }

  /** Returns the bits of a rule that are permissions, and not conditions on one. */
  private int decisive(Region region, WrittenRule rule) {
    int bits = mentioned(region, rule);
    return region.shape() == Shape.LINK ? bits & ~AcceptBits.LINK_SUBSET : bits;
  }

  /** Reports a rule that can go, and that is {@code cancelled} if deny rules are the reason. */
  static void report(
      LintedProfile linted,
      WrittenRule rule,
      boolean cancelled,
      @Nullable ExplainedDecision example) {
    String message = "other rules already decide all that this rule allows";
    if (cancelled) {
      message = "deny rules refuse all that this rule allows, whatever their order";
    } else if (rule.statement.effect() == Effect.DENY) {
      message = "without this rule, all that it denies would be decided and logged as it is now";
    }
    Finding.Kind kind = cancelled ? Finding.Kind.CANCELLED : Finding.Kind.NO_EFFECT;
    linted.reportRemovable(kind, rule, message, example);
  }

  private @Nullable ExplainedDecision example(WrittenRule rule, List<Region> met) {
    if (!(rule.statement.rule() instanceof FileRule)) {
      return ExampleRequests.of(linted, rule, false);
    }
    for (Region region : met) {
      Question question = Regions.request(region, decisive(region, rule));
      if (question != null) {
        return linted.decide(question);
      }
    }
    return null;
  }
}
