package io.github.aamatch.match.stream;

import io.github.aamatch.core.Errno;
import io.github.aamatch.core.Limit;
import io.github.aamatch.core.Limits;
import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.PackedProfile.Header;
import io.github.aamatch.match.table.FaultList;
import io.github.aamatch.match.table.TableSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The verified profiles of one packed stream, which the kernel loads together or not at all.
 *
 * @param warnings faults that the kernel lets through
 * @param headerNamespace the namespace that its headers name, if any
 * @param checksum of the bytes; the kernel skips a profile that is reloaded from the same ones
 */
public record PackedStream(
    List<CompiledProfile> profiles,
    List<String> warnings,
    @Nullable String headerNamespace,
    long checksum) {
  /** A loader's version, compression level and padding. */
  private static final int LOADER_HEADER = 8;

  private static final byte[] START = {Tag.NAME, 8, 0, 'v', 'e', 'r', 's', 'i', 'o', 'n', 0};

  public PackedStream {
    profiles = List.copyOf(profiles);
    warnings = List.copyOf(warnings);
  }

  /** Joins profiles that go to the namespace of the first one's header. */
  public PackedStream(List<CompiledProfile> profiles, List<String> warnings, long checksum) {
    this(profiles, warnings, profiles.get(0).packed().header().namespace(), checksum);
  }

  /** Tells whether {@code data} starts as a packed stream does, give or take one damaged byte. */
  public static boolean looksPacked(byte[] data) {
    int wrong = 0;
    int length = Math.min(data.length, START.length);
    for (int i = 0; i < length; i++) {
      wrong += data[i] == START[i] ? 0 : 1;
    }
    return (wrong <= (length == START.length ? 1 : 0) && length > 0) || hasLoaderHeader(data);
  }

  /** As {@code policy_update} tells, by the version field after it. */
  private static boolean hasLoaderHeader(byte[] data) {
    int end = LOADER_HEADER + START.length;
    return data.length > end
        && Arrays.equals(data, LOADER_HEADER, end, START, 0, START.length)
        && data[end] == Tag.U32;
  }

  /**
   * Reads and verifies a stream, as {@code aa_unpack} does. What depends on the policy already
   * loaded, such as whether a hat's parent exists, is not checked here. The result keeps no
   * reference to {@code data}.
   *
   * @throws MalformedPolicyException if a kernel of that dialect would refuse it
   */
  public static PackedStream read(byte[] data, Dialect dialect, Limits limits) {
    return read(data, dialect, limits, FaultList.refusing());
  }

  /** Reads a stream for the sake of its faults. If there are any, the result is of no use. */
  public static PackedStream read(byte[] data, Dialect dialect, Limits limits, FaultList faults) {
    return read(new ElementReader(data, false, dialect, faults), dialect, limits);
  }

  /**
   * Like {@link #read}, but the tables stay in {@code data}, which nobody may change afterwards. A
   * whole tree then takes its size in memory once, and not twice.
   */
  public static PackedStream readInPlace(byte[] data, Dialect dialect, Limits limits) {
    return read(new ElementReader(data, true, dialect, FaultList.refusing()), dialect, limits);
  }

  private static PackedStream read(ElementReader in, Dialect dialect, Limits limits) {
    byte[] data = in.data();
    List<String> warnings = new ArrayList<>();
    ProfileReader reader = new ProfileReader(in, dialect, limits, warnings::add);
    List<CompiledProfile> profiles = new ArrayList<>();

    String namespace = null;
    Header header = null;
    if (hasLoaderHeader(data)) {
      if (!dialect.takesLoaderHeader()) {
        throw in.refuse(
            0,
            "it starts with a loader's header, and "
                + dialect
                + " lacks the feature policy/extended_policy_header",
            Errno.EPROTONOSUPPORT);
      }
      in.moveTo(LOADER_HEADER);
    }
    while (!in.atEnd()) {
      in.about(null);
      int offset = in.position();
      header = header(in, dialect, header);
      String named = header.namespace();
      if (namespace != null
          && named != null
          && !named.equals(namespace)
          && dialect.has(KernelBehaviour.REFUSES_NAMESPACE_CHANGE)) {
        throw in.refuse(
            offset,
            "this header names another namespace than an earlier one",
            Errno.EPROTONOSUPPORT);
      }
      if (namespace == null || dialect.has(KernelBehaviour.LAST_HEADER_NAMES_NAMESPACE)) {
        namespace = named;
      }
      CompiledProfile profile = reader.read(header);

      profiles.add(profile);
      limits.check(Limit.ITEMS, profiles.size(), "the profiles in the stream");
    }
    warnings.addAll(warningsOfNames(profiles, namespace, dialect));
    CRC32 checksum = new CRC32();
    checksum.update(data);
    return new PackedStream(profiles, warnings, namespace, checksum.getValue());
  }

  private static Set<String> warningsOfNames(
      List<CompiledProfile> profiles, @Nullable String namespace, Dialect dialect) {
    Set<String> warnings = new LinkedHashSet<>();
    Set<String> names = new HashSet<>();
    for (CompiledProfile profile : profiles) {
      String named = profile.packed().header().namespace();
      String fault = null;
      if (!names.add(profile.name())) {
        fault = "the stream holds it twice, so it cannot safely replace a loaded one";
      } else if (named != null && namespace == null) {
        fault = dialect + " ignores its namespace, because the last header names none";
      } else if (namespace == null
          && profile.namespaceInName() != null
          && dialect.has(KernelBehaviour.FREES_NAMESPACE_TWICE)) {
        fault =
            "only its name gives the namespace, which corrupts the memory of "
                + dialect
                + " unless its build has a later fix";
      }
      if (fault != null) {
        warnings.add("profile " + Bytes.printable(profile.name()) + ": " + fault);
      }
    }
    return warnings;
  }

  /** As {@code verify_header}. After the first profile, the version may be left out. */
  private static Header header(ElementReader in, Dialect dialect, @Nullable Header previous) {
    int offset = in.position();
    Integer version = in.tryU32("version");
    if (version == null) {
      if (previous == null) {
        String why = TableSet.hasMagic(in.data()) ? "it is a bare table set" : "it has no version";
        throw in.refuse(offset, "not packed policy: " + why, Errno.EPROTONOSUPPORT);
      }
      version = previous.version();
    }
    int namespaceOffset = in.position();
    Header header = new Header(version, in.tryString("namespace"));
    if (header.format() < Dialect.OLDEST_FORMAT || header.format() > dialect.newestFormat()) {
      String reason =
          "format version %s, but %s loads %s to %s"
              .formatted(header.format(), dialect, Dialect.OLDEST_FORMAT, dialect.newestFormat());
      throw in.refuse(offset, reason, Errno.EPROTONOSUPPORT);
    }
    if ("".equals(header.namespace())) {
      throw in.refuse(namespaceOffset, "the namespace's name is empty", Errno.EPROTONOSUPPORT);
    }
    return header;
  }

  /**
   * Returns the full name of each profile, in order. One load fills one namespace, so a header that
   * names one takes the whole stream there. If the stream names several, or two profiles would then
   * share a name, each stays where it asks to be, and a hat or child with its parent.
   */
  public List<ProfileName> names() {
    List<ProfileName> asAsked = new ArrayList<>();
    Map<String, String> homes = new HashMap<>();
    Set<String> namespaces = new HashSet<>();
    for (CompiledProfile profile : profiles) {
      String namespace = profile.namespaceInName();
      namespace = namespace != null ? namespace : profile.packed().header().namespace();
      if (namespace != null) {
        namespaces.add(namespace);
      } else {
        Optional<ProfileName> parent = new ProfileName("", profile.name()).parent();
        namespace = parent.isEmpty() ? "" : homes.getOrDefault(parent.get().name(), "");
      }
      homes.put(profile.name(), namespace);
      asAsked.add(new ProfileName(namespace, profile.name()));
    }
    boolean together =
        namespaces.size() == 1
            && (headerNamespace != null || profiles.get(0).namespaceInName() != null)
            && new HashSet<>(asAsked).size() == homes.size();
    if (together) {
      String shared = namespaces.iterator().next();
      asAsked.replaceAll(name -> new ProfileName(shared, name.name()));
    }
    return List.copyOf(asAsked);
  }

  /**
   * Returns the one namespace that the whole set goes to, or "" for the loader's own. The headers
   * decide; failing that, the first profile's name may.
   *
   * @throws MalformedPolicyException if a profile's name asks for another
   */
  public String namespace() {
    String namespace = headerNamespace;
    if (namespace == null && !profiles.isEmpty()) {
      namespace = profiles.get(0).namespaceInName();
    }
    for (CompiledProfile profile : profiles) {
      String own = profile.namespaceInName();
      if (own != null && !own.equals(namespace)) {
        throw new MalformedPolicyException(
            profile.offset(),
            "profiles of several namespaces; one load fills one namespace",
            Errno.EACCES);
      }
    }
    return namespace == null ? "" : namespace;
  }
}
