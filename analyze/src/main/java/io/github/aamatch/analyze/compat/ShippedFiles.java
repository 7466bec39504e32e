package io.github.aamatch.analyze.compat;

import io.github.aamatch.analyze.Incompatibility.Kind;
import io.github.aamatch.lang.lexer.Token;
import io.github.aamatch.lang.lexer.WrittenText;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The abi files, abstractions and tunables that only some systems' AppArmor packages hold. */
public final class ShippedFiles {
  /** The two files for 5.4 have a stray brace, after which compilers read no further. */
  private static final String OLDEST = "mount signal ptrace";

  private static final String ABI_3 =
      OLDEST + " dbus network/af_unix network_v8 domain/stack domain/attach_conditions/xattr";
  private static final String ABI_4 = ABI_3 + " ipc/posix_mqueue namespaces/mask/userns_create";
  private static final String ABI_5 =
      ABI_4
          + " io_uring domain/disconnected.ipc domain/interruptible domain/kill.signal"
          + " network_v8/af_inet network_v9/af_unix";

  /** The features of each standard abi file, as far as they bear on compiling. */
  private static final Map<String, String> ABIS =
      Map.of(
          "abi/kernel-5.4-vanilla", OLDEST,
          "abi/kernel-5.4-outoftree-network", OLDEST + " dbus network/af_unix",
          "abi/3.0", ABI_3,
          "abi/4.0", ABI_4,
          "abi/4.0-ip", ABI_4 + " network_v8/af_inet",
          "abi/5.0", ABI_5,
          "abi/5.0-interface", ABI_5 + " network_v9_skb/iface");

  /** The first release with each standard file or folder, other than the oldest abi files. */
  private static final Map<String, ParserRelease> SINCE = new HashMap<>();

  private static final String SYSTEM_TUNABLES = "tunables/system";

  /** Group 1 is the file, or the folder, that {@link #SINCE} may have. */
  private static final Pattern SHARED =
      Pattern.compile("(?s)(?:.*[/!])?((?:abstractions|tunables)/[^/]+)(?:/.*)?");

  static {
    add(
        ParserRelease.V3_0_4,
        "abstractions",
        """
        X apache2-common apparmor_api aspell audio authentication base bash consoles crypto
        cups-client dbus dbus-accessibility dbus-accessibility-strict
        dbus-network-manager-strict dbus-session dbus-session-strict dbus-strict dconf
        dovecot-common dri-common dri-enumerate enchant exo-open fcitx fcitx-strict fonts
        freedesktop.org gio-open gnome gnupg gstreamer gtk gvfs-open hosts_access ibus kde
        kde-globals-write kde-icon-cache-write kde-language-write kde-open5 kerberosclient
        ldapclient libpam-systemd likewise mdns mesa mir mozc mysql nameservice nis nss-systemd
        nvidia opencl opencl-common opencl-intel opencl-mesa opencl-nvidia opencl-pocl openssl
        orbit2 p11-kit perl php php-worker php5 postfix-common private-files
        private-files-strict python qt5 qt5-compose-cache-write qt5-settings-write
        recent-documents-write ruby samba smbpass ssl_certs ssl_keys svn-repositories totem
        ubuntu-bittorrent-clients ubuntu-browsers ubuntu-browsers.d ubuntu-console-browsers
        ubuntu-console-email ubuntu-email ubuntu-feed-readers ubuntu-gnome-terminal
        ubuntu-helpers ubuntu-konsole ubuntu-media-players ubuntu-unity7-base
        ubuntu-unity7-launcher ubuntu-unity7-messaging ubuntu-xterm user-download user-mail
        user-manpages user-tmp user-write video vulkan wayland web-data winbind wutmp xad
        xdg-desktop xdg-open
        """);
    add(ParserRelease.V3_0_4, "tunables", "alias apparmorfs dovecot etc global home kernelvars");
    add(ParserRelease.V3_0_4, "tunables", "multiarch proc run securityfs share sys xdg-user-dirs");
    add(ParserRelease.V3_0_8, "abstractions", "samba-rpcd snap_browsers");
    add(ParserRelease.V4_0, "abi", "4.0");
    add(ParserRelease.V4_0, "abstractions", "groff transmission-common trash");
    add(
        ParserRelease.V4_1,
        "abstractions",
        "devices-usb devices-usb-read nameservice-strict terminfo");
    add(ParserRelease.V4_1, "abstractions", "qt6 qt6-compose-cache-write qt6-settings-write");
    add(ParserRelease.V4_1, "tunables", "system");
    add(ParserRelease.V5_0, "abi", "4.0-ip 5.0 5.0-interface");
    add(ParserRelease.V5_0, "abstractions", "alts authd frr frr-snmp glycin golang libnuma opengl");
    add(ParserRelease.V5_0, "abstractions", "psi-read psi-read-poll");
    add(ParserRelease.V5_0, "tunables", "gs print-devices rygel");
  }

