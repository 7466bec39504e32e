package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.PolicyInput;
import io.github.aamatch.analyze.PolicySource;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.Request;
import io.github.aamatch.rules.AllRule;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.Statement;
import io.github.aamatch.rules.UnixRule;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Says when an answer rests on the abi that aamatch gives to text without an abi rule: the
 * kernel's. Unless {@code parser.conf} pins one, apparmor_parser falls back on an abi that lacks
 * sockets and the newer classes, and those are then allowed.
 */
public final class AssumedAbi {
  static final String WARNING =
      "there is no abi rule, so the kernel's features are assumed; a compiler with no pinned"
          + " policy-features may leave "
          + classesThatNeedAbi()
          + " unrestricted. Add one, such as 'abi <abi/4.0>,'";

  private AssumedAbi() {}

  private static String classesThatNeedAbi() {
    return ClassLayouts.ALL.stream()
            .filter(AssumedAbi::needsAbi)
            .map(ClassLayout::keyword)
            .collect(Collectors.joining(", "))
        + " and sockets";
  }

  /** Returns the warning for a request that was denied, unless the input's own warnings have it. */
  public static Optional<String> ofDenial(PolicyInput input, Label label, Request request) {
    String keyword = request.toString().split(" ", 2)[0];
    boolean needsAbi =
        keyword.equals("network")
            || keyword.equals("unix")
            || ClassLayouts.ALL.stream()
                .anyMatch(type -> type.keyword().equals(keyword) && needsAbi(type));
    return needsAbi
        ? firstWithoutAbi(
            input,
            input.sources().stream()
                .filter(source -> source.profiles().stream().anyMatch(label.profiles()::contains)))
        : Optional.empty();
  }

  /** Returns the warning for a comparison, if a profile's file loses its abi rule. */
  public static Optional<String> ofChange(PolicyInput before, PolicyInput after) {
    Set<ProfileName> declared = new HashSet<>();
    before.sources().stream()
        .filter(old -> old.abi().isPresent() || (!before.isText() && !lacksAbi(old)))
        .forEach(old -> declared.addAll(old.profiles()));
    return firstWithoutAbi(
        after,
        after.sources().stream()
            .filter(source -> source.profiles().stream().anyMatch(declared::contains)));
  }

  private static Optional<String> firstWithoutAbi(PolicyInput input, Stream<PolicySource> sources) {
    return input.warnings().stream().anyMatch(AssumedAbi::isWarning)
        ? Optional.empty()
        : sources.filter(AssumedAbi::lacksAbi).findFirst().map(source -> source + ": " + WARNING);
  }

  private static boolean lacksAbi(PolicySource source) {
    return source.abi().isEmpty() && source.rules().isPresent();
  }

  /** Tells whether one of an input's warnings is about its abi. */
  public static boolean isWarning(String warning) {
    return warning.endsWith(WARNING);
  }

  /** Returns the first deny rule that is dropped under apparmor_parser's own fallback. */
  static Optional<Origin> firstDenial(List<Profile> profiles) {
    return profiles.stream()
        .flatMap(profile -> profile.statements().stream())
        .filter(
            statement -> statement.effect() == Statement.Effect.DENY && needsAbi(statement.rule()))
        .findFirst()
        .flatMap(Statement::origin);
  }

  private static boolean needsAbi(Rule rule) {
    ClassLayout type = ClassLayouts.of(rule);
    return type == null
        ? rule instanceof NetworkRule || rule instanceof UnixRule || rule instanceof AllRule
        : needsAbi(type);
  }

  private static boolean needsAbi(ClassLayout type) {
    return !type.has(ClassLayout.Trait.IN_DEFAULT_ABI);
  }
}
