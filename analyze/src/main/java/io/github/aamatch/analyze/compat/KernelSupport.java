package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.analyze.input.RuleFilter;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.Compilation;
import io.github.aamatch.pack.CompileWarning;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.Verdict;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileFlag;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what a system's kernel would refuse, or would not enforce. Thread-safe. */
final class KernelSupport {
  /** Above this, apparmor_parser needs {@code -O state32}. */
  private static final int MOST_STATES = 65_535;

  private static final String NO_PROMPTS = "prompt only denies: the kernel asks no agent";

  /** A rule, and what decides how much of it is enforced. */
  private record LoneRule(Statement.Effect effect, boolean audited, Rule rule, Optional<Abi> abi) {}

  final SystemModel system;
  private final Limits limits;
  private final Map<LoneRule, List<CompileWarning>> warningsOfRule = new ConcurrentHashMap<>();

  KernelSupport(SystemModel system, Limits limits) {
    this.system = system;
    this.limits = limits;
  }

  /**
   * Compiles text for the system, and adds what that shows to {@code found}.
   *
   * @return whether it compiled, into automata far below any kernel's bound on states
   */
  boolean addOfText(ProfileSet set, @Nullable Executor threads, List<CompatFinding> found) {
    List<Profile> profiles = CompatRun.withChildren(set.profiles());
    PolicyCompiler compiler = system.compiler(limits);
    Compilation compilation;
    try {
      compilation = (threads == null ? compiler : compiler.withExecutor(threads)).compile(set);
    } catch (PolicyTextException e) {
      for (Diagnostic error : e.diagnostics()) {
        boolean byKernel = error.message().contains("would be refused by the kernel");
        found.add(
            site(error, profiles)
                .finding(
                    byKernel ? Kind.NOT_LOADED : Kind.REFUSED, system::equals, error.message()));
      }
      return false;
    }
    addWarnings(compilation.warnings(), set, profiles, found);
    if (!KernelBehaviour.PROMPTS.holdsOn(system.kernel())) {
      addPrompts(compilation.warnings(), profiles, found);
    }
    Site first = Site.of(profiles.get(0).origin());
    if (set.abi().isEmpty() && !system.pinned() && !system.kernel().has("network/af_mask")) {
      found.add(
          first.finding(
              Kind.IGNORED,
              system::equals,
              "without an abi rule, sockets are not mediated at all; start the file with one, such as 'abi <abi/3.0>,'"));
    }
    compilation
        .policy()
        .verify(system.kernel())
        .refusal()
        .ifPresent(refusal -> found.add(notLoaded(first, refusal, true)));
    if (compilation.statistics().stream().anyMatch(profile -> profile.states() > MOST_STATES)
        && read(compilation.policy()).stream().anyMatch(KernelSupport::needsWideStates)) {
      found.add(
          first.refused(
              system::equals,
              "an automaton has more than 65,535 states, which apparmor_parser writes only with -O state32"));
    }
    return compilation.statistics().stream()
        .allMatch(profile -> profile.states() < MOST_STATES / 2);
  }

  /** Where the kernel has no permission tables, the compiler has already warned of such rules. */
  private void addPrompts(
      List<CompileWarning> warnings, List<Profile> profiles, List<CompatFinding> found) {
    boolean warned =
        warnings.stream().anyMatch(one -> one.diagnostic().message().startsWith("prompt rules"));
    for (Profile profile : profiles) {
      if (profile.flags().simple().contains(ProfileFlag.PROMPT)) {
        found.add(Site.of(profile.origin()).finding(Kind.IGNORED, system::equals, NO_PROMPTS));
      }
      for (Statement statement : profile.statements()) {
        if (statement.effect() == Statement.Effect.PROMPT && !warned) {
          found.add(Site.of(statement.origin()).finding(Kind.IGNORED, system::equals, NO_PROMPTS));
        }
      }
    }
  }

  /** Returns the set without the file rules of each profile in which they suit any kernel alike. */
  static ProfileSet withoutPortableFileRules(ProfileSet set) {
    return RuleFilter.apply(
        set,
        profile -> {
          boolean keeps = profile.statements().stream().anyMatch(KernelSupport::tiesFilesToKernel);
          return statement -> keeps || !(statement.rule() instanceof FileRule);
        });
  }

  /** A change_profile rule shares the file automaton, and can swallow a file rule. */
  private static boolean tiesFilesToKernel(Statement statement) {
    return statement.effect() == Statement.Effect.PROMPT
        || statement.rule() instanceof ChangeProfileRule
        || (statement.rule() instanceof FileRule file
            && file.exec().flatMap(Exec::target).orElse("").startsWith(":"));
  }

  private static boolean needsWideStates(CompiledProfile profile) {
    return Stream.of(profile.file(), profile.policy(), profile.attachment())
        .anyMatch(table -> table != null && table.tables().stateCount() > MOST_STATES);
  }

  /** The compiler gives each warning once, so the other rules of that class are compiled alone. */
  private void addWarnings(
      List<CompileWarning> warnings,
      ProfileSet set,
      List<Profile> profiles,
      List<CompatFinding> found) {
    if (warnings.isEmpty()) {
      return;
    }
    List<Statement> statements =
        profiles.stream().flatMap(profile -> profile.statements().stream()).toList();
    Set<List<Object>> sorts = new HashSet<>();
    for (CompileWarning warning : warnings) {
      Optional<Statement> cause = statementAt(warning.diagnostic().position(), profiles);
      add(warning, site(warning.diagnostic(), profiles), set, found);
      cause
          .filter(unused -> warning.kind().startsWith("rule-"))
          .ifPresent(statement -> sorts.add(sortOf(statement)));
    }
    for (Statement statement : statements) {
      if (sorts.contains(sortOf(statement))) {
        for (CompileWarning warning :
            warningsOfRule.computeIfAbsent(
                new LoneRule(
                    statement.effect(), statement.isAudited(), statement.rule(), set.abi()),
                this::compileAlone)) {
          add(warning, Site.of(statement.origin()), set, found);
        }
      }
    }
  }

