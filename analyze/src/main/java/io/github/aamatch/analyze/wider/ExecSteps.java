package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.diff.ProfileDiff;
import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.ExecTarget.Fallback;
import io.github.aamatch.analyze.forms.ExecTarget.Lookup;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.wider.FileUses.Use;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.match.tree.TreeEditor;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the execs of a pair of profiles. A product of their file rules, and of the attachments if a
 * rule needs them, sorts all programs into classes that behave alike. The decider then says where
 * one program of each class leads.
 *
 * <p>{@link Transitions} sorts programs by one policy, and takes one of each class. That would not
 * do here: two programs that each side alone treats alike may lead to different pairs of labels,
 * and a class that is unchanged must be passed over without reading every attachment.
 */
final class ExecSteps {
  private static final List<Field> PROGRAM = List.of(Field.NON_DIRECTORY);

  /** Where an exec leads; {@code label} is null if it fails. */
  private record Destination(@Nullable ResolvedLabel label, boolean scrubbed) {
    static Destination of(Answer answer) {
      return new Destination(answer.error() == null ? answer.label() : null, answer.scrubbed());
    }
  }

  private final ComparedPolicies policies;
  private final LoadedProfile a;
  private final LoadedProfile b;
  private final boolean sameName;
  private final WorkBudget work;

  /** The profiles whose changed attachment an exec of {@link #b} can meet. */
  private final List<LoadedProfile> reattached = new ArrayList<>();

  private final Set<List<?>> classes = new HashSet<>();
  private final List<LabelStep> steps = new ArrayList<>();

  private ExecSteps(ComparedPolicies policies, LoadedProfile a, LoadedProfile b, WorkBudget work) {
    this.policies = policies;
    this.a = a;
    this.b = b;
    this.sameName = a.name().equals(b.name());
    this.work = work;
    reattached.addAll(policies.reattachedNear(b, false));
    reattached.addAll(policies.reattachedNear(b, true));
  }

  /**
   * Returns a step for each class of programs, less those that lead to the same name on both sides.
   */
  static List<LabelStep> of(
      ComparedPolicies policies, LoadedProfile a, LoadedProfile b, WorkBudget work) {
    ExecSteps search = new ExecSteps(policies, a, b, work);
    search.run();
    return search.steps;
  }

  private void run() {
    boolean sameRules =
        sameName
            && a.isUnconfined() == b.isUnconfined()
            && (b.isUnconfined() || ProfileDiff.sameFileRules(a.rules(), b.rules()));
    if (sameRules && policies.oneSided().isEmpty() && reattached.isEmpty()) {
      return;
    }
    Set<ExecTarget> targets = b.isUnconfined() ? Set.of() : ExecTarget.allOf(b.rules());
    boolean redirected = !sameRules || targets.stream().anyMatch(one -> cameOrWent(one.name()));
    if (redirected && searchRules()) {
      searchChangedRules();
    } else if (!reattached.isEmpty()
        && (b.isUnconfined() || targets.stream().anyMatch(ExecRule::attaches))) {
      searchReattached();
    }
  }

  /**
   * Takes the programs for which either rule looks for an attachment; {@link #searchRules} took the
   * rest.
   */
  private void searchChangedRules() {
    if (!a.isUnconfined() && !b.isUnconfined()) {
      searchAttachments(List.of(paths(a, Use.ATTACH), paths(b, Use.ATTACH)), false);
    } else {
      searchAttachments(runsAnything() ? List.of() : List.of(paths(b, Use.RUN)), false);
    }
  }

  /** With the same rules, only a program that a changed attachment matches can lead elsewhere. */
  private void searchReattached() {
    RunAutomaton programs = new Attachments(reattached, work);
    searchAttachments(
        b.isUnconfined() ? List.of(programs) : List.of(programs, paths(b, Use.ATTACH)), true);
  }

  private RunAutomaton paths(LoadedProfile profile, Use use) {
    return new FileUses(profile, work).paths(use).run();
  }