  private ShippedFiles() {}

  private static void add(ParserRelease release, String directory, String names) {
    for (String name : names.strip().split("\\s+", -1)) {
      SINCE.put(directory + "/" + name, release);
    }
  }

  /** Returns a stand-in for each standard abi file, by name, for a machine that lacks the file. */
  public static Map<String, String> standIns() {
    Map<String, String> texts = new TreeMap<>();
    ABIS.forEach((name, features) -> texts.put(name, tree(List.of(features.split(" ", -1)))));
    return texts;
  }

  private static String tree(List<String> paths) {
    Map<String, List<String>> below = new TreeMap<>();
    for (String path : paths) {
      String[] parts = path.split("/", 2);
      below
          .computeIfAbsent(parts[0], name -> new ArrayList<>())
          .addAll(List.of(parts).subList(1, parts.length));
    }
    StringBuilder text = new StringBuilder();
    below.forEach(
        (name, rest) ->
            text.append(name)
                .append(" {")
                .append(rest.isEmpty() ? "yes\n" : tree(rest))
                .append("}\n"));
    return text.toString();
  }

  /** Returns the files that the policy names and some system lacks. */
  static List<CompatFinding> find(Outline outline, WrittenText text, List<SystemModel> systems) {
    List<CompatFinding> found = new ArrayList<>();
    for (RuleTokens rule : outline.rules) {
      if (rule.first().is("abi")) {
        check(rule, rule.tokens().get(1), text, systems).ifPresent(found::add);
      }
    }
    for (RuleTokens include : outline.includes) {
      if (include.first().kind() == Token.Kind.INCLUDE) {
        check(include, include.last(), text, systems).ifPresent(found::add);
      }
    }
    addVariables(outline, text, found);
    return found;
  }

  /**
   * Adds the policy's first use of each variable, such as {@code @{int}}, that a newer
   * tunables/global gets from tunables/system.
   */
  private static void addVariables(Outline outline, WrittenText text, List<CompatFinding> found) {
    Set<String> newer = new HashSet<>();
    Map<String, List<RuleTokens>> ownAssignments = new HashMap<>();
    Deque<RuleTokens> used = new ArrayDeque<>();
    Map<String, String> standard = new HashMap<>();
    for (RuleTokens rule : outline.rules) {
      String file =
          standard.computeIfAbsent(rule.first().source().name(), any -> standardFileOf(rule));
      if (file.isEmpty() && rule.isAssignment()) {
        String name = RuleTokens.variableName(rule.first());
        ownAssignments.computeIfAbsent(name, absent -> new ArrayList<>()).add(rule);
      } else if (file.isEmpty()) {
        used.add(rule);
      } else if (file.equals(SYSTEM_TUNABLES) && rule.isAssignment()) {
        newer.add(RuleTokens.variableName(rule.first()));
      }
    }
    while (!used.isEmpty() && !newer.isEmpty()) {
      RuleTokens rule = used.pop();
      for (Token token : rule.tokens()) {
        for (Matcher use = VariableDifferences.REFERENCE.matcher(token.text()); use.find(); ) {
          used.addAll(Objects.requireNonNullElse(ownAssignments.remove(use.group(1)), List.of()));
          if (newer.remove(use.group(1))) {
            ParserRelease since =
                use.group(1).equals("pci_bus") ? ParserRelease.V5_0 : ParserRelease.V4_1;
            String what = use.group() + " of " + SYSTEM_TUNABLES;
            CompatFinding finding = lacked(rule.site(token), what, since, SYSTEM_TUNABLES, text);
            found.add(finding.kind().isFatal() ? finding.advising("write its value") : finding);
          }
        }
      }
    }
  }

