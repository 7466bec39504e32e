package io.github.aamatch.analyze;

import io.github.aamatch.analyze.input.InputAccess;
import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.PolicyText;
import io.github.aamatch.analyze.input.RuleFilter;
import io.github.aamatch.core.Diagnostic;
import io.github.aamatch.core.LimitExceededException;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.lang.parse.TextReader;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.PolicyCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.ProfileSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A file of policy text that is known to parse. The rules of a large tree would fill the heap, so
 * the three kinds differ in what they keep.
 */
abstract sealed class TextSource extends PolicySource {
  static {
    InputAccess.WARNINGS.define(source -> ((TextSource) source).warnings());
  }

  final PolicyText text;
  final Limits limits;
  private final List<ProfileName> profiles;

  private TextSource(PolicyText text, List<ProfileName> profiles, Limits limits) {
    super(text.name());
    this.text = text;
    this.profiles = profiles;
    this.limits = limits;
  }

  private static List<ProfileName> namesIn(ProfileSet rules) {
    return rules.names().stream().map(ProfileName::parse).toList();
  }

  /** A file whose rules are kept. */
  static final class WithRules extends TextSource {
    private final ProfileSet rules;
    private final List<Diagnostic> warnings;

    WithRules(PolicyText text, ProfileSet rules, List<Diagnostic> warnings, Limits limits) {
      super(text, namesIn(rules), limits);
      this.rules = rules;
      this.warnings = List.copyOf(warnings);
    }

    @Override
    List<Diagnostic> warnings() {
      return warnings;
    }

    @Override
    public Optional<ProfileSet> rules() {
      return Optional.of(rules);
    }

    @Override
    public Optional<Abi> abi() {
      return rules.abi();
    }

    @Override
    TextSource heads() {
      return headsOf(rules);
    }

    @Override
    ProfileSet sharedRules() {
      return rules;
    }

    @Override
    <T> T withRules(Function<ProfileSet, T> use) {
      return use.apply(rules);
    }
  }

  /** A file whose heads are kept, and which is parsed again for its rules. */
  static final class WithHeads extends TextSource {
    private final TextSource heads;
    private final @Nullable ProfileSet shared;

    /**
     * Takes what a parse found, which may lack rules.
     *
     * @param shared the {@link #sharedRules}, if they are to be kept too
     */
    WithHeads(PolicyText text, ProfileSet parsed, @Nullable ProfileSet shared, Limits limits) {
      this(new WithRules(text, RuleFilter.heads(parsed), List.of(), limits), shared);
    }

    private WithHeads(TextSource heads, @Nullable ProfileSet shared) {
      super(heads.text, heads.profiles, heads.limits);
      this.heads = heads;
      this.shared = shared;
    }

    @Override
    public Optional<Abi> abi() {
      return heads.abi();
    }

    @Override
    TextSource heads() {
      return heads;
    }

    @Override
    ProfileSet sharedRules() {
      return shared != null ? shared : text.survey(saved(), null, TextReader.Repeats.SHARE).rules();
    }
  }

  /** A file that was not parsed, since one of another input has the same text and includes. */
  static final class Repeated extends TextSource {
    private final TextSource original;

    Repeated(PolicyText text, TextSource original) {
      super(text, original.profiles, original.limits);
      this.original = original;
    }

    @Override
    public Optional<Abi> abi() {
      return original.abi();
    }

    /** Those of the original would name its places. */
    @Override
    TextSource heads() {
      return headsOf(parse(warning -> {}));
    }

    @Override
    ProfileSet sharedRules() {
      return original.sharedRules();
    }
  }

  @Override
  public final List<ProfileName> profiles() {
    return profiles;
  }

  @Override
  public final boolean isForcedComplain() {
    return text.forcedBy() != null;
  }

  @Override
  public Optional<ProfileSet> rules() {
    return Optional.of(parse(warning -> {}));
  }

  List<Diagnostic> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    parse(warnings::add);
    return warnings;
  }

  @Override
  abstract TextSource heads();

  final TextSource headsOf(ProfileSet rules) {
    return new WithRules(text, RuleFilter.heads(rules), List.of(), limits);
  }

  /**
   * Returns rules that equal {@link #rules}, more cheaply. But an included rule's origin may name
   * another file's includes, so no message may come from them.
   */
  abstract ProfileSet sharedRules();

  /** Returns what {@code use} makes of the {@link #sharedRules}, or throws with its own origins. */
  <T> T withRules(Function<ProfileSet, T> use) {
    try {
      return use.apply(sharedRules());
    } catch (PolicyException e) {
      if (e instanceof LimitExceededException && !(this instanceof Repeated)) {
        throw e; // Such a message names no includes, and the second try would take as long.
      }
      return use.apply(parse(warning -> {}));
    }
  }

  /** Tells whether this is known, without parsing, to have the rules of {@code other}. */
  final boolean repeats(TextSource other) {
    return this instanceof Repeated own
        && own.original.equals(other instanceof Repeated that ? that.original : other);
  }

  @Override
  public final CompiledPolicy compile(PolicyCompiler compiler) {
    PolicyCompiler chosen = isForcedComplain() ? compiler.withForcedComplain(true) : compiler;
    return CompiledPolicy.of(name(), withRules(chosen::compile).policy().toBytes(), limits);
  }

  /** Parses its text again. */
  final ProfileSet parse(Consumer<Diagnostic> warnings) {
    return text.parser().parse(name(), saved(), warnings);
  }

  final String saved() {
    try {
      return text.reader().asSaved();
    } catch (IOException e) {
      throw InputNotes.unreadable(name(), e);
    }
  }

  @Override
  final boolean isCopyOf(PolicySource other) {
    return isForcedComplain() == other.isForcedComplain() && rules().equals(other.rules());
  }
}