  /** Tells whether a label is another in the second policy: "u" means unconfined once u is gone. */
  private boolean cameOrWent(String label) {
    return !label.isEmpty()
        && !Objects.equals(resolve(policies.was(), a, label), resolve(policies.now(), b, label));
  }

  /** Returns each member's name, and whether it is built in; null if the label is not loaded. */
  private static @Nullable List<?> resolve(PolicySide side, LoadedProfile from, String label) {
    ResolvedLabel found = LabelResolver.parse(side.tree(), ResolvedLabel.of(from), label);
    return found == null
        ? null
        : found.profiles().stream().map(one -> List.of(one.name(), one.isBuiltIn())).toList();
  }

  private PermsAutomaton files(LoadedProfile profile) {
    return profile.isUnconfined()
        ? PermsAutomaton.always(Perms.NONE)
        : new ProfileAutomata(profile.rules(), work).files();
  }

  /** Without a rule, only these modes run a program. */
  private boolean runsAnything() {
    return b.isUnconfined() || b.mode() == Mode.COMPLAIN;
  }

  /** Takes the classes that need no attachments, and tells whether the rules of others differ. */
  private boolean searchRules() {
    PermsAutomaton was = files(a);
    PermsAutomaton now = files(b);
    ProductSearch search = new ProductSearch(PROGRAM, work, now, was).ledBy(runsAnything() ? 0 : 1);
    boolean others = false;
    for (int end; (end = search.nextEnd()) >= 0; ) {
      for (boolean owner : new boolean[] {false, true}) {
        ExecRule before = ExecRule.of(a, was.perms(search.state(end, 1), owner));
        ExecRule after = ExecRule.of(b, now.perms(search.state(end, 0), owner));
        if (!before.attaches() && !after.attaches()) {
          take(before, after, owner, search, end);
        } else if (after.target() != null || runsAnything()) {
          others |= !isUnchanged(before, after);
        }
      }
    }
    return others;
  }

  /**
   * Takes the classes among the programs that any leader can match, or with none among all.
   *
   * @param narrow whether each leader must match, of which the first is {@link #reattached}
   */
  private void searchAttachments(List<RunAutomaton> leaders, boolean narrow) {
    PermsAutomaton was = files(a);
    PermsAutomaton now = files(b);
    boolean nearOnly = narrow && policies.reattachedNear(b, true).isEmpty();
    Attachments[] scopes = {
      nearOnly ? policies.was().topAttachments(a, reattached) : policies.was().topAttachments(a),
      policies.was().childAttachments(a),
      nearOnly ? policies.now().topAttachments(b, reattached) : policies.now().topAttachments(b),
      policies.now().childAttachments(b)
    };
    List<RunAutomaton> members = new ArrayList<>(leaders);
    members.addAll(List.of(was, now));
    members.addAll(List.of(scopes));
    int first = leaders.size();
    ProductSearch search = new ProductSearch(PROGRAM, work, members.toArray(RunAutomaton[]::new));
    if (narrow) {
      search.ledByAll(first);
    } else {
      search.ledBy(first);
    }
    for (int end; (end = search.nextEnd()) >= 0; ) {
      List<List<LoadedProfile>> candidates = new ArrayList<>();
      for (int i = 0; i < scopes.length; i++) {
        candidates.add(scopes[i].candidates(search.state(end, first + 2 + i)));
      }
      for (boolean owner : new boolean[] {false, true}) {
        ExecRule before = ExecRule.of(a, was.perms(search.state(end, first), owner));
        ExecRule after = ExecRule.of(b, now.perms(search.state(end, first + 1), owner));
        take(
            before.among(candidates.get(0), candidates.get(1)),
            after.among(candidates.get(2), candidates.get(3)),
            owner,
            search,
            end);
      }
    }
  }

  private boolean isUnchanged(ExecRule before, ExecRule after) {
    return sameName
        && Objects.equals(before.target(), after.target())
        && before.child() == after.child()
        && !cameOrWent(after.named());
  }

