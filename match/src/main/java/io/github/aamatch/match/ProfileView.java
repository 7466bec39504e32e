package io.github.aamatch.match;

import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.match.profile.PackedProfile.Flags;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.stream.PackedStream;
import io.github.aamatch.match.table.LeftMatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a compiled profile holds, from {@link Policy#inspect} or {@code CompiledPolicy.inspect}.
 * Immutable. It tells what the compiler wrote; to learn what a kernel makes of it, ask a {@link
 * Task}.
 */
public final class ProfileView {
  private static final Map<Integer, String> CLASSES = classNames();

  private final ProfileName name;
  private final CompiledProfile profile;
  private final PackedProfile packed;
  private final List<ProfileName> children;
  private final @Nullable AutomatonView attachment;
  private final @Nullable AutomatonView files;
  private final @Nullable AutomatonView policydb;

  ProfileView(
      ProfileName name, CompiledProfile profile, List<ProfileName> children, Kernel kernel) {
    this.name = name;
    this.profile = profile;
    this.packed = profile.packed();
    this.children = List.copyOf(children);
    this.attachment = view(profile.attachment(), kernel);
    this.policydb = view(profile.policy(), kernel);
    RuleTable file = profile.file();
    this.files =
        file != null && packed.file() == null && policydb != null
            ? new AutomatonView(file, policydb.dfa())
            : view(file, kernel);
  }

  private static @Nullable AutomatonView view(@Nullable RuleTable rules, Kernel kernel) {
    return rules == null
        ? null
        : new AutomatonView(rules, new Dfa(rules.tables(), LeftMatch.of(kernel)));
  }

  private static Map<Integer, String> classNames() {
    Map<Integer, String> names = new TreeMap<>();
    names.put(MediationClass.MOUNT, "mount");
    names.put(MediationClass.NETWORK, "network");
    names.put(MediationClass.NETWORK_V9, "network_v9");
    for (ClassLayout type : ClassLayouts.ALL) {
      for (RequestLayout layout : type.layouts()) {
        names.put(
            layout.number(),
            (layout.variant() == null ? "" : layout.variant() + "_") + type.keyword());
      }
    }
    return names;
  }

  /** Returns the profiles of streams in their order, whether or not a kernel would load them. */
  static List<ProfileView> of(List<PackedStream> streams, Kernel kernel) {
    List<CompiledProfile> profiles = new ArrayList<>();
    List<ProfileName> names = new ArrayList<>();
    for (PackedStream stream : streams) {
      profiles.addAll(stream.profiles());
      names.addAll(stream.names());
    }
    Map<ProfileName, List<ProfileName>> children = new HashMap<>();
    for (ProfileName name : new TreeSet<>(names)) {
      name.parent()
          .ifPresent(parent -> children.computeIfAbsent(parent, p -> new ArrayList<>()).add(name));
    }
    List<ProfileView> views = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      ProfileName name = names.get(i);
      views.add(
          new ProfileView(name, profiles.get(i), children.getOrDefault(name, List.of()), kernel));
    }
    return List.copyOf(views);
  }

  /** Returns the full name, with its namespace and parents. */
  public ProfileName name() {
    return name;
  }

  /** Tells whether it is a hat, which change_hat can enter. */
  public boolean isHat() {
    return profile.isHat();
  }

  /** Returns the mode, which is complain if the stream's header forces that. */
  public Mode mode() {
    return profile.mode();
  }

  /** Returns the version of the stream's format, 5 to 9. */
  public int formatVersion() {
    return packed.header().format();
  }

  /**
   * Returns the flags other than the mode, in the words of policy text, such as {@code audit} or
   * {@code attach_disconnected.path=/x}. A signal or error is given by its number. The word {@code
   * net_allowed_af} says that the profile has Ubuntu's table of socket types.
   */
  public List<String> flags() {
    Flags own = packed.flags();
    int path = Objects.requireNonNullElse(own.path(), 0);
    List<String> flags = new ArrayList<>();
    addIf(flags, profile.auditsAll(), "audit");
    addIf(flags, (path & Flags.PATH_ATTACH_DISCONNECTED) != 0, "attach_disconnected");
    addIf(flags, own.disconnected() != null, "attach_disconnected.path=" + own.disconnected());
    String ipc = own.disconnectedIpc();
    addIf(
        flags,
        (path & Flags.PATH_ATTACH_IPC) != 0 || ipc != null,
        "attach_disconnected.ipc" + (ipc == null ? "" : "=" + ipc));
    addIf(flags, (path & Flags.PATH_CHROOT_RELATIVE) != 0, "chroot_relative");
    addIf(flags, (path & Flags.PATH_CHROOT_ATTACH) != 0, "chroot_attach");
    addIf(flags, (path & Flags.PATH_DELEGATE_DELETED) != 0, "mediate_deleted");
    addIf(flags, (own.bits() & Flags.DEBUG) != 0, "debug");
    addIf(flags, (own.bits() & Flags.INTERRUPTIBLE) != 0, "interruptible");
    addIf(flags, own.killSignal() != null, "kill.signal=" + own.killSignal());
    addIf(flags, own.error() != null, "error=" + own.error());
    addIf(flags, packed.extras().sockets() != null, "net_allowed_af");
    return List.copyOf(flags);
  }

  static void addIf(List<String> words, boolean condition, String word) {
    if (condition) {
      words.add(word);
    }
  }

  /**
   * Returns the text of the attachment, if the compiler kept it. It is for display: {@link
   * #attachment} decides.
   */
  public Optional<String> attachmentText() {
    return Optional.ofNullable(packed.attachment().text());
  }

  /** Returns the extended attributes whose values follow the path in {@link #attachment}. */
  public List<String> xattrs() {
    return Objects.requireNonNullElse(packed.attachment().xattrs(), List.of());
  }

  /** Returns the allowed capabilities, such as {@code sys_admin}, in the order of their numbers. */
  public List<String> capabilities() {
    List<String> names = new ArrayList<>();
    for (int i = 0; i < Linux.CAPABILITIES.size(); i++) {
      addIf(names, (packed.capabilities().allow() >>> i & 1) != 0, Linux.CAPABILITIES.get(i));
    }
    return List.copyOf(names);
  }

  /**
   * Returns each limited resource, such as {@code nofile}, with its limit as the kernel holds it:
   * unsigned, so that -1 is no limit.
   */
  public Map<String, Long> rlimits() {
    Map<String, Long> limits = new LinkedHashMap<>();
    int mask = packed.rlimits() == null ? 0 : packed.rlimits().mask();
    for (int i = 0; i < Linux.RLIMITS.size(); i++) {
      if ((mask >>> i & 1) != 0) {
        limits.put(Linux.RLIMITS.get(i), packed.rlimit(i));
      }
    }
    return Collections.unmodifiableMap(limits);
  }

  /** Returns the labels that exec rules name after {@code ->}, in the order of their table. */
  public List<String> execTargets() {
    return profile.file() == null ? List.of() : profile.file().transitions();
  }

  /**
   * Returns the classes that {@link #policydb} mediates, such as {@code signal}, each with the
   * state after its class byte. A profile allows everything in a class that it does not mediate.
   */
  public Map<String, Integer> mediatedClasses() {
    Map<String, Integer> starts = new LinkedHashMap<>();
    CLASSES.forEach(
        (number, word) -> {
          if (profile.classStart(number) != Dfa.DEAD) {
            starts.put(word, profile.classStart(number));
          }
        });
    return Collections.unmodifiableMap(starts);
  }

  /** Returns its own hats and child profiles, sorted. */
  public List<ProfileName> children() {
    return children;
  }

  /**
   * Returns the automaton of the programs that it attaches to; without one, its name is matched.
   */
  public Optional<AutomatonView> attachment() {
    return Optional.ofNullable(attachment);
  }

  /**
   * Returns the automaton of files, links and change_profile. Where the compiler has put these into
   * the {@link #policydb}, the two have the same {@link Dfa}, with different start states.
   */
  public Optional<AutomatonView> files() {
    return Optional.ofNullable(files);
  }

  /** Returns the automaton of all other classes, whose inputs begin with a class byte. */
  public Optional<AutomatonView> policydb() {
    return Optional.ofNullable(policydb);
  }

  @Override
  public String toString() {
    return name + " (" + mode() + ")";
  }
}
