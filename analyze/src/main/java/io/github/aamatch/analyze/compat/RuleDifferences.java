package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.Change;
import io.github.aamatch.analyze.Diff;
import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.analyze.compat.RuleTokens.Braces;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.Endpoint;
import io.github.aamatch.rules.Exec;
import io.github.aamatch.rules.FilePermission;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.MqueueRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Finds the rules of one profile that every grammar has, but that some compilers treat otherwise.
 */
final class RuleDifferences {
  private static final String IP_ADDRESSES = "network_v8/af_inet";

  private static final String DROPPED_IN_BRANCH =
      "compilers before 4.1 drop rules of this class inside 'if'; move it out";

  private final Profile profile;
  private final Optional<Abi> abi;
  private final Limits limits;
  private final List<CompatFinding> found = new ArrayList<>();

  private RuleDifferences(Profile profile, Optional<Abi> abi, Limits limits) {
    this.abi = abi;
    this.limits = limits;
    this.profile = profile;
  }

  /** Returns the findings of a profile, without those of its children. */
  static List<CompatFinding> find(
      Profile profile, Optional<Abi> abi, Outline outline, Limits limits) {
    RuleDifferences search = new RuleDifferences(profile, abi, limits);
    for (Statement statement : profile.statements()) {
      Site site = Site.of(statement.origin());
      Optional<RuleTokens> written = outline.find(statement.origin());
      written.ifPresent(tokens -> search.checkWritten(statement, tokens));
      if (statement.rule() instanceof FileRule file) {
        search.checkFile(statement, file, site);
      } else if (statement.rule() instanceof MountRule mount) {
        search.found.addAll(MountDifferences.find(site, written.orElse(null), mount));
      } else if (statement.rule() instanceof NetworkRule network) {
        search.checkPeer(statement, network, site);
      } else if (statement.rule() instanceof AllRule) {
        search.found.add(
            site.differs(
                ParserRelease.V4_0.only(),
                "for 4.0 'all' leaves out mount and unix sockets; add 'mount,' and 'unix,'"));
      } else if (statement.rule() instanceof MqueueRule queue
          && queue.label().isPresent()
          && (queue.permissions().isEmpty()
              || queue.permissions().contains(MqueueRule.Permission.CREATE))) {
        search.found.add(
            site.differs(
                ParserRelease.V5_0.older().and(system -> system.kernel().has("ipc")),
                "for compilers before 5.0 a rule with a label does not cover creating the queue; add one without"));
      }
    }
    search.found.addAll(CompilerBounds.beyondEveryCompiler(profile));
    search.found.addAll(CompilerBounds.beyondOlderCompilers(profile, outline));
    search.checkEmptyAutomaton();
    search.checkPrompts();
    search.checkMountMarker();
    return search.found;
  }

  /** Ubuntu's {@code af_inet.c} stops at the rule's open own end, which matches any peer too. */
  private void checkPeer(Statement statement, NetworkRule rule, Site site) {
    Set<SocketPermission> permissions = rule.permissions();
    if (statement.effect() == Statement.Effect.ALLOW
        && rule.local().equals(Endpoint.any())
        && (rule.peer().ip().isPresent() || rule.peer().firstPort().isPresent())
        && (permissions.isEmpty()
            || permissions.contains(SocketPermission.CONNECT)
            || permissions.contains(SocketPermission.SEND))
        && abi.flatMap(Abi::features).filter(one -> one.has(IP_ADDRESSES)).isPresent()) {
      found.add(
          site.finding(
              Kind.COARSER,
              ParserRelease.V5_0.only().and(system -> system.kernel().has(IP_ADDRESSES)),
              "this kernel lets the rule reach any peer, since it does not limit the socket's own end"));
    }
  }

