package io.github.aamatch.pack.compile;

import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.MountRule.Operation;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.List;

/** Hands each statement of a profile to the lowering of its class. */
final class Lowering {
  private final LoweringContext scope;
  private final FileLowering files;
  private final MountLowering mounts;
  private final ClassLowering classes;

  private Lowering(LoweringContext scope, List<Alias> aliases) {
    this.scope = scope;
    this.files = new FileLowering(scope, aliases);
    this.mounts = new MountLowering(scope);
    this.classes = new ClassLowering(scope);
  }

  /** Fills {@code scope} with the entries and findings of its profile, a member of {@code set}. */
  static void lower(LoweringContext scope, ProfileSet set, PackedProfile.Flags flags) {
    Lowering lowering = new Lowering(scope, set.aliases());
    for (Statement statement : set.applyAliases(scope.member.profile().statements())) {
      RuleQualifiers qualifiers = RuleQualifiers.of(statement);
      if (statement.rule() instanceof FileRule file) {
        lowering.files.add(qualifiers, file);
      } else {
        scope.guard(statement, () -> lowering.add(qualifiers, statement.rule()));
      }
      if (statement.effect() == Statement.Effect.PROMPT && !scope.target.hasPermissionTables()) {
        scope.findings.warn(
            Warning.NOT_ENFORCED,
            statement,
            "prompt rules deny: " + scope.target.whyNoPermissionTables());
      }
    }
    lowering.files.lower();
    lowering.mounts.lower();
    lowering.classes.lower();
    scope.guard(null, () -> ClassMarkers.markAll(scope, ProfileFields.isUnconfined(flags)));
  }

  /** Capabilities and resource limits have no entries: they are fields of the profile. */
  private void add(RuleQualifiers qualifiers, Rule rule) {
    ClassLayout type = ClassLayouts.of(rule);
    if (type != null) {
      classes.add(qualifiers, type, rule);
    } else if (rule instanceof UnixRule unix) {
      new UnixLowering(scope, qualifiers, unix).lower();
    } else if (rule instanceof NetworkRule network) {
      addNetwork(qualifiers, network);
    } else if (rule instanceof ChangeProfileRule change) {
      files.add(qualifiers, change);
    } else if (rule instanceof MountRule mount) {
      mounts.add(qualifiers, mount);
    } else if (rule instanceof PivotRootRule pivot) {
      mounts.add(qualifiers, pivot);
    } else if (rule instanceof AllRule) {
      addAll(qualifiers);
    }
  }

  /** A rule that covers the unix family covers every address there, with every permission. */
  private void addNetwork(RuleQualifiers qualifiers, NetworkRule rule) {
    new NetworkLowering(scope, qualifiers, rule).lower();
    for (Sockets sockets : Sockets.of(rule)) {
      if (sockets.family() == SocketAddresses.UNIX) {
        // Here apparmor_parser takes "audit" to mean quiet when the rule denies.
        RuleQualifiers unix = qualifiers.implying(qualifiers.source().isAudited(), 0);
        new UnixLowering(scope, unix, UnixRule.of()).lower(sockets);
      }
    }
  }

  /**
   * Returns the qualifiers of what {@code all} stands for, where only "audit deny all" is quiet.
   */
  static RuleQualifiers partOfAll(RuleQualifiers all) {
    return all.implying(all.source().isAudited(), all.priority());
  }

  private void addAll(RuleQualifiers all) {
    RuleQualifiers qualifiers = partOfAll(all);
    UnixRule unix = UnixRule.of();
    new UnixLowering(scope, all.implying(all.denies() || all.logged(), all.priority()), unix)
        .lower(Sockets.of(unix));
    new NetworkLowering(scope, qualifiers, NetworkRule.of()).lower();
    files.addAll(qualifiers);
    for (ClassLayout type : ClassLayouts.ALL) {
      classes.add(qualifiers, type, type.rule(0));
    }
    for (Rule part :
        List.of(
            MountRule.of(Operation.MOUNT),
            MountRule.of(Operation.REMOUNT),
            MountRule.of(Operation.UMOUNT),
            PivotRootRule.of())) {
      add(qualifiers, part);
    }
  }
}
