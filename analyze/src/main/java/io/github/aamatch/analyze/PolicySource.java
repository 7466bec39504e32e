package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.analyze.input.RuleFilter;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.lang.parse.TextReader;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.pack.input.PackedAccess;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One file that the system would load: policy text, or compiled policy. Immutable. */
public final class PolicySource {
  /**
   * What is kept of a file of a large tree, whose rules would fill the heap.
   *
   * @param saved its text, unless that is too much as well
   * @param shared its {@link #sharedRules}, if they are kept
   */
  record Reading(@Nullable String saved, @Nullable ProfileSet shared) {}

  private static final Reading NOTHING = new Reading(null, null);

  private final String name;
  private final List<ProfileName> profiles;
  private final @Nullable PolicyText text;

  /** Null if the rules are parsed anew each time. */
  private final @Nullable ProfileSet rules;

  private final Reading reading;
  private final @Nullable CompiledPolicy compiled;
  private final Limits limits;

  /** Null if this is compiled or is itself heads; with an {@link #original}, until it is needed. */
  private volatile @Nullable PolicySource heads;

  /** A file of another input that has the same text and includes, if that saved parsing this. */
  private final @Nullable PolicySource original;

  /** Takes a file that was parsed. With a {@code reading}, its rules are not kept. */
  PolicySource(PolicyText text, ProfileSet rules, @Nullable Reading reading, Limits limits) {
    this.name = text.name();
    this.profiles = rules.names().stream().map(ProfileName::parse).toList();
    this.text = text;
    this.rules = reading == null ? rules : null;
    this.reading = reading == null ? NOTHING : reading;
    this.compiled = null;
    this.limits = limits;
    this.heads = new PolicySource(this, rules);
    this.original = null;
  }

  /** Takes a file that is known to parse as {@code original} did, which was parsed itself. */
  PolicySource(PolicyText text, PolicySource original) {
    this.name = text.name();
    this.profiles = original.profiles;
    this.text = text;
    this.rules = null;
    this.reading = original.reading;
    this.compiled = null;
    this.limits = original.limits;
    this.heads = null;
    this.original = original;
  }

  private PolicySource(PolicySource whole, ProfileSet rules) {
    this.name = whole.name;
    this.profiles = whole.profiles;
    this.text = whole.text;
    this.rules = RuleFilter.heads(rules);
    this.reading = NOTHING;
    this.compiled = null;
    this.limits = whole.limits;
    this.heads = null;
    this.original = null;
  }

  /** With {@code lists}, the file is read now for the names of its profiles. */
  PolicySource(CompiledPolicy compiled, boolean lists, Limits limits) {
    this.name = compiled.name();
    this.profiles = lists ? namesIn(compiled, limits) : List.of();
    this.text = null;
    this.rules = null;
    this.compiled = compiled;
    this.reading = NOTHING;
    this.heads = null;
    this.original = null;
    this.limits = limits;
  }

  private static List<ProfileName> namesIn(CompiledPolicy file, Limits limits) {
    try {
      return PackedStream.readInPlace(PackedAccess.BYTES.of(file), Dialect.ANY, limits).names();
    } catch (MalformedPolicyException e) {
      return List.of();
    }
  }

  /** Returns its path; for a member of an archive, {@code archive!member}. */
  public String name() {
    return name;
  }

  /** Returns its profiles, hats and children; none if it is compiled and no kernel can read it. */
  public List<ProfileName> profiles() {
    return compiled != null && profiles.isEmpty() ? namesIn(compiled, limits) : profiles;
  }

  /** Tells whether {@code force-complain} lists it, which its {@link #rules} do not show. */
  public boolean isForcedComplain() {
    return text != null && text.forcedBy() != null;
  }

  /** Returns the abi that its text declares, without parsing it again. */
  public Optional<Abi> abi() {
    return original != null ? original.abi() : heads().rules().flatMap(ProfileSet::abi);
  }

  boolean isText() {
    return text != null;
  }

  /** Returns its rules, unless it is compiled. In a large tree, each call parses the file again. */
  public Optional<ProfileSet> rules() {
    return Optional.ofNullable(rules != null || text == null ? rules : parse(warning -> {}));
  }

  /**
   * Returns the rules of text more cheaply than {@link #rules}, and equal to those. But an included
   * rule's origin may name another file's includes, so no message may come from them.
   */
  ProfileSet sharedRules() {
    if (rules != null || reading.shared != null) {
      return rules != null ? rules : Objects.requireNonNull(reading.shared);
    }
    return original != null
        ? original.sharedRules()
        : text().survey(saved(), null, TextReader.Repeats.SHARE).rules();
  }

  /** Returns what {@code use} makes of the {@link #sharedRules}, or throws with its own origins. */
  <T> T withRules(Function<ProfileSet, T> use) {
    try {
      return use.apply(sharedRules());
    } catch (PolicyException e) {
      if (rules != null || (e instanceof LimitExceededException && original == null)) {
        throw e; // Such a message names no includes, and the second try would take as long.
      }
      return use.apply(rules().orElseThrow());
    }
  }

  private String saved() {
    try {
      return reading.saved != null
          ? reading.saved
          : Objects.requireNonNull(text).reader().asSaved();
    } catch (IOException e) {
      throw InputNotes.unreadable(name, e);
    }
  }

  private PolicyText text() {
    return Objects.requireNonNull(text);
  }

  /** Tells whether this is known, without parsing, to have the rules of {@code other}. */
  boolean repeats(PolicySource other) {
    return original != null && (original.equals(other) || original.equals(other.original));
  }

  /**
   * Returns what {@code compiler} makes of it, in complain mode if that is forced. A compiled file
   * is returned as it is.
   *
   * @throws PolicyTextException if it does not compile
   */
  public CompiledPolicy compile(PolicyCompiler compiler) {
    if (compiled != null) {
      return compiled;
    }
    PolicyCompiler chosen = isForcedComplain() ? compiler.withForcedComplain(true) : compiler;
    return CompiledPolicy.of(name, withRules(chosen::compile).policy().toBytes(), limits);
  }

  /** Returns its text with the names, attachments and flags of its profiles, and no rules. */
  PolicySource heads() {
    if (heads == null && original != null) {
      heads = new PolicySource(this, rules().orElseThrow());
    }
    return Objects.requireNonNullElse(heads, this);
  }

  /** Parses its text again. */
  ProfileSet parse(Consumer<Diagnostic> warnings) {
    return text().parser().parse(name, saved(), warnings);
  }

  /** Tells whether loading either of two files comes to the same. */
  boolean isCopyOf(PolicySource other) {
    return (compiled != null && other.compiled != null)
        ? Arrays.equals(compiled.toBytes(), other.compiled.toBytes())
        : isForcedComplain() == other.isForcedComplain() && rules().equals(other.rules());
  }

  @Override
  public String toString() {
    return name;
  }
}
