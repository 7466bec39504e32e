package io.github.aamatch.core.internal;

import io.github.aamatch.kernel.Kernel;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One row of {@link KnownKernels}: what a kernel announces, and how it behaves. Only that class
 * changes a row, while it is initialised.
 */
public final class KernelRow {
  /** The row's own name, then those of the systems that ship it. */
  private final List<String> names = new ArrayList<>();

  private String series;
  private String firstSeries;
  private boolean run = true;
  private final SortedMap<String, String> features = new TreeMap<>();
  private final Set<KernelBehaviour> behaviours = EnumSet.noneOf(KernelBehaviour.class);

  /** Starts a row as a copy of the one that it differs least from, if any. */
  KernelRow(String name, @Nullable KernelRow like) {
    this.names.add(name);
    this.series = name;
    this.firstSeries = name;
    if (like != null) {
      features.putAll(like.features);
      behaviours.addAll(like.behaviours);
    }
  }

  /** Returns the row whose behaviour {@code kernel} follows. */
  public static KernelRow of(Kernel kernel) {
    return ((Features) kernel.features()).row;
  }

  /** Returns a series such as "6.12", or a system such as "ubuntu-24.04". */
  public String name() {
    return names.get(0);
  }

  /** Returns every name of this row, its own first. */
  public List<String> names() {
    return List.copyOf(names);
  }

  public boolean isUbuntu() {
    return name().startsWith("ubuntu-");
  }

  /**
   * Tells whether the row was checked against the running kernel, not only read from its source.
   */
  public boolean wasRun() {
    return run;
  }

  String series() {
    return series;
  }

  String firstSeries() {
    return firstSeries;
  }

  public boolean has(KernelBehaviour behaviour) {
    return behaviours.contains(behaviour);
  }

  public Set<KernelBehaviour> behaviours() {
    return Collections.unmodifiableSet(behaviours);
  }

  /** Returns this kernel's own feature tree. */
  public Features features() {
    return new Features(features, this, null);
  }

  /** Returns the features without a wrapper, to be read in bulk. */
  Map<String, String> tree() {
    return features;
  }

  KernelRow alsoCalled(String other) {
    names.add(other);
    return this;
  }

  /** Sets the series of Linux that a system's kernel is based on. */
  KernelRow basedOn(String linux) {
    series = linux;
    return standsForSeriesFrom(linux);
  }

  /** An unknown series follows the row before it, unless the next row claims it here. */
  KernelRow standsForSeriesFrom(String first) {
    firstSeries = first;
    return this;
  }

  KernelRow readNotRun() {
    run = false;
    return this;
  }

  KernelRow without(String... paths) {
    features.keySet().removeAll(Set.of(paths));
    return this;
  }

  KernelRow gains(KernelBehaviour... more) {
    behaviours.addAll(List.of(more));
    return this;
  }

  KernelRow loses(KernelBehaviour... fewer) {
    behaviours.removeAll(List.of(fewer));
    return this;
  }

  KernelRow feature(String path, String words) {
    features.put(path, words);
    for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      features.putIfAbsent(path.substring(0, slash), "");
    }
    return this;
  }

  /** Adds features below {@code parent} whose value is "yes". */
  KernelRow flags(String parent, String... names) {
    for (String flag : names) {
      feature(parent + "/" + flag, "yes");
    }
    return this;
  }

  /**
   * A read-only feature tree with the row that it follows. {@link Kernel#features()} returns one,
   * which lets the other modules reach the row although the API does not show it.
   */
  public static final class Features extends AbstractMap<String, String> {
    private final Map<String, String> tree;
    private final KernelRow row;
    private final @Nullable String warning;

    Features(Map<String, String> tree, KernelRow row, @Nullable String warning) {
      this.tree = Collections.unmodifiableMap(tree);
      this.row = row;
      this.warning = warning;
    }

    public KernelRow row() {
      return row;
    }

    /** Says why the row may be the wrong one; null if it is certain. */
    public @Nullable String warning() {
      return warning;
    }

    /** Returns a copy with that warning. */
    public Features warning(String text) {
      return new Features(tree, row, text);
    }

    @Override
    public Set<Entry<String, String>> entrySet() {
      return tree.entrySet();
    }

    @Override
    public @Nullable String get(Object path) {
      return tree.get(path);
    }

    @Override
    public boolean containsKey(Object path) {
      return tree.containsKey(path);
    }
  }
}
