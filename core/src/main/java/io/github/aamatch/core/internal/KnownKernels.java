package io.github.aamatch.core.internal;

import static io.github.aamatch.core.internal.KernelBehaviour.*;

import java.util.ArrayList;
import java.util.List;

/**
 * The table of kernels. Each row says how it differs from an earlier one. The live-kernel tests
 * compare the rows with running kernels.
 */
public final class KnownKernels {
  private static final String FAMILIES = String.join(" ", Linux.FAMILIES).replace(" decnet", "");
  private static final String DBUS = "acquire send receive";
  private static final String MQUEUE = "create read write open delete setattr getattr";

  private static final KernelRow LINUX_6_1 =
      new KernelRow("6.1", null)
          .alsoCalled("debian-12")
          .feature("capability", "0xffffff")
          .feature("caps/mask", String.join(" ", Linux.CAPABILITIES))
          .feature("domain/version", "1.2")
          .feature("file/mask", "create read write exec append mmap_exec link lock")
          .feature("mount/mask", "mount umount pivot_root")
          .feature("namespaces/pivot_root", "no")
          .feature("network_v8/af_mask", FAMILIES)
          .feature("policy/outofband", "0x000001")
          .feature("ptrace/mask", "read trace")
          .feature("query/label/perms", "allow deny audit quiet")
          .feature("rlimit/mask", String.join(" ", Linux.RLIMITS))
          .feature("signal/mask", String.join(" ", Linux.SIGNALS.subList(1, 33)) + " lost")
          .flags("domain", "attach_conditions/xattr", "change_hat", "change_hatv")
          .flags("domain", "change_onexec", "change_profile", "computed_longest_left")
          .flags("domain", "fix_binfmt_elf_mmap", "post_nnp_subset", "stack")
          .flags("namespaces", "profile")
          .flags("network_v8", "sctp", "tcp-fast-open")
          .flags("policy", "set_load")
          .flags("policy/versions", "v5", "v6", "v7", "v8", "v9")
          .flags("query/label", "data", "multi_transaction")
          .gains(GETATTR_WITHOUT_FILE_RULES, CHECKS_START_STATES);

  private static final KernelRow LINUX_6_12 =
      new KernelRow("6.12", LINUX_6_1)
          .alsoCalled("debian-13")
          .feature("io_uring/mask", "sqpoll override_creds")
          .feature("mount/move_mount", "detached")
          .feature("namespaces/mask", "userns_create")
          .feature(
              "policy/permstable32",
              "allow deny subtree cond kill complain prompt audit quiet hide xindex tag label")
          .feature("policy/permstable32_version", "0x000003")
          .feature("policy/state32", "0x000001")
          .flags("domain", "disconnected.path")
          .flags("policy", "unconfined_restrictions/change_profile")
          .loses(GETATTR_WITHOUT_FILE_RULES)
          .gains(RULES_PER_AUTOMATON, FORMAT_9, PROMPT_MODE, NEEDS_ARRAY_HEADERS)
          .gains(MANY_EXEC_TARGETS, REFUSES_INCOMPRESSIBLE, STATE_0_GRANTS_NOTHING)
          .gains(LOCK_BEFORE_FORMAT_9, FILES_SHARE_POLICYDB_PERMS, LEFT_MATCH_NEEDS_LOOP)
          .gains(PEER_STACK_BY_MEMBER, STACK_KEEPS_EXEC_MODE, EXEC_STACKS_AFTER_LOOKUP)
          .gains(DETACHED_MOVE_HAS_NO_SOURCE, LSM_SYSCALLS)
          .gains(LOGS_CLASS, LOGS_MISSING_EXEC_TARGET, LOGS_NOSYMFOLLOW)
          .gains(CHECKS_OTHERS_ROW, TRIMS_EXEC_TARGETS, UNCONFINED_RESTRICTED_BY_MEMBER);

  private static final KernelRow LINUX_6_16 =
      new KernelRow("6.16", LINUX_6_12)
          .standsForSeriesFrom("6.13")
          .without("network_v8/sctp", "network_v8/tcp-fast-open")
          .feature("policy/permstable32_version", "0x000001")
          .loses(CHECKS_START_STATES, CHECKS_OTHERS_ROW, TRIMS_EXEC_TARGETS)
          .loses(PEER_STACK_BY_MEMBER, UNCONFINED_RESTRICTED_BY_MEMBER)
          .gains(LAST_HEADER_NAMES_NAMESPACE, FREES_NAMESPACE_TWICE)
          .gains(LEFT_MATCH_IGNORES_DIFF_CHAINS, DIFF_CHAINS_SKIP_BYTES)
          .gains(COMPLAIN_LEARNS_MISSING_TARGET, LOGS_CAPABILITY_ONCE_PER_TASK);

