package io.github.aamatch.analyze.reach;

import io.github.aamatch.analyze.forms.ExecTarget;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.forms.RequestForm;
import io.github.aamatch.analyze.reach.RequestSet.Destination;
import io.github.aamatch.analyze.reach.RequestSet.Slice;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Field;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps the best example for one label while an {@link AccessSearch} goes through the forms. */
final class LabelSearch {
  private final RequestSet asked;
  private final List<RequestSet> excepted;
  private final GatePolicy policy;
  private final TaskState subject;
  private final WorkBudget work;
  private final Map<CompiledProfile, ProfileAutomata> automata = new HashMap<>();

  /** The subject, in the policy that judges the form at hand. */
  private TaskState task;

  private @Nullable Witness best;
  private boolean done;

  /** A request that goes ahead only because it asks for more than the question does. */
  private @Nullable Witness combined;

  /** Whether to keep an example that the rules allow and the decider does not confirm. */
  private boolean keepsDoubts;

  LabelSearch(RequestSet asked, List<RequestSet> excepted, GatePolicy policy, TaskState subject) {
    this.asked = asked;
    this.excepted = excepted;
    this.policy = policy;
    this.subject = subject;
    this.task = subject;
    this.work =
        WorkBudget.forAnalysis(policy.decider.limits(), "profile " + subject.label().label());
  }

  Optional<Witness> best() {
    return Optional.ofNullable(best != null ? best : combined);
  }

  /** Tells whether no better example can follow. */
  boolean isDone() {
    return done;
  }

  private boolean isCertain() {
    return best != null && best.certain();
  }

  /**
   * Where a request names another profile, that has a say too. So each loaded one is tried, and
   * only then a name that the policy lacks.
   */
  void inForm(Slice slice) {
    RequestForm form = slice.form();
    task = policy.judging(form, subject);
    List<Field> fields = form.fields();
    boolean consents = needsConsent(form);
    keepsDoubts = slice.everyKernel() && !consents;
    if (!search(slice, fields) || isCertain() || !LabelFields.endsInLabel(fields)) {
      return;
    }
    Set<String> refusing = new HashSet<>();
    for (String name : LabelFields.loadedNames(task.decider(), task.label().namespace())) {
      List<Field> pinned = LabelFields.withLast(fields, Field.literal(name));
      if (!isCertain() && search(slice, pinned)) {
        refusing.add(name);
        // The peer may tell signals apart that this label does not.
        for (int value = 0; consents && fields.size() > 1 && value < 256 && !isCertain(); value++) {
          if (fields.get(0).holds(Bytes.decode(new byte[] {(byte) value}))) {
            search(slice, List.of(Field.literal(value), pinned.get(1)));
          }
        }
      }
      if (!isCertain() && form.isOfFiles()) {
        search(slice, LabelFields.withLast(fields, Field.literal("&" + name)));
      }
    }
    if (!isCertain()) {
      keepsDoubts = slice.everyKernel();
      search(
          slice,
          LabelFields.withLast(
              fields, LabelFields.labelsOtherThan(consents ? refusing : Set.of())));
    }
  }

  private boolean needsConsent(RequestForm form) {
    ClassLayout type = ClassLayouts.named(form.kind());
    return type != null
        && type.has(ClassLayout.Trait.NEEDS_CONSENT)
        && task.label().namespace().isEmpty();
  }

  /** Tells whether the label's own rules allow a request of a form in which a peer must agree. */
  boolean leavesToPeer(Slice slice) {
    return needsConsent(slice.form()) && search(slice, slice.form().fields());
  }

  /** Tells whether the label's own rules let any of the requests through. */
  private boolean search(Slice slice, List<Field> fields) {
    RequestForm form = slice.form();
    ClassLayout type = ClassLayouts.named(form.kind());
    List<LoadedProfile> members =
        task.label().profiles().stream()
            .filter(
                one ->
                    !one.isUnconfined()
                        || (type != null && type.holdsInUnconfinedMode() && !one.isBuiltIn()))
            .toList();
    List<PermsAutomaton> rules = new ArrayList<>();
    for (LoadedProfile member : members) {
      rules.add(
          form.automaton()
              .apply(
                  automata.computeIfAbsent(member.rules(), own -> new ProfileAutomata(own, work))));
    }
    boolean any = false;
    for (RequestClasses ends = new RequestClasses(asked, excepted, slice, fields, rules, work);
        !done && ends.next(); ) {
      for (boolean owner : ends.owners) {
        any |= !done && examine(ends, members, owner);
      }
    }
    return any;
  }

