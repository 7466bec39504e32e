package io.github.aamatch.analyze.security;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.Finding;
import io.github.aamatch.analyze.explain.ExplainedDecision;
import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.lint.LoadedFile;
import io.github.aamatch.analyze.lint.Occurrence;
import io.github.aamatch.analyze.lint.PolicyWalk;
import io.github.aamatch.analyze.sensitive.SensitiveList;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.Decision;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.automata.AutomatonTooLargeException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Runs the security checks on the profiles of one policy. Each works on the compiled tables, and
 * uses text only to name the rule. Thread-safe.
 */
public final class SecurityChecks {
  /** The capabilities that no other rule of a profile can contain, and what each is for. */
  private static final Map<String, String> DANGEROUS =
      Map.of(
          "sys_admin", "most of root's powers",
          "sys_module", "to load code into the kernel",
          "sys_rawio", "to drive hardware",
          "sys_boot", "to start another kernel",
          "mac_admin", "to change AppArmor's policy",
          "mac_override", "to get round a security module",
          "bpf", "to load programs into the kernel",
          "mknod", "to give a disk another name");

  private static final Set<String> STRONG =
      Set.of("dac_override", "dac_read_search", "setuid", "setfcap", "sys_ptrace", "net_admin");

  /** Stands for the names that a change_profile rule cannot have meant in particular. */
  private static final String ANY_NAME = "any-other.name";

  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyz";

  private final SensitiveList sensitive;
  private final SensitiveFiles files;

  /** The profiles in unconfined mode. */
  private final List<ProfileName> unconfined;

  public SecurityChecks(PolicyWalk walk, SensitiveList sensitive) {
    this.unconfined =
        walk.decider().tree().profiles().stream()
            .filter(LoadedProfile::isUnconfined)
            .map(LoadedProfile::name)
            .toList();
    this.sensitive = sensitive;
    this.files = new SensitiveFiles(sensitive);
  }

  /** Tells whether holding a capability is a finding. */
  public static boolean isPowerful(String capability) {
    return DANGEROUS.containsKey(capability) || STRONG.contains(capability);
  }

  /** Returns what a task in one of a file's profiles can reach. */
  public List<Occurrence> check(LoadedFile file, ProfileName name) {
    AuditedProfile profile = new AuditedProfile(file, name);
    List<Occurrence> all = new ArrayList<>();
    Mode mode = profile.rules.mode();
    if (mode == Mode.COMPLAIN || mode == Mode.UNCONFINED) {
      all.add(notEnforced(profile));
    }
    // In unconfined mode the rules count for nothing.
    if (mode != Mode.UNCONFINED) {
      try {
        capabilities(profile);
        tracing(profile);
        changeProfile(profile);
        files.check(profile);
        BroadMounts.check(profile, sensitive);
      } catch (LimitExceededException | AutomatonTooLargeException e) {
        String what = "part of the security checks";
        all.add(
            Occurrence.skipped(profile.cite(null), what, Finding.Level.ERROR, List.of(what), e));
      }
    }
    all.addAll(profile.occurrences());
    return all;
  }

  /** The example is a request that goes ahead although no rule grants it, if one is at hand. */
  private static Occurrence notEnforced(AuditedProfile profile) {
    List<Question> tries = new ArrayList<>();
    tries.add(new Question.File(Location.of("/etc/shadow"), Access.WRITE, false));
    tries.add(new Question.Exec(Location.of("/bin/sh"), false, Map.of(), null));
    IntStream.range(0, Linux.CAPABILITIES.size())
        .forEach(i -> tries.add(new Question.Capability(i)));
    ExplainedDecision example =
        tries.stream()
            .map(question -> LoadedFile.decide(profile.file.decider, profile.name, question))
            .filter(
                one ->
                    profile.rules.mode() == Mode.UNCONFINED
                        || one.outcome() == Decision.Outcome.COMPLAINED)
            .findFirst()
            .orElseGet(() -> LoadedFile.decide(profile.file.decider, profile.name, tries.get(0)));
    Mode mode = profile.rules.mode();
    String message =
        "the profile is in "
            + mode
            + " mode, so "
            + (mode == Mode.COMPLAIN
                ? "what no rule allows is logged and goes ahead"
                : "it confines nothing");
    return Occurrence.of(
        Finding.Kind.NOT_ENFORCED,
        profile.cite(null),
        message,
        List.of(example),
        List.of(mode.toString()));
  }