  private static final KernelRow LINUX_6_17 =
      new KernelRow("6.17", LINUX_6_16)
          .feature("dbus/mask", DBUS)
          .feature("network_v9/af_mask", FAMILIES)
          .feature("policy/permstable32_version", "0x000003")
          .flags("caps", "extended")
          .flags("domain", "kill.signal", "unconfined_allowed_children")
          .flags("network_v9", "af_unix")
          .gains(CHECKS_KILL_SIGNAL, TRIMS_EXEC_TARGETS)
          .gains(UNCONFINED_STACKS, NULL_PROFILE_INHERITS_PTRACE, LOGS_ATTACHMENT_TIES)
          .gains(DBUS_NEEDS_NETWORK_V9);

  private static final KernelRow LINUX_6_18 =
      new KernelRow("6.18", LINUX_6_17).gains(PEER_STACK_BY_MEMBER);

  private static final KernelRow LINUX_6_19 =
      new KernelRow("6.19", LINUX_6_18)
          .loses(LAST_HEADER_NAMES_NAMESPACE, FREES_NAMESPACE_TWICE, DIFF_CHAINS_SKIP_BYTES)
          .gains(CHECKS_START_STATES);

  private static final KernelRow LINUX_7_0 =
      new KernelRow("7.0", LINUX_6_19).gains(TAG_TABLES, CHECKS_NAME_AFTER_NAMESPACE);

  private static final KernelRow LINUX_7_1 =
      new KernelRow("7.1", LINUX_7_0)
          .flags("network_v8", "tcp-fast-open")
          .flags("network_v9", "tcp-fast-open")
          .gains(NEEDS_TWO_STATES, REFUSES_NAMESPACE_CHANGE, HANGS_ON_LEARNED_HAT);

  private static final KernelRow LINUX_7_2 =
      new KernelRow("7.2", LINUX_7_1)
          .flags("policy", "diff-encode")
          .loses(HANGS_ON_LEARNED_HAT)
          .gains(UNCONFINED_RESTRICTED_BY_MEMBER);

  private static final KernelRow LINUX_7_3 =
      new KernelRow("7.3", LINUX_7_2)
          .alsoCalled("newest")
          .flags("policy", "compressed_load", "extended_policy_header")
          .gains(CHECKS_FLAGGED_OTHERS_ROW, COMPLAIN_SPARES_DENY_BITS, MOUNTS_CHECKED_BY_MASK)
          .gains(IP_HOOKS, LOGS_SOCKET_REQUESTED);

  /** As of 5.15.0-185. */
  private static final KernelRow UBUNTU_22_04 =
      new KernelRow("ubuntu-22.04", LINUX_6_1)
          .basedOn("5.15")
          .without("network_v8/sctp", "network_v8/tcp-fast-open", "policy/versions/v9")
          .feature("dbus/mask", DBUS)
          .feature("ipc/posix_mqueue", MQUEUE)
          .feature("network/af_mask", FAMILIES)
          .flags("network", "af_unix")
          .gains(LOCK_BEFORE_FORMAT_9, LEFT_MATCH_IGNORES_DIFF_CHAINS, QUEUES_BY_NAME_ALONE);

