package io.github.aamatch.analyze.learn;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.PolicyReader;
import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.analyze.explain.TextPolicy;
import io.github.aamatch.analyze.input.NoProfilesException;
import io.github.aamatch.analyze.log.LogGroup;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Messages;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The files of the base directory that bear on a log: those with a profile that a logged program
 * attaches to, or that a transition names. They are loaded beside the file that learns.
 */
final class OtherProfiles {
  private final LearnOptions options;
  private final List<ProfileSet> files = new ArrayList<>();
  private final BitSet forcedComplain = new BitSet();
  private final Set<String> programs = new HashSet<>();
  private final Set<String> named = new HashSet<>();

  /** The tree is read only if the log has a transition. */
  OtherProfiles(ProfileSet own, List<LogGroup> log, LearnOptions options, Consumer<String> warnings)
      throws IOException {
    this.options = options;
    log.forEach(this::note);
    for (Profile profile : ProfileFile.profiles(own).values()) {
      for (Statement statement : profile.statements()) {
        if (statement.rule() instanceof FileRule rule
            && rule.exec().flatMap(Exec::target).isPresent()
            && isAnyProgram(rule.path().glob())) {
          name(rule.exec().flatMap(Exec::target).orElseThrow());
        }
      }
    }
    Path base = options.search.baseOrDefault();
    if ((programs.isEmpty() && named.isEmpty()) || !Files.isDirectory(base)) {
      return;
    }
    List<String> broken = new ArrayList<>();
    Consumer<PolicyException> passOver = e -> broken.add(firstLine(e));
    try {
      PolicyReader reader =
          PolicyReader.create()
              .withLimits(options.limits)
              .withIncludeDirectories(options.search.includes())
              .withBaseDirectory(base);
      for (PolicySource source : reader.read(base).skippingProblems(passOver::accept).sources()) {
        if (Collections.disjoint(source.profiles(), ProfileFile.profiles(own).keySet())) {
          addIfNeeded(source, passOver);
        }
      }
    } catch (NoProfilesException onlyIncludes) {
      // Then every program inherits.
    } catch (PolicyException e) {
      passOver.accept(e);
    }
    if (!broken.isEmpty()) {
      warnings.accept(
          "no program gets a profile from a broken file: " + Messages.firstFew(broken, 1, ""));
    }
  }

  private static String firstLine(PolicyException e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }

  private void note(LogGroup group) {
    Question question = group.question == null ? null : group.question.plain();
    if (question instanceof Question.Exec exec) {
      programs.add(exec.program().path());
      name(exec.onExec());
    } else if (question instanceof Question.ChangeProfile change) {
      name(change.target());
    }
    List<ProfileName> label = group.label == null ? List.of() : group.label.profiles();
    for (ProfileName profile : label) {
      String[] steps = profile.name().split(Names.CHILD + Names.LEARNING, -1);
      if (steps.length > 1 || label.size() > 1) {
        name(steps[0]);
        programs.addAll(List.of(steps).subList(1, steps.length));
      }
    }
  }

  private void name(@Nullable String label) {
    for (String member : label == null ? List.<String>of() : Names.stack(label)) {
      named.add(Names.path(member.replaceFirst("^&", "")).get(0));
    }
  }

  private void addIfNeeded(PolicySource source, Consumer<PolicyException> passOver) {
    try {
      ProfileSet rules = source.rules().orElse(ProfileSet.of());
      if (rules.profiles().stream()
          .anyMatch(one -> named.contains(one.name()) || isAnyProgram(attachment(one)))) {
        new TextPolicy(List.of(rules), options.kernel, options.limits);
        forcedComplain.set(files.size(), source.isForcedComplain());
        files.add(rules);
      }
    } catch (PolicyException e) {
      passOver.accept(e);
    }
  }

  private static String attachment(Profile profile) {
    return profile.attachment().map(NamePattern::glob).orElse(profile.name());
  }

  private boolean isAnyProgram(String glob) {
    return matchesAny(glob, programs, options.limits);
  }

  private static boolean matchesAny(String glob, Set<String> paths, Limits limits) {
    if (!glob.contains("/")) {
      return false;
    }
    Pattern pattern = UnloggedGains.pattern(glob, limits);
    return paths.stream().anyMatch(path -> pattern.matches(Bytes.encode(path)));
  }

  /** Compiles and loads a version of the file that learns, with these. */
  TextPolicy load(ProfileSet own) {
    List<ProfileSet> all = new ArrayList<>(files);
    all.add(own);
    return new TextPolicy(all, forcedComplain, options.kernel, options.limits);
  }

  /** Returns a profile's statements, with aliases applied. */
  static List<Statement> statements(ProfileName name, TextPolicy policy) {
    ProfileSet file = policy.fileOf(name);
    return file.applyAliases(requireNonNull(ProfileFile.profiles(file).get(name)).statements());
  }

  /**
   * Returns the mode that leads to a program's own profile; null if it should inherit. A profile
   * that enforces nothing is as bad as {@code ux}, unless it is in the file that is learning.
   */
  @Nullable Exec transition(ProfileName from, String program, TextPolicy policy) {
    Exec mode = null;
    boolean topLevelIsFit = true;
    for (ProfileName name : policy.profiles()) {
      Map<ProfileName, Profile> file = ProfileFile.profiles(policy.fileOf(name));
      Profile profile = requireNonNull(file.get(name));
      if (profile.isHat() || !matchesAny(attachment(profile), Set.of(program), options.limits)) {
        continue;
      }
      Set<ProfileFlag> flags = profile.flags().simple();
      boolean complains =
          requireNonNull(policy.decider().tree().find(name)).mode() == Mode.COMPLAIN;
      boolean fit =
          !flags.contains(ProfileFlag.UNCONFINED)
              && !flags.contains(ProfileFlag.DEFAULT_ALLOW)
              && (!complains || file.containsKey(from))
              && profile.statements().stream().noneMatch(one -> one.rule() instanceof AllRule);
      if (name.parent().isEmpty()) {
        topLevelIsFit &= fit && !name.equals(from);
        mode = Exec.profile();
      } else if (fit && name.parent().get().equals(from)) {
        return Exec.child();
      }
    }
    return topLevelIsFit ? mode : null;
  }
}
