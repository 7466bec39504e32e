package io.github.aamatch.analyze.explain;

import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.List;

/** Takes process ids out of suggested rules, which would otherwise serve for one run only. */
public final class ProcessIds {
  /** Process 1 is the same every time. */
  private static final String IN_PROC = "(?<=/proc/)(?!1/)[0-9]+(?=/)|(?<=/task/)[0-9]+(?=/)";

  private ProcessIds() {}

  /**
   * Widens the paths of the suggested rules. A rule with an exec mode stays, since a wider one
   * could conflict with others.
   *
   * @param pid the task's own id, which is also looked for in other names; or empty
   */
  public static ExplainedDecision removeFrom(ExplainedDecision explained, String pid) {
    List<AddedRule> rules = new ArrayList<>();
    for (AddedRule added : explained.additions()) {
      Statement statement = added.rule();
      if (statement.rule() instanceof FileRule rule && rule.exec().isEmpty()) {
        FileRule wide =
            FileRule.of(widen(rule.path(), pid), rule.permissions().toArray(new FilePermission[0]));
        wide = wide.withOwnership(rule.ownership());
        wide =
            rule.linkTarget().isEmpty()
                ? wide
                : wide.linkingTo(widen(rule.linkTarget().get(), pid));
        statement = Statement.allow(wide).withPriority(statement.priority());
      }
      rules.add(added.withRule(statement));
    }
    return rules.equals(explained.additions())
        ? explained
        : explained
            .withAdditions(rules)
            .withNote("A process id is another the next time, so the rule covers any.");
  }

  private static NamePattern widen(NamePattern path, String pid) {
    String glob = path.glob();
    String wide = glob.contains("/proc/") ? glob.replaceAll(IN_PROC, "[0-9]*") : glob;
    if (pid.length() > 2
        && wide.contains(pid)
        && pid.matches("[0-9]+")
        && !wide.contains("user/" + pid)) {
      wide = wide.replaceAll("(?<=[-_./])" + pid + "(?![0-9A-Za-z])", "[0-9]*");
    }
    return wide.equals(glob) ? path : Glob.of(wide);
  }
}
