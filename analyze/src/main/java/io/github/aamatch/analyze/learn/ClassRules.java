package io.github.aamatch.analyze.learn;

import io.github.aamatch.analyze.security.SecurityChecks;
import io.github.aamatch.core.layout.ClassLayout;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.core.layout.RequestField;
import io.github.aamatch.core.layout.RequestField.Kind;
import io.github.aamatch.core.layout.RequestLayout;
import io.github.aamatch.rules.CapabilityRule;
import io.github.aamatch.rules.ChangeProfileRule;
import io.github.aamatch.rules.DbusRule;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.Literal;
import io.github.aamatch.rules.MountRule;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.NetworkRule;
import io.github.aamatch.rules.PivotRootRule;
import io.github.aamatch.rules.PtraceRule;
import io.github.aamatch.rules.Rule;
import io.github.aamatch.rules.SignalRule;
import io.github.aamatch.rules.SocketPermission;
import io.github.aamatch.rules.UnixRule;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Generalises and joins the rules, of all classes but files, that {@code explain} suggests. */
final class ClassRules {
  /** The fields that hold a name which a program chooses, and so may number. */
  private static final Set<Kind> NAMES = EnumSet.of(Kind.NAME, Kind.PATH, Kind.SLASH_NAME);

  private ClassRules() {}

  /** Returns why a rule deserves a second look, if it does. */
  static @Nullable String concern(Rule rule) {
    if (rule instanceof CapabilityRule capability) {
      return capability.names().stream().anyMatch(SecurityChecks::isPowerful)
          ? "a powerful capability"
          : null;
    } else if (rule instanceof MountRule mount) {
      return mount.operation() == MountRule.Operation.MOUNT ? "gives files new names" : null;
    } else if (rule instanceof PtraceRule ptrace) {
      return ptrace.permissions().contains(PtraceRule.Permission.TRACE) ? "controls a task" : null;
    }
    return rule instanceof PivotRootRule
        ? "gives files new names"
        : rule instanceof ChangeProfileRule ? "leaves the profile" : null;
  }

  /** Puts globs for the changing parts of addresses, object paths, queues and mount points. */
  static Rule generalize(Rule rule, ChangingNames names) {
    if (rule instanceof UnixRule unix) {
      UnixRule own = widen(unix, unix.address(), UnixRule::withAddress, names);
      return widen(own, unix.peerAddress(), UnixRule::withPeerAddress, names);
    } else if (rule instanceof MountRule mount
        && mount.mountPoint().orElse(null) instanceof Literal point
        && ChangingNames.isTemporary(point.text())) {
      return mount.withMountPoint(
          Glob.of(names.path(point.text(), false, ChangingNames.Level.ANY)));
    }
    ClassLayout type = ClassLayouts.of(rule);
    Rule wide = rule;
    for (RequestLayout layout : type == null ? List.<RequestLayout>of() : type.layoutsOf(rule)) {
      for (RequestField field : layout.fields()) {
        if (NAMES.contains(field.kind())) {
          wide = widen(wide, field.in(rule).stream().findFirst(), field::add, names);
        }
      }
    }
    return wide;
  }

  private static <R extends Rule> R widen(
      R rule,
      Optional<NamePattern> value,
      BiFunction<R, NamePattern, R> with,
      ChangingNames names) {
    String glob = value.map(NamePattern::glob).orElse("\\");
    // Without a backslash or a wildcard, the glob is the name itself.
    String wide =
        glob.matches("[^\\\\*?\\[{]+") ? names.other(glob, !(rule instanceof DbusRule)) : glob;
    return wide.equals(glob) ? rule : with.apply(rule, Glob.of(wide));
  }

  /** Returns fewer rules that allow the same. */
  static Collection<Rule> join(Collection<Rule> rules) {
    Map<Object, Rule> joined = new LinkedHashMap<>();
    rules.forEach(rule -> joined.merge(key(rule), rule, ClassRules::join));
    joined.values().removeIf(rule -> rule instanceof NetworkRule net && isCovered(net, joined));
    return joined.values();
  }

  /** Tells whether there is a rule for all sockets of the same family and type. */
  private static boolean isCovered(NetworkRule rule, Map<Object, Rule> all) {
    NetworkRule plain = rule.family().map(NetworkRule.of()::withFamily).orElse(rule);
    plain = rule.type().map(plain::withType).orElse(plain);
    return !plain.equals(rule) && all.containsKey(plain);
  }

  /** Rules with one key differ in one respect, in which they can be united. */
  private static Object key(Rule rule) {
    if (rule instanceof SignalRule signal && !signal.signals().isEmpty()) {
      return List.of("signal", signal.permissions(), signal.peer());
    } else if (rule instanceof UnixRule unix && !unix.permissions().isEmpty()) {
      return List.of(unix.type(), unix.address(), unix.peerAddress(), unix.peerLabel());
    } else if (rule instanceof DbusRule dbus && member(dbus).matches("\\w+")) {
      return dbus.withMember(Glob.of("{}"));
    }
    return rule;
  }

  private static String member(DbusRule rule) {
    return rule.member().map(NamePattern::glob).orElse("");
  }

  private static Rule join(Rule first, Rule second) {
    if (first.equals(second)) {
      return first;
    } else if (first instanceof SignalRule a && second instanceof SignalRule b) {
      return a.withSignals(union(a.signals(), b.signals()).toArray(new String[0]));
    } else if (first instanceof UnixRule a && second instanceof UnixRule b) {
      UnixRule rule =
          UnixRule.of(union(a.permissions(), b.permissions()).toArray(new SocketPermission[0]));
      rule = a.type().map(rule::withType).orElse(rule);
      rule = a.address().map(rule::withAddress).orElse(rule);
      rule = a.peerAddress().map(rule::withPeerAddress).orElse(rule);
      return a.peerLabel().map(rule::withPeerLabel).orElse(rule);
    }
    DbusRule a = (DbusRule) first;
    List<String> known = List.of(member(a).replaceAll("[{}]", "").split(",", -1));
    Set<String> members = union(known, List.of(member((DbusRule) second)));
    return a.withMember(Glob.of("{" + String.join(",", members) + "}"));
  }

  private static <T extends Comparable<T>> Set<T> union(Collection<T> a, Collection<T> b) {
    return new TreeSet<>(Stream.concat(a.stream(), b.stream()).toList());
  }
}
