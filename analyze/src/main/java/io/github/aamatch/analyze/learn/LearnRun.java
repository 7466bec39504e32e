package io.github.aamatch.analyze.learn;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.explain.AddedRule;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.analyze.log.LogReplay;
import io.github.aamatch.analyze.log.LoggedLabels;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.io.FileNames;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.match.question.TaskFacts;
import io.github.aamatch.match.tree.LabelResolver;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Learns from one log for one file: transitions, then files, then the other classes. */
public final class LearnRun {
  private static final Pattern PROCESS = Pattern.compile("/proc/\\d+/");
  private static final int NAMED = 5;

  /**
   * What came of it.
   *
   * @param file the one that {@code text} is for; null for a new one
   * @param records how many distinct requests were about the file's profiles
   * @param left those of them that the new text does not allow, or cannot answer
   * @param abstractions for each that was added, the rules of it that the log did not call for
   */
  public record Outcome(
      @Nullable Path file,
      EditedText text,
      int records,
      List<LogReplay.Result> left,
      List<String> forReview,
      Map<String, List<String>> abstractions,
      List<String> warnings) {}

  private final ProfileFile file;
  private final LearnOptions options;
  private final List<String> warnings;
  private final LoggedLabels labels;
  private final OtherProfiles otherProfiles;
  private final ChangingNames names;
  private final PathGeneralizer generalizer;
  private final AbstractionChooser chooser;
  private final Map<ProfileName, ProfileAdditions> additions = new LinkedHashMap<>();
  private final Set<ProfileName> triedHats = new HashSet<>();

  /** The records that may be about the file's profiles. */
  private final List<LogGroup> log;

  /** The text with the additions so far, and what it compiles to. */
  private ProfileFile.Version version;

  private TextPolicy policy;

  private LearnRun(
      ProfileFile file, List<LogGroup> whole, LearnOptions options, List<String> warnings)
      throws IOException {
    this.file = file;
    this.options = options;
    this.warnings = warnings;
    this.labels = new LoggedLabels(whole);
    this.version = file.with(Map.of());
    this.otherProfiles = new OtherProfiles(version.rules(), whole, options, warnings::add);
    this.policy = otherProfiles.load(version.rules());
    TreeVariables variables = file.variables();
    this.names = new ChangingNames(variables);
    this.generalizer = new PathGeneralizer(names, variables);
    this.chooser =
        new AbstractionChooser(file, ProfileFile.list("abstractions", options), options.limits);
    this.log = ownRecords(whole);
  }

  /** Learns for a file or, if that is null, for new profiles named as in the log. */
  public static Outcome learn(
      @Nullable Path path, List<LogGroup> log, LearnOptions options, List<String> warnings)
      throws IOException {
    ProfileFile file =
        path == null
            ? NewProfiles.start(log, options, warnings)
            : new ProfileFile(FileNames.name(path), ProfileFile.read(path, options), options);
    return new LearnRun(file, log, options, warnings).run(path);
  }

  private Outcome run(@Nullable Path path) throws IOException {
    if (options.local) {
      file.useLocalFileOf(firstProfile());
      version = file.with(Map.of());
    }
    learnTransitions();
    // Any file rule may grant getattr everywhere, so that is no reason yet to allow reading.
    learnFiles(mask -> mask != Access.GETATTR);
    learnFiles(mask -> true);
    List<LogReplay.Result> left = learnClasses(learnClasses(replay(), true), false);
    Map<String, List<String>> abstractions = new TreeMap<>();
    List<String> review = new ArrayList<>();
    additions.forEach(
        (name, added) -> {
          added.abstractions.forEach(one -> abstractions.put(one.name, one.alsoGrants()));
          added.forReview().forEach(line -> review.add(name + ": " + line));
          if (name.name().startsWith("snap.")) {
            warnings.add(name + ": snapd rewrites this profile; connect an interface instead");
          }
        });
    warnOfObstacles(left);
    if (log.stream().anyMatch(group -> group.hasExampleName)) {
      warnings.add(
          "aa-log has put variables into names, so rules were learned for example values such as"
              + " /home/user and may miss the real ones; give the log itself");
    }
    Path target = options.local ? file.localPath() : path;
    return new Outcome(target, version.text(), log.size(), left, review, abstractions, warnings);
  }