  /** Tells whether the same candidate attaches on both sides, whichever that is. */
  private boolean attachAlike(ExecRule before, ExecRule after) {
    return before.candidateNames().equals(after.candidateNames())
        && Collections.disjoint(after.candidateNames(), policies.reattached());
  }

  private void take(ExecRule before, ExecRule after, boolean owner, ProductSearch search, int end) {
    boolean alike = attachAlike(before, after);
    if ((after.target() == null && !runsAnything()) || (alike && isUnchanged(before, after))) {
      return;
    }
    if (!classes.add(
        Arrays.asList(
            before.target(),
            before.child(),
            before.candidateNames(),
            after.target(),
            after.child(),
            after.candidateNames()))) {
      return;
    }
    Question exec = exec(search.input(end).text(0), owner);
    List<Question> all =
        before.isSettled() && after.isSettled() ? List.of(exec) : spelledOut(before, after);
    for (Question one : all) {
      add(one, before, after, decide(policies.was(), a, one), decide(policies.now(), b, one));
    }
    if (all.isEmpty()) {
      List<Destination> was = outcomes(policies.was(), a, before, exec);
      List<Destination> now = outcomes(policies.now(), b, after, exec);
      for (int i = 0; i < now.size(); i++) {
        for (Destination earlier :
            alike && was.size() == now.size() ? was.subList(i, i + 1) : was) {
          add(exec, before, after, earlier, now.get(i));
        }
      }
    }
    String doubt = doubt(before, after);
    if (doubt != null) {
      steps.add(
          new LabelStep(
              exec, null, ResolvedLabel.of(b), doubt, words(before, after), rivals(before, after)));
    }
  }

  private static Question exec(String program, boolean owner) {
    return new Question.Exec(Location.of(program), owner, Map.of(), null);
  }

  /**
   * Returns every exec of a class, if one of its candidates attaches to a few programs only, as
   * {@code /usr/bin/{vi,vim}} does beside {@code /usr/bin/*}. Otherwise returns none.
   */
  private List<Question> spelledOut(ExecRule before, ExecRule after) {
    List<LoadedProfile> candidates = new ArrayList<>(before.candidates());
    candidates.addAll(after.candidates());
    List<Question> all = new ArrayList<>();
    if (candidates.stream().anyMatch(ExecRule::needsAttributes)) {
      return all;
    }
    for (int i = 0; all.isEmpty() && i < candidates.size(); i++) {
      for (String program : Attachments.fewPrograms(candidates.get(i), work)) {
        for (boolean owner : new boolean[] {false, true}) {
          if (Objects.equals(ExecRule.of(a, program, owner).target(), before.target())
              && Objects.equals(ExecRule.of(b, program, owner).target(), after.target())) {
            all.add(exec(program, owner));
          }
        }
      }
    }
    return all;
  }

  private Destination decide(PolicySide side, LoadedProfile profile, Question exec) {
    work.spend(100L * side.tree().topLevel(profile.namespace()).size());
    return Destination.of(side.decide(profile, exec));
  }

  private boolean namesMorePrograms() {
    int naming =
        Flags.PATH_ATTACH_DISCONNECTED | Flags.PATH_MEDIATE_DELETED | Flags.PATH_DELEGATE_DELETED;
    return (b.rules().pathFlags() & ~a.rules().pathFlags() & naming) != 0;
  }

  /**
   * Returns where the decider leads, then where each candidate would if it won, and if none did.
   */
  private List<Destination> outcomes(
      PolicySide side, LoadedProfile profile, ExecRule rule, Question exec) {

    ResolvedLabel self = ResolvedLabel.of(profile);
    List<Destination> all = new ArrayList<>(List.of(decide(side, profile, exec)));
    ResolvedLabel top =
        rule.named().isEmpty() ? null : LabelResolver.parse(side.tree(), self, rule.named());
    if (rule.isSettled() || (top == null && !rule.named().isEmpty())) {
      return all;
    }
    ExecTarget target = Objects.requireNonNull(rule.target());
    ProfileTree without = side.tree();
    for (LoadedProfile winner : rule.candidates()) {
      all.add(new Destination(stack(ResolvedLabel.of(winner), top), target.scrubs()));
      without = TreeEditor.remove(without, winner);
    }
    Destination none = Destination.of(side.decider.with(without).decide(self, exec));
    boolean fellBack = none.label != null && target.fallback() != Fallback.DENY;
    all.add(
        fellBack
            ? new Destination(stack(Objects.requireNonNull(none.label), top), none.scrubbed)
            : none);
    return all;
  }