  /** As of 6.8.0-59. */
  private static final KernelRow UBUNTU_24_04 =
      new KernelRow("ubuntu-24.04", LINUX_6_12)
          .basedOn("6.8")
          .without("network_v8/sctp", "network_v8/tcp-fast-open", "policy/state32")
          .feature("dbus/mask", DBUS)
          .feature("ipc/posix_mqueue", MQUEUE)
          .feature("namespaces/userns_create", "pciu&")
          .feature("network/af_mask", FAMILIES)
          .flags("caps", "extended")
          .flags("domain", "interruptible", "kill.signal", "unconfined_allowed_children")
          .flags("network", "af_unix")
          .flags("network_v8", "af_inet")
          .flags("policy/unconfined_restrictions", "io_uring", "userns")
          .loses(CHECKS_START_STATES, CHECKS_OTHERS_ROW, TRIMS_EXEC_TARGETS, LEFT_MATCH_NEEDS_LOOP)
          .loses(PEER_STACK_BY_MEMBER, UNCONFINED_RESTRICTED_BY_MEMBER, LOGS_NOSYMFOLLOW)
          .gains(FREES_NAMESPACE_TWICE, QUEUES_BY_NAME_ALONE)
          .gains(LAST_HEADER_NAMES_NAMESPACE, LEFT_MATCH_REMEMBERS_8, ACCEPT_WORDS_CONTINUE)
          .gains(LEFT_MATCH_IGNORES_DIFF_CHAINS, DIFF_CHAINS_SKIP_BYTES)
          .gains(COMPLAIN_LEARNS_MISSING_TARGET, UNCONFINED_STACKS, USERNS_CHANGES_LABEL)
          .gains(IO_URING_FALLS_BACK_TO_SYS_ADMIN, PROMPTS, SHIPS_USERNS_RESTRICTED)
          .gains(LOGS_QUIET_IN_DENIED_MASK, IP_HOOKS, CREATE_NEEDS_NETWORK_V8)
          .gains(IP_FILE_LACKS_OWN_ADDRESS, LOGS_SOCKET_REQUESTED, UNIX_GETATTR_SHARES_INFO);

  /** Read from forks that carry Ubuntu's patches on Linux 7.0. */
  private static final KernelRow UBUNTU_26_04 =
      new KernelRow("ubuntu-26.04", LINUX_7_0)
          .basedOn("7.0")
          .standsForSeriesFrom("6.17")
          .readNotRun()
          .feature("ipc/posix_mqueue", MQUEUE + " label")
          .feature("namespaces/userns_create", "pciu&")
          .feature("network/af_mask", FAMILIES)
          .feature("policy/unconfined_restrictions/io_uring", "1")
          .feature("policy/unconfined_restrictions/userns", "1")
          .feature("policy/metadata_tagging_version", "0x000001")
          .feature("policy/notify/user", "file tags")
          .feature("network_v9_skb/af_mask", "inet inet6")
          .feature("network_v9_skb/iface", "receive connect, secmark_postroute")
          .feature("network_v9_skb/localout", "secmark_set")
          .feature("network_v9_skb/postroute", "secmark_send")
          .feature("network_v9_skb/rcv_skb", "secmark_receive")
          .feature("network_v9_skb/relabel", "setcred")
          .flags("domain", "disconnected.ipc", "interruptible")
          .flags("network", "af_unix")
          .flags("network_v8", "af_inet", "tcp-fast-open")
          .flags("network_v9", "tcp-fast-open")
          .flags(
              "policy",
              "compressed_load",
              "diff_encode",
              "notify_versions/v3",
              "notify_versions/v5")
          .gains(ACCEPT_WORDS_CONTINUE)
          .loses(DBUS_NEEDS_NETWORK_V9)
          .gains(USERNS_CHANGES_LABEL, IO_URING_FALLS_BACK_TO_SYS_ADMIN, PROMPTS)
          .gains(SHIPS_USERNS_RESTRICTED, SHIPS_UNCONFINED_RESTRICTED, LOGS_QUIET_IN_DENIED_MASK)
          .gains(IP_HOOKS, LOGS_SOCKET_REQUESTED);

  /** Mainline kernels, then Ubuntu's, each oldest first. */
  public static final List<KernelRow> ROWS =
      List.of(
          LINUX_6_1,
          LINUX_6_12,
          LINUX_6_16,
          LINUX_6_17,
          LINUX_6_18,
          LINUX_6_19,
          LINUX_7_0,
          LINUX_7_1,
          LINUX_7_2,
          LINUX_7_3,
          UBUNTU_22_04,
          UBUNTU_24_04,
          UBUNTU_26_04);

  /** The row that applies where no kernel is named. It never moves: scripts depend on it. */
  public static final KernelRow DEFAULT = LINUX_6_12;

  /** The names of the rows. */
  public static final List<String> VERSIONS = names();

  private KnownKernels() {}

  private static List<String> names() {
    List<String> names = new ArrayList<>();
    for (KernelRow row : ROWS) {
      names.add(row.name());
    }
    return List.copyOf(names);
  }

  /** Returns the row with one of the names in {@link #VERSIONS}. */
  public static KernelRow row(String name) {
    if (!VERSIONS.contains(name)) {
      throw new IllegalArgumentException(
          "unknown kernel " + name + "; the known ones are " + String.join(", ", VERSIONS));
    }
    return ROWS.get(VERSIONS.indexOf(name));
  }
}