  private void checkWritten(Statement statement, RuleTokens written) {
    if (statement.rule() instanceof FileRule file
        && file.linkTarget().isPresent()
        && written.trailingTarget() != null) {
      Token path = written.tokens().get(written.tokens().size() - 5);
      Token letters = written.tokens().get(written.tokens().size() - 4);
      found.add(
          written
              .site()
              .differs(
                  ParserRelease.V5_0.older(),
                  "compilers before 5.0 pass over a link's target unless the permissions come first")
              .spelled(written.edited(Map.of(path, letters.written(), letters, path.written()))));
    }
    boolean inQualifiers = false;
    boolean inBranch = false;
    for (Braces block = written.block();
        block.head != null && block.role != Braces.Role.PROFILE;
        block = block.head.block()) {
      inQualifiers |= block.role == Braces.Role.QUALIFIERS;
      if (block.role == Braces.Role.BRANCH) {
        inBranch = true;
        checkBranch(statement, written, block, block.head);
      }
    }
    if (inQualifiers
        && written.hasQualifier("deny")
        && statement.effect() != Statement.Effect.DENY) {
      found.add(
          written
              .site()
              .differs(
                  ParserRelease.V4_0.older(),
                  "in a block this rule denies for compilers before 4.0, and allows for later ones; move it out"));
    }
    Rule rule = statement.rule();
    if (inBranch
        && !(rule instanceof FileRule
            || rule instanceof ChangeProfileRule
            || rule instanceof CapabilityRule
            || rule instanceof NetworkRule)) {
      found.add(
          written.site().finding(Kind.IGNORED, ParserRelease.V4_1.older(), DROPPED_IN_BRANCH));
    }
  }

  /** 3.0 joins the socket tables of a branch and of what precedes it only if the latter has one. */
  private void checkBranch(
      Statement statement, RuleTokens written, Braces branch, RuleTokens head) {
    if (branch.followsNetworkRule && !branch.hasNetworkRule) {
      found.add(
          head.site()
              .refused(
                  ParserRelease.V4_0.older(),
                  "compilers before 4.0 crash on a branch without network rules that is taken after one; put the network rules last"));
    } else if (statement.rule() instanceof NetworkRule) {
      found.add(
          written
              .site()
              .finding(
                  Kind.IGNORED,
                  branch.followsNetworkRule
                      ? ParserRelease.V4_0.only()
                      : ParserRelease.V4_1.older(),
                  DROPPED_IN_BRANCH));
    }
  }

  private static boolean writesPermissionTables(SystemModel system) {
    return system.release() == ParserRelease.V4_1
        && system.kernel().has("policy/permstable32")
        && !system.kernel().has("policy/permstable32_version/0x000001");
  }

  private void checkFile(Statement statement, FileRule file, Site site) {
    if (statement.effect() == Statement.Effect.PROMPT
        && file.exec().filter(ExecDifferences::inherits).isPresent()
        && !file.permissions().contains(FilePermission.MMAP)) {
      found.add(
          site.differs(
              ParserRelease.V4_1.only(), "4.1.0 also prompts for the m that this mode implies"));
    }
    if (file.ownership() != FileRule.Ownership.ANY) {
      // From version 3 the kernel reads a second row only where a flag says so, which 4.1.0 never
      // sets.
      found.add(
          site.differs(
              system ->
                  writesPermissionTables(system)
                      && !system.kernel().has("policy/permstable32_version/0x000002"),
              "with 4.1.0, builds of this kernel that have permstable32_version 3 give every task the owner's permissions, so 'owner' restricts nothing"));
    }
    if (file.exec().flatMap(Exec::target).filter(target -> target.startsWith(":")).isPresent()) {
      found.add(
          site.differs(
              RuleDifferences::writesPermissionTables,
              "for this kernel 4.1.0 cuts an exec target off after its namespace"));
    }
  }