  /** Says why a profile that still lacks a rule was not given it. */
  private void warnOfObstacles(List<LogReplay.Result> left) {
    Set<String> obstacles = new TreeSet<>();
    for (LogReplay.Result result : left) {
      ExplainedDecision explained = result.explained();
      for (AddedRule rule : explained == null ? List.<AddedRule>of() : explained.additions()) {
        String obstacle = file.obstacle(rule.profile());
        if (obstacle != null) {
          obstacles.add(obstacle);
        }
      }
    }
    warnings.addAll(obstacles);
  }

  private LoggedLabels.Resolution resolve(LogGroup group) {
    return labels.resolve(group, policy.decider());
  }

  /** Returns the name of the outermost profile, as in {@code a} of {@code a//b//null-/bin/c}. */
  static String outermost(String name) {
    return Names.path(name).get(0);
  }

  /** Leaves out, with a warning, the records of other profiles. */
  private List<LogGroup> ownRecords(List<LogGroup> whole) {
    Set<ProfileName> own = ProfileFile.profiles(version.rules()).keySet();
    Set<String> outermost = new HashSet<>();
    own.stream().filter(options::selects).forEach(name -> outermost.add(outermost(name.name())));
    if (outermost.isEmpty()) {
      throw new IllegalArgumentException("the file has no profile " + options.only);
    }
    Predicate<ProfileName> isOwn =
        name ->
            outermost.contains(outermost(name.name()))
                && (options.selects(name) || !own.contains(name));
    List<LogGroup> records = new ArrayList<>();
    Set<String> others = new TreeSet<>();
    for (LogGroup group : whole) {
      String logged = group.label == null ? group.field("profile") + group.field("label") : "";
      boolean relevant =
          group.label == null
              ? logged.isEmpty()
                  || Names.stack(logged).stream()
                      .anyMatch(name -> outermost.contains(outermost(name)))
              : group.label.profiles().stream().anyMatch(isOwn)
                  || resolve(group).label().profiles().stream().anyMatch(isOwn);
      if (relevant) {
        records.add(group);
      } else {
        others.add(outermost(group.label == null ? logged : group.label.profiles().get(0).name()));
      }
    }
    if (!others.isEmpty()) {
      warnings.add(
          "passed over the records of other profiles: "
              + Messages.firstFew(List.copyOf(others), NAMED, ", "));
    }
    return records;
  }

  /** Returns the first of the file's profiles, in its order, that the log is about. */
  private ProfileName firstProfile() {
    Set<ProfileName> logged = new HashSet<>();
    log.stream()
        .filter(group -> group.question != null)
        .forEach(group -> logged.addAll(resolve(group).label().profiles()));
    List<ProfileName> own =
        ProfileFile.profiles(version.rules()).keySet().stream().filter(options::selects).toList();
    return own.stream().filter(logged::contains).findFirst().orElse(own.get(0));
  }

  /** Returns null for a profile that cannot be given rules. Before the first, it is as it was. */
  private @Nullable ProfileAdditions additionsOf(ProfileName name) {
    if (!additions.containsKey(name) && policy.defines(name) && file.obstacle(name) == null) {
      UnloggedGains gains =
          new UnloggedGains(
              requireNonNull(policy.decider().tree().find(name)).rules(),
              OtherProfiles.statements(name, policy),
              options.sensitive,
              options.limits);
      additions.put(name, new ProfileAdditions(name, gains, generalizer, chooser));
    }
    return additions.get(name);
  }

  /** Compiles the text and narrows its new rules, until they are proved. */
  private void prove() {
    for (boolean changed = true; changed; ) {
      Map<ProfileName, List<String>> lines = new LinkedHashMap<>();
      additions.forEach((name, added) -> lines.put(name, added.lines()));
      try {
        version = file.with(lines);
        policy = otherProfiles.load(version.rules());
        changed = any(added -> added.checkAndNarrow(policy));
      } catch (PolicyTextException e) {
        if (!any(ProfileAdditions::narrowToCompile)) {
          throw e;
        }
      } catch (LimitExceededException e) {
        if (!any(ProfileAdditions::narrowGlobs)) {
          throw e;
        }
      }
    }
  }

