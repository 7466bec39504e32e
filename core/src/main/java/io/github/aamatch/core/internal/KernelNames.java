package io.github.aamatch.core.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Picks the row of {@link KnownKernels} that a name or a feature tree stands for. */
public final class KernelNames {
  private static final String RELEASE = "(\\d{1,3})\\.(\\d{1,3})([-.+_~][\\w.+~-]*)?";

  /**
   * What follows the series in 6.8.0-51-generic. Debian's 6.1.0-40-amd64 ends in an architecture,
   * and the mainline builds that Ubuntu offers have six digits, as in 6.8.0-060800-generic.
   */
  private static final String UBUNTU_BUILD =
      "\\.0-\\d{1,4}-(generic|lowlatency|realtime|aws|azure|gcp|gke|gkeop|oracle|ibm|kvm|oem|raspi"
          + "|nvidia|intel|fips|xilinx)([-+].*)?";

  private KernelNames() {}

  /**
   * Returns the features of the kernel that a name such as 6.12, debian-13, newest or
   * 6.8.0-51-generic stands for, or null if it is not the name of a kernel. So is a series older
   * than all rows, or more than one major version past them.
   */
  public static KernelRow.@Nullable Features named(String name) {
    String bare = name.startsWith("linux-") ? name.substring("linux-".length()) : name;
    for (KernelRow row : KnownKernels.ROWS) {
      if (row.names().contains(bare)) {
        return row.features();
      }
    }
    Matcher release = Pattern.compile(RELEASE).matcher(bare);
    if (!release.matches()) {
      return null;
    }
    String series = release.group(1) + "." + release.group(2);
    boolean ubuntu = release.group(3) != null && release.group(3).matches(UBUNTU_BUILD);
    KernelRow chosen = null;
    for (KernelRow row : KnownKernels.ROWS) {
      if (row.isUbuntu() == ubuntu && order(row.firstSeries()) <= order(series)) {
        chosen = row;
      }
    }
    if (chosen == null || order(series) / 1000 > order(chosen.series()) / 1000 + 1) {
      return null;
    }
    String warning =
        "kernel %s is not a known one; following %s, though its features file would say more";
    return chosen.series().equals(series)
        ? chosen.features()
        : chosen.features().warning(warning.formatted(name, chosen.name()));
  }

  private static int order(String series) {
    int dot = series.indexOf('.');
    return 1000 * Integer.parseInt(series.substring(0, dot))
        + Integer.parseInt(series.substring(dot + 1));
  }

  /**
   * Pairs a feature tree with the row that it differs least from. Of rows that tie, the one that
   * {@code release} names wins, and failing that the newest.
   */
  public static KernelRow.Features identify(
      String name, SortedMap<String, String> tree, @Nullable String release) {
    List<String> closest = new ArrayList<>();
    int least = Integer.MAX_VALUE;
    Map<String, String> hashed = new HashMap<>(tree);
    for (KernelRow row : KnownKernels.ROWS) {
      int distance = distance(hashed, row.tree());
      if (distance < least) {
        closest.clear();
        least = distance;
      }
      if (distance == least) {
        closest.add(row.name());
      }
    }
    KernelRow.Features named = release == null ? null : named(release);
    if (named != null && named.warning() == null && closest.contains(named.row().name())) {
      closest = List.of(named.row().name());
    }
    KernelRow row = KnownKernels.row(closest.get(closest.size() - 1));
    KernelRow.Features features = new KernelRow.Features(tree, row, null);
    if (least == 0 && closest.size() == 1) {
      return features;
    }
    String fit =
        least == 0 ? "fit the kernels " + String.join(", ", closest) : "fit no known kernel";
    return features.warning(
        Bytes.printable(name) + ": these features " + fit + "; following " + row.name());
  }

  /**
   * Counts the features that differ. Permission tables and Ubuntu's socket table each come with a
   * loader of their own, so they outweigh all the rest.
   */
  private static int distance(Map<String, String> tree, Map<String, String> known) {
    int distance = tree.size(); // Each of its features differs, until it is found to agree.
    for (Map.Entry<String, String> feature : known.entrySet()) {
      String value = tree.get(feature.getKey());
      distance += value == null ? 1 : value.equals(feature.getValue()) ? -1 : 0;
    }
    for (String decisive : List.of("policy/permstable32", "network")) {
      distance += tree.containsKey(decisive) == known.containsKey(decisive) ? 0 : 1 << 24;
    }
    return distance;
  }

  /** Tells whether any known kernel has a feature at this path. */
  public static boolean isFeature(String path) {
    for (KernelRow row : KnownKernels.ROWS) {
      if (row.features().containsKey(path)) {
        return true;
      }
    }
    return false;
  }
}
