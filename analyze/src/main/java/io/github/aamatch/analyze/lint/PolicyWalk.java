package io.github.aamatch.analyze.lint;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.analyze.Citation;
import io.github.aamatch.analyze.explain.Citations;
import io.github.aamatch.analyze.input.InputNotes;
import io.github.aamatch.analyze.input.RuleFilter;
import io.github.aamatch.analyze.input.Workers;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.stream.Dialect;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ProfileTree;
import io.github.aamatch.match.tree.TreeEditor;
import io.github.aamatch.pack.CompiledPolicy;
import io.github.aamatch.pack.automata.Automaton;
import io.github.aamatch.pack.automata.Pattern;
import io.github.aamatch.pack.compile.CompileOptions;
import io.github.aamatch.pack.compile.LoweredProfile;
import io.github.aamatch.pack.compile.ProfileBytes;
import io.github.aamatch.pack.compile.ProfileCompiler;
import io.github.aamatch.pack.input.PackedAccess;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a policy one file at a time, so that a large tree is never in memory at once.
 *
 * <p>What one profile may do depends on the others only by their names, modes and attachments. So
 * all of them are first loaded without their rules, as heads. Each file is then loaded in full over
 * those, examined, and let go. Thread-safe.
 */
public final class PolicyWalk {
  /**
   * A profile without its rules.
   *
   * @param file the index of the last file that defines it
   * @param profile null if it is compiled
   * @param programs what it attaches to, if it is text and has a pattern
   */
  record Head(int file, @Nullable Profile profile, @Nullable Pattern programs) {}

  /** The heads of one file, as the kernel holds them and as text. */
  private record FileHeads(PackedStream stream, List<LoweredProfile> text) {}

  private final List<LintSource> files;
  private final Kernel kernel;
  private final Limits limits;

  /** One for all files, so that the compiler can share its work between them. */
  final CompileOptions settings;

  private final Map<ProfileName, Head> heads = new LinkedHashMap<>();
  private final Map<Integer, List<ProfileName>> names = new HashMap<>();
  private final Map<Integer, PolicyTextException> failures = new ConcurrentSkipListMap<>();
  private final Map<ProfileName, Automaton<Overlap>> attachments = new ConcurrentHashMap<>();
  private final Decider decider;

  /**
   * Loads the heads.
   *
   * @throws PolicyException if the kernel would refuse them
   */
  public PolicyWalk(List<LintSource> files, Kernel kernel, Limits limits) {
    this.files = files;
    this.kernel = kernel;
    this.limits = limits;
    this.settings = CompileOptions.defaults(kernel, limits);
    List<Optional<FileHeads>> all = forEachFile(this::headsOf);
    ProfileTree tree = ProfileTree.EMPTY;
    for (int i = 0; i < files.size(); i++) {
      if (all.get(i).isPresent()) {
        tree = load(tree, all.get(i).get().stream);
        addHeads(i, all.get(i).get());
      }
    }
    heads.forEach(
        (name, head) -> names.computeIfAbsent(head.file, i -> new ArrayList<>()).add(name));
    this.decider = Decider.empty(kernel, limits).with(tree);
  }

  private void addHeads(int file, FileHeads found) {
    Map<String, LoweredProfile> text = new HashMap<>();
    found.text.forEach(profile -> text.put(Names.stripTrailing(profile.member().name()), profile));
    for (CompiledProfile profile : found.stream.profiles()) {
      LoweredProfile rules = text.get(profile.name());
      heads.put(
          new ProfileName(found.stream.namespace(), profile.name()),
          new Head(
              file,
              rules == null ? null : rules.member().profile(),
              rules == null || rules.attachment().isEmpty()
                  ? null
                  : rules.attachment().get(0).pattern()));
    }
  }

  private FileHeads headsOf(int file, Executor threads) {
    Supplier<ProfileSet> text = files.get(file).heads();
    if (text == null) {
      PackedStream whole = read(file, null, threads);
      List<CompiledProfile> bare = whole.profiles().stream().map(this::withoutRules).toList();
      return new FileHeads(
          new PackedStream(bare, List.of(), whole.headerNamespace(), 0), List.of());
    }
    ProfileSet bare = RuleFilter.apply(text.get(), profile -> rule -> false);
    try {
      return new FileHeads(
          read(file, bare, threads), LoweredProfile.of(bare, options(file, threads)));
    } catch (PolicyTextException e) {
      // The whole file fails too, and with all of its errors.
      read(file, rulesOf(file), threads);
      throw e;
    }
  }

  private CompiledProfile withoutRules(CompiledProfile profile) {
    PackedProfile all = profile.packed();
    PackedProfile head =
        new PackedProfile(
            all.header(),
            all.name(),
            all.rename(),
            all.attachment(),
            all.flags(),
            all.capabilities(),
            null,
            null,
            null,
            PackedProfile.Extras.NONE);
    return new CompiledProfile(head, profile.offset(), kernel);
  }

  private CompileOptions options(int file, Executor threads) {
    CompileOptions.Builder options = new CompileOptions.Builder(settings);
    options.forceComplain = files.get(file).forcedComplain();
    options.executor = threads;
    return options.build();
  }