  private static List<Object> sortOf(Statement statement) {
    return statement.effect() == Statement.Effect.PROMPT
        ? List.of(statement.effect())
        : List.of(statement.rule().getClass());
  }

  private List<CompileWarning> compileAlone(LoneRule lone) {
    Statement statement = Statement.of(lone.effect, lone.rule);
    ProfileSet alone =
        ProfileSet.of(
            Profile.builder("alone").add(lone.audited ? statement.audited() : statement).build());
    return system
        .compiler(limits)
        .withExecutor(Runnable::run)
        .compile(lone.abi.map(alone::withAbi).orElse(alone))
        .warnings();
  }

  private void add(CompileWarning warning, Site site, ProfileSet set, List<CompatFinding> found) {
    String message = warning.diagnostic().message();
    if (set.abi().isEmpty() && message.contains("abi <default>")) {
      message =
          message.replace(
                  "the policy's abi <default>", "the default for policy without an abi rule")
              + "; add an abi rule that has it";
    }
    switch (warning.kind()) {
      case "rule-not-enforced", "rule-downgraded" -> {
        // The compiler's names are apparmor_parser's, and do not say whether a wider rule remains.
        boolean wider =
            warning.kind().equals("rule-downgraded")
                ? !message.contains("has no effect")
                : message.contains("conditions are");
        found.add(site.finding(wider ? Kind.COARSER : Kind.IGNORED, system::equals, message));
      }
      case "unexpected" -> {
        if (message.startsWith("as in apparmor_parser 5.0.2")) {
          found.add(site.differs(ParserRelease.V5_0.only().and(system::equals), message));
        }
      }
      default -> {}
    }
  }

  private static Optional<Statement> statementAt(SourcePosition position, List<Profile> profiles) {
    return profiles.stream()
        .flatMap(profile -> profile.statements().stream())
        .filter(statement -> isAt(statement.origin(), position))
        .findFirst();
  }

  private static boolean isAt(Optional<Origin> origin, SourcePosition position) {
    return origin.isPresent() && origin.get().position().equals(position);
  }

  private static Site site(Diagnostic diagnostic, List<Profile> profiles) {
    SourcePosition position = diagnostic.position();
    return statementAt(position, profiles)
        .map(Statement::origin)
        .or(
            () ->
                profiles.stream()
                    .map(Profile::origin)
                    .filter(origin -> isAt(origin, position))
                    .findFirst())
        .map(Site::of)
        .orElse(new Site(position, diagnostic.sourceLine()));
  }

  private CompatFinding notLoaded(
      Site site, MalformedPolicyException refusal, boolean parentMayBeElsewhere) {
    if (parentMayBeElsewhere && refusal.errno() == Errno.ENOENT) {
      return site.finding(
          Kind.ASSUMED,
          system::equals,
          "a profile's parent is not in this file, and is taken to be loaded before it");
    }
    return site.finding(
        Kind.NOT_LOADED,
        system::equals,
        "the kernel refuses it: " + unnamed(String.valueOf(refusal.getMessage())));
  }

  /** Takes the kernel's name out of a message, so that systems can share one finding. */
  private String unnamed(String message) {
    return message.replace("kernel " + system.kernel() + " ", "the kernel ");
  }

  /** Returns what the kernel makes of a compiled file. */
  List<CompatFinding> ofCompiled(CompiledPolicy file, boolean amongOthers) {
    Verdict verdict = file.verify(system.kernel());
    if (verdict.refusal().isPresent()) {
      return List.of(notLoaded(Site.WHOLE_FILE, verdict.refusal().get(), amongOthers));
    }
    List<CompatFinding> found = new ArrayList<>();
    verdict
        .warnings()
        .forEach(warning -> found.add(Site.WHOLE_FILE.differs(system::equals, unnamed(warning))));
    for (CompiledProfile profile : read(file)) {
      Site site = new Site(null, "profile " + profile.name());
      for (ClassLayout type : ClassLayouts.ALL) {
        if (type.perClassByte().stream()
                .anyMatch(layout -> profile.classStart(layout.number()) != 0)
            && type.perClassByte().stream()
                .noneMatch(layout -> system.kernel().has(layout.feature()))) {
          found.add(
              site.finding(
                  Kind.IGNORED,
                  system::equals,
                  "the profile restricts "
                      + type.keyword()
                      + ", which the kernel does not mediate"));
        }
      }
      boolean addresses =
          profile.classStart(MediationClass.NETWORK_V9) != 0
              || profile.classStart(MediationClass.NETWORK_V7) != 0;
      if (addresses
          && !system.kernel().has("network_v9/af_unix")
          && !system.kernel().has("network/af_unix")) {
        boolean coarse = profile.classStart(MediationClass.NETWORK) != 0;
        found.add(
            coarse
                ? site.finding(
                    Kind.COARSER,
                    system::equals,
                    "the profile restricts unix addresses, which the kernel does not see")
                : site.finding(
                    Kind.IGNORED,
                    system::equals,
                    "the profile's socket rules are in a form that the kernel does not read"));
      }
    }
    return found;
  }

  private List<CompiledProfile> read(CompiledPolicy file) {
    try {
      return PackedStream.read(file.toBytes(), Dialect.of(system.kernel()), limits).profiles();
    } catch (MalformedPolicyException e) {
      // Bare tables verify, but hold no profile.
      return List.of();
    }
  }
}
