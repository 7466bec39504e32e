package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.Reach.Step.Kind;
import io.github.aamatch.analyze.expect.WrongReasons;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.analyze.wider.FileUses;
import io.github.aamatch.analyze.wider.FileUses.Use;
import io.github.aamatch.analyze.wider.PathSet;
import io.github.aamatch.analyze.wider.Transitions;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Escapes;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.glob.Globs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds shortest chains from labels to those that can make some request. Labels and their
 * transitions are worked out once, as they are met, and serve every question. Each question is then
 * a breadth-first search backward from the labels that can, for all starts at once. Labels are
 * examined side by side but take their places in order, so no answer depends on the threads. Not
 * thread-safe.
 */
public final class ChainSearch {
  /** What is written under these is no program's code, bar /dev/shm. */
  private static final String KERNEL_FILES = "/{proc,sys,dev}/**";

  private static final int EXAMPLES_OF_GAPS = 3;

  /** A label can have a move for each profile, so only so many labels' moves wait to be edges. */
  private static final int LABELS_AHEAD = 64;

  /**
   * One request of a chain, from a task labelled {@code label} that has {@code after} afterwards.
   */
  public record Link(Kind kind, Label label, Question request, Label after) {}

  /** The steps to a label, and what that can do. */
  public record Chain(List<Link> links, Witness end) {}

  /**
   * What a search may pass through.
   *
   * @param transitions false to ask about each start alone
   * @param exceptedFiles globs of the files that no step goes through
   * @param excluded the profiles that are neither entered nor taken to run a written file
   */
  public record Scope(
      boolean transitions,
      boolean writtenFiles,
      List<String> exceptedFiles,
      Predicate<ProfileName> excluded) {}

  /** A label. All that differ only in the profiles which complain mode made up are one. */
  private static final class Node {
    final TaskState task;
    final boolean learning;

    /** One for each label that it can come to; null until asked for. */
    @Nullable List<Edge> edges;

    /** An exec that a rule allows, and that finds no profile. */
    @Nullable Question gap;

    Node(TaskState task, boolean learning) {
      this.task = task;
      this.learning = learning;
    }
  }

  /** With a {@code runner}, the request is that one's, after {@code write}. */
  private record Edge(Question request, Node to, @Nullable Node runner, @Nullable Question write) {}

  /**
   * Where one label's requests lead.
   *
   * @param gap as in {@link Node}
   */
  private record Moves(Map<Question, TaskState> targets, @Nullable Question gap) {}

  /** What is found out about one label on any thread; null moves were not needed. */
  private record LabelFacts(boolean able, @Nullable Moves moves) {}

  private final GatePolicy policy;
  private final Transitions transitions;
  private final Map<Label, Node> nodes = new HashMap<>();

  /** Many labels have the same edge, as where each may run any program under its own profile. */
  private final Map<Edge, Edge> sharedEdges = new HashMap<>();

  public ChainSearch(GatePolicy policy) {
    this.policy = policy;
    this.transitions = policy.transitions;
  }

  /**
   * Returns the files through which a step can go. Of the globs that match one, the last counts.
   */
  private PathSet ordinaryFiles(List<String> excepted) {
    Limits limits = policy.decider.limits();
    AutomatonBuilder<Integer, String> builder =
        new AutomatonBuilder<>("written files", limits, Math::max);
    List<String> globs = new ArrayList<>(List.of("/**", KERNEL_FILES, "/dev/shm/**"));
    globs.addAll(excepted);
    for (int i = 0; i < globs.size(); i++) {
      builder.add(Globs.parse(globs.get(i), limits).pattern(), i, globs.get(i));
    }
    Automaton<Boolean> paths = builder.build(last -> last == 0 || last == 2, false);
    return new PathSet(paths.withByteClasses(), paths::label);
  }

  private Node node(TaskState task) {
    List<ProfileName> names = new ArrayList<>();
    boolean learning = false;
    for (LoadedProfile member : task.label().profiles()) {
      boolean madeUp = policy.isLearning(member);
      learning |= madeUp;
      // No profile's name holds a NUL.
      names.add(
          madeUp || policy.isHidden(member)
              ? new ProfileName(member.namespace(), "\0" + (madeUp ? member.rules().isHat() : ""))
              : member.name());
    }
    Node node = nodes.get(new Label(names));
    if (node == null) {
      node = new Node(learning ? task : new TaskState(policy.decider, task.label()), learning);
      nodes.put(new Label(names), node);
      policy
          .decider
          .limits()
          .check(Limit.ITEMS, nodes.size(), "the labels that transitions lead to");
    }
    return node;
  }

  private List<Edge> edges(Node node) {
    return node.edges != null ? node.edges : link(node, moves(node.task));
  }