  /** Compiles {@code rules}, or with null reads a compiled file, whichever kernel it is for. */
  private PackedStream read(int file, @Nullable ProfileSet rules, Executor threads) {
    if (rules == null) {
      CompiledPolicy compiled = requireNonNull(files.get(file).compiled());
      try {
        return PackedStream.readInPlace(PackedAccess.BYTES.of(compiled), Dialect.ANY, limits);
      } catch (MalformedPolicyException e) {
        throw InputNotes.error(
            compiled.name(), "no kernel can read this compiled file: " + e.getMessage());
      }
    }
    List<byte[]> members =
        ProfileCompiler.compile(rules, options(file, threads)).stream()
            .map(ProfileBytes::bytes)
            .toList();
    return members.isEmpty()
        ? new PackedStream(List.of(), List.of(), null, 0)
        : PackedStream.readInPlace(Bytes.join(members), Dialect.of(kernel), limits);
  }

  /** With equal checksums, a profile that replaces its head keeps the order of its children. */
  private static ProfileTree load(ProfileTree tree, PackedStream stream) {
    PackedStream same = new PackedStream(stream.profiles(), List.of(), stream.headerNamespace(), 0);
    return stream.profiles().isEmpty() ? tree : TreeEditor.load(tree, "", same, true);
  }

  /** Runs a step for each file that has not failed, side by side, and notes those that now do. */
  private <R> List<Optional<R>> forEachFile(BiFunction<Integer, Executor, R> step) {
    return Workers.map(
        IntStream.range(0, files.size()).boxed().toList(),
        (file, threads) -> {
          try {
            Executor within = threads == null ? ForkJoinPool.commonPool() : Runnable::run;
            return failures.containsKey(file)
                ? Optional.empty()
                : Optional.of(step.apply(file, within));
          } catch (PolicyTextException e) {
            failures.put(file, e);
            return Optional.empty();
          }
        });
  }

  /** Returns what {@code step} makes of each file that compiles, in the order of the files. */
  public <R> List<R> map(Function<LoadedFile, R> step) {
    return forEachFile((file, threads) -> step.apply(open(file, threads))).stream()
        .flatMap(Optional::stream)
        .toList();
  }

  private LoadedFile open(int file, Executor threads) {
    ProfileSet rules = rulesOf(file);
    return new LoadedFile(
        this,
        names.getOrDefault(file, List.of()),
        decider.with(load(decider.tree(), read(file, rules, threads))),
        rules,
        files.get(file).forcedComplain());
  }

  private @Nullable ProfileSet rulesOf(int file) {
    Supplier<ProfileSet> text = files.get(file).rules();
    return text == null ? null : text.get();
  }

  /** Tells whether no file is compiled, so that {@link #attachments} knows every profile. */
  public boolean isText() {
    return files.stream().allMatch(file -> file.compiled() == null);
  }

  /** Returns {@code into} with the rules of another file's profile, if they compile. */
  Decider withRulesOf(ProfileName profile, Decider into) {
    Head head = heads.get(profile);
    try {
      return head == null
          ? into
          : into.with(load(into.tree(), read(head.file, rulesOf(head.file), Runnable::run)));
    } catch (PolicyTextException reportedInItsTurn) {
      return into;
    }
  }

  /** Returns the errors of the files that have been left out so far. */
  public List<PolicyTextException> failures() {
    return List.copyOf(failures.values());
  }

  /** Returns the kernel with the heads loaded. */
  public Decider decider() {
    return decider;
  }

  /** Cites a profile's head. A compiled one has no position. */
  public Citation cite(ProfileName name) {
    return cite(name, "");
  }

  Citation cite(ProfileName name, String detail) {
    Profile profile = textOf(name);
    return profile == null
        ? Citations.head(name)
        : Citations.head(Citation.Role.ATTACHED, name, profile, detail);
  }

  @Nullable Profile textOf(ProfileName name) {
    Head head = heads.get(name);
    return head == null ? null : head.profile;
  }

  /** Returns the profiles among which a task of {@code launcher} finds one by its attachment. */
  public List<LoadedProfile> candidates(ProfileName launcher) {
    LoadedProfile parent = decider.tree().find(launcher);
    return parent == null
        ? decider.tree().topLevel(launcher.namespace())
        : decider.tree().children(parent.id());
  }

  /** Returns the built-in unconfined profile of a profile's namespace. */
  public static ProfileName unconfinedFor(ProfileName profile) {
    return new ProfileName(profile.namespace(), Names.UNCONFINED);
  }

  /**
   * Returns an automaton in which programs end in the same state only if the same {@link
   * #candidates} match them, and in label 0 if none does. It knows text only.
   */
  public Automaton<?> attachments(ProfileName launcher) {
    return overlaps(launcher);
  }

  /** The same, labelled by places among the candidates. */
  Automaton<Overlap> overlaps(ProfileName launcher) {
    return attachments.computeIfAbsent(
        launcher,
        key -> {
          OverlapBuilder builder = new OverlapBuilder("the attachments for " + launcher, limits);
          int number = 0;
          for (LoadedProfile candidate : candidates(launcher)) {
            Pattern programs = requireNonNull(heads.get(candidate.name())).programs;
            if (programs != null) {
              builder.patterns.add(
                  programs,
                  Overlap.ofChecked(number),
                  Bytes.printable(candidate.name().toString()));
            }
            number++;
          }
          return builder.build();
        });
  }
}
