package io.github.aamatch.analyze.decompile.classes;

import io.github.aamatch.analyze.decompile.cover.Row;
import io.github.aamatch.analyze.decompile.cover.Slot;
import io.github.aamatch.analyze.decompile.cover.SourceTable;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.rules.Endpoint;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The ports and addresses that a table tells apart at one end of an IP socket. */
final class InetEndpoints {
  private static final int UNPRIVILEGED = 0;
  private static final int PRIVILEGED = 1;
  private static final int REMOTE = 2;
  private static final int LAST_PORT = 0xffff;
  private static final int BYTE_VALUES = 256;

  /** The length of an address by its kind: none, IPv4, IPv6. */
  private static final List<Integer> LENGTHS = List.of(0, 4, 16);

  /** More ranges of ports or addresses than this are not told apart. */
  private static final int MOST = 200;

  private final SourceTable table;
  private final boolean remote;
  private final Integer[] before;

  /** The first port of each range, in order. */
  private final List<Integer> firsts = new ArrayList<>();

  /** Each is a kind and then its bytes. The first {@link #unnamed} stand for any other address. */
  private final List<List<Integer>> addresses = new ArrayList<>();

  private final int unnamed;
  private final Set<Integer> after = new LinkedHashSet<>();

  private InetEndpoints(SourceTable table, Set<Integer> states, boolean remote, Integer... before) {
    this.table = table;
    this.remote = remote;
    this.before = before;
    Set<Integer> boundaries = new TreeSet<>(List.of(0));
    Set<Integer> atAddress = new LinkedHashSet<>();
    states.forEach(state -> findPorts(table.walk(state, List.of(before)), boundaries, atAddress));
    boundaries.stream().limit(MOST).forEach(firsts::add);
    Set<List<Integer>> named = new LinkedHashSet<>();
    for (int kind = 1; kind < LENGTHS.size(); kind++) {
      List<Integer> other =
          new ArrayList<>(Collections.nCopies(LENGTHS.get(kind) + 1, BYTE_VALUES - 2));
      other.set(0, kind);
      addresses.add(other);
      for (int state : atAddress) {
        findAddresses(table.next(state, kind), table.next(state, kind), List.of(kind), named);
      }
    }
    unnamed = addresses.size();
    addresses.add(List.of(0));
    addresses.addAll(named);
    for (int state : atAddress) {
      addresses.forEach(address -> after.add(table.next(table.walk(state, address), 0)));
    }
  }

  /** Reads a socket's own end, which follows each of {@code states}. */
  static InetEndpoints own(SourceTable table, Set<Integer> states) {
    return new InetEndpoints(table, states, false);
  }

  static InetEndpoints peer(SourceTable table, Set<Integer> states) {
    return new InetEndpoints(table, states, true);
  }

  /** Reads the socket's own end, which follows this one and some bytes. */
  InetEndpoints followedBy(Integer... bytes) {
    return new InetEndpoints(table, after, false, bytes);
  }

  private List<Integer> port(int port) {
    int kind =
        remote
            ? REMOTE
            : port < SocketAddresses.FIRST_UNPRIVILEGED_PORT ? PRIVILEGED : UNPRIVILEGED;
    return List.of(kind, port >>> Byte.SIZE, port % BYTE_VALUES);
  }

  /** Skips 256 ports if their high byte leads where the last did, and all of those fared alike. */
  private void findPorts(int state, Set<Integer> boundaries, Set<Integer> targets) {
    int previous = table.walk(state, port(0));
    int uniformBlock = -1;
    targets.add(previous);
    for (int base = 0; base < LAST_PORT; base += BYTE_VALUES) {
      int block = table.walk(state, port(base).subList(0, 2));
      boolean uniform = true;
      for (int low = 0; block != uniformBlock && low < BYTE_VALUES; low++) {
        int target = table.next(block, low);
        if (target != previous) {
          boundaries.add(base + low);
          targets.add(target);
          uniform &= low == 0;
          previous = target;
        }
      }
      uniformBlock = uniform ? block : -1;
    }
  }

  /** An address is named if it leads elsewhere than the unnamed one of its kind does. */
  private void findAddresses(int state, int usual, List<Integer> prefix, Set<List<Integer>> named) {
    if (prefix.size() > LENGTHS.get(prefix.get(0))) {
      named.add(prefix);
      return;
    }
    int other = table.next(usual, BYTE_VALUES - 2);
    table.budget().spend(BYTE_VALUES);
    for (int b = 0; b < BYTE_VALUES && named.size() < MOST; b++) {
      if (table.next(state, b) != other) {
        List<Integer> longer = new ArrayList<>(prefix);
        longer.add(b);
        findAddresses(table.next(state, b), other, longer, named);
      }
    }
  }

  Slot ports() {
    return Slot.choice(firsts.stream().map(this::port).toList(), before);
  }

  /** Each option takes in the NUL that ends the address. */
  Slot addresses() {
    return Slot.choice(
        addresses.stream().map(a -> Stream.concat(a.stream(), Stream.of(0)).toList()).toList());
  }

  /** Returns the conditions for the ports in one field of a row and the addresses in the next. */
  List<Endpoint> endpoints(Row row, int field) {
    BitSet ranges = row.options(field);
    List<Endpoint> byPort = new ArrayList<>();
    for (int from = ranges.nextSetBit(0); from >= 0; ) {
      int to = ranges.nextClearBit(from);
      int last = to == firsts.size() ? LAST_PORT : firsts.get(to) - 1;
      byPort.add(
          to - from == firsts.size()
              ? Endpoint.any()
              : Endpoint.any().withPorts(firsts.get(from), last));
      from = ranges.nextSetBit(to);
    }
    BitSet chosen = row.options(field + 1);
    if (chosen.nextSetBit(0) < unnamed) {
      return byPort;
    }
    return byPort.stream()
        .flatMap(end -> chosen.stream().mapToObj(i -> end.withIp(text(addresses.get(i)))))
        .toList();
  }

  private static String text(List<Integer> address) {
    if (address.size() == 1) {
      return "none";
    }
    boolean v4 = address.get(0) == 1;
    StringJoiner text = new StringJoiner(v4 ? "." : ":");
    for (int i = 1; i < address.size(); i += v4 ? 1 : 2) {
      text.add(
          v4
              ? address.get(i).toString()
              : Integer.toHexString(address.get(i) << Byte.SIZE | address.get(i + 1)));
    }
    return text.toString();
  }
}
