package io.github.aamatch.analyze.security;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.forms.AttachmentPerms;
import io.github.aamatch.analyze.forms.FileForms;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.analyze.lint.PolicyWalk;
import io.github.aamatch.analyze.lint.RankedAttachments;
import io.github.aamatch.analyze.sensitive.SensitiveEntry;
import io.github.aamatch.analyze.sensitive.SensitiveKind;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.analyze.wider.PathSet;
import io.github.aamatch.analyze.wider.Transitions;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.decide.Answer;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.AutomatonBuilder;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.automata.ProductSearch;
import io.github.aamatch.pack.automata.RunAutomaton;
import io.github.aamatch.pack.compile.LoweredRule;
import io.github.aamatch.pack.compile.StatePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Searches the product of a profile's file automaton with each kind of sensitive path. For text,
 * each rule that can meet such a path is a third member, so every rule that grants one is named and
 * silencing one does not hide the next. Thread-safe.
 */
final class SensitiveFiles {
  /** The paths of one kind, and what dangerous access to them is reported as. */
  private record Check(SensitiveKind paths, Finding.Kind kind) {
    int access() {
      return paths.dangerous(true);
    }
  }

  private static final List<Check> CHECKS =
      List.of(
          new Check(SensitiveKind.INTERPRETER, Finding.Kind.UNCONFINED_EXEC),
          new Check(SensitiveKind.POLICY, Finding.Kind.WRITES_POLICY),
          new Check(SensitiveKind.ENGINE_SOCKET, Finding.Kind.ENGINE_SOCKET),
          new Check(SensitiveKind.RAW_DISK, Finding.Kind.RAW_DISK),
          new Check(SensitiveKind.KERNEL_HELPER, Finding.Kind.KERNEL_HELPER),
          new Check(SensitiveKind.SECRET, Finding.Kind.SECRET_ACCESS),
          new Check(SensitiveKind.AUTOSTART, Finding.Kind.WRITES_AUTOSTART));

  private final SensitiveList sensitive;

  /** By launcher, the profiles that attach to some interpreter. */
  private final Map<ProfileName, List<LoadedProfile>> attached = new ConcurrentHashMap<>();

  SensitiveFiles(SensitiveList sensitive) {
    this.sensitive = sensitive;
  }

  void check(AuditedProfile profile) {
    if (profile.text == null) {
      CHECKS.forEach(check -> search(profile, check, null));
      return;
    }
    for (LoweredRule entry : profile.text.files()) {
      StatePermissions alone = entry.perms().finish();
      int allowed = alone.filePerms(true).allow() | alone.filePerms(false).allow();
      if (Stream.of(alone.owner(), alone.other())
          .allMatch(
              exec -> exec == null || (exec.mode() & ~ExecIndex.UNSAFE) == ExecIndex.INHERIT)) {
        allowed &= ~Access.EXEC;
      }
      for (Check check : CHECKS) {
        if ((allowed & check.access()) != 0
            && sensitive.paths(check.paths).meets(entry.pattern(), profile.work)) {
          search(profile, check, entry);
        }
      }
    }
  }

  /** Searches the paths of one entry, or with null all paths. */
  private void search(AuditedProfile profile, Check check, @Nullable LoweredRule entry) {
    SensitiveList.Paths paths = sensitive.paths(check.paths);
    PermsAutomaton files = profile.automata.files();
    Automaton<Boolean> own = entry == null ? null : automatonOf(profile, entry.pattern());
    List<RunAutomaton> members =
        new ArrayList<>(
            List.of(paths.run(), own == null ? paths.run() : own.withByteClasses(), files));
    boolean byAttributes = false;
    // Which profile a program gets depends on the attachments, so their paths are told apart too.
    if (check.access() == Access.EXEC) {
      for (ProfileName launcher : List.of(PolicyWalk.unconfinedFor(profile.name), profile.name)) {
        List<LoadedProfile> candidates = candidates(profile, launcher);
        members.addAll(attachments(profile, candidates));
        byAttributes |=
            candidates.stream().anyMatch(one -> !AttachmentPerms.attributes(one.rules()).isEmpty());
      }
    }
    Transitions transitions = byAttributes ? new Transitions(profile.file.decider) : null;
    boolean deadGrants =
        ((files.perms(0, true).allow() | files.perms(0, false).allow()) & check.access()) != 0;
    ProductSearch product =
        new ProductSearch(
                List.of(Field.NON_DIRECTORY), profile.work, members.toArray(RunAutomaton[]::new))
            .ledByAll(deadGrants ? 2 : 3);
    Citation rule = profile.cite(entry == null ? null : entry.source());
    StatePermissions alone = entry == null ? null : entry.perms().finish();
    Set<List<?>> seen = new HashSet<>();
    for (int end; (end = product.nextEnd()) >= 0; ) {
      SensitiveEntry path = paths.entryAt(product.state(end, 0));
      if (path == null || (own != null && !own.label(product.state(end, 1)))) {
        continue;
      }
      for (boolean owner : new boolean[] {false, true}) {
        Perms perms = files.perms(product.state(end, 2), owner);
        Perms asked = alone == null ? perms : alone.filePerms(owner);
        int bits = perms.allow() & asked.allow() & check.access();
        if (bits == Access.EXEC) {
          if (((perms.exec() ^ asked.exec()) & ~ExecIndex.INDEX_MASK) == 0
              && (perms.exec() & ~ExecIndex.UNSAFE) != ExecIndex.INHERIT) {
            String program = product.input(end).text(0);
            for (Map<String, String> values : attributes(profile, transitions, program)) {
              exec(
                  profile,
                  rule,
                  path,
                  new Question.Exec(Location.of(program), owner, values, null));
            }
          }
          continue;
        }
        for (int bit :
            new int[] {bits & Access.READ, Integer.lowestOneBit(bits & FileForms.WRITING)}) {
          if (bit != 0 && seen.add(List.of(path, bit))) {
            Question question =
                new Question.File(Location.of(product.input(end).text(0)), bit, owner);
            String verb =
                bit == Access.READ
                    ? "read"
                    : check.kind == Finding.Kind.ENGINE_SOCKET ? "connect to" : "write";
            if (profile.granted(question) != null) {
              profile.add(
                  check.kind, rule, question, verb, path.reason(), verb + " " + path.glob());
            }
          }
        }
      }
    }
  }