  /** 4.1.0 aborts if file rules leave no state that allows or quiets anything. */
  private void checkEmptyAutomaton() {
    List<Statement> files = new ArrayList<>();
    Statement logged = null;
    for (Statement statement : profile.statements()) {
      boolean denies = statement.effect() == Statement.Effect.DENY;
      if (statement.rule() instanceof ChangeProfileRule
          || (denies && statement.rule() instanceof FileRule && !statement.isAudited())) {
        return;
      }
      if (statement.rule() instanceof FileRule || statement.rule() instanceof AllRule) {
        files.add(statement);
        logged = denies ? statement : logged;
      }
    }
    if (logged != null
        && !profile.isHat()
        && profile.children().isEmpty()
        && changes(List.of(), files)
            .filter(
                all ->
                    all.stream()
                        .noneMatch(change -> Set.of("file", "link").contains(change.topic())))
            .isPresent()) {
      found.add(
          Site.of(logged.origin())
              .refused(
                  RuleDifferences::writesPermissionTables,
                  "4.1.0 aborts on a profile whose file rules only deny and log; allow some file, or drop these rules"));
    }
  }

  /**
   * Outside file rules, 4.1.0 leaves a permission both allowed and prompted, which {@code
   * verify_perm} refuses.
   */
  private void checkPrompts() {
    for (Statement prompt : profile.statements()) {
      if (prompt.effect() != Statement.Effect.PROMPT || isInFileAutomaton(prompt)) {
        continue;
      }
      List<Statement> allowing =
          profile.statements().stream()
              .filter(
                  other ->
                      other.effect() == Statement.Effect.ALLOW
                          && !isInFileAutomaton(other)
                          && other.priority() == prompt.priority()
                          && (other.rule().getClass() == prompt.rule().getClass()
                              || other.rule() instanceof AllRule
                              || prompt.rule() instanceof AllRule))
              .toList();
      List<Statement> narrowed = new ArrayList<>(allowing);
      narrowed.add(Statement.deny(prompt.rule()).withPriority(prompt.priority()));
      if (!allowing.isEmpty()
          && changes(allowing, narrowed).orElse(List.of()).stream()
              .anyMatch(change -> change.kind() == Change.Kind.LOST)) {
        found.add(
            Site.of(prompt.origin())
                .finding(
                    Kind.NOT_LOADED,
                    RuleDifferences::writesPermissionTables,
                    "where an allow rule overlaps a prompt rule, 4.1.0 writes permissions that the kernel refuses"));
      }
    }
  }

  private static boolean isInFileAutomaton(Statement statement) {
    return statement.rule() instanceof FileRule || statement.rule() instanceof ChangeProfileRule;
  }

  /**
   * Before 4.1 an audited denial of every umount cancels the entry that turns mount mediation on.
   */
  private void checkMountMarker() {
    List<Statement> mounts =
        profile.statements().stream()
            .filter(
                statement ->
                    statement.rule() instanceof MountRule
                        || statement.rule() instanceof PivotRootRule)
            .toList();
    if (mounts.stream()
        .allMatch(
            statement -> statement.effect() == Statement.Effect.DENY && statement.isAudited())) {
      for (Statement statement : mounts) {
        if (statement.rule() instanceof MountRule mount
            && mount.operation() == MountRule.Operation.UMOUNT
            && mount.mountPoint().isEmpty()) {
          found.add(
              Site.of(statement.origin())
                  .differs(
                      ParserRelease.V4_1.older(),
                      "for compilers before 4.1 this rule turns the mediation of all mounts off")
                  .spelled("audit deny umount /{,**},"));
        }
      }
    }
  }

  /**
   * Compares two lists of rules, unless one does not compile, which compiling the profile reports.
   */
  private Optional<List<Change>> changes(List<Statement> before, List<Statement> after) {
    PolicyCompiler compiler =
        PolicyCompiler.create().withLimits(limits).withFallbackAbi(abi.orElse(Abi.kernel()));
    Function<List<Statement>, CompiledPolicy> compile =
        rules ->
            compiler.compile(Profile.build("rules", body -> rules.forEach(body::add))).policy();
    try {
      return Optional.of(
          Diff.between(compile.apply(before), compile.apply(after), limits, 1).changes());
    } catch (PolicyTextException e) {
      return Optional.empty();
    }
  }
}