  /** Runs a step for every profile, and tells whether it changed any. */
  private boolean any(Predicate<ProfileAdditions> step) {
    boolean changed = false;
    for (ProfileAdditions added : additions.values()) {
      changed |= step.test(added);
    }
    return changed;
  }

  /**
   * Each round gets one exec or hat further, and so finds the owner of more {@code null-} records.
   */
  private void learnTransitions() {
    List<LogGroup> waiting = new ArrayList<>();
    Set<Label> seen = new HashSet<>();
    for (LogGroup group : log) {
      Question question = group.question == null ? null : group.question.plain();
      if (question instanceof Question.File access) {
        names.observe(access.file().path(), access.mask());
      }
      boolean moves = question instanceof Question.Exec || question instanceof Question.ChangeHat;
      if (question != null && (seen.add(requireNonNull(group.label)) || moves)) {
        waiting.add(group);
      }
    }
    for (boolean changed = true; changed; ) {
      changed = false;
      List<LogGroup> later = new ArrayList<>();
      for (LogGroup group : waiting) {
        LoggedLabels.Resolution found = resolve(group);
        Question step = found.pending() ? found.step() : found.question();
        for (ProfileName profile : found.label().profiles()) {
          if (step != null && step.plain() instanceof Question.ChangeHat change) {
            changed |= addHat(profile, change);
          } else if (step != null && step.plain() instanceof Question.Exec) {
            requestFile(profile, step, group);
          }
        }
        if (found.pending() || !found.label().profiles().stream().allMatch(policy::defines)) {
          later.add(group);
        }
      }
      waiting = later;
      changed |= any(added -> added.planExecs(policy, otherProfiles));
      if (changed) {
        prove();
      }
    }
  }

  /** From a hat, a task changes to another hat of the same parent. */
  private boolean addHat(ProfileName profile, Question.ChangeHat change) {
    if (!policy.defines(profile)) {
      return false;
    }
    boolean inHat = requireNonNull(policy.decider().tree().find(profile)).rules().isHat();
    ProfileName parent = inHat ? profile.parent().orElse(profile) : profile;
    String hat = change.hats().get(0);
    String head = NewProfiles.hatHead(hat);
    return head != null
        && !policy.defines(parent.child(hat))
        && triedHats.add(parent.child(hat))
        && file.addHat(parent, head);
  }

  /** Learns from the records about links, and about files whose permissions pass a test. */
  private void learnFiles(IntPredicate masks) {
    for (LogGroup group : log) {
      Question plain = group.question == null ? null : group.question.plain();
      if (plain instanceof Question.File q
          ? masks.test(q.mask())
          : plain instanceof Question.Link) {
        LoggedLabels.Resolution found = resolve(group);
        if (!found.pending()) {
          found.label().profiles().forEach(name -> requestFile(name, found.question(), group));
        }
      }
    }
    planFiles();
  }

  private void requestFile(ProfileName profile, Question asked, LogGroup group) {
    // What a record does not say is not granted on a guess.
    ProfileAdditions added = group.guessed.isEmpty() ? additionsOf(profile) : null;
    Question question =
        asked instanceof Question.Exec && group.field("info").equals(Answer.Refusal.NO_NEW_PRIVS)
            ? TaskFacts.NO_NEW_PRIVS.asking(asked)
            : asked;
    Answer answer = added == null ? null : added.decide(policy, question);
    // The name is the one that the profile's flags make of the path; a disconnected one has none.
    String path = answer == null || answer.refusal() == null ? null : answer.name();
    if (added == null || path == null) {
      return;
    }
    int bits = Access.EXEC;
    boolean owner;
    if (question.plain() instanceof Question.File access) {
      bits = access.mask();
      owner = access.owner();
    } else if (question.plain() instanceof Question.Link link) {
      // Only an owner's l has the subset test, without which it would open up every file.
      if (link.owner()) {
        added.request(path, Access.LINK, true, question);
      }
      return;
    } else {
      owner = ((Question.Exec) question.plain()).owner();
    }
    added.request(path, bits, owner && isOwnFile(added, path, group), question);
  }

  /** Root owns the system's files, but a rule for them with {@code owner} would serve no other. */
  private boolean isOwnFile(ProfileAdditions added, String path, LogGroup group) {
    return names.isCreated(path)
        || PROCESS.matcher(path).lookingAt()
        || !group.field("fsuid").equals("0")
        || added.isPrivate(path)
        || names.isInHome(path);
  }

