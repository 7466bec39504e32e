package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.ProductSearch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the changes of label that a task asks for, for a pair of profiles. Only a few names can be
 * answered differently, and the decider is asked about each of them. {@link Transitions} lists
 * every name that one policy allows, which for a whole tree is far more.
 */
final class ChangeSteps {
  private final ComparedPolicies policies;
  private final LoadedProfile a;
  private final LoadedProfile b;
  private final WorkBudget work;
  private final List<LabelStep> steps = new ArrayList<>();

  private ChangeSteps(
      ComparedPolicies policies, LoadedProfile a, LoadedProfile b, WorkBudget work) {
    this.policies = policies;
    this.a = a;
    this.b = b;
    this.work = work;
  }

  static List<LabelStep> of(
      ComparedPolicies policies, LoadedProfile a, LoadedProfile b, WorkBudget work) {
    ChangeSteps search;
    if (a.isUnconfined() || b.isUnconfined()) {
      search = new ChangeSteps(policies, policies.was().whole(a), policies.now().whole(b), work);
    } else if (policies.oneSided().isEmpty()) {
      search = new ChangeSteps(policies, a, b, work);
    } else {
      LoadedProfile before = policies.was().withProfileChanges(a);
      search = new ChangeSteps(policies, before, policies.now().withProfileChanges(b), work);
    }
    search.hats();
    search.profiles();
    return search.steps;
  }

  /**
   * A list of hats ends at the first that exists. So besides each name alone, what matters is a
   * name that only the first policy has, followed by one that the second has.
   */
  private void hats() {
    Set<String> before = hatNames(policies.was().tree(), a);
    Set<String> after = hatNames(policies.now().tree(), b);
    Set<String> all = new TreeSet<>(before);
    all.addAll(after);
    all.add(unused(all::contains));
    for (String name : all) {
      ask(new Question.ChangeHat(List.of(name)));
    }
    for (String gone : before) {
      for (String next : after.contains(gone) ? Set.<String>of() : after) {
        Question list = new Question.ChangeHat(List.of(gone, next));
        ask(list);
        inStacks(list, gone);
      }
    }
  }

  static Set<String> hatNames(ProfileTree tree, LoadedProfile profile) {
    Set<String> names = new TreeSet<>();
    int owner = profile.rules().isHat() ? profile.parent() : profile.id();
    tree.children(owner).forEach(child -> names.add(child.base()));
    return names;
  }

  /** A stack passes over a hat that one member lacks, so the others leave theirs too. */
  private void inStacks(Question list, String gone) {
    for (LoadedProfile other : policies.was().tree().profiles()) {
      LoadedProfile kept = policies.now().tree().find(other.name());
      work.spend(1);
      if (kept != null
          && other.id() != a.id()
          && hatNames(policies.was().tree(), other).contains(gone)) {
        ResolvedLabel before = new ResolvedLabel(List.of(a, other));
        Answer was = policies.was().decider.decide(before, list);
        Answer now = policies.now().decider.decide(new ResolvedLabel(List.of(b, kept)), list);
        LabelStep.of(list, was, now, Set.of()).ifPresent(steps::add);
      }
    }
  }

  /**
   * A label that both policies have leads to its own counterpart, and the rules for it are compared
   * with the other requests. That leaves the profiles of one side, and a name that neither has.
   */
  private void profiles() {
    boolean mayChange =
        !policies.oneSided().isEmpty()
            && (b.mode() != Mode.ENFORCE
                || new ProfileAutomata(b.rules(), work).mentions(Access.CHANGE_PROFILE));
    for (ProfileName name : mayChange ? policies.oneSided() : Set.<ProfileName>of()) {
      String namespace = Names.relative(b.namespace(), name.namespace());
      boolean added = policies.now().tree().find(name) != null;
      // That an unconfined task can enter a new profile is held against that profile.
      if (namespace != null && !(added && b.isUnconfined())) {
        String target = new ProfileName(namespace, name.name()).toString();
        ask(new Question.ChangeProfile(target));
        ask(new Question.ChangeProfile("&" + target));
        if (added && !a.isUnconfined() && a.mode() != Mode.COMPLAIN) {
          stacksWith(target, name);
        }
      }
    }
    // On Ubuntu, creating a user namespace can move an unconfined task, or need a rule.
    if (a.isUnconfined() || b.isUnconfined()) {
      ask(
          new Question.OfClass(
              ClassLayouts.USERNS, ClassLayouts.USERNS.permissions().all(), Map.of(), null));
    }
    if (b.mode() == Mode.COMPLAIN) {
      String missing = unused(name -> policies.was().has(a, name) || policies.now().has(b, name));
      ask(new Question.ChangeProfile(missing));
    }
  }

  /** A rule for {@code new//&old} allows neither alone, and comes to life when "new" is loaded. */
  private void stacksWith(String added, ProfileName name) {
    PermsAutomaton rules = new ProfileAutomata(b.rules(), work).files();
    for (List<Field> stack :
        List.of(
            List.of(Field.literal(added + Names.STACK), Field.NAME),
            List.of(Field.literal("&" + added + Names.STACK), Field.NAME),
            List.of(Field.NAME, Field.literal(Names.STACK + added)),
            List.of(Field.NAME, Field.literal(Names.STACK + added + Names.STACK), Field.NAME))) {
      ProductSearch search = new ProductSearch(stack, work, rules).ledBy(1);
      int end =
          search.nextEnd(
              node ->
                  (rules.perms(search.state(node, 0), true).allow() & Access.CHANGE_PROFILE) != 0);
      if (end >= 0) {
        String label =
            IntStream.range(0, stack.size())
                .mapToObj(search.input(end)::text)
                .collect(Collectors.joining());
        Question request = new Question.ChangeProfile(label);
        String fault = "can succeed now that " + added + " is loaded";
        steps.add(new LabelStep(request, null, ResolvedLabel.of(b), fault, "", Set.of(name)));
        return;
      }
    }
  }

  static String unused(Predicate<String> taken) {
    String name = "x";
    while (taken.test(name)) {
      name += "x";
    }
    return name;
  }

  private void ask(Question request) {
    work.spend(1000);
    Answer now = policies.now().decide(b, request);
    if (now.error() == null) {
      LabelStep.of(request, policies.was().decide(a, request), now, Set.of()).ifPresent(steps::add);
    }
  }
}
