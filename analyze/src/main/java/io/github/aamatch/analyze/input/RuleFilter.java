package io.github.aamatch.analyze.input;

import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** Copies parsed profiles with some of their rules, so that the rest need not be compiled. */
public final class RuleFilter {
  private RuleFilter() {}

  /**
   * Returns the set with the statements that pass the test that {@code keeps} gives for their
   * profile.
   */
  public static ProfileSet apply(ProfileSet set, Function<Profile, Predicate<Statement>> keeps) {
    return rebuild(set, profile -> kept(profile, keeps.apply(profile)), true);
  }

  private static List<Statement> kept(Profile profile, Predicate<Statement> test) {
    List<Statement> kept = new ArrayList<>();
    for (Statement statement : profile.statements()) {
      if (test.test(statement)) {
        kept.add(statement);
      }
    }
    return kept;
  }

  /** Returns the set without the attachments that have no conditions. */
  static ProfileSet withoutPlainAttachments(ProfileSet set) {
    return rebuild(set, Profile::statements, false);
  }

  private static ProfileSet rebuild(
      ProfileSet set, Function<Profile, List<Statement>> rules, boolean attaches) {
    ProfileSet rest =
        ProfileSet.of(
                set.profiles().stream().map(profile -> rebuild(profile, rules, attaches)).toList())
            .withAliases(set.aliases());
    return set.abi().map(rest::withAbi).orElse(rest);
  }

  /** Returns the set with the names, attachments and flags of its profiles, and no rules. */
  public static ProfileSet heads(ProfileSet set) {
    return rebuild(set, profile -> List.of(), true);
  }

  private static Profile rebuild(
      Profile profile, Function<Profile, List<Statement>> rules, boolean attaches) {
    Profile.Builder rest = Profile.builder(profile.name()).flags(profile.flags());
    if (profile.isHat()) {
      rest.asHat();
    }
    profile.namespace().ifPresent(rest::namespace);
    profile.origin().ifPresent(rest::origin);
    profile
        .attachment()
        .filter(programs -> attaches || !profile.xattrs().isEmpty())
        .ifPresent(rest::attach);
    profile.xattrs().forEach(rest::xattr);
    profile.identities().forEach(rest::identity);
    rules.apply(profile).forEach(rest::add);
    profile.children().forEach(child -> rest.child(rebuild(child, rules, attaches)));
    return rest.build();
  }
}
