package io.github.aamatch.pack.compile;

/** Something that policy gets only when both the kernel and the policy's abi list it. */
enum Feature {
  /** Ubuntu's table of socket types by family. */
  SOCKET_TABLE("network", true),
  UNIX_V7("network/af_unix", true),
  NETWORK_V8("network_v8", false),
  INET_V8("network_v8/af_inet", false),
  NETWORK_V9("network_v9", false),
  INET_V9("network_v9/af_inet", false),
  UNIX_V9("network_v9/af_unix", false),
  PACKETS("network_v9_skb", false),
  INTERFACES("network_v9_skb/iface", false),
  MOUNT("mount", true),
  DBUS("dbus", true),
  SIGNAL("signal", true),
  PTRACE("ptrace", true),
  STACKING("domain/stack", false),
  XATTRS("domain/attach_conditions/xattr", false),
  USERNS("namespaces/mask/userns_create", false),
  POSIX_MQUEUE("ipc/posix_mqueue", false),
  SYSV_MQUEUE("ipc/sysv_mqueue", false),
  IO_URING("io_uring", false),
  INTERRUPTIBLE("policy/profile/interruptible", false),
  KILL_SIGNAL("policy/profile/kill.signal", false),
  ERROR_CODE("policy/profile/error", false),
  DISCONNECTED_IPC("domain/disconnected.ipc", false),
  IDENTITIES("domain/identity", false);

  final String path;

  /** Whether {@code abi <default>} has it. */
  final boolean inDefaultAbi;

  Feature(String path, boolean inDefaultAbi) {
    this.path = path;
    this.inDefaultAbi = inDefaultAbi;
  }
}