  private boolean examine(RequestClasses ends, List<LoadedProfile> members, boolean owner) {
    RequestForm form = ends.slice.form();
    int granted = members.isEmpty() ? 0 : -1;
    int passed = -1;
    Set<Destination> leads = EnumSet.noneOf(Destination.class);
    for (int i = 0; i < members.size(); i++) {
      Perms perms = ends.perms(i, owner);
      int own = allowed(form, members.get(i), perms);
      granted &= perms.allow() == -1 ? 0 : own;
      passed &= own | lifted(form, members.get(i), perms);
      if (form.equals(RequestSet.FILES) && (own & Access.EXEC) != 0) {
        leads.addAll(destinations(members.get(i), perms.exec()));
      }
    }
    int covered = ends.covered(owner, leads);
    for (int bit : form.words().bits()) {
      for (boolean byRule : new boolean[] {true, false}) {
        // A permission that a rule allows makes the better example, wherever it comes in order.
        int bits = covered & (byRule ? granted : (covered & granted) == 0 ? passed : 0);
        boolean last = !owner && (byRule || members.isEmpty());
        if ((bits & bit) != 0
            && !done
            && (last || best == null || Witness.rank(byRule, true) > best.rank())) {
          Question request = ends.request(bit, owner);
          if (request != null) {
            offer(form, request, byRule, last, note(ends, members, owner, bit, byRule));
          }
        }
      }
    }
    if (best == null && combined == null && form.equals(RequestSet.FILES)) {
      combine(ends, members, owner, covered);
    }
    return (covered & passed) != 0;
  }

  /** Looks for one of the {@link CombinedRequests} that goes ahead. */
  private void combine(
      RequestClasses ends, List<LoadedProfile> members, boolean owner, int covered) {
    int logged = 0;
    for (int i = 0; i < members.size(); i++) {
      Perms perms = ends.perms(i, owner);
      logged |= members.get(i).mode() == Mode.COMPLAIN ? ~perms.allow() & ~perms.quiet() : 0;
    }
    for (int bits = covered; bits != 0; bits &= bits - 1) {
      int bit = Integer.lowestOneBit(bits);
      if ((logged & CombinedRequests.askedWith(bit)) != 0
          && ends.request(bit, owner) instanceof Question.File alone) {
        for (Question request : CombinedRequests.of(alone)) {
          if (task.decide(request).error() == null) {
            combined = new Witness(task, request, false, true, CombinedRequests.WHY);
            return;
          }
        }
      }
    }
  }

  private int allowed(RequestForm form, LoadedProfile member, Perms perms) {
    if (!form.equals(RequestSet.FILES)) {
      return perms.allow() & ~(form.isOfFiles() ? 0 : perms.deny());
    }
    boolean stuck = !ExecTarget.of(member.rules(), perms.exec()).leadsAnywhere();
    return perms.allow() & ~(stuck ? Access.EXEC : 0);
  }

  /**
   * Returns what goes ahead without a rule. In complain mode a silent denial stands, though not
   * against an exec. No agent is asked about a file that is open already.
   */
  private int lifted(RequestForm form, LoadedProfile member, Perms perms) {
    if (member.mode() == Mode.COMPLAIN) {
      int exec = form.equals(RequestSet.FILES) ? ~perms.allow() & Access.EXEC : 0;
      return member.rules().auditsAll() ? -1 : ~perms.quiet() | exec;
    }
    int prompted = member.mode() == Mode.PROMPT ? ~perms.deny() : perms.prompt();
    return policy.prompts && form.equals(RequestSet.FILES)
        ? prompted & ~(Access.MMAP_EXEC | Access.LOCK | Access.EXEC)
        : 0;
  }

