package io.github.aamatch.analyze.lint;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonTooLargeException;
import io.github.aamatch.pack.automata.ByteSet;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Input;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.glob.Globs;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.XattrCondition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds every set of profiles that ties for some program, among a namespace's top-level profiles or
 * one profile's children. {@link RankedAttachments} gives a path for each way in which they can
 * rank, and a real exec of that path decides.
 */
public final class AttachmentTies {
  private final PolicyWalk walk;
  private final Decider decider;

  /** The task whose exec chooses among the profiles. */
  private final ProfileName launcher;

  private final WorkBudget work;
  private final Map<List<ProfileName>, Occurrence> ties = new LinkedHashMap<>();

  private AttachmentTies(PolicyWalk walk, Decider decider, ProfileName launcher) {
    this.walk = walk;
    this.decider = decider;
    this.launcher = launcher;
    this.work = WorkBudget.forAnalysis(decider.limits(), "the attachments for " + launcher);
  }

  /** Returns the ties in each namespace. */
  public static List<Occurrence> atTopLevel(PolicyWalk walk) {
    return walk.decider().tree().profiles().stream()
        .map(profile -> PolicyWalk.unconfinedFor(profile.name()))
        .distinct()
        .flatMap(launcher -> new AttachmentTies(walk, walk.decider(), launcher).find().stream())
        .toList();
  }

  static List<Occurrence> amongChildren(LoadedFile file, ProfileName parent) {
    return new AttachmentTies(file.walk, file.decider, parent).find();
  }

  private List<Occurrence> find() {
    List<LoadedProfile> candidates = walk.candidates(launcher);
    List<Occurrence> found = new ArrayList<>();
    try {
      if (candidates.stream().filter(one -> one.rules().attachment() != null).count() > 1) {
        Automaton<Overlap> map = walk.overlaps(launcher);
        for (Overlap overlap : map.labels()) {
          if (overlap.checked.length > 1) {
            search(candidates, map, overlap);
          }
        }
      }
    } catch (LimitExceededException | AutomatonTooLargeException e) {
      String what = "the search for ties among the attachments for " + launcher;
      Citation head = walk.cite(candidates.get(candidates.size() - 1).name());
      found.add(Occurrence.skipped(head, what, Finding.Level.ERROR, List.of(what), e));
    }
    found.addAll(ties.values());
    return found;
  }

  /**
   * Searches the programs that exactly the profiles of one overlap match. Children tie only where a
   * rule of the parent asks for one, so its paths are told apart too.
   */
  private void search(List<LoadedProfile> candidates, Automaton<Overlap> map, Overlap overlap) {
    List<LoadedProfile> matching = IntStream.of(overlap.checked).mapToObj(candidates::get).toList();
    ResolvedLabel task = LabelResolver.require(decider.tree(), new Label(List.of(launcher)));
    RankedAttachments ranked =
        new RankedAttachments(matching, matching.size(), decider.kernel(), work);
    PermsAutomaton files = new ProfileAutomata(task.last().rules(), work).files();
    ProductSearch paths =
        new ProductSearch(List.of(Field.NON_DIRECTORY), work, ranked, map, files).ledBy(1);
    for (int end;
        (end = paths.nextEnd(at -> map.label(paths.state(at, 1)).equals(overlap))) >= 0; ) {
      Location program = Location.of(paths.input(end).text(0));
      for (Map<String, String> xattrs : attributes(matching)) {
        for (boolean owner : task.last().isBuiltIn() ? List.of(false) : List.of(false, true)) {
          work.spend(4L * candidates.size() * program.path().length());
          tryExec(task, new Question.Exec(program, owner, xattrs, null));
        }
      }
    }
  }

  /** Returns one set of extended attributes for each way in which these profiles can take them. */
  private List<Map<String, String>> attributes(List<LoadedProfile> profiles) {
    Map<String, OverlapBuilder> byName = new TreeMap<>();
    int number = 0;
    for (LoadedProfile profile : profiles) {
      for (XattrCondition condition : requireNonNull(walk.textOf(profile.name())).xattrs()) {
        String glob = condition.value().map(NamePattern::glob).orElse("**");
        byName
            .computeIfAbsent(
                condition.name(),
                name -> new OverlapBuilder("the attribute " + name, decider.limits()))
            .patterns
            .add(
                Globs.parseAdmittingNul(glob, decider.limits()).pattern(),
                Overlap.ofChecked(++number),
                glob);
      }
    }
    List<Map<String, String>> sets = new ArrayList<>(List.of(Map.of()));
    byName.forEach(
        (name, builder) -> {
          builder.patterns.add(Pattern.star(ByteSet.NOT_NUL), Overlap.ofChecked(0), "other values");
          List<Map<String, String>> without = List.copyOf(sets);
          for (Input value : builder.build().examples(List.of(Field.TEXT), work).values()) {
            for (Map<String, String> others : without) {
              work.claim(64L * (others.size() + 1));
              Map<String, String> with = new HashMap<>(others);
              with.put(name, value.text(0));
              sets.add(with);
            }
          }
        });
    return sets;
  }

  private void tryExec(ResolvedLabel task, Question.Exec exec) {
    List<ProfileName> rivals = decider.decide(task, exec).rivals();
    boolean topLevel = task.last().isBuiltIn();
    if (rivals.isEmpty()
        || ties.containsKey(rivals)
        || rivals.get(0).parent().isEmpty() != topLevel) {
      return;
    }
    List<Citation> heads = new ArrayList<>();
    for (ProfileName rival : rivals) {
      heads.add(walk.cite(rival, "it ties with another profile, so it does not attach"));
    }
    Citation last = heads.remove(heads.size() - 1);
    String message =
        "the attachments of "
            + String.join(" and ", rivals.stream().map(String::valueOf).toList())
            + " are equally specific, so none applies"
            + (topLevel ? " and the program runs unconfined" : "");
    Finding.Kind kind = Finding.Kind.ATTACHMENT_TIE;
    List<ExplainedDecision> example = List.of(LoadedFile.decide(decider, launcher, exec));
    ties.put(
        rivals,
        new Occurrence(
            kind,
            kind.level(),
            last,
            message,
            rivals,
            example,
            List.copyOf(heads),
            List.of(),
            null,
            false));
  }
}