  private static ResolvedLabel stack(ResolvedLabel base, @Nullable ResolvedLabel top) {
    return top == null ? base : base.stack(top);
  }

  private void add(
      Question exec, ExecRule before, ExecRule after, Destination was, Destination now) {
    if (now.label != null) {
      // A program that stays in its profile can do nothing that its caller could not.
      boolean stays = now.label.label().profiles().equals(List.of(b.name()));
      String fault =
          was.scrubbed && !now.scrubbed && !stays ? "no longer scrubs the environment" : null;
      steps.add(
          new LabelStep(
              exec, was.label, now.label, fault, words(before, after), rivals(before, after)));
      // Where it cannot name the program, an unconfined task stays as it is.
      if (a.isUnconfined() && namesMorePrograms()) {
        steps.add(
            new LabelStep(
                exec, ResolvedLabel.of(a), now.label, null, words(before, after), Set.of()));
      }
    }
  }

  /**
   * A target that neither policy holds may be loaded from elsewhere, and one that they hold may
   * fail to load. Returns why such a change of rule cannot be proved no wider, if it cannot.
   */
  private @Nullable String doubt(ExecRule before, ExecRule after) {
    ExecTarget from = before.target();
    ExecTarget to = after.target();
    if (to == null || !to.leadsAnywhere() || a.isUnconfined()) {
      return null;
    }
    if (from == null) {
      return a.mode() == Mode.COMPLAIN ? null : "is now allowed (" + to + ")";
    }
    boolean wasFree = from.lookup() == Lookup.NONE && from.fallback() == Fallback.UNCONFINED;
    String unknown = elsewhere(before, after, after);
    String unknownBefore = elsewhere(before, after, before);
    if (!wasFree && !unknown.equals(unknownBefore)) {
      return Simulation.UNPROVED + (unknown.isEmpty() ? unknownBefore : unknown);
    }
    if (!unknown.isEmpty() && from.scrubs() && !to.scrubs()) {
      return "no longer scrubs the environment";
    }
    boolean fallsFurther =
        (to.fallback() != Fallback.DENY && from.fallback() == Fallback.DENY)
            || (to.fallback() == Fallback.UNCONFINED && from.fallback() == Fallback.INHERIT);
    return to.lookup() != Lookup.NONE && from.lookup() != Lookup.NONE && fallsFurther
        ? "now runs "
            + (to.fallback() == Fallback.INHERIT ? "in " + b.name() : "unconfined")
            + " if its target is not loaded"
        : null;
  }

  /** Says what one of the two rules looks for that neither policy has; empty if nothing. */
  private String elsewhere(ExecRule before, ExecRule after, ExecRule rule) {
    String name = rule.named();
    if (!name.isEmpty() && !policies.was().has(a, name) && !policies.now().has(b, name)) {
      return name + " is in neither policy";
    }
    boolean unattached =
        Stream.of(before, after).allMatch(one -> one.child() || one.candidates().isEmpty());
    return rule.attaches() && !rule.child() && unattached
        ? "no profile of either policy attaches to it"
        : "";
  }

  private static String words(ExecRule before, ExecRule after) {
    if (Objects.equals(before.target(), after.target())) {
      return "";
    }
    return before.target() == null || after.target() == null
        ? "(" + (before.target() == null ? after : before).target() + ")"
        : "(was " + before.target() + ", now " + after.target() + ")";
  }

  private static Set<ProfileName> rivals(ExecRule before, ExecRule after) {
    Set<ProfileName> all = new HashSet<>(before.candidateNames());
    all.addAll(after.candidateNames());
    return all;
  }
}