  private Set<Destination> destinations(LoadedProfile member, int exec) {
    ExecTarget target = ExecTarget.of(member.rules(), exec);
    boolean toChild =
        target.lookup() == ExecTarget.Lookup.CHILD_ATTACHMENT
            || target.name().startsWith(member.name().name() + Names.CHILD);
    Set<Destination> all = RequestSet.destinations(exec, toChild);
    ResolvedLabel named =
        target.name().isEmpty()
            ? null
            : LabelResolver.parse(task.decider().tree(), ResolvedLabel.of(member), target.name());
    if (named != null && named.confined().isEmpty()) {
      all.add(Destination.UNCONFINED);
    }
    return all;
  }

  private String note(
      RequestClasses ends, List<LoadedProfile> members, boolean owner, int bit, boolean byRule) {
    RequestForm form = ends.slice.form();
    Set<String> notes = new LinkedHashSet<>();
    for (int i = 0; i < members.size(); i++) {
      LoadedProfile member = members.get(i);
      Perms perms = ends.perms(i, owner);
      if (perms.allow() == -1) {
        notes.add(
            member.isUnconfined()
                ? "in unconfined mode"
                : "the profile does not mediate this class");
      } else if ((allowed(form, member, perms) & bit) == 0) {
        notes.add(
            member.mode() == Mode.COMPLAIN ? "in complain mode" : "if a prompting agent allows it");
      } else if (byRule && form.equals(RequestSet.FILES) && bit == Access.EXEC) {
        notes.add(ExecTarget.of(member.rules(), perms.exec()).toString());
      }
    }
    return members.isEmpty() ? "in unconfined mode" : String.join("; ", notes);
  }

  /** The automata of files are the kernel's own answer; the decider confirms all the rest. */
  private void offer(
      RequestForm form, Question request, boolean byRule, boolean last, String note) {
    Witness found =
        form.isOfFiles() && TaskState.named(request) == null
            ? new Witness(task, request, byRule, true, note)
            : confirm(request, byRule, note);
    if (found != null && (found.certain() || keepsDoubts)) {
      done = last && found.certain();
      best = done || best == null || found.rank() > best.rank() ? found : best;
    }
  }

  /** Returns null if the request names a profile that there cannot be. */
  private @Nullable Witness confirm(Question request, boolean byRule, String note) {
    work.spend(1000);
    TaskState complete;
    try {
      complete = policy.withNamedProfiles(task, request);
    } catch (MalformedPolicyException noSuchName) {
      return null;
    }
    Answer answer = complete.decide(request);
    List<String> notes = new ArrayList<>(note.isEmpty() ? List.of() : List.of(note));
    if (answer.error() != null) {
      notes.add(
          "its own rules allow this, though this example is " + answer.describe(task.label()));
    } else if (!complete.equals(task)) {
      notes.add(
          "if a profile "
              + TaskState.named(request)
              + " is loaded"
              + (request instanceof Question.OfClass ? " and agrees" : ""));
    }
    if (answer.error() == null && !answer.alsoLacks().isEmpty()) {
      notes.add(
          "but the real call also needs capability " + answer.alsoLacks().get(0).missing().get(0));
    }
    return new Witness(
        complete,
        request,
        byRule,
        answer.error() == null && complete.equals(task),
        String.join("; ", notes));
  }

  void capability(Question request) {
    Answer answer = subject.decide(request);
    if (answer.error() == null) {
      boolean free = subject.label().confined().isEmpty();
      boolean byRule = answer.refusal() == null && !free;
      done = byRule || free;
      if (done || best == null) {
        best =
            new Witness(
                subject,
                request,
                byRule,
                true,
                byRule ? "" : free ? "in unconfined mode" : "in complain mode");
      }
    }
  }

  /** Takes a request that the rules refuse, if the whole call goes ahead all the same. */
  void despiteRules(RequestForm form, Question request) {
    if (best != null || (form.isOfFiles() && TaskState.named(request) == null)) {
      return;
    }
    task = policy.judging(form, subject);
    Answer answer = policy.withNamedProfiles(task, request).decide(request);
    if (answer.error() == null && answer.alsoLacks().isEmpty()) {
      best = confirm(request, false, "the kernel needs no rule that names this");
    }
  }
}
