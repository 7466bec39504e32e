package io.github.aamatch.pack.compile;

import static io.github.aamatch.match.question.MountFlags.BIND;
import static io.github.aamatch.match.question.MountFlags.MOVE;
import static io.github.aamatch.match.question.MountFlags.RECURSIVE;
import static io.github.aamatch.match.question.MountFlags.REMOUNT;
import static io.github.aamatch.pack.compile.RequestPattern.ANY_NAME;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.MountOptions;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.MountRule.Operation;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.PivotRootRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lowers mount, remount, umount and pivot_root rules. A mount request is: mount point, source, type
 * and flags, with one byte for each flag that is set.
 */
final class MountLowering {
  /** Unbindable, private, slave and shared, which may be recursive. */
  private static final int PROPAGATION = MountFlags.PROPAGATION | RECURSIVE;

  private static final int COMMANDS = REMOUNT | BIND | MOVE | PROPAGATION;

  /** Every flag that rules can match. */
  private static final int ALL = 0x3bffdff;

  /** Nosuid, nodev, noexec and the atime flags, which a change of propagation does not show. */
  private static final int PER_MOUNT = 0x1200c0e;

  /** Stands among the flags of a rule that admits none. No request holds it. */
  private static final int NO_FLAG = 0xfe;

  /** Roughly the memory of the requests for one choice of required and optional flags. */
  private static final int COMBINATION_BYTES = 4096;

  /**
   * The conditions of a rule of any of the kinds. Paths have their slashes collapsed.
   *
   * @param source for pivot_root, where the old root goes
   * @param required the choices of flags that must be set
   * @param optional the choices of flags that may be
   */
  private record Conditions(
      @Nullable String point,
      @Nullable String source,
      Set<NamePattern> types,
      List<Integer> required,
      List<Integer> optional) {}

  private final LoweringContext scope;
  private final RuleMerger<Conditions> merger = new RuleMerger<>();

  MountLowering(LoweringContext scope) {
    this.scope = scope;
  }

  void add(RuleQualifiers qualifiers, MountRule rule) {
    int forced = rule.operation() == Operation.REMOUNT ? REMOUNT : 0;
    List<Integer> required = new ArrayList<>();
    List<Integer> optional = new ArrayList<>();
    for (MountOptions list : rule.options()) {
      required.add(list.setBits() | forced);
    }
    for (MountOptions list : rule.optionsIn()) {
      optional.add(list.setBits() | list.clearedBits());
    }
    if (required.isEmpty() && optional.isEmpty()) {
      required.add(forced == 0 ? ALL : REMOUNT);
      optional.add(forced == 0 ? ALL : ALL & ~(MOVE | REMOUNT));
    } else if (required.isEmpty()) {
      required.add(forced);
    } else if (optional.isEmpty()) {
      optional.add(0);
    }
    Set<NamePattern> types = new LinkedHashSet<>(rule.types());
    Conditions conditions =
        new Conditions(text(rule.mountPoint()), text(rule.source()), types, required, optional);
    int bit = rule.operation() == Operation.UMOUNT ? Access.UMOUNT : Access.MOUNT;
    add(qualifiers, conditions, bit, Optional.empty());
  }

  void add(RuleQualifiers qualifiers, PivotRootRule rule) {
    List<Integer> all = List.of(ALL);
    Conditions roots =
        new Conditions(text(rule.newRoot()), text(rule.oldRoot()), Set.of(), all, all);
    add(qualifiers, roots, Access.PIVOT_ROOT, rule.target());
    if (rule.target().isPresent()) {
      scope.findings.warn(
          Warning.NOT_ENFORCED,
          qualifiers.source(),
          "a change of profile at pivot_root is not enforced: no kernel makes it");
    }
  }

  private void add(
      RuleQualifiers qualifiers, Conditions rule, int bit, Optional<NamePattern> target) {
    if (scope.enforces(Feature.MOUNT, qualifiers, "mount rules")) {
      List<?> key =
          Arrays.asList(rule.point, rule.source, rule.types, rule.required, rule.optional, target);
      merger.add(qualifiers, rule, bit, key);
    }
  }

  private static @Nullable String text(Optional<NamePattern> path) {
    return path.isPresent() ? Escapes.collapseSlashes(path.get().glob()) : null;
  }

  void lower() {
    merger.lower(scope, this::encode);
  }