  /** Changes no node, so threads may call it. */
  private Moves moves(TaskState task) {
    List<Question> requests = new ArrayList<>(transitions.execs(task.label(), List.of()));
    requests.addAll(transitions.hats(task.label()));
    requests.addAll(transitions.changes(task.label()));
    Map<Question, TaskState> targets = new LinkedHashMap<>();
    List<Question> gaps = new ArrayList<>();
    for (Question request : requests) {
      follow(task, request, gaps).ifPresent(target -> targets.put(request, target));
    }
    return new Moves(targets, gaps.isEmpty() ? null : gaps.get(0));
  }

  /** Gives a node its edges. A made-up profile comes last, since no query can name it. */
  private List<Edge> link(Node node, Moves moves) {
    Map<Node, Edge> byTarget = new LinkedHashMap<>();
    moves.targets.forEach(
        (request, target) ->
            byTarget.computeIfAbsent(
                node(target),
                to ->
                    sharedEdges.computeIfAbsent(new Edge(request, to, null, null), edge -> edge)));
    node.gap = moves.gap;
    node.edges =
        byTarget.values().stream().sorted(Comparator.comparing(edge -> edge.to.learning)).toList();
    return node.edges;
  }

  /** Returns where a request leads. If it fails for want of a profile, it joins the gaps. */
  private Optional<TaskState> follow(TaskState task, Question request, List<Question> gaps) {
    Optional<ResolvedLabel> attached = transitions.attachedBy(task.label(), request);
    if (attached.isPresent()) {
      return Optional.of(new TaskState(task.decider(), attached.get()));
    }
    Answer answer = task.decide(request);
    if (answer.error() == null) {
      return Optional.of(task.after(answer));
    }
    if (answer.refusal() != null
        && WrongReasons.NO_TARGET.equals(answer.refusal().reason())
        && answer.rivals().isEmpty()) {
      gaps.add(request);
    }
    return Optional.empty();
  }

  /** Starts the search for one question. {@code access} gives each thread its own. */
  public Search search(Supplier<AccessSearch> access, Scope scope) {
    return new Search(access, scope);
  }

  /** The chains of one question. */
  public final class Search {
    private final Supplier<AccessSearch> access;
    private final Scope scope;
    private final PathSet ordinaryFiles;

    /** The labels that have been met, and whether each can make the request itself. */
    private final Map<Node, Boolean> able = new LinkedHashMap<>();

    /** The edges to the {@link NamedStacks} that can, which serve this question alone. */
    private final Map<Node, Edge> toStacks = new HashMap<>();

    private Search(Supplier<AccessSearch> access, Scope scope) {
      this.access = access;
      this.scope = scope;
      this.ordinaryFiles = ordinaryFiles(scope.exceptedFiles);
    }

    /**
     * Returns for each start its shortest chain of transitions or, if it has none, its shortest
     * through written files.
     */
    public List<Optional<Chain>> from(List<TaskState> starts) {
      if (!scope.transitions) {
        return Workers.map(
            starts,
            (task, threads) ->
                access.get().find(policy, task).map(end -> new Chain(List.of(), end)));
      }
      List<Node> first = starts.stream().map(ChainSearch.this::node).toList();
      meet(first);
      Map<Node, Edge> plain = ways(first, List.of());
      Map<Node, Edge> own = addStacks(without(first, plain)) ? ways(first, List.of()) : plain;
      List<Node> left = without(first, own);
      Map<Node, Edge> written =
          left.isEmpty() || !scope.writtenFiles ? Map.of() : ways(left, runners());
      List<Optional<Chain>> chains = new ArrayList<>();
      for (Node start : first) {
        Map<Node, Edge> ways = own.containsKey(start) ? own : written;
        chains.add(
            isAble(start) || ways.containsKey(start)
                ? Optional.of(replay(start, ways))
                : Optional.empty());
      }
      return chains;
    }

    private List<Node> without(List<Node> starts, Map<Node, Edge> ways) {
      return starts.stream().filter(node -> !isAble(node) && !ways.containsKey(node)).toList();
    }

    /** Tells whether any label that some starts lead to gets further by a stack. */
    private boolean addStacks(List<Node> starts) {
      NamedStacks stacks = new NamedStacks(policy, access.get(), scope.excluded);
      for (Node node : meet(starts)) {
        for (Question request : stacks.find(node.task).stream().toList()) {
          Node stack = node(node.task.after(node.task.decide(request)));
          able.put(stack, true);
          toStacks.put(node, new Edge(request, stack, null, null));
        }
      }
      return !toStacks.isEmpty();
    }

    private boolean isAble(Node node) {
      return able.getOrDefault(node, false);
    }

