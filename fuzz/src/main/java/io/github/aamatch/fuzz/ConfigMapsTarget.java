package io.github.aamatch.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Map;

/** Kubernetes manifests, in YAML or JSON, whose ConfigMaps hold profiles. */
public final class ConfigMapsTarget {

  private ConfigMapsTarget() {}

  /** Reads the input from an archive, so that no include in it reads a file. */
  public static void fuzzerTestOneInput(byte[] data) {
    Map<String, String> tree = Map.of("input.yaml", new String(data, ISO_8859_1));
    ContainersTarget.read(Archives.tar(tree));
  }
}