  private void encode(RuleQualifiers qualifiers, Conditions rule, int own, int merged) {
    List<RequestPattern> requests = new ArrayList<>();
    if (own == Access.UMOUNT) {
      requests.add(at(rule.point));
    } else if (own == Access.PIVOT_ROOT) {
      requests.add(at(rule.point).field(name(rule.source)));
    } else {
      for (int required : rule.required) {
        for (int optional : rule.optional) {
          scope.spend(COMBINATION_BYTES);
          requests.addAll(mounts(qualifiers, rule, new Flags(required, optional)));
        }
      }
    }
    if (requests.isEmpty() && merged == Access.MOUNT) {
      scope.findings.error(
          qualifiers.source(),
          "no mount can match this rule: bind, move, remount and propagation take no fstype,"
              + " and the last two take a mount point but no source");
    }
    for (RequestPattern request : requests) {
      scope.add(qualifiers, request, merged);
    }
  }

  /** Returns a request for each kind of mount that the flags and other conditions allow. */
  private List<RequestPattern> mounts(RuleQualifiers qualifiers, Conditions rule, Flags flags) {
    int required = flags.required;
    boolean untyped = rule.types.isEmpty();
    boolean canRemount = untyped && rule.source == null;
    boolean canPropagate = untyped && (rule.source == null || rule.point == null);
    boolean any = required == 0 || required == ALL;
    List<RequestPattern> out = new ArrayList<>();
    if (canRemount && (any || (required & REMOUNT) != 0)) {
      out.add(request(rule.point, ANY_NAME, ANY_NAME, flags.among(ALL & ~MOVE)));
    }
    if (untyped && (any || (out.isEmpty() && (required & BIND) != 0))) {
      out.add(request(rule.point, source(rule), ANY_NAME, flags.among(BIND | RECURSIVE)));
    }
    if (canPropagate && (any || (out.isEmpty() && (required & PROPAGATION) != 0))) {
      String point = rule.point == null ? rule.source : rule.point;
      out.add(request(point, ANY_NAME, ANY_NAME, flags.among(ALL & ~PER_MOUNT)));
      if (!any && rule.source != null) {
        scope.findings.warn(
            Warning.DEPRECATED,
            qualifiers.source(),
            "the mount point of a change of propagation belongs after '->'");
      }
    }
    if (untyped && (any || (out.isEmpty() && (required & MOVE) != 0))) {
      out.add(request(rule.point, source(rule), ANY_NAME, flags.among(MOVE)));
    }
    if (any || (out.isEmpty() && ((required | flags.optional) & ~COMMANDS) != 0)) {
      out.add(request(rule.point, source(rule), types(rule), flags.among(ALL & ~COMMANDS)));
    }
    return out;
  }

  private record Flags(int required, int optional) {
    /** Returns the flags field for a kind of mount that shows the flags in {@code mask}. */
    RequestPattern among(int mask) {
      List<Pattern> parts = new ArrayList<>();
      for (int rest = (required | optional) & mask; rest != 0; rest &= rest - 1) {
        int bit = Integer.numberOfTrailingZeros(rest);
        Pattern flag = Pattern.bytes(bit + 1);
        parts.add((optional >>> bit & 1) != 0 ? Pattern.optional(flag) : flag);
      }
      return parts.isEmpty()
          ? RequestPattern.of(NO_FLAG).optional()
          : new RequestPattern(Pattern.sequence(parts), true);
    }
  }

  private RequestPattern request(
      @Nullable String point, RequestPattern source, RequestPattern type, RequestPattern flags) {
    return at(point).field(source).field(type).field(flags);
  }

  private RequestPattern at(@Nullable String point) {
    return RequestPattern.of(MediationClass.MOUNT).then(name(point));
  }

  private RequestPattern name(@Nullable String glob) {
    return glob == null ? ANY_NAME : scope.glob(glob);
  }

  /** The kernel shows a mount that is attached nowhere with an empty source. */
  private RequestPattern source(Conditions rule) {
    return "detached".equals(rule.source) ? RequestPattern.EMPTY : name(rule.source);
  }

  private RequestPattern types(Conditions rule) {
    List<RequestPattern> types = new ArrayList<>();
    for (NamePattern type : rule.types) {
      types.add(scope.glob(type.glob()));
    }
    return types.isEmpty() ? ANY_NAME : RequestPattern.either(types);
  }
}
