package io.github.aamatch.analyze.graph;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Lists where a profile's exec rules lead, for the graph and the report. {@link ExecExamples}
 * suggests programs, and a real decision on each says where it leads, so precedence among
 * attachments and fallbacks are the kernel's. Thread-safe.
 */
public final class ExecEdges {
  /**
   * Where one program leads.
   *
   * @param example the program and its exec mode, as in a rule
   * @param target null if the exec fails for want of one
   * @param granted false also where only complain mode lets it go ahead
   */
  public record ExecEdge(
      String example,
      ExecTarget how,
      @Nullable Label target,
      boolean granted,
      boolean unconfined) {}

  /**
   * The edges of one profile, which may repeat a target.
   *
   * @param complete false if there may be more, which would take too much work to find
   */
  public record Listing(List<ExecEdge> edges, boolean complete) {}

  private record Program(String namespace, String path, Map<String, String> attributes) {}

  private final Decider heads;
  private final ExecExamples.TopLevel topLevel;

  /** The same profile attaches to a program under every px rule, and finding it walks them all. */
  private final Map<Program, ResolvedLabel> attached = new ConcurrentHashMap<>();

  /** Takes a kernel that has all profiles loaded, with or without their rules. */
  public ExecEdges(Decider heads) {
    this.heads = heads;
    this.topLevel = new ExecExamples.TopLevel(heads);
  }

  /**
   * Returns the edges of a task in one confined profile, whose rules {@code decider} has.
   *
   * @throws LimitExceededException if its own rules take too much work
   */
  public Listing of(Decider decider, ResolvedLabel task) {
    ExecExamples examples = new ExecExamples(decider, task.last(), topLevel);
    List<ExecEdge> edges = new ArrayList<>();
    for (Question.Exec exec : examples.all()) {
      WorkBudget.stopIfInterrupted();
      ExecTarget how = examples.targetOf(exec);
      if (how != null) {
        boolean attaches = how.lookup() == ExecTarget.Lookup.ATTACHMENT;
        ResolvedLabel next = attaches ? winner(task, exec, examples.onlyCandidate(exec)) : null;
        edges.add(edge(decider, task, exec, how, next));
      }
    }
    return new Listing(edges, examples.isComplete());
  }

  private static ExecEdge edge(
      Decider decider,
      ResolvedLabel task,
      Question.Exec exec,
      ExecTarget how,
      @Nullable ResolvedLabel winner) {
    String example = (exec.owner() ? "owner " : "") + exec.program().path() + " " + how.mode();
    ResolvedLabel next = winner;
    boolean granted = true;
    if (next == null) {
      Answer answer = decider.decide(task, exec);
      if (answer.error() != null) {
        return new ExecEdge(example, how, null, false, false);
      }
      next = answer.label();
      granted = answer.refusal() == null;
    }
    return new ExecEdge(example, how, next.label(), granted, next.confined().isEmpty());
  }

  /** Returns the profile that attaches to a program, if one does. */
  private @Nullable ResolvedLabel winner(
      ResolvedLabel task, Question.Exec exec, @Nullable LoadedProfile only) {
    ResolvedLabel found =
        attached.computeIfAbsent(
            new Program(task.namespace(), exec.program().path(), exec.xattrs()),
            unused -> {
              Decider few =
                  only == null
                      ? heads
                      : heads.with(
                          CompiledProfiles.load(new TreeMap<>(Map.of(only.name(), only.rules()))));
              LoadedProfile free = requireNonNull(few.tree().unconfined(task.namespace()));
              return few.decide(ResolvedLabel.of(free), exec).label();
            });
    return found.last().isBuiltIn() ? null : found;
  }
}