  /** Returns no extended attributes, and then each set of them that attachments tell apart. */
  private static Set<Map<String, String>> attributes(
      AuditedProfile profile, @Nullable Transitions transitions, String program) {
    Set<Map<String, String>> all = new LinkedHashSet<>(List.of(Map.of()));
    if (transitions != null) {
      Automaton<Boolean> only = automatonOf(profile, Pattern.literal(program));
      List<PathSet> within = List.of(new PathSet(only.withByteClasses(), only::label));
      transitions
          .execs(profile.task, within)
          .forEach(one -> all.add(((Question.Exec) one).xattrs()));
    }
    return all;
  }

  private static void exec(
      AuditedProfile profile, Citation rule, SensitiveEntry path, Question.Exec exec) {
    Answer answer = profile.granted(exec);
    if (answer == null || answer.label().label().equals(profile.task.label())) {
      return;
    }
    if (answer.label().confined().isEmpty()) {
      profile.add(
          Finding.Kind.UNCONFINED_EXEC,
          rule,
          exec,
          "leave confinement by running",
          path.reason(),
          path.glob());
    } else if (!answer.scrubbed() && !answer.label().label().profiles().contains(profile.name)) {
      String verb = "pass its environment, such as LD_PRELOAD, into another profile through";
      profile.add(Finding.Kind.UNSCRUBBED_EXEC, rule, exec, verb, path.reason(), path.glob());
    }
  }

  private static Automaton<Boolean> automatonOf(AuditedProfile profile, Pattern pattern) {
    String subject = Bytes.printable("profile " + profile.name);
    AutomatonBuilder<Boolean, String> builder =
        new AutomatonBuilder<>(subject, profile.file.decider.limits(), Boolean::logicalOr);
    builder.add(pattern, true, subject);
    Automaton<Boolean> automaton = builder.build(matches -> matches, false);
    profile.work.spend(builder.work() + 256L * automaton.stateCount());
    return automaton;
  }

  private List<LoadedProfile> candidates(AuditedProfile profile, ProfileName launcher) {
    return attached.computeIfAbsent(
        launcher,
        key ->
            profile.file.walk.candidates(key).stream()
                .filter(one -> attachesToInterpreter(one, profile))
                .toList());
  }

  /** A profile without a pattern attaches to the path that is its name, and has no rank. */
  private static List<RunAutomaton> attachments(
      AuditedProfile profile, List<LoadedProfile> candidates) {
    List<RunAutomaton> all = new ArrayList<>();
    if (!candidates.isEmpty()) {
      all.add(new RankedAttachments(candidates, 1, profile.file.decider.kernel(), profile.work));
    }
    for (LoadedProfile one : candidates) {
      if (one.rules().attachment() == null) {
        all.add(AttachmentPerms.of(new ProfileAutomata(one.rules(), profile.work)));
      }
    }
    return all;
  }

  /** The answer is shared, so its work is not charged to the profile that happens to ask first. */
  private boolean attachesToInterpreter(LoadedProfile candidate, AuditedProfile asking) {
    if (candidate.rules().attachment() == null && !candidate.name().name().contains("/")) {
      return false;
    }
    WorkBudget work =
        WorkBudget.forAnalysis(asking.file.decider.limits(), "profile " + candidate.name());
    SensitiveList.Paths paths = sensitive.paths(SensitiveKind.INTERPRETER);
    PermsAutomaton programs = AttachmentPerms.of(new ProfileAutomata(candidate.rules(), work));
    ProductSearch both =
        new ProductSearch(List.of(Field.NON_DIRECTORY), work, paths.run(), programs).ledByAll(2);
    return both.nextEnd(end -> paths.entryAt(both.state(end, 0)) != null) >= 0;
  }
}
