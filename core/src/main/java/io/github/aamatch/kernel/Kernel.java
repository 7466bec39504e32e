package io.github.aamatch.kernel;

import io.github.aamatch.core.Limits;
import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.KernelNames;
import io.github.aamatch.core.internal.KernelRow;
import io.github.aamatch.core.internal.KnownKernels;
import io.github.aamatch.core.io.FeatureTrees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A kernel, as its AppArmor feature tree describes it. A policy's {@code abi} is the same kind of
 * tree. Features are named by path, such as {@code policy/versions/v9}. Immutable; two are equal if
 * their features are and they {@linkplain #follows follow} the same known kernel.
 */
public final class Kernel {
  private static final String HOST = "host";
  private static final String HOST_FEATURES = "/sys/kernel/security/apparmor/features";

  private final String name;

  /** Every node by path. Inner nodes have an empty value. */
  private final KernelRow.Features features;

  private Kernel(String name, KernelRow.Features features) {
    this.name = name;
    this.features = features;
  }

  /** Returns Linux 6.12, which applies wherever no kernel is named, in every release. */
  public static Kernel byDefault() {
    return linux(KnownKernels.DEFAULT.name());
  }

  /** Returns the newest kernel that this release knows. A later release may know a newer one. */
  public static Kernel newest() {
    return named("newest");
  }

  /** Returns the mainline kernels that this release knows, oldest first. */
  public static List<Kernel> known() {
    List<Kernel> all = new ArrayList<>();
    for (KernelRow row : KnownKernels.ROWS) {
      if (!row.isUbuntu()) {
        all.add(linux(row.name()));
      }
    }
    return List.copyOf(all);
  }

  /**
   * Returns a mainline kernel by its series, such as "6.12". {@link #named} takes Ubuntu's too.
   *
   * @throws IllegalArgumentException if the series is not among {@link #known()}
   */
  public static Kernel linux(String version) {
    List<String> series = new ArrayList<>();
    for (KernelRow row : KnownKernels.ROWS) {
      if (!row.isUbuntu()) {
        series.add(row.name());
      }
    }
    if (!series.contains(version)) {
      throw new IllegalArgumentException(
          "unknown kernel " + version + "; the known ones are " + String.join(", ", series));
    }
    return new Kernel(version, KnownKernels.row(version).features());
  }

  /** Returns the names of all known kernels and systems, as {@link #named} takes them. */
  public static List<String> names() {
    List<String> all = new ArrayList<>();
    for (KernelRow row : KnownKernels.ROWS) {
      all.addAll(row.names());
    }
    return List.copyOf(all);
  }

  /**
   * Returns a kernel by one of {@link #names()}, by a release as {@code uname -r} prints it, such
   * as "6.8.0-51-generic", or as "host" for the one that is running. An unknown series follows a
   * known one, with a {@linkplain #warnings warning}.
   *
   * @throws IllegalArgumentException if that names no kernel
   * @throws UncheckedIOException if the host's features are there but cannot be read
   */
  public static Kernel named(String name) {
    if (name.equals(HOST)) {
      boolean linux = "Linux".equals(System.getProperty("os.name"));
      return host(Path.of(HOST_FEATURES), linux ? System.getProperty("os.version", "") : "");
    }
    KernelRow.Features features = KernelNames.named(name);
    if (features == null) {
      throw new IllegalArgumentException(
          "the kernel %s is not one of %s, nor host, nor a release near those, such as 6.8.0-51-generic"
              .formatted(Bytes.printable(name), names()));
    }
    return new Kernel(features.row().name(), features);
  }

  /**
   * The features say what the kernel takes, and the release picks among kernels that share them.
   */
  static Kernel host(Path tree, String release) {
    if (Files.isDirectory(tree)) {
      try {
        return new Kernel(
            HOST, KernelNames.identify(HOST, FeatureTrees.read(tree, Limits.defaults()), release));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    KernelRow.Features features = KernelNames.named(release);
    if (features == null) {
      throw new IllegalArgumentException(
          "the host has no " + tree + " and no known release of Linux; name a kernel");
    }
    String warning = "the host has no %s, so AppArmor may be off; following %s for its release %s";
    return new Kernel(
        HOST, features.warning(warning.formatted(tree, features.row().name(), release)));
  }

  /**
   * Reads a features file, or a directory like /sys/kernel/security/apparmor/features.
   *
   * @throws PolicyException if it is not a feature tree
   */
  public static Kernel read(Path path) throws IOException {
    return read(path, Limits.defaults());
  }

  /** Like {@link #read(Path)}, within other limits. */
  public static Kernel read(Path path, Limits limits) throws IOException {
    String name = path.toString();
    return new Kernel(name, KernelNames.identify(name, FeatureTrees.read(path, limits), null));
  }

  /**
   * Parses the text of a features file.
   *
   * @param name what messages call this kernel
   * @throws PolicyException if it is not a feature tree
   */
  public static Kernel parse(String name, String text) {
    return new Kernel(
        name, KernelNames.identify(name, FeatureTrees.parse(name, text, Limits.defaults()), null));
  }

  /**
   * Returns a name such as "6.12" or "ubuntu-24.04", or that of the file that the features came
   * from.
   */
  public String name() {
    return name;
  }

  /**
   * Returns the name of the known kernel whose behaviour this one is taken to have, wherever no
   * feature says. For a feature tree, that is the one whose own tree differs least.
   */
  public String follows() {
    return features.row().name();
  }

  /**
   * Tells whether the kernel that this one follows was checked by running it, not only by reading
   * its source.
   */
  public boolean isCheckedLive() {
    return features.row().wasRun();
  }

  /**
   * Returns the assumptions that answers for this kernel rest on; none for a known one that was
   * run.
   */
  public List<String> warnings() {
    List<String> all = new ArrayList<>();
    String warning = features.warning();
    if (warning != null) {
      all.add(warning);
    }
    if (!isCheckedLive()) {
      all.add("kernel " + follows() + " is modelled from its source, which was read and not run");
    }
    return List.copyOf(all);
  }

  /**
   * Tells whether the tree has a node at {@code feature}, or lists the last part of that path among
   * the words of its parent, as in {@code signal/mask/hup}.
   */
  public boolean has(String feature) {
    if (features.containsKey(feature)) {
      return true;
    }
    int slash = feature.lastIndexOf('/');
    String words = slash < 0 ? null : features.get(feature.substring(0, slash));
    return words != null && (" " + words + " ").contains(" " + feature.substring(slash + 1) + " ");
  }

  /** Returns the words at {@code feature}, joined by single spaces, if the tree has that node. */
  public Optional<String> value(String feature) {
    return Optional.ofNullable(features.get(feature));
  }

  /** Returns every node's words by path, in order of path. Inner nodes have no words. */
  public Map<String, String> features() {
    return features;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Kernel that
        && follows().equals(that.follows())
        && features.equals(that.features);
  }

  @Override
  public int hashCode() {
    return features.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