  private static Optional<CompatFinding> check(
      RuleTokens rule, Token file, WrittenText text, List<SystemModel> systems) {
    String name = file.text().replaceFirst("^/etc/apparmor\\.d/", "");
    boolean isAbi = rule.first().is("abi");
    ParserRelease since = SINCE.get(name);
    if (since == ParserRelease.V3_0_4 || !standardFileOf(rule).isEmpty()) {
      return Optional.empty();
    }
    if (since == null) {
      boolean own =
          isAbi && !ABIS.containsKey(name) && !name.equals("kernel") && !name.equals("default");
      return own
          ? Optional.of(
              rule.site(file)
                  .finding(
                      Kind.ASSUMED,
                      SystemModel.EVERY,
                      "no system ships " + name + "; it is taken to be installed with the policy"))
          : Optional.empty();
    }
    CompatFinding finding = lacked(rule.site(file), name, since, name, text);
    if (!finding.kind().isFatal()) {
      return Optional.of(finding);
    } else if (!isAbi) {
      return Optional.of(finding.advising("copy the rules that you need from it"));
    }
    return Optional.of(
        finding
            .advising("an older abi mediates less")
            .spelled(
                systems.stream().anyMatch(ParserRelease.V4_0.older())
                    ? "abi <abi/3.0>,"
                    : "abi <abi/4.0>,"));
  }

  /** Returns the finding for {@code what}, which is a standard file or a part of it. */
  private static CompatFinding lacked(
      Site site, String what, ParserRelease since, String file, WrittenText text) {
    String message =
        what
            + " is shipped only from AppArmor "
            + (since == ParserRelease.V3_0_8 ? since.version() : since.series());
    return comesWithItsTree(file, text)
        ? site.finding(Kind.ASSUMED, since.older(), message)
            .advising(
                "this file does not load there by itself, but the whole tree around it is taken to be installed too")
        : site.finding(Kind.MISSING_FILE, since.older(), message);
  }

  /**
   * Returns the standard file in which a rule stands, or "". Each system has its own copy of that,
   * which names only what the system ships. Any other abstraction comes with the policy, as it is.
   */
  private static String standardFileOf(RuleTokens rule) {
    if (rule.includedFrom().isEmpty()) {
      return "";
    }
    Matcher shared = SHARED.matcher(rule.first().source().name());
    return shared.matches() && SINCE.containsKey(shared.group(1)) ? shared.group(1) : "";
  }

  /**
   * Tells whether the policy lies in a whole tree that has the file, and is not this machine's own.
   */
  private static boolean comesWithItsTree(String name, WrittenText text) {
    String tree = directoryAbove(text.top().name(), 1);
    return !tree.equals("/etc/apparmor.d")
        && tree.equals(directoryAbove(text.locate(name), 2))
        && tree.equals(directoryAbove(text.locate("tunables/global"), 2));
  }

  private static String directoryAbove(@Nullable String file, int levels) {
    if (file == null) {
      return "";
    }
    try {
      return Path.of(file.replace('!', '/') + "/..".repeat(levels))
          .toAbsolutePath()
          .normalize()
          .toString();
    } catch (InvalidPathException e) {
      return file;
    }
  }
}
