package io.github.aamatch.pack.compile;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.VariableReferences;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a profile will mean what it says. A built one must have no include left, whose deny
 * rules would be lost, and no variable. Any profile is checked for {@link UnmatchableRules}.
 */
final class ProfileChecks {
  private static final String RESOLVE =
      "; resolve includes and variables before compiling, with PolicyParser.create().parse(name, PolicyPrinter.print(profiles))";

  private final CompileDiagnostics unresolved;

  private ProfileChecks(QualifiedProfile member) {
    this.unresolved = new CompileDiagnostics(member);
  }

  /**
   * Checks the profile of {@code scope}, whose rules have been lowered.
   *
   * @throws PolicyTextException for what is unresolved, in place of the errors about braces that
   *     lowering has recorded for the same variables
   */
  static void run(LoweringContext scope, ProfileSet set) {
    Profile profile = scope.member.profile();
    ProfileChecks checks = new ProfileChecks(scope.member);
    checks.refuseIncludes(set.includes());
    checks.refuseIncludes(profile.includes());
    // What was parsed has an origin, and its variables are expanded wherever policy expands them.
    if (profile.origin().isEmpty()) {
      checks.checkHead(profile, set.aliases());
    }
    for (Statement statement : profile.statements()) {
      if (statement.origin().isEmpty()) {
        checks.checkRule(statement);
        warnOfExecTarget(statement, scope.findings);
      }
    }
    checks.unresolved.check();
    UnmatchableRules.warn(scope, set.aliases());
  }

  private void refuseIncludes(List<String> files) {
    for (String file : files) {
      unresolved.error(null, "the include '" + file + "' has not been read" + RESOLVE);
    }
  }

  private void checkHead(Profile profile, List<Alias> aliases) {
    refuseVariables(null, profile.attachment().stream().toList(), true);
    for (XattrCondition condition : profile.xattrs()) {
      refuseVariables(null, condition.value().stream().toList(), false);
    }
    for (Alias alias : aliases) {
      refuseVariables(null, List.of(alias.from(), alias.to()), false);
    }
  }

  private void checkRule(Statement statement) {
    Rule rule = statement.rule();
    ClassLayout type = ClassLayouts.of(rule);
    boolean expands =
        type == null
            ? !(rule instanceof NetworkRule)
            : !type.has(ClassLayout.Trait.KEEPS_VARIABLES);
    refuseVariables(statement, patterns(rule), expands);
  }

  /** Records the first variable, with a cure that depends on whether policy {@code expands} it. */
  private void refuseVariables(
      @Nullable Statement statement, List<NamePattern> patterns, boolean expands) {
    for (NamePattern pattern : patterns) {
      List<String> references = VariableReferences.in(pattern.glob());
      if (!references.isEmpty()) {
        String cure =
            expands
                ? RESOLVE
                : "; AppArmor expands none in aliases, xattrs, or network and io_uring rules, so write its value";
        unresolved.error(
            statement, "the variable " + references.get(0) + " is not expanded" + cure);
        return;
      }
    }
  }

  /** As for parsed text, this is no error: compiled policy can name any target. */
  private static void warnOfExecTarget(Statement statement, CompileDiagnostics findings) {
    if (statement.rule() instanceof FileRule file && file.exec().isPresent()) {
      String target = file.exec().get().target().orElse("");
      if (target.contains("@{")) {
        findings.warn(
            Warning.UNEXPECTED,
            statement,
            "variables are not expanded in the target '"
                + target
                + "'; write the profile's full name");
      }
    }
  }

  /** Returns every pattern of a rule. */
  private static List<NamePattern> patterns(Rule rule) {
    List<NamePattern> all = new ArrayList<>();
    List<Optional<NamePattern>> optional = List.of();
    ClassLayout type = ClassLayouts.of(rule);
    if (type != null) {
      for (RequestField field : type.fields()) {
        all.addAll(field.in(rule));
      }
    } else if (rule instanceof FileRule file) {
      optional = List.of(Optional.of(file.path()), file.linkTarget());
    } else if (rule instanceof ChangeProfileRule change) {
      optional = List.of(Optional.of(change.target()), change.program());
    } else if (rule instanceof MountRule mount) {
      all.addAll(mount.types());
      optional = List.of(mount.source(), mount.mountPoint());
    } else if (rule instanceof PivotRootRule pivot) {
      optional = List.of(pivot.newRoot(), pivot.oldRoot(), pivot.target());
    } else if (rule instanceof UnixRule unix) {
      optional = List.of(unix.address(), unix.peerAddress(), unix.peerLabel());
    } else if (rule instanceof NetworkRule network) {
      optional = List.of(network.local().label(), network.peer().label(), network.interfaceName());
    }
    optional.forEach(pattern -> pattern.ifPresent(all::add));
    return all;
  }
}
