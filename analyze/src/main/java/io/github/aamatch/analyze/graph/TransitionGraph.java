package io.github.aamatch.analyze.graph;

import io.github.aamatch.analyze.forms.CompiledProfiles;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.graph.Drawing.Look;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;

/** Draws where each profile's tasks can go. Each edge is a real decision. */
public final class TransitionGraph {
  private static final int LINES_PER_EDGE = 3;
  private static final String NO_ATTACHMENT = "(no profile attaches)";
  private static final String NOT_FOUND = "(others, not found)";

  /** The ways out of one profile. */
  private record Exits(
      ExecEdges.Listing execs, List<ProfileName> hats, List<ProfileName> changes) {}

  private final SortedMap<ProfileName, CompiledProfile> profiles;
  private final Decider decider;
  private final ExecEdges execs;
  private final Drawing drawing = new Drawing();
  private final List<ProfileName> pending = new ArrayList<>();

  private TransitionGraph(
      SortedMap<ProfileName, CompiledProfile> profiles, Kernel kernel, Limits limits) {
    this.profiles = profiles;
    this.decider = Decider.empty(kernel, limits).with(CompiledProfiles.load(profiles));
    this.execs = new ExecEdges(decider);
  }

  /** Draws the profiles that can be reached from {@code roots}. */
  public static Drawing draw(
      SortedMap<ProfileName, CompiledProfile> profiles,
      Set<ProfileName> roots,
      Kernel kernel,
      Limits limits) {
    TransitionGraph graph = new TransitionGraph(profiles, kernel, limits);
    roots.forEach(graph::visit);
    while (!graph.pending.isEmpty()) {
      List<ProfileName> level = List.copyOf(graph.pending);
      graph.pending.clear();
      List<Exits> exits = Workers.map(level, (name, threads) -> graph.exitsOf(name));
      for (int i = 0; i < level.size(); i++) {
        graph.drawEdges(level.get(i).toString(), exits.get(i));
      }
    }
    return graph.drawing;
  }

  /** Adds a profile's node if it is new, and returns its name. */
  private String visit(ProfileName name) {
    CompiledProfile profile = profiles.get(name);
    if (profile == null) {
      boolean unconfined = name.name().equals(Names.UNCONFINED);
      drawing.node(name.toString(), unconfined ? Look.UNCONFINED : Look.MISSING, List.of());
    } else if (!drawing.nodes.containsKey(name.toString())) {
      Look look = profile.isHat() ? Look.HAT : Look.PROFILE;
      drawing.node(
          name.toString(),
          profile.mode() == Mode.UNCONFINED ? Look.UNCONFINED : look,
          profile.mode() == Mode.ENFORCE ? List.of() : List.of("(" + profile.mode() + ")"));
      pending.add(name);
    }
    return name.toString();
  }

  private String visit(Label label) {
    if (label.profiles().size() == 1) {
      return visit(label.profiles().get(0));
    }
    label.profiles().forEach(this::visit);
    drawing.node(label.toString(), Look.STACK, List.of());
    return label.toString();
  }

  /** Runs side by side for many profiles, and so leaves the drawing alone. */
  private Exits exitsOf(ProfileName name) {
    LoadedProfile loaded = decider.tree().find(name);
    if (loaded == null) {
      throw new PolicyException(
          Bytes.printable("cannot load " + name + "; give the file of its parent as well"));
    }
    ResolvedLabel task = ResolvedLabel.of(loaded);
    List<ProfileName> hats =
        decider.tree().children(loaded.id()).stream()
            .filter(child -> child.rules().isHat() && !loaded.rules().isHat())
            .map(LoadedProfile::name)
            .filter(hat -> !loaded.isUnconfined() || mayChangeHat(task, hat))
            .sorted()
            .toList();
    // From unconfined mode a task can get to any profile, which would only clutter the picture.
    if (loaded.isUnconfined()) {
      return new Exits(new ExecEdges.Listing(List.of(), true), hats, List.of());
    }
    WorkBudget work = WorkBudget.forAnalysis(decider.limits(), "profile " + name);
    List<ProfileName> changes =
        new ProfileAutomata(loaded.rules(), work).mentions(Access.CHANGE_PROFILE)
            ? Stream.concat(
                    profiles.keySet().stream(),
                    Stream.of(new ProfileName(name.namespace(), Names.UNCONFINED)))
                .distinct()
                .filter(target -> !target.equals(name) && mayChange(task, name, target))
                .toList()
            : List.of();
    return new Exits(execs.of(decider, task), hats, changes);
  }

  private boolean mayChangeHat(ResolvedLabel task, ProfileName hat) {
    Question change = new Question.ChangeHat(List.of(Names.base(hat.name())));
    return decider.decide(task, change).error() == null;
  }

  private boolean mayChange(ResolvedLabel task, ProfileName name, ProfileName target) {
    String namespace = Names.relative(name.namespace(), target.namespace());
    if (namespace == null) {
      return false;
    }
    Question change =
        new Question.ChangeProfile(new ProfileName(namespace, target.name()).toString());
    return decider.decide(task, change).refusal() == null;
  }

  private void drawEdges(String from, Exits exits) {
    Map<String, Map<ExecTarget, String>> lines = new LinkedHashMap<>();
    for (ExecEdges.ExecEdge edge : exits.execs.edges()) {
      lines
          .computeIfAbsent(target(edge), unused -> new LinkedHashMap<>())
          .putIfAbsent(edge.how(), edge.example());
    }
    lines.remove(from);
    lines.forEach(
        (to, examples) ->
            drawing.edge(
                from, to, Look.EXEC, examples.values().stream().limit(LINES_PER_EDGE).toList()));
    if (!exits.execs.complete()) {
      drawing.edge(from, missing(NOT_FOUND), Look.EXEC, List.of("the search took too much work"));
    }
    for (ProfileName hat : exits.hats) {
      drawing.edge(from, visit(hat), Look.CHANGE_HAT, List.of("change_hat"));
    }
    for (ProfileName to : exits.changes) {
      drawing.edge(from, visit(to), Look.CHANGE_PROFILE, List.of("change_profile"));
    }
  }

  private String target(ExecEdges.ExecEdge edge) {
    Label target = edge.target();
    if (target != null && edge.unconfined() && isConfinedNamesake(target)) {
      String name = target + " (built in)";
      drawing.node(name, Look.UNCONFINED, List.of());
      return name;
    } else if (target != null) {
      return visit(target);
    }
    ExecTarget how = edge.how();
    return missing(
        how.lookup() == ExecTarget.Lookup.NAME ? how.name() + " (missing)" : NO_ATTACHMENT);
  }

  /** Tells whether a label is also that of a loaded profile, which can be named "unconfined". */
  private boolean isConfinedNamesake(Label label) {
    CompiledProfile profile = profiles.get(label.profiles().get(0));
    return label.profiles().size() == 1 && profile != null && profile.mode() != Mode.UNCONFINED;
  }

  private String missing(String name) {
    drawing.node(name, Look.MISSING, List.of());
    return name;
  }
}
