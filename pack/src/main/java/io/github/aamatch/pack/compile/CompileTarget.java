package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.KernelBehaviour;
import io.github.aamatch.core.io.FeatureTrees;
import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.profile.PackedProfile;
import io.github.aamatch.rules.Abi;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What compiled policy may use: a kernel's features, crossed with the policy's abi. Immutable. */
final class CompileTarget {
  /** The compiler and language versions that stand above the format in the version word. */
  private static final int COMPILER_VERSIONS = 2 << 12 | 2 << 20;

  private static final int OLDEST_FORMAT = 5;

  private final Kernel kernel;
  private final Abi abi;

  /** The answers of {@link #has} so far, by path. */
  private final Map<String, Boolean> features = new ConcurrentHashMap<>();

  private final int format;
  private final int permissionTables;
  private final boolean diffEncoding;
  private final boolean wideStates;

  CompileTarget(Kernel kernel, Abi abi) {
    this.kernel = kernel;
    this.abi = abi;
    this.format = newest(kernel, "policy/versions/v", 7, OLDEST_FORMAT);
    this.permissionTables =
        lists(kernel, "policy/permstable32")
            ? newest(kernel, "policy/permstable32_version/0x00000", 3, 0)
            : 0;
    this.diffEncoding = lists(kernel, "policy/diff_encode") || lists(kernel, "policy/diff-encode");
    this.wideStates = lists(kernel, "policy/state32");
  }

  boolean isFor(Kernel otherKernel, Abi otherAbi) {
    return kernel.equals(otherKernel) && abi.equals(otherAbi);
  }

  /** Returns the highest version that the kernel lists, from {@code most} down to {@code least}. */
  private static int newest(Kernel kernel, String prefix, int most, int least) {
    int version = most;
    while (version > least && !lists(kernel, prefix + version)) {
      version--;
    }
    return version;
  }

  private boolean inAbi(Feature feature) {
    return abi.kind() == Abi.Kind.DEFAULT
        ? feature.inDefaultAbi()
        : lists(abi.features().orElse(kernel), feature.path());
  }

  /**
   * Looks a feature up as apparmor_parser does. It sees nothing past the stray brace that some
   * published features files have, and at each level it takes the first name that ends in the one
   * it wants: where there is {@code policy/notify_versions}, it misses {@code policy/versions}.
   */
  private static boolean lists(Kernel tree, String path) {
    String found = "";
    for (int start = 0, slash; (slash = path.indexOf('/', start)) >= 0; start = slash + 1) {
      found = firstEndingIn(tree, found, path.substring(start, slash)) + "/";
    }
    int top = path.indexOf('/');
    return tree.has(found + path.substring(path.lastIndexOf('/') + 1))
        && !tree.has(
            FeatureTrees.BEYOND_STRAY_BRACE + "/" + (top < 0 ? path : path.substring(0, top)));
  }

  private static String firstEndingIn(Kernel tree, String parent, String name) {
    for (String node : tree.features().keySet()) {
      if (node.endsWith(name)
          && node.startsWith(parent)
          && node.indexOf('/', parent.length()) < 0) {
        return node;
      }
    }
    return parent + name;
  }

  boolean has(Feature feature) {
    Boolean known = features.get(feature.path());
    if (known == null) {
      known = lists(kernel, feature.path()) && inAbi(feature);
      features.put(feature.path(), known);
    }
    return known;
  }

  /** Says which side lacks a feature, as the end of a warning. */
  String whyNot(Feature feature) {
    return (lists(kernel, feature.path()) && !has(feature)
            ? "the policy's abi <" + abi.name() + ">"
            : "the kernel")
        + " lacks the feature "
        + feature.path();
  }

  /** Tells whether socket rules go into the automaton, and not into Ubuntu's table. */
  boolean matchesSockets() {
    return has(Feature.NETWORK_V8) || has(Feature.NETWORK_V9);
  }

  /** Tells whether the stream is of the first format, whose header holds nothing but its number. */
  boolean hasOldestFormat() {
    return format == OLDEST_FORMAT;
  }

  /** Returns the word that starts each profile. */
  int versionWord(boolean forceComplain) {
    int complain = forceComplain ? PackedProfile.Header.FORCE_COMPLAIN : 0;
    return hasOldestFormat() ? OLDEST_FORMAT : format | COMPILER_VERSIONS | complain;
  }

  /** Tells whether permissions go into tables. Their first version was faulty and is not used. */
  boolean hasPermissionTables() {
    return permissionTables >= 2;
  }

  /** Says why {@link #hasPermissionTables} is false, as the end of a warning. */
  String whyNoPermissionTables() {
    return "the kernel lacks the feature policy/permstable32"
        + (lists(kernel, "policy/permstable32") ? " in version 2 or 3" : "");
  }

  /** Tells whether the kernel takes D-Bus rules, yet answers every query with yes. */
  boolean ignoresDbus() {
    return KernelBehaviour.DBUS_NEEDS_NETWORK_V9.holdsOn(kernel) && !has(Feature.NETWORK_V9);
  }

  /** Tells whether each state says if its permission row is followed by one for non-owners. */
  boolean hasOwnerFlags() {
    return permissionTables >= 3;
  }

  /**
   * Tells whether the kernel offers diff encoding, and reads it rightly in that kind of automaton.
   */
  boolean hasDiffEncoding(boolean attachment) {
    return diffEncoding
        && !KernelBehaviour.DIFF_CHAINS_SKIP_BYTES.holdsOn(kernel)
        && !(attachment && KernelBehaviour.LEFT_MATCH_IGNORES_DIFF_CHAINS.holdsOn(kernel));
  }

  boolean hasWideStates() {
    return wideStates;
  }

  boolean hasOutOfBand() {
    return lists(kernel, "policy/outofband");
  }

  boolean hasCapability(String name) {
    return lists(kernel, "caps/mask/" + name);
  }
}
