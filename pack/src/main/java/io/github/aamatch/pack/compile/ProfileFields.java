package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.PackedProfile.Capabilities;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.PackedProfile.Rlimits;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.ProfileFlags;
import io.github.aamatch.rules.RlimitRule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out the parts of a profile that need no automaton. */
final class ProfileFields {
  /** Capabilities that were split from sys_admin, which stands for them on older kernels. */
  private static final Set<String> ONCE_SYS_ADMIN = Set.of("bpf", "perfmon", "checkpoint_restore");

  private ProfileFields() {}

  /** Tells whether the kernel consults no rules for a profile with these flags. */
  static boolean isUnconfined(Flags flags) {
    return CompiledProfile.MODES.get(flags.mode()) == Mode.UNCONFINED;
  }

  static Flags flags(LoweringContext scope, boolean forceComplain) {
    Profile profile = scope.member.profile();
    ProfileFlags written = profile.flags();
    Set<ProfileFlag> set = written.simple();
    int bits = profile.isHat() ? Flags.HAT : 0;
    bits |= set.contains(ProfileFlag.DEBUG) ? Flags.DEBUG : 0;
    if (set.contains(ProfileFlag.INTERRUPTIBLE)
        && keepsEither(scope, Feature.INTERRUPTIBLE, "interruptible")) {
      bits |= Flags.INTERRUPTIBLE;
    }
    Optional<String> ipc = written.disconnectedIpc();
    Optional<String> signal = written.killSignal();
    return new Flags(
        bits,
        CompiledProfile.MODES.indexOf(
            forceComplain && scope.target.hasOldestFormat() ? Mode.COMPLAIN : mode(scope, set)),
        set.contains(ProfileFlag.AUDIT) ? 1 : 0,
        pathBits(set),
        written.disconnectedPath().orElse(null),
        ipc.isPresent() && keeps(scope, Feature.DISCONNECTED_IPC, "attach_disconnected.ipc")
            ? ipc.get()
            : null,
        signal.isPresent() && keepsEither(scope, Feature.KILL_SIGNAL, "kill.signal")
            ? Linux.signal(signal.get())
            : null,
        written.errorNumber().isPresent() && keeps(scope, Feature.ERROR_CODE, "error")
            ? written.errorNumber().getAsInt()
            : null);
  }

  private static boolean keepsEither(LoweringContext scope, Feature feature, String flag) {
    return scope.target.has(feature.underProfile()) || keeps(scope, feature, flag);
  }

  private static boolean keeps(LoweringContext scope, Feature feature, String flag) {
    if (!scope.target.has(feature)) {
      scope.notEnforced(null, "the flag " + flag + " is", feature);
    }
    return scope.target.has(feature);
  }

  private static Mode mode(LoweringContext scope, Set<ProfileFlag> set) {
    if (set.contains(ProfileFlag.DEFAULT_ALLOW)) {
      scope.findings.warn(
          Warning.DOWNGRADED, null, "default_allow is written as the mode unconfined");
      return Mode.UNCONFINED;
    }
    for (Mode mode : CompiledProfile.MODES) {
      if (set.contains(ProfileFlag.valueOf(mode.name()))) {
        return mode;
      }
    }
    return Mode.ENFORCE;
  }

  /** Any flag about paths replaces the kernel's default, even one that has no bit. */
  private static @Nullable Integer pathBits(Set<ProfileFlag> set) {
    Integer bits = null;
    for (ProfileFlag flag : set) {
      int bit = Flags.pathBit(flag);
      if (bit >= 0) {
        bits = bits == null ? bit : bits | bit;
      }
    }
    return bits;
  }

  static Capabilities capabilities(LoweringContext scope) {
    long allow = 0;
    long audit = 0;
    long deny = 0;
    long quiet = 0;
    for (Statement statement : scope.member.profile().statements()) {
      boolean all = statement.rule() instanceof AllRule;
      if (all || statement.rule() instanceof CapabilityRule) {
        RuleQualifiers qualifiers =
            all ? Lowering.partOfAll(RuleQualifiers.of(statement)) : RuleQualifiers.of(statement);
        long mask =
            statement.rule() instanceof CapabilityRule rule ? mask(scope, qualifiers, rule) : -1;
        long logged = qualifiers.logged() ? mask : 0;
        if (qualifiers.denies()) {
          deny |= mask;
          quiet |= logged;
        } else {
          allow |= mask;
          audit |= logged;
        }
      }
    }
    return new Capabilities(allow & ~deny, audit & ~deny, quiet, 0, true, null);
  }

  private static long mask(LoweringContext scope, RuleQualifiers qualifiers, CapabilityRule rule) {
    long mask = rule.names().isEmpty() ? -1 : 0;
    for (String name : rule.names()) {
      boolean merged = ONCE_SYS_ADMIN.contains(name) && !scope.target.hasCapability(name);
      if (merged) {
        scope.findings.warn(
            Warning.DOWNGRADED,
            qualifiers.source(),
            "the kernel has no capability " + name + ", so sys_admin stands for it");
      }
      mask |= 1L << Linux.CAPABILITIES.indexOf(merged ? "sys_admin" : name);
    }
    return mask;
  }

  /** Returns the resource limits, or null if the profile sets none. */
  static @Nullable Rlimits rlimits(Profile profile) {
    int mask = 0;
    List<Long> values = new ArrayList<>(Collections.nCopies(Linux.RLIMITS.size(), 0L));
    for (Statement statement : profile.statements()) {
      if (statement.rule() instanceof RlimitRule rule) {
        int resource = Linux.RLIMITS.indexOf(rule.resource());
        long offset = rule.resource().equals("nice") ? Rlimits.NICE_OFFSET : 0;
        mask |= 1 << resource;
        values.set(resource, rule.value().isPresent() ? rule.value().getAsLong() + offset : -1L);
      }
    }
    return mask == 0 ? null : new Rlimits(mask, values);
  }

  /** Returns the further names of the profile, or null if the target has no field for them. */
  static @Nullable List<String> identities(LoweringContext scope) {
    List<String> identities = scope.member.profile().identities();
    if (!identities.isEmpty() && !scope.target.has(Feature.IDENTITIES)) {
      scope.notEnforced(null, "identities are", Feature.IDENTITIES);
    }
    return scope.target.has(Feature.IDENTITIES) ? identities : null;
  }
}