  private void planFiles() {
    boolean dbus = false;
    boolean network = false;
    for (LogGroup group : log) {
      Question question = group.question == null ? null : group.question.plain();
      dbus |= question instanceof Question.OfClass q && q.type().equals(ClassLayouts.DBUS);
      network |= question instanceof Question.Socket q && q.family() != SocketAddresses.UNIX;
    }
    Predicate<Rule> wanted = wanted(dbus, network);
    while (any(added -> added.planFiles(policy, wanted))) {
      prove();
    }
  }

  private static Predicate<Rule> wanted(boolean dbus, boolean network) {
    return rule -> rule instanceof DbusRule ? dbus : network;
  }

  /** Adds the rules that {@code explain} suggests for what is still refused, and replays. */
  private List<LogReplay.Result> learnClasses(List<LogReplay.Result> left, boolean generalizes) {
    boolean changed = false;
    for (LogReplay.Result result : left) {
      ExplainedDecision explained = result.explained();
      if (explained != null && isAcceptable(explained) && isPlaced(result.lines())) {
        for (AddedRule addition : explained.additions()) {
          changed |= add(addition, explained.question().plain(), generalizes);
        }
      }
    }
    if (changed) {
      prove();
      planFiles();
    }
    return changed ? replay() : left;
  }

  /** A program that may not be run has no profile for its records to belong to. */
  private boolean isPlaced(LogGroup group) {
    return group.question != null && !resolve(group).pending();
  }

  /** A rule with a priority, or one beside a deny rule, would override what the author wrote. */
  private boolean isAcceptable(ExplainedDecision explained) {
    return explained.citations().stream().noneMatch(rule -> rule.role() == Citation.Role.DENIED)
        && explained.additions().stream()
            .allMatch(one -> one.rule().priority() == 0 && additionsOf(one.profile()) != null);
  }

  private boolean add(AddedRule addition, Question question, boolean generalizes) {
    ProfileAdditions added = requireNonNull(additionsOf(addition.profile()));
    Rule rule = addition.rule().rule();
    if (!(rule instanceof FileRule file)) {
      // Only a deny rule of a lower priority could be overridden by a glob.
      boolean safe =
          OtherProfiles.statements(addition.profile(), policy).stream()
              .noneMatch(one -> one.effect() == Statement.Effect.DENY && one.priority() < 0);
      return added.others.add(generalizes && safe ? ClassRules.generalize(rule, names) : rule);
    } else if (question instanceof Question.Link link && file.linkTarget().isPresent()) {
      added.addLink(file, link);
      return true;
    } else if (question instanceof Question.Socket && file.path() instanceof Literal path) {
      boolean owner = file.ownership() == FileRule.Ownership.OWNER;
      int bits = LoggedAccess.maskOf(file);
      added.request(
          path.text(), bits, owner, new Question.File(Location.of(path.text()), bits, owner));
      return true;
    }
    return false;
  }

  /** Puts every record to the policy, and returns those that it does not allow. */
  private List<LogReplay.Result> replay() {
    List<LogGroup> toExplain = log.stream().filter(group -> !isPlainlyAllowed(group)).toList();
    WorkBudget work = WorkBudget.forAnalysis(options.limits, "replaying the log");
    return LogReplay.of(policy, toExplain, work).stream()
        .filter(
            one -> one.explained() == null || one.explained().outcome() != Decision.Outcome.ALLOWED)
        .toList();
  }

  /** Most records are about a file and have no cause but a missing rule, and need no explaining. */
  private boolean isPlainlyAllowed(LogGroup group) {
    if (!(group.question instanceof Question.File)
        || !group.guessed.isEmpty()
        || !group.field("info").isEmpty()) {
      return false;
    }
    LoggedLabels.Resolution found = resolve(group);
    if (found.pending() || !found.label().profiles().stream().allMatch(policy::defines)) {
      return false;
    }
    Answer answer =
        policy
            .decider()
            .decide(
                LabelResolver.require(policy.decider().tree(), found.label()), found.question());
    return answer.refusal() == null && answer.error() == null;
  }
}
