package io.github.aamatch.analyze.expect;

import io.github.aamatch.analyze.reach.AccessSearch;
import io.github.aamatch.analyze.reach.GatePolicy;
import io.github.aamatch.analyze.reach.RequestSet;
import io.github.aamatch.analyze.reach.TaskState;
import io.github.aamatch.analyze.reach.Witness;
import io.github.aamatch.core.Limits;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds allowed requests that a {@code never} line does not cover, but was likely meant to. */
final class RelatedRequests {
  private final GatePolicy policy;
  private final List<TaskState> cleared;
  private final List<RequestSet> excepted;
  private final Limits limits;
  private final List<String> notes = new ArrayList<>();

  private RelatedRequests(Never line, GatePolicy policy, List<TaskState> cleared) {
    this.policy = policy;
    this.cleared = cleared;
    this.limits = policy.decider.limits();
    this.excepted =
        line.exceptedRules().stream().map(one -> RequestSet.grantedBy(one, limits)).toList();
  }

  /** Returns what to say of a line that holds for some tasks. */
  static List<String> of(Never line, GatePolicy policy, List<TaskState> cleared) {
    RelatedRequests related = new RelatedRequests(line, policy, cleared);
    if (line.rule() instanceof FileRule file) {
      FilePermission[] permissions = file.permissions().toArray(FilePermission[]::new);
      if (permissions.length > 0 && file.linkTarget().isEmpty()) {
        related.directory(
            file.path(), path -> FileRule.of(path, permissions).withOwnership(file.ownership()));
      }
      if (file.exec().isPresent()) {
        related.onExec(file);
      }
    } else if (line.rule() instanceof MountRule mount) {
      mount.mountPoint().ifPresent(point -> related.directory(point, mount::withMountPoint));
    }
    return related.notes;
  }

  /** A rule for every directory beside it, such as one for all of /etc, does not make it one. */
  private void directory(NamePattern path, Function<NamePattern, Rule> about) {
    if (path.glob().endsWith("/") || path.glob().endsWith("*")) {
      return;
    }
    AccessSearch named = search(about.apply(Glob.of(path.glob() + "/")));
    AccessSearch beside = search(about.apply(Glob.of(path.glob() + "~/")));
    if (named != null && beside != null) {
      note(
          "a directory's path ends in a slash, and this is allowed: ",
          task -> named.find(policy, task).filter(found -> beside.find(policy, task).isEmpty()));
    }
  }

  /** The kernel asks for no exec permission where a task has chosen its next label. */
  private void onExec(FileRule rule) {
    String labels = RequestSet.of(rule, limits).isOnlyOfUnconfinedExecs() ? "unconfined" : "**";
    AccessSearch change = search(ChangeProfileRule.to(Glob.of(labels)).onExec(rule.path()));
    if (change != null) {
      note(
          "a change of profile on exec needs no exec rule, and this is allowed: ",
          task -> change.find(policy, task));
    }
  }

  private void note(String start, Function<TaskState, Optional<Witness>> find) {
    for (TaskState task : cleared) {
      Witness found = find.apply(task).orElse(null);
      if (found != null) {
        notes.add(start + task.label().label() + ": " + QuestionPrinter.print(found.request()));
        return;
      }
    }
  }

  /** Returns null if the rule covers no request that is not excepted. */
  private @Nullable AccessSearch search(Rule rule) {
    return AccessSearch.ifAny(RequestSet.of(rule, limits), excepted, limits).orElse(null);
  }
}