    private boolean isExcluded(Node node) {
      return node.task.label().label().profiles().stream().anyMatch(scope.excluded);
    }

    /** Meets all that some labels lead to. Nothing beyond a label that is able matters. */
    private Set<Node> meet(List<Node> from) {
      Set<Node> met = new LinkedHashSet<>(from);
      for (List<Node> level = List.copyOf(met); !level.isEmpty(); ) {
        examine(level.stream().filter(node -> !able.containsKey(node)).toList());
        List<Node> next = new ArrayList<>();
        for (Node node : level) {
          for (Edge edge : isAble(node) ? List.<Edge>of() : edges(node)) {
            if (!met.contains(edge.to) && !isExcluded(edge.to)) {
              met.add(edge.to);
              next.add(edge.to);
            }
          }
        }
        level = next;
      }
      return met;
    }

    /** Finds out which of some labels are able, and where the others lead. */
    private void examine(List<Node> fresh) {
      Workers.forEach(
          fresh,
          LABELS_AHEAD,
          (node, threads) -> {
            boolean can = access.get().find(policy, node.task).isPresent();
            return new LabelFacts(can, can || node.edges != null ? null : moves(node.task));
          },
          (node, facts) -> {
            able.put(node, facts.able);
            if (facts.moves != null) {
              link(node, facts.moves);
            }
          });
    }

    /**
     * Any profile may come to run a file, and so may an unconfined task if a profile attaches to
     * it.
     */
    private List<Node> runners() {
      ProfileTree tree = policy.decider.tree();
      Set<Node> runners = new LinkedHashSet<>();
      for (LoadedProfile profile : tree.profiles()) {
        LoadedProfile runner = Objects.requireNonNull(tree.unconfined(profile.namespace()));
        runners.add(node(new TaskState(policy.decider, ResolvedLabel.of(runner))));
        if (!profile.isUnconfined() && !scope.excluded.test(profile.name())) {
          runners.add(node(new TaskState(policy.decider, ResolvedLabel.of(profile))));
        }
      }
      Workers.forEach(
          runners.stream().filter(runner -> runner.edges == null).toList(),
          LABELS_AHEAD,
          (runner, threads) -> moves(runner.task),
          ChainSearch.this::link);
      List<Node> results = new ArrayList<>(runners);
      runners.forEach(runner -> edges(runner).forEach(edge -> results.add(edge.to)));
      meet(results.stream().distinct().filter(node -> !isExcluded(node)).toList());
      return List.copyOf(runners);
    }

    /** Returns the first edge of a shortest chain from each label, as far as the starts need. */
    private Map<Node, Edge> ways(List<Node> starts, List<Node> runners) {
      Map<Node, Edge> ways = new HashMap<>();
      Set<Node> level = new HashSet<>(able.keySet());
      level.removeIf(node -> !isAble(node));
      // The labels closest to the starts come first, since the others may never be needed.
      Set<Node> open = meet(starts);
      open.addAll(able.keySet());
      open.removeAll(level);
      while (!level.isEmpty()) {
        Set<Node> goals = level;
        List<Node> near = new ArrayList<>(runners);
        near.removeIf(
            runner ->
                !goals.contains(runner)
                    && edges(runner).stream().noneMatch(edge -> goals.contains(edge.to)));
        level = new HashSet<>();
        int unsettled = (int) starts.stream().distinct().filter(open::contains).count();
        Set<Node> wanted = new HashSet<>(starts);
        for (Iterator<Node> each = open.iterator(); unsettled > 0 && each.hasNext(); ) {
          Node node = each.next();
          Edge way =
              Stream.concat(edges(node).stream(), Stream.ofNullable(toStacks.get(node)))
                  .filter(edge -> goals.contains(edge.to))
                  .findFirst()
                  .orElse(null);
          way = way != null ? way : throughFile(node, near, goals);
          if (way != null) {
            ways.put(node, way);
            level.add(node);
            each.remove();
            unsettled -= wanted.contains(node) ? 1 : 0;
          }
        }
      }
      return ways;
    }

