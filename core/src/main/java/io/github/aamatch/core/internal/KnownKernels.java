package io.github.aamatch.core.internal;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The features that mainline kernels report. The live-kernel tests compare them with the real. */
public final class KnownKernels {
  /** Oldest first. */
  public static final List<String> VERSIONS = List.of("6.1", "6.12");

  private KnownKernels() {}

  /** Returns the feature tree of one of {@link #VERSIONS}. */
  public static SortedMap<String, String> features(String version) {
    if (!VERSIONS.contains(version)) {
      throw new IllegalArgumentException(
          "unknown kernel " + version + "; the known ones are " + String.join(", ", VERSIONS));
    }
    SortedMap<String, String> tree = new TreeMap<>();
    addLinux61(tree);
    if (version.equals("6.12")) {
      addLinux612(tree);
    }
    return tree;
  }

  private static void addLinux61(SortedMap<String, String> tree) {
    put(tree, "capability", "0xffffff");
    put(tree, "caps/mask", String.join(" ", Linux.CAPABILITIES));
    put(tree, "domain/version", "1.2");
    put(tree, "file/mask", "create read write exec append mmap_exec link lock");
    put(tree, "mount/mask", "mount umount pivot_root");
    put(tree, "namespaces/pivot_root", "no");
    put(tree, "network_v8/af_mask", String.join(" ", Linux.FAMILIES).replace(" decnet", ""));
    put(tree, "policy/outofband", "0x000001");
    put(tree, "ptrace/mask", "read trace");
    put(tree, "query/label/perms", "allow deny audit quiet");
    put(tree, "rlimit/mask", String.join(" ", Linux.RLIMITS));
    put(tree, "signal/mask", String.join(" ", Linux.SIGNALS.subList(1, 33)) + " lost");
    enable(tree, "domain/", "attach_conditions/xattr", "change_hat", "change_hatv");
    enable(tree, "domain/", "change_onexec", "change_profile", "computed_longest_left");
    enable(tree, "domain/", "fix_binfmt_elf_mmap", "post_nnp_subset", "stack");
    enable(tree, "namespaces/", "profile");
    enable(tree, "network_v8/", "sctp", "tcp-fast-open");
    enable(tree, "policy/", "set_load");
    enable(tree, "policy/versions/", "v5", "v6", "v7", "v8", "v9");
    enable(tree, "query/label/", "data", "multi_transaction");
  }

  private static void addLinux612(SortedMap<String, String> tree) {
    put(tree, "io_uring/mask", "sqpoll override_creds");
    put(tree, "mount/move_mount", "detached");
    put(tree, "namespaces/mask", "userns_create");
    put(
        tree,
        "policy/permstable32",
        "allow deny subtree cond kill complain prompt audit quiet hide xindex tag label");
    put(tree, "policy/permstable32_version", "0x000003");
    put(tree, "policy/state32", "0x000001");
    enable(tree, "domain/", "disconnected.path");
    enable(tree, "policy/", "unconfined_restrictions/change_profile");
  }

  private static void enable(SortedMap<String, String> tree, String parent, String... names) {
    for (String name : names) {
      put(tree, parent + name, "yes");
    }
  }

  private static void put(SortedMap<String, String> tree, String path, String value) {
    tree.put(path, value);
    for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      tree.putIfAbsent(path.substring(0, slash), "");
    }
  }
}
