package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.Specificity;
import io.github.aamatch.pack.glob.ParsedGlob.Shape;
import io.github.aamatch.rules.Alias;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Statement.Effect;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Lowers the programs that a profile attaches to. The kernel walks a path and then, for each
 * attribute, steps out of band and walks a NUL and the value; every stage must accept.
 */
final class AttachmentLowering {
  private static final RulePermissions ATTACHES =
      RulePermissions.of(Effect.ALLOW, 0, AcceptBits.EXEC, 0, false, null);

  /** Roughly what an attribute adds to the pattern of each later one. */
  private static final int ATTRIBUTE_BYTES = 256;

  /** None if the kernel need only compare a path with the profile's name. */
  final List<LoweredRule> entries = new ArrayList<>();

  /** The attributes' names, in the order of their values. */
  final List<String> xattrs = new ArrayList<>();

  /** The {@link Specificity} of the pattern. */
  int length;

  private final LoweringContext scope;

  private AttachmentLowering(LoweringContext scope) {
    this.scope = scope;
  }

  static AttachmentLowering lower(LoweringContext scope, List<Alias> aliases) {
    AttachmentLowering lowering = new AttachmentLowering(scope);
    scope.guard(null, () -> lowering.lower(aliases));
    return lowering;
  }

  private void lower(List<Alias> aliases) {
    Profile profile = scope.member.profile();
    String name = profile.name();
    List<String> path = Names.path(name);
    String local = path.get(path.size() - 1);
    String text = profile.attachment().isPresent() ? profile.attachment().get().glob() : local;
    boolean explicit = profile.attachment().isPresent() || name.startsWith("/");
    List<String> globs = new ArrayList<>(List.of(text));
    for (Alias alias : aliases) {
      String from = alias.from().glob();
      String aliased = explicit ? text : name;
      if (aliased.startsWith(from)) {
        globs.add(alias.to().glob() + aliased.substring(from.length()));
      }
    }
    List<Pattern> paths = new ArrayList<>();
    for (String glob : globs) {
      paths.add(scope.glob(Escapes.collapseSlashes(glob)).pattern());
    }
    if (explicit
        || globs.size() > 1
        || !profile.xattrs().isEmpty()
        || scope.parse(text).shape() != Shape.LITERAL) {
      Pattern pattern = Pattern.choice(paths);
      length = Specificity.of(pattern);
      entries.add(new LoweredRule(pattern, ATTACHES, null, false));
      addXattrs(pattern, profile.xattrs());
    }
  }

  private void addXattrs(Pattern path, List<XattrCondition> conditions) {
    if (conditions.isEmpty()) {
      return;
    }
    if (!scope.target.has(Feature.XATTRS)) {
      scope.notEnforced(null, "xattrs conditions are", Feature.XATTRS);
      return;
    }
    if (!scope.target.hasOutOfBand()) {
      scope.findings.warn(
          Warning.NOT_ENFORCED,
          null,
          "xattrs conditions are not enforced: the kernel lacks the feature policy/outofband");
      return;
    }
    Pattern pattern = path;
    for (int i = conditions.size() - 1; i >= 0; i--) {
      scope.spend((long) entries.size() * ATTRIBUTE_BYTES);
      Optional<NamePattern> value = conditions.get(i).value();
      RequestPattern field =
          value.isPresent() ? scope.binaryGlob(value.get().glob()) : RequestPattern.ANY_BYTES;
      pattern = Pattern.sequence(pattern, Pattern.OUT_OF_BAND, Pattern.bytes(0), field.pattern());
      entries.add(new LoweredRule(pattern, ATTACHES, null, false));
      xattrs.add(conditions.get(i).name());
    }
  }
}