    /** The runner that succeeds moves to the front, since one that runs much will serve again. */
    private @Nullable Edge throughFile(Node writer, List<Node> runners, Set<Node> goals) {
      List<PathSet> written = new ArrayList<>(List.of(ordinaryFiles));
      for (LoadedProfile member :
          runners.isEmpty() ? List.<LoadedProfile>of() : writer.task.label().profiles()) {
        if (policy.prompts && member.mode() == Mode.PROMPT) {
          written.add(transitions.usesOf(member).notDeniedWrites());
        } else if (Transitions.enforces(member)) {
          written.add(
              transitions.usesOf(member).paths(policy.prompts ? Use.WRITE_OR_PROMPT : Use.WRITE));
        }
      }
      if (runners.isEmpty() || transitions.common(written).isEmpty()) {
        return null;
      }
      for (int i = 0; i < runners.size(); i++) {
        Node runner = runners.get(i);
        for (Question request :
            runner == writer ? List.<Question>of() : uses(runner, written, goals)) {
          Node to =
              follow(runner.task, request, new ArrayList<>())
                  .map(ChainSearch.this::node)
                  .orElse(null);
          Question write = to != null && goals.contains(to) ? write(writer, request) : null;
          // Any program at all can be run unconfined, so that says nothing about the policy.
          if (to != null
              && write != null
              && !(to == runner && runner.task.label().isUnconfined())) {
            Collections.rotate(runners.subList(0, i + 1), 1);
            return new Edge(request, to, runner, write);
          }
        }
      }
      return null;
    }

    /** Returns the requests by which a profile's rules run or map one of some files. */
    private List<Question> uses(Node runner, List<PathSet> files, Set<Node> goals) {
      LoadedProfile profile = runner.task.label().last();
      FileUses uses = transitions.usesOf(profile);
      List<Question> all = new ArrayList<>();
      List<PathSet> sets = new ArrayList<>(files);
      sets.add(
          profile.isBuiltIn() ? transitions.attached(profile.namespace()) : uses.paths(Use.RUN));
      if (edges(runner).stream()
          .anyMatch(edge -> goals.contains(edge.to) && edge.request instanceof Question.Exec)) {
        all.addAll(transitions.execs(runner.task.label(), sets));
      }
      if (goals.contains(runner) && uses.has(Use.MAP)) {
        sets.set(files.size(), uses.paths(Use.MAP));
        for (String path : transitions.common(sets).stream().toList()) {
          all.add(new Question.File(Location.of(path), Access.MMAP_EXEC, false));
          all.add(new Question.File(Location.of(path), Access.MMAP_EXEC, true));
        }
      }
      return all;
    }

    /** Returns the request by which a label writes the file that {@code use} runs or maps. */
    private @Nullable Question write(Node writer, Question use) {
      Location file =
          use instanceof Question.Exec exec ? exec.program() : ((Question.File) use).file();
      Limits limits = policy.decider.limits();
      RequestSet writes = RequestSet.ofFiles(Escapes.literal(file.path()), FileUses.WRITES, limits);
      return AccessSearch.of(writes, List.of(), limits)
          .find(policy, writer.task)
          .map(Witness::request)
          .orElse(null);
    }

    /** Makes the requests in turn, which gives each made-up profile its own name. */
    private Chain replay(Node start, Map<Node, Edge> ways) {
      List<Link> links = new ArrayList<>();
      TaskState task = start.task;
      for (Node at = start; !isAble(at); ) {
        Edge edge = Objects.requireNonNull(ways.get(at));
        if (edge.runner != null && edge.write != null) {
          links.add(new Link(Kind.WRITE, task.label().label(), edge.write, task.label().label()));
          task = edge.runner.task;
        }
        TaskState after = follow(task, edge.request, new ArrayList<>()).orElseThrow();
        Kind kind = edge.runner == null ? Kind.TRANSITION : Kind.RUN_WRITTEN;
        links.add(new Link(kind, task.label().label(), edge.request, after.label().label()));
        task = after;
        at = edge.to;
      }
      return new Chain(List.copyOf(links), access.get().find(policy, task).orElseThrow());
    }

    /** Says what a "no" for some starts has not examined. */
    public List<String> caveats(List<TaskState> starts) {
      List<String> gaps = new ArrayList<>();
      Set<Node> met =
          scope.transitions ? meet(starts.stream().map(ChainSearch.this::node).toList()) : Set.of();
      for (Node node : met) {
        if (node.gap != null) {
          gaps.add(node.task.label().label() + ": " + QuestionPrinter.print(node.gap));
        }
      }
      List<String> caveats = new ArrayList<>();
      if (!gaps.isEmpty()) {
        int more = gaps.size() - EXAMPLES_OF_GAPS;
        caveats.add(
            "not followed, since the policy has no profile to go to: "
                + String.join("; ", gaps.subList(0, Math.min(gaps.size(), EXAMPLES_OF_GAPS)))
                + (more > 0 ? "; and execs of " + more + " more labels" : ""));
      }
      new NamedStacks(policy, access.get(), scope.excluded)
          .caveat(met.stream().map(node -> node.task).toList())
          .ifPresent(caveats::add);
      if (!starts.isEmpty()) {
        caveats.addAll(access.get().caveats(policy.decider));
      }
      return caveats;
    }
  }
}