  private static void capabilities(AuditedProfile profile) {
    for (int number = 0; number < Linux.CAPABILITIES.size(); number++) {
      String name = Linux.CAPABILITIES.get(number);
      String use = DANGEROUS.get(name);
      Question question = new Question.Capability(number);
      if ((use != null || STRONG.contains(name)) && profile.granted(question) != null) {
        for (Citation rule : profile.granting(question)) {
          Finding.Kind kind =
              use != null ? Finding.Kind.DANGEROUS_CAPABILITY : Finding.Kind.STRONG_CAPABILITY;
          profile.add(
              kind, rule, question, "use", use == null ? name : name + " (" + use + ")", name);
        }
      }
    }
  }

  /**
   * Tries a task with no profile, and then one in each profile that is in unconfined mode. No rule
   * has a say about tasks in other namespaces, so those are left out.
   */
  private void tracing(AuditedProfile profile) {
    if (!tryTrace(profile, PolicyWalk.unconfinedFor(profile.name), "an unconfined task")) {
      for (ProfileName peer : unconfined) {
        if (peer.namespace().equals(profile.name.namespace())) {
          tryTrace(profile, peer, "a task whose profile is in unconfined mode");
        }
      }
    }
  }

  private static boolean tryTrace(AuditedProfile profile, ProfileName peer, String words) {
    ClassLayout ptrace = ClassLayouts.PTRACE;
    Question question =
        new Question.OfClass(
            ptrace, ptrace.permissions().bit("trace"), Map.of(), new Label(List.of(peer)));
    boolean granted = profile.granted(question) != null;
    for (Citation rule : granted ? profile.granting(question) : List.<Citation>of()) {
      profile.add(
          Finding.Kind.TRACES_UNCONFINED,
          rule,
          question,
          "trace",
          words + ", and make it run any code",
          peer.name());
    }
    return granted;
  }

  /**
   * Tries "unconfined" and each profile in that mode, in child namespaces too, or any profile if
   * the name is free: it may be any path, or start with most letters.
   */
  private static void changeProfile(AuditedProfile profile) {
    if (!profile.automata.mentions(Access.CHANGE_PROFILE)) {
      return;
    }
    boolean found = tryChange(profile, Names.UNCONFINED, "unconfined");
    boolean free =
        mayChangeTo(profile, "/" + ANY_NAME + "/" + ANY_NAME)
            || LETTERS.chars().filter(c -> mayChangeTo(profile, (char) c + ANY_NAME)).count()
                > LETTERS.length() / 2;
    List<LoadedProfile> others = new ArrayList<>(profile.file.decider.tree().profiles());
    others.sort(
        Comparator.comparing(
            other -> other.name().equals(profile.name) ? 2 : other.isUnconfined() ? 0 : 1));
    for (LoadedProfile other : others) {
      String namespace = Names.relative(profile.name.namespace(), other.namespace());
      if (!found && namespace != null && !namespace.isEmpty()) {
        String builtIn = new ProfileName(namespace, Names.UNCONFINED).toString();
        found = tryChange(profile, builtIn, builtIn);
      }
      if (!found && namespace != null && (other.isUnconfined() || free)) {
        String name = new ProfileName(namespace, other.name().name()).toString();
        found =
            tryChange(
                profile,
                name,
                other.isUnconfined()
                    ? name + ", which is in unconfined mode"
                    : "almost any profile");
      }
    }
  }

  /** Asks the rules alone, since the decider refuses a name that is not loaded. */
  private static boolean mayChangeTo(AuditedProfile profile, String name) {
    PermsAutomaton labels = profile.automata.files();
    int state = labels.start();
    for (byte b : Bytes.encode(name)) {
      state = labels.next(state, b);
    }
    return (labels.perms(state, true).allow() & Access.CHANGE_PROFILE) != 0;
  }

  private static boolean tryChange(AuditedProfile profile, String target, String words) {
    Question question = new Question.ChangeProfile(target);
    boolean granted = profile.granted(question) != null;
    for (Citation rule : granted ? profile.granting(question) : List.<Citation>of()) {
      profile.add(
          Finding.Kind.UNRESTRICTED_CHANGE_PROFILE, rule, question, "change to", words, words);
    }
    return granted;
  }
}
