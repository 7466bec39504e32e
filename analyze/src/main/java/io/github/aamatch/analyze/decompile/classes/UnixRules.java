package io.github.aamatch.analyze.decompile.classes;

import static io.github.aamatch.analyze.decompile.classes.ClassTable.where;

import io.github.aamatch.analyze.decompile.classes.Body.Section;
import io.github.aamatch.analyze.decompile.cover.Row;
import io.github.aamatch.analyze.decompile.cover.Slot;
import io.github.aamatch.analyze.decompile.cover.Slot.Kind;
import io.github.aamatch.analyze.decompile.plan.Grant;
import io.github.aamatch.analyze.decompile.plan.Head;
import io.github.aamatch.analyze.decompile.plan.Permission;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.rules.Glob;
import io.github.aamatch.rules.NamePattern;
import io.github.aamatch.rules.UnixRule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;

/** Reads unix rules. A request is a type, the socket's own address, and then perhaps a peer. */
final class UnixRules {
  private static final int OWN_BITS =
      Access.SHUTDOWN | Access.SETATTR | Access.GETATTR | Access.BIND;
  private static final int PEER_BITS =
      Access.SEND | Access.RECEIVE | Access.CONNECT | Access.ACCEPT;

  /** An address starts with NUL if it is abstract, and is the byte 1 if there is none. */
  private static final List<List<Integer>> KINDS = List.of(List.of(0), List.of(1));

  private static final int ABSTRACT = 0;
  private static final int UNNAMED = 1;

  /** The end of the address, a label that no rule can have a condition on, and its end. */
  private static final List<Integer> OWN_LABEL = List.of(0, (int) 'a', 0);

  /** Every type with any protocol. */
  private static final Slot TYPE =
      Slot.choice(
          SocketRules.TYPE.options().stream().map(type -> List.of(0, type.get(1), 0, 0)).toList());

  private final ClassTable in;

  UnixRules(ClassTable in) {
    this.in = in;
  }

  /** Reads the rules in the class for sockets or, if that has no addresses, in the older class. */
  void read(int socketClass) {
    int older = in.start(MediationClass.NETWORK_V7, 0, SocketRules.UNIX);
    int start = older != 0 ? older : in.start(socketClass, 0, SocketRules.UNIX);
    in.read(Section.UNIX, start, List.of(TYPE), Access.CREATE, UnixRules::sockets);
    List<Slot> slots =
        new ArrayList<>(List.of(TYPE, Slot.choice(KINDS), Slot.of(Kind.PATH_OR_EMPTY)));
    in.body.add(
        Section.UNIX,
        in.plan(start, slots, this::own),
        Permission.each(OWN_BITS | Access.LISTEN | SocketRules.OPTION_BITS),
        UnixRules::addressed);
    List<Integer> peer = new ArrayList<>(OWN_LABEL);
    peer.add(SocketRules.PEER_FOLLOWS);
    slots.addAll(
        List.of(
            Slot.choice(KINDS, peer.toArray(Integer[]::new)),
            Slot.of(Kind.PATH_OR_EMPTY),
            Slot.of(Kind.TEXT, 0)));
    in.read(
        Section.UNIX,
        start,
        slots,
        PEER_BITS,
        (head, row) ->
            withAddresses(addressed(head, row), row, 3, UnixRule::withPeerAddress).stream()
                .map(rule -> where(rule, row, 5, UnixRule::withPeerLabel))
                .toList());
  }

  private Grant own(int afterAddress) {
    int state = in.table.walk(afterAddress, OWN_LABEL);
    int listen = in.table.walk(state, List.of(SocketRules.LISTEN_FOLLOWS, 0, 0));
    int option = in.table.walk(state, List.of(SocketRules.OPTION_FOLLOWS, 0, 0));
    return in.grant(state, OWN_BITS)
        .plus(in.grant(listen, Access.LISTEN))
        .plus(in.grant(option, SocketRules.OPTION_BITS));
  }

  private static List<UnixRule> sockets(Head head, Row row) {
    UnixRule rule = UnixRule.of(SocketRules.PERMISSIONS.named(head.bits()));
    BitSet types = row.options(0);
    return types.cardinality() == TYPE.options().size()
        ? List.of(rule)
        : types.stream()
            .mapToObj(n -> rule.withType(n == 0 ? "none" : Linux.SOCKET_TYPES.get(n)))
            .toList();
  }

  private static List<UnixRule> addressed(Head head, Row row) {
    return withAddresses(sockets(head, row), row, 1, UnixRule::withAddress);
  }

  /** Adds the address whose kind is in one field, and whose name is in the next. */
  private static List<UnixRule> withAddresses(
      List<UnixRule> rules, Row row, int field, BiFunction<UnixRule, NamePattern, UnixRule> with) {
    BitSet kinds = row.options(field);
    if (kinds.get(UNNAMED) && row.condition(field + 1).isEmpty()) {
      return rules;
    }
    List<Glob> addresses =
        kinds.stream()
            .mapToObj(kind -> Glob.of(kind == ABSTRACT ? "@" + row.glob(field + 1).glob() : "none"))
            .toList();
    return rules.stream()
        .flatMap(rule -> addresses.stream().map(a -> with.apply(rule, a)))
        .toList();
  }
}
