package io.github.aamatch.analyze.explain;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.FileRequest;
import io.github.aamatch.match.Task;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The answer to a path alone: each access to it, by its outcome. */
public final class PathAccesses {
  public final List<String> allowed = new ArrayList<>();
  public final List<String> complained = new ArrayList<>();
  public final Set<String> alsoLacks = new LinkedHashSet<>();
  public final List<String> denied = new ArrayList<>();
  public final Task task;
  public final String path;
  public final boolean owner;

  public PathAccesses(Task task, String path, boolean owner) {
    this.task = task;
    this.path = path;
    this.owner = owner;
    for (FileAccess access : FileAccess.values()) {
      FileRequest request = FileRequest.of(path, access);
      Decision decision = task.decide(owner ? request.asOwner() : request);
      if (decision.isAllowed()) {
        alsoLacks.addAll(decision.missingCapabilities());
      }
      List<String> group =
          switch (decision.outcome()) {
            case ALLOWED -> allowed;
            case COMPLAINED -> complained;
            case DENIED, KILLED -> denied;
          };
      // Most policy grants getattr everywhere, so it says nothing about this path.
      if (access != FileAccess.GETATTR) {
        group.add(Messages.word(access));
      }
    }
  }

  public boolean any() {
    return !allowed.isEmpty() || !complained.isEmpty();
  }

  /** Returns the answer in words that are safe on a terminal. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    if (!allowed.isEmpty()) {
      lines.add("allowed: " + String.join(", ", allowed));
    }
    if (!complained.isEmpty()) {
      lines.add("allowed in complain mode: " + String.join(", ", complained));
    }
    return any()
        ? lines
        : List.of("denied: " + Bytes.printable(task.label() + " may do nothing with " + path));
  }

  public Optional<String> warning() {
    return any() && !alsoLacks.isEmpty()
        ? Optional.of(
            "to chmod or chown another's file, the task also lacks capability "
                + String.join(" and ", alsoLacks))
        : Optional.empty();
  }
}
