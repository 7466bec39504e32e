package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.forms.AttachmentPerms;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.wider.FileUses.Use;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Lists requests by which a task in one policy may change its label: at least one for each label
 * that it can come to in one step. The decider says where each leads, if anywhere. Most stacks that
 * only add profiles to such a label are left out, since their rules allow no more; see {@link
 * #stackable}. Thread-safe.
 */
public final class Transitions {
  private static final List<Field> PROGRAM = List.of(Field.NON_DIRECTORY);

  private static final int UNPAIRED = -1;

  private final Decider decider;
  private final boolean anyComplains;
  private final Map<String, Attachments> topLevel;
  private final Map<CompiledProfile, FileUses> uses = new ConcurrentHashMap<>();
  private final Map<String, List<String>> names = new ConcurrentHashMap<>();

  /** For a profile, a program for each state in which the labels that may follow it start. */
  private final Map<CompiledProfile, Map<Integer, Question.Exec>> onExec =
      new ConcurrentHashMap<>();

  /** Where an exec leads an unconfined task, by namespace. */
  private final Map<String, Map<Question, ResolvedLabel>> winners = new ConcurrentHashMap<>();

  public Transitions(Decider decider) {
    this(
        decider,
        decider.tree().profiles().stream().anyMatch(one -> one.mode() == Mode.COMPLAIN),
        new ConcurrentHashMap<>());
  }

  private Transitions(Decider decider, boolean anyComplains, Map<String, Attachments> topLevel) {
    this.decider = decider;
    this.anyComplains = anyComplains;
    this.topLevel = topLevel;
  }

  /**
   * Returns the transitions of a policy that differs only in rules. The two share their
   * attachments, and this one keeps nothing of those rules.
   */
  public Transitions withRulesOf(Decider other) {
    return new Transitions(other, anyComplains, topLevel);
  }

  private WorkBudget budget(Object subject) {
    return WorkBudget.forAnalysis(decider.limits(), "the transitions of " + subject);
  }

  /** Returns what a profile's rules let it do with files. */
  public FileUses usesOf(LoadedProfile profile) {
    return uses.computeIfAbsent(
        profile.rules(), rules -> new FileUses(profile, budget(profile.name())));
  }

  private Attachments top(String namespace) {
    return topLevel.computeIfAbsent(
        namespace, own -> new Attachments(decider.tree().topLevel(own), budget("the attachments")));
  }

  /** Returns the programs that some profile of a namespace attaches to. */
  public PathSet attached(String namespace) {
    Attachments all = top(namespace);
    return new PathSet(all, state -> !all.candidates(state).isEmpty());
  }

  /**
   * Returns the profile that a request leads to, if it is an exec by a plain {@code px} rule and
   * one attaches. That is the same for all such rules, and costs a walk of every attachment each
   * time.
   */
  public Optional<ResolvedLabel> attachedBy(ResolvedLabel label, Question request) {
    LoadedProfile member = label.last();
    if (label.profiles().size() > 1
        || member.isUnconfined()
        || !(request instanceof Question.Exec exec)
        || exec.onExec() != null) {
      return Optional.empty();
    }
    ExecTarget target = ExecRule.of(member, exec.program().path(), exec.owner()).target();
    if (target == null || target.lookup() != ExecTarget.Lookup.ATTACHMENT) {
      return Optional.empty();
    }
    ResolvedLabel free =
        ResolvedLabel.of(Objects.requireNonNull(decider.tree().unconfined(member.namespace())));
    return Optional.of(
            winners
                .computeIfAbsent(member.namespace(), namespace -> new ConcurrentHashMap<>())
                .computeIfAbsent(exec, fresh -> decider.decide(free, fresh).label()))
        .filter(winner -> !winner.last().isBuiltIn());
  }

  /** Returns a request for each hat, and in complain mode one for a hat that is missing. */
  public List<Question> hats(ResolvedLabel label) {
    Set<String> all = new TreeSet<>();
    label
        .inOwnNamespace()
        .forEach(member -> all.addAll(ChangeSteps.hatNames(decider.tree(), member)));
    all.add(ChangeSteps.unused(all::contains));
    return all.stream().<Question>map(name -> new Question.ChangeHat(List.of(name))).toList();
  }

  /** Returns the changes of profile, now or on exec, that the label's rules or modes may allow. */
  public List<Question> changes(ResolvedLabel label) {
    WorkBudget work = budget(label.label());
    List<String> targets = names.computeIfAbsent(label.namespace(), this::targetsIn);
    Set<Question> all = new LinkedHashSet<>();
    boolean free = true;
    for (LoadedProfile member : label.inOwnNamespace()) {
      free &= !enforces(member);
      if (!member.isUnconfined() && usesOf(member).changes) {
        PermsAutomaton rules = usesOf(member).files;
        addChanges(member, "", rules.start(), targets, all, work);
        List<String> others = stackable(label, rules, targets);
        addChanges(member, "&", rules.walk(rules.start(), "&"), others, all, work);
        for (String first : anyComplains ? targets : List.<String>of()) {
          int end = rules.walk(rules.start(), first + Names.STACK);
          if (mayChangeTo(rules, first) && usesOf(member).has(end, Use.CHANGE_PROFILE)) {
            addChanges(member, first + Names.STACK, end, others, all, work);
          }
        }
      }
    }
    if (free) {
      targets.forEach(name -> all.add(new Question.ChangeProfile(name)));
    }
    all.add(new Question.ChangeProfile(ChangeSteps.unused(targets::contains)));
    return List.copyOf(all);
  }

  /**
   * Returns the profiles that are worth stacking. A stack's own rules allow no more than each
   * member's, with two exceptions. It may be in another namespace. And if its last member is in
   * complain mode, a change to a label that is not loaded replaces all members with a made-up
   * profile, as {@code aa_change_profile} has it; any profile may lead to such a member. To keep
   * the stacks few, a label that is one already takes only a last member in complain mode.
   */
  private List<String> stackable(ResolvedLabel label, PermsAutomaton rules, List<String> targets) {
    List<String> worth = new ArrayList<>();
    for (String name : targets) {
      if (name.startsWith(":")) {
        worth.add(name);
      } else if (anyComplains && !mayChangeTo(rules, name)) {
        LoadedProfile other = decider.tree().find(new ProfileName(label.namespace(), name));
        if (other != null
            && (label.profiles().size() == 1
                || (other.mode() == Mode.COMPLAIN
                    && label.last().mode() != Mode.COMPLAIN
                    && other.name().compareTo(label.last().name()) > 0))) {
          worth.add(name);
        }
      }
    }
    return worth;
  }

  /** Tells whether a label's rules or modes may allow any change of profile. */
  public boolean mayChange(ResolvedLabel label) {
    return label.inOwnNamespace().stream().allMatch(one -> !enforces(one) || usesOf(one).changes);
  }

  private static boolean mayChangeTo(PermsAutomaton rules, String name) {
    return (rules.perms(rules.walk(rules.start(), name), true).allow() & Access.CHANGE_PROFILE)
        != 0;
  }

  private List<String> targetsIn(String namespace) {
    Set<String> all = new LinkedHashSet<>(List.of(Names.UNCONFINED));
    for (LoadedProfile profile : decider.tree().profiles()) {
      String relative = Names.relative(namespace, profile.namespace());
      if (relative != null) {
        all.add(new ProfileName(relative, Names.UNCONFINED).toString());
        all.add(new ProfileName(relative, profile.name().name()).toString());
      }
    }
    return List.copyOf(all);
  }

  /** Adds each target after {@code start}, and the stacks that a rule names as a whole. */
  private void addChanges(
      LoadedProfile member,
      String start,
      int state,
      List<String> targets,
      Set<Question> all,
      WorkBudget work) {
    PermsAutomaton rules = usesOf(member).files;
    for (int i = 0; state != 0 && i < targets.size(); i++) {
      String label = start + targets.get(i);
      int end = rules.walk(state, targets.get(i));
      int allowed = end == 0 ? 0 : rules.perms(end, true).allow();
      work.spend(end == 0 ? 1 : 100);
      if ((allowed & Access.CHANGE_PROFILE) != 0) {
        work.claim(label.length());
        all.add(new Question.ChangeProfile(label));
      } else if (end != 0) {
        if ((allowed & Access.ON_EXEC) != 0) {
          addOnExec(member, label, all);
        }
        String last = targets.get(i);
        int stacked = rules.walk(end, Names.STACK);
        if (stacked != 0 && usesOf(member).has(stacked, Use.CHANGE_PROFILE)) {
          List<String> later =
              targets.stream()
                  .filter(name -> ProfileName.parse(name).compareTo(ProfileName.parse(last)) > 0)
                  .toList();
          work.spend(100L * targets.size());
          addChanges(member, label + Names.STACK, stacked, later, all, work);
        }
      }
    }
  }

  /**
   * A label can have the permission to be entered on exec alone. Any program will then do that no
   * rule pairs with labels, or one that a rule pairs with this one.
   */
  private void addOnExec(LoadedProfile member, String label, Set<Question> all) {
    PermsAutomaton rules = usesOf(member).files;
    Map<Integer, Question.Exec> programs =
        onExec.computeIfAbsent(
            member.rules(),
            unused -> {
              Map<Integer, Question.Exec> found = new LinkedHashMap<>();
              ProductSearch search = new ProductSearch(PROGRAM, budget(member.name()), rules);
              for (int end; (end = search.nextEnd()) >= 0; ) {
                int at = end;
                for (boolean owner : new boolean[] {false, true}) {
                  boolean paired =
                      (rules.perms(search.state(end, 0), owner).allow() & Access.ON_EXEC) != 0;
                  found.computeIfAbsent(
                      paired ? rules.next(search.state(end, 0), 0) : UNPAIRED,
                      pair -> exec(search.input(at).text(0), owner));
                }
              }
              return found;
            });
    programs.forEach(
        (pair, exec) -> {
          if (pair == UNPAIRED
              || (rules.perms(rules.walk(pair, label), true).allow() & Access.ON_EXEC) != 0) {
            all.add(new Question.Exec(exec.program(), exec.owner(), Map.of(), label));
          }
        });
  }

  private static Question.Exec exec(String program, boolean owner) {
    return new Question.Exec(Location.of(program), owner, Map.of(), null);
  }

  /** Tells whether a profile refuses what no rule allows. */
  public static boolean enforces(LoadedProfile profile) {
    return !profile.isUnconfined() && profile.mode() != Mode.COMPLAIN;
  }

  /**
   * Returns an exec for each class of programs that the label treats alike, among those in each
   * set. With any set, it leaves out what only complain mode lets run.
   */
  public List<Question> execs(ResolvedLabel label, List<PathSet> within) {
    return new ExecClasses(label, within).all();
  }

  /** Returns the shortest path that is in each set and is no directory's, if there is one. */
  public Optional<String> common(List<PathSet> sets) {
    ProductSearch search = search(sets, List.of(), budget("a written file"));
    int end = search.nextEnd(at -> holds(sets, search, at));
    return end < 0 ? Optional.empty() : Optional.of(search.input(end).text(0));
  }

  private static ProductSearch search(
      List<PathSet> sets, List<RunAutomaton> others, WorkBudget work) {
    RunAutomaton[] members =
        Stream.concat(sets.stream().map(PathSet::run), others.stream())
            .toArray(RunAutomaton[]::new);
    return new ProductSearch(PROGRAM, work, members).ledByAll(sets.size());
  }

  private static boolean holds(List<PathSet> sets, ProductSearch search, int end) {
    for (int i = 0; i < sets.size(); i++) {
      if (!sets.get(i).holds().test(search.state(end, i))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Sorts programs first by the members' rules, then by the attachments where a rule looks for one,
   * and last by rank where several attachments match.
   */
  private final class ExecClasses {
    private final List<LoadedProfile> members;
    private final List<PathSet> bounds;
    private final boolean needsRule;
    private final WorkBudget work;
    private final List<RunAutomaton> rules = new ArrayList<>();
    private final List<PathSet> toAttach = new ArrayList<>();

    /** For each member, the top-level profiles and its children. */
    private final List<Attachments> scopes = new ArrayList<>();

    private final Set<List<?>> classes = new HashSet<>();
    private final Set<LoadedProfile> attaching = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<Question> execs = new LinkedHashSet<>();
    private final Map<List<ProfileName>, List<LoadedProfile>> contests = new LinkedHashMap<>();

    ExecClasses(ResolvedLabel label, List<PathSet> within) {
      this.members = label.profiles();
      this.bounds = new ArrayList<>(within);
      this.needsRule = !within.isEmpty();
      this.work = budget(label.label());
      for (LoadedProfile member : members) {
        FileUses.PathSets paths = usesOf(member).new PathSets();
        PathSet runnable = paths.of(Use.RUN);
        toAttach.add(paths.of(Use.ATTACH));
        rules.add(runnable.run());
        if (enforces(member)) {
          bounds.add(runnable);
        }
      }
    }

    List<Question> all() {
      sort(bounds, List.of());
      for (LoadedProfile member : attaching.isEmpty() ? List.<LoadedProfile>of() : members) {
        scopes.add(top(member.namespace()));
        // A profile that complain mode made up has an id of another tree, and no children.
        boolean loaded = decider.tree().find(member.name()) != null;
        scopes.add(
            new Attachments(loaded ? decider.tree().children(member.id()) : List.of(), work));
      }
      for (int i = 0; i < members.size(); i++) {
        if (attaching.contains(members.get(i))) {
          sort(
              members.get(i).isUnconfined() ? bounds : boundsAnd(List.of(toAttach.get(i))),
              List.of());
        }
      }
      for (List<LoadedProfile> rivals : List.copyOf(contests.values())) {
        List<PathSet> ranks = new ArrayList<>();
        rivals.forEach(
            one ->
                ranks.add(
                    new PathSet(new AttachmentRanks(one, decider.kernel(), work), state -> true)));
        sort(boundsAnd(ranks), rivals);
      }
      return List.copyOf(execs);
    }

    private List<PathSet> boundsAnd(List<PathSet> more) {
      return Stream.concat(bounds.stream(), more.stream()).toList();
    }

    /** With {@code rivals}, takes every end at which those compete, and not one for each class. */
    private void sort(List<PathSet> sets, List<LoadedProfile> rivals) {
      List<RunAutomaton> others = new ArrayList<>(rules);
      others.addAll(scopes);
      ProductSearch search = search(sets, others, work);
      for (int end; (end = search.nextEnd(at -> holds(sets, search, at))) >= 0; ) {
        for (boolean owner : new boolean[] {false, true}) {
          List<Object> key = new ArrayList<>();
          List<LoadedProfile> contest = new ArrayList<>();
          boolean settled = true;
          boolean byRule = true;
          for (int i = 0, scope = sets.size() + members.size();
              i < members.size();
              i++, scope += 2) {
            LoadedProfile member = members.get(i);
            ExecRule rule =
                ExecRule.of(
                    member, usesOf(member).files.perms(search.state(end, sets.size() + i), owner));
            if (rule.attaches() && scopes.isEmpty()) {
              attaching.add(member);
              settled = false;
            } else if (rule.attaches()) {
              int which = rule.child() ? 1 : 0;
              List<LoadedProfile> found =
                  scopes.get(2 * i + which).candidates(search.state(end, scope + which));
              rule = rule.among(found, found);
              contest.addAll(rule.isSettled() ? List.of() : found);
            }
            byRule &= rule.target() != null;
            key.add(Arrays.asList(rule.target(), rule.child(), rule.candidateNames()));
          }
          if (needsRule && !byRule) {
            continue;
          }
          List<ProfileName> contestants = contest.stream().map(LoadedProfile::name).toList();
          if (rivals.isEmpty() && settled && contest.isEmpty() && classes.add(key)) {
            execs.add(exec(search.input(end).text(0), owner));
          } else if (rivals.isEmpty() && !contest.isEmpty()) {
            contests.putIfAbsent(contestants, contest);
          } else if (!rivals.isEmpty()
              && contestants.equals(rivals.stream().map(LoadedProfile::name).toList())) {
            addContested(search.input(end).text(0), owner, rivals);
          }
        }
      }
    }

    /** Adds the exec without extended attributes, and with each class of the values that count. */
    private void addContested(String program, boolean owner, List<LoadedProfile> rivals) {
      work.claim(program.length());
      execs.add(exec(program, owner));
      Map<List<String>, List<RunAutomaton>> byAttributes = new LinkedHashMap<>();
      for (LoadedProfile rival : rivals) {
        if (ExecRule.needsAttributes(rival)) {
          byAttributes
              .computeIfAbsent(AttachmentPerms.attributes(rival.rules()), list -> new ArrayList<>())
              .add(AttachmentPerms.of(new ProfileAutomata(rival.rules(), work)));
        }
      }
      byAttributes.forEach(
          (attributes, automata) -> {
            List<Field> fields = AttachmentPerms.fields(attributes.size());
            fields.set(0, Field.literal(program));
            ProductSearch values =
                new ProductSearch(fields, work, automata.toArray(new RunAutomaton[0]))
                    .ledBy(automata.size());
            for (int end; (end = values.nextEnd()) >= 0; ) {
              execs.add(AttachmentPerms.request(values.input(end), attributes, owner));
            }
          });
    }
  }
}
