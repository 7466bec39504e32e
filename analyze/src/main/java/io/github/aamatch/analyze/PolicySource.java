package io.github.aamatch.analyze;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.Optional;

/** One file that the system would load: policy text, or compiled policy. Immutable. */
public abstract sealed class PolicySource permits CompiledSource, TextSource {
  private final String name;

  PolicySource(String name) {
    this.name = name;
  }

  /** Returns its path; for a member of an archive, {@code archive!member}. */
  public final String name() {
    return name;
  }

  /** Returns its profiles, hats and children; none if it is compiled and no kernel can read it. */
  public abstract List<ProfileName> profiles();

  /** Tells whether {@code force-complain} lists it, which its {@link #rules} do not show. */
  public abstract boolean isForcedComplain();

  /** Returns the abi that its text declares, without parsing it again. */
  public abstract Optional<Abi> abi();

  /** Returns its rules, unless it is compiled. In a large tree, each call parses the file again. */
  public abstract Optional<ProfileSet> rules();

  /**
   * Returns what {@code compiler} makes of it, in complain mode if that is forced. A compiled file
   * is returned as it is.
   *
   * @throws PolicyTextException if it does not compile
   */
  public abstract CompiledPolicy compile(PolicyCompiler compiler);

  final boolean isText() {
    return this instanceof TextSource;
  }

  /** Returns text with the names, attachments and flags of its profiles, and no rules. */
  abstract PolicySource heads();

  /** Tells whether loading either of two files comes to the same. */
  abstract boolean isCopyOf(PolicySource other);

  @Override
  public final String toString() {
    return name;
  }
}
