package io.github.aamatch.pack.compile;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.List;

/**
 * A profile's rules as patterns of requests. The permissions of a request are the {@linkplain
 * RulePermissions#finish finished} {@linkplain RulePermissions#merge merge} of the permissions of
 * the entries that match it. Capabilities and resource limits have no entries.
 *
 * @param files for paths; a link is path, NUL, target; a change of profile is the label, or
 *     program, NUL, label
 * @param classes for all else, starting with the byte of the mediation class
 * @param attachment for the programs that the profile attaches to; none if it attaches by name only
 */
public record LoweredProfile(
    QualifiedProfile member,
    List<LoweredRule> files,
    List<LoweredRule> classes,
    List<LoweredRule> attachment) {

  /**
   * Lowers every profile of a set, in the order of the compiled stream.
   *
   * @throws PolicyTextException if a rule cannot be lowered
   */
  public static List<LoweredProfile> of(ProfileSet set, CompileOptions settings) {
    CompileTarget target = settings.targetOf(set);
    List<LoweredProfile> all = new ArrayList<>();
    for (QualifiedProfile member : QualifiedProfile.all(set)) {
      LoweringContext scope = new LoweringContext(member, target, settings.shared());
      all.add(of(scope, set, settings.forceComplain()));
    }
    return all;
  }

  /** Lowers the profile of a new {@code scope}, a member of {@code set}. */
  static LoweredProfile of(LoweringContext scope, ProfileSet set, boolean forceComplain) {
    AttachmentLowering attachment = AttachmentLowering.lower(scope, set.aliases());
    Lowering.lower(scope, set, ProfileFields.flags(scope, forceComplain));
    scope.findings.check();
    return new LoweredProfile(
        scope.member,
        List.copyOf(scope.files),
        List.copyOf(scope.classes),
        List.copyOf(attachment.entries));
  }
}
