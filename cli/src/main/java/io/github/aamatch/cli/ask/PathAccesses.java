package io.github.aamatch.cli.ask;

import io.github.aamatch.cli.report.JsonObject;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.FileAccess;
import io.github.aamatch.match.FileRequest;
import io.github.aamatch.match.Task;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The answer to a path alone: each access to it, by its outcome. */
final class PathAccesses {
  final List<String> allowed = new ArrayList<>();
  final List<String> complained = new ArrayList<>();
  final Set<String> alsoLacks = new LinkedHashSet<>();
  private final List<String> denied = new ArrayList<>();
  private final Task task;
  private final String path;
  private final boolean owner;

  PathAccesses(Task task, String path, boolean owner) {
    this.task = task;
    this.path = path;
    this.owner = owner;
    for (FileAccess access : FileAccess.values()) {
      FileRequest request = FileRequest.of(path, access);
      Decision decision = task.decide(owner ? request.asOwner() : request);
      if (decision.isAllowed()) {
        alsoLacks.addAll(decision.alsoLacks());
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

  boolean any() {
    return !allowed.isEmpty() || !complained.isEmpty();
  }

  JsonObject toJson() {
    JsonObject report = new JsonObject().put("label", task.label()).put("path", path);
    report.put("owner", owner).put("allowed", allowed);
    return report.put("complained", complained).put("denied", denied).put("alsoLacks", alsoLacks);
  }
}
