package io.github.aamatch.pack.compile;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.pack.automata.PathOverlap;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.SharedAutomata;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.pack.glob.ParsedGlob;
import io.github.aamatch.rules.Abi;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What compiling under some limits keeps from one profile for the next: globs that have been read,
 * and parts of automata. It changes no result, is bounded in size, and is safe to share between
 * threads.
 */
public final class SharedParts {
  /** The globs are forgotten when their texts and patterns would take more memory than this. */
  private static final long MOST_GLOB_BYTES = 24 << 20;

  private static final int ENTRY_BYTES = 160;

  /**
   * The glob of a file rule.
   *
   * @param matchable whether a path that the kernel can make matches it
   */
  record PathGlob(RequestPattern query, boolean matchable) {}

  final Limits limits;
  final SharedAutomata<RulePermissions, StatePermissions> automata;

  private volatile @Nullable CompileTarget lastTarget;

  /** All three are guarded by this. */
  private final Map<String, PathGlob> paths = new HashMap<>();

  private final Map<Pattern, Pattern> steps = new HashMap<>();
  private long bytes;

  SharedParts(Limits limits) {
    this.limits = limits;
    this.automata =
        new SharedAutomata<>(
            limits, RulePermissions::merge, RulePermissions::finish, StatePermissions.NONE);
  }

  /** Returns the last target again where it fits, since finding its features takes long. */
  CompileTarget target(Kernel kernel, Abi abi) {
    CompileTarget target = lastTarget;
    if (target == null || !target.isFor(kernel, abi)) {
      target = new CompileTarget(kernel, abi);
      lastTarget = target;
    }
    return target;
  }

  /** Reads a glob with runs of slashes made one. It fails as {@link Globs#parse} does. */
  PathGlob path(String glob) {
    PathGlob known = known(glob);
    if (known != null) {
      return known;
    }
    ParsedGlob parsed = Globs.parse(Escapes.collapseSlashes(glob), limits);
    boolean matchable = PathOverlap.exists(parsed.pattern(), false);
    // Reading a literal again costs less than keeping the many that occur once.
    return parsed.shape() == ParsedGlob.Shape.LITERAL
        ? new PathGlob(new RequestPattern(parsed.pattern(), parsed.exact()), matchable)
        : remember(glob, parsed, matchable);
  }

  private synchronized @Nullable PathGlob known(String glob) {
    return paths.get(glob);
  }

  private synchronized PathGlob remember(String glob, ParsedGlob parsed, boolean matchable) {
    if (bytes > MOST_GLOB_BYTES) {
      paths.clear();
      steps.clear();
      bytes = 0;
    }
    bytes += ENTRY_BYTES + 2L * glob.length();
    Pattern pattern =
        parsed.pattern().withSteps(step -> steps.computeIfAbsent(step, this::counted));
    PathGlob path = new PathGlob(new RequestPattern(pattern, parsed.exact()), matchable);
    paths.put(glob, path);
    return path;
  }

  private Pattern counted(Pattern step) {
    bytes += step.memory();
    return step;
  }
}
