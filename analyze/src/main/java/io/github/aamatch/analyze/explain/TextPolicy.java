package io.github.aamatch.analyze.explain;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.compile.CompileOptions;
import io.github.aamatch.pack.compile.LoweredProfile;
import io.github.aamatch.pack.compile.ProfileBytes;
import io.github.aamatch.pack.compile.ProfileCompiler;
import io.github.aamatch.rules.Abi;
import io.github.aamatch.rules.FileRule;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Policy text that is compiled and loaded, with the way back to its rules. Policy that came
 * compiled is loaded too, but {@linkplain #defines defines} nothing. Thread-safe.
 */
public final class TextPolicy {
  /** A large tree's entries would not fit in memory together, so only so many files' are kept. */
  private static final int LOWERED_FILES = 8;

  private final List<ProfileSet> files;
  private final BitSet forcedComplain;
  private final CompileOptions settings;
  private final Decider decider;

  /** The index of the last file that defines each profile. */
  private final Map<ProfileName, Integer> fileIndexes = new HashMap<>();

  /** By the index of a file, the one that was used last at the end. */
  private final Map<Integer, Map<ProfileName, LoweredProfile>> lowered = new LinkedHashMap<>();

  /**
   * Compiles and loads the files in order. A profile replaces an earlier one of its name.
   *
   * @throws PolicyException if a file does not compile or load
   */
  public TextPolicy(List<ProfileSet> files, Kernel kernel, Limits limits) {
    this(files, new BitSet(), kernel, limits);
  }

  /**
   * The same, with the files at the indexes in {@code forcedComplain} forced into complain mode.
   */
  public TextPolicy(List<ProfileSet> files, BitSet forcedComplain, Kernel kernel, Limits limits) {
    this.forcedComplain = forcedComplain;
    this.files = List.copyOf(files);
    this.settings = CompileOptions.defaults(kernel, limits);
    Decider loaded = Decider.empty(kernel, limits);
    for (int i = 0; i < this.files.size(); i++) {
      ByteArrayOutputStream stream = new ByteArrayOutputStream();
      for (ProfileBytes member : ProfileCompiler.compile(this.files.get(i), settingsOf(i))) {
        stream.writeBytes(member.bytes());
        fileIndexes.put(ProfileName.parse(member.name()), i);
      }
      if (stream.size() > 0) {
        loaded = loaded.load("", stream.toByteArray(), true, warning -> {});
      }
    }
    this.decider = loaded;
  }

  /** Takes loaded policy that has no text. */
  public TextPolicy(Decider compiled) {
    this.forcedComplain = new BitSet();
    this.files = List.of();
    this.settings = CompileOptions.defaults(compiled.kernel(), compiled.limits());
    this.decider = compiled;
  }

  private TextPolicy(TextPolicy text, Decider decider) {
    this.forcedComplain = text.forcedComplain;
    this.files = text.files;
    this.settings = text.settings;
    this.fileIndexes.putAll(text.fileIndexes);
    this.decider = decider;
  }

  /** Returns this policy with a placeholder for each of these profiles that it lacks. */
  public TextPolicy withPlaceholders(List<ProfileName> names) {
    PlaceholderPeers placeholders = PlaceholderPeers.of(this, names);
    return placeholders.names().isEmpty() ? this : new TextPolicy(this, placeholders.decider());
  }

  /** Takes one file whose profiles are in a namespace of {@code loaded} already, among others. */
  public TextPolicy(
      ProfileSet file,
      boolean forcedComplain,
      Decider loaded,
      String namespace,
      CompileOptions settings) {
    this.forcedComplain = new BitSet();
    this.forcedComplain.set(0, forcedComplain);
    this.files = List.of(file);
    this.settings = settings;
    this.decider = loaded;
    Map<ProfileName, LoweredProfile> profiles = new HashMap<>();
    for (LoweredProfile profile : LoweredProfile.of(file, settingsOf(0))) {
      profiles.put(
          new ProfileName(namespace, Names.stripTrailing(profile.member().name())), profile);
    }
    profiles.keySet().forEach(name -> fileIndexes.put(name, 0));
    lowered.put(0, profiles);
  }

  private CompileOptions settingsOf(int file) {
    CompileOptions.Builder options = new CompileOptions.Builder(settings);
    options.forceComplain = forcedComplain.get(file);
    return options.build();
  }

  public Decider decider() {
    return decider;
  }

  /** Returns the same text, compiled for another kernel. */
  public TextPolicy forKernel(Kernel kernel) {
    return files.isEmpty()
        ? new TextPolicy(Decider.empty(kernel, settings.limits()).with(decider.tree()))
        : new TextPolicy(files, forcedComplain, kernel, settings.limits());
  }

  /**
   * Returns the files that a label's profiles come from, without their file rules, which is quick
   * to compile for another kernel.
   *
   * @param abi in place of the files' own, unless null
   */
  public TextPolicy withoutFileRules(Label label, Kernel kernel, @Nullable Abi abi) {
    Set<Integer> indexes = new TreeSet<>();
    for (ProfileName member : label.profiles()) {
      for (ProfileName name = member; name != null; name = name.parent().orElse(null)) {
        Optional.ofNullable(fileIndexes.get(name)).ifPresent(indexes::add);
      }
    }
    List<ProfileSet> cut = new ArrayList<>();
    for (int index : indexes) {
      ProfileSet file = files.get(index);
      ProfileSet set =
          ProfileSet.of(file.profiles().stream().map(TextPolicy::withoutFileRules).toList());
      cut.add(Optional.ofNullable(abi).or(file::abi).map(set::withAbi).orElse(set));
    }
    return new TextPolicy(cut, kernel, settings.limits());
  }

  private static Profile withoutFileRules(Profile whole) {
    Profile.Builder cut = Profile.builder(whole.name()).flags(whole.flags());
    whole.namespace().ifPresent(cut::namespace);
    whole.attachment().ifPresent(cut::attach);
    whole.statements().stream().filter(one -> !(one.rule() instanceof FileRule)).forEach(cut::add);
    whole.children().forEach(child -> cut.child(withoutFileRules(child)));
    return cut.build();
  }

  List<ProfileSet> files() {
    return files;
  }

  /** Tells whether a profile is loaded, with or without its text. */
  public boolean loads(ProfileName name) {
    LoadedProfile profile = decider.tree().find(name);
    return profile != null && !profile.isBuiltIn();
  }

  /** Returns the loaded profiles, file by file. */
  public List<ProfileName> profiles() {
    List<ProfileName> names = new ArrayList<>(fileIndexes.keySet());
    names.sort(
        Comparator.<ProfileName, Integer>comparing(fileIndexes::get).thenComparing(name -> name));
    return names;
  }

  /** Tells whether the text defines a profile. */
  public boolean defines(ProfileName name) {
    return fileIndexes.containsKey(name);
  }

  /** Returns the file that {@linkplain #defines defines} a profile. */
  public ProfileSet fileOf(ProfileName name) {
    return files.get(requireNonNull(fileIndexes.get(name)));
  }

  /** Returns the entries of a profile that the text {@linkplain #defines defines}. */
  public synchronized LoweredProfile rules(ProfileName name) {
    Integer index = requireNonNull(fileIndexes.get(name));
    Map<ProfileName, LoweredProfile> profiles = lowered.remove(index);
    if (profiles == null) {
      profiles = new HashMap<>();
      for (LoweredProfile profile : LoweredProfile.of(files.get(index), settingsOf(index))) {
        profiles.put(ProfileName.parse(profile.member().fullName()), profile);
      }
    }
    lowered.put(index, profiles);
    if (lowered.size() > LOWERED_FILES) {
      lowered.remove(lowered.keySet().iterator().next());
    }
    return requireNonNull(profiles.get(name));
  }

  /**
   * Returns {@code into} with {@code profile} loaded under {@code name}, whose parent must be
   * loaded. It is compiled for the abi of the profile that it replaces.
   */
  public Decider replace(Decider into, ProfileName name, Profile profile) {
    Optional<Abi> abi = defines(name) ? fileOf(name).abi() : Optional.empty();
    ProfileSet set = ProfileSet.of(profile);
    List<ProfileBytes> members =
        ProfileCompiler.compile(
            abi.isPresent() ? set.withAbi(abi.get()) : set,
            defines(name) ? settingsOf(requireNonNull(fileIndexes.get(name))) : settings);
    return into.load(name.namespace(), members.get(members.size() - 1).bytes(), true, note -> {});
  }
}
