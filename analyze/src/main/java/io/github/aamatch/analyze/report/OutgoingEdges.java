package io.github.aamatch.analyze.report;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.graph.ExecEdges;
import io.github.aamatch.analyze.lint.LoadedFile;
import io.github.aamatch.analyze.lint.PolicyWalk;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Finds where one profile's tasks can go, with the graph's search for execs. Thread-safe. */
final class OutgoingEdges {
  /** Where an edge ends. */
  enum End {
    UNCONFINED,
    PROFILE,
    MISSING
  }

  /**
   * A way out of a profile.
   *
   * @param how an example program with its exec mode, or the call
   * @param target a label, or what is missing
   */
  record Edge(String how, String target, End end) {}

  private static final Edge NOT_FOUND =
      new Edge("the search took too much work", "others, not found", End.MISSING);

  private final Map<PolicyWalk, ExecEdges> execs = new ConcurrentHashMap<>();

  /** Returns one edge for each target, those to unconfined first. */
  List<Edge> of(LoadedFile file, ProfileName name) {
    ResolvedLabel task = file.task(name);
    Map<String, Edge> edges = new TreeMap<>();
    if (task.last().isUnconfined()) {
      return List.of();
    }
    WorkBudget work = WorkBudget.forAnalysis(file.decider.limits(), "profile " + name);
    ProfileAutomata automata = new ProfileAutomata(task.last().rules(), work);
    try {
      addExecs(file, task, edges);
      for (LoadedProfile hat :
          file.decider
              .tree()
              .children(task.last().rules().isHat() ? task.last().parent() : task.last().id())) {
        if (hat.rules().isHat()) {
          add(
              file.decider.decide(task, new Question.ChangeHat(List.of(hat.base()))),
              "change_hat",
              edges);
        }
      }
      if (automata.mentions(Access.CHANGE_PROFILE)) {
        Stream.concat(
                Stream.of(Names.UNCONFINED),
                file.decider.tree().profiles().stream().map(other -> other.name().toString()))
            .forEach(
                target ->
                    add(
                        file.decider.decide(task, new Question.ChangeProfile(target)),
                        "change_profile",
                        edges));
      }
    } catch (LimitExceededException e) {
      edges.put("", NOT_FOUND);
    }
    edges.remove(name.toString());
    return edges.values().stream().sorted(Comparator.comparing(Edge::end)).toList();
  }

  /** Adds the edge of an answer, if the rules allow it. */
  private static void add(Answer answer, String how, Map<String, Edge> edges) {
    if (answer.error() == null && answer.refusal() == null) {
      String target = answer.label().label().toString();
      End end = answer.label().confined().isEmpty() ? End.UNCONFINED : End.PROFILE;
      edges.putIfAbsent(target, new Edge(how, target, end));
    }
  }

  private void addExecs(LoadedFile file, ResolvedLabel task, Map<String, Edge> edges) {
    ExecEdges.Listing found =
        execs
            .computeIfAbsent(file.walk, walk -> new ExecEdges(walk.decider()))
            .of(file.decider, task);
    for (ExecEdges.ExecEdge edge : found.edges()) {
      boolean named = edge.how().lookup() == ExecTarget.Lookup.NAME;
      String target = named ? edge.how().name() + " (missing)" : "no profile attaches";
      End end = End.MISSING;
      if (edge.granted()) {
        target = requireNonNull(edge.target()).toString();
        end = edge.unconfined() ? End.UNCONFINED : End.PROFILE;
      }
      edges.putIfAbsent(target, new Edge(edge.example(), target, end));
    }
    if (!found.complete()) {
      edges.put("", NOT_FOUND);
    }
  }
}
