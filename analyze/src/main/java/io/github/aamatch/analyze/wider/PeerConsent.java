package io.github.aamatch.analyze.wider;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.ProfileName;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.core.layout.ClassLayouts;
import io.github.aamatch.match.decide.Decider;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.QuestionPrinter;
import io.github.aamatch.match.table.TableSet;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.match.tree.ResolvedLabel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a task gains by its name alone: with {@code signal receive peer=new} in some profile,
 * a task that moves from "old" to "new" can signal it, whatever their own rules are. The same holds
 * the other way round, with {@code signal send peer=new}. A stack has a name of its own too, which
 * {@code aa_label_match} tries before those of its members.
 */
final class PeerConsent {
  private static final int DBUS = ClassLayouts.DBUS.layouts().get(0).number();
  private static final List<Integer> SOCKETS =
      List.of(MediationClass.NETWORK_V7, MediationClass.NETWORK, MediationClass.NETWORK_V9);

  private final ComparedPolicies policies;
  private final ResolvedLabel a;
  private final ResolvedLabel b;
  private final String oldName;
  private final String newName;
  private final byte[] oldBytes;
  private final byte[] newBytes;
  private final WorkBudget work;

  PeerConsent(ComparedPolicies policies, ResolvedLabel a, ResolvedLabel b, WorkBudget work) {
    this.policies = policies;
    this.a = a;
    this.b = b;
    this.oldName = nameOf(a);
    this.newName = nameOf(b);
    this.oldBytes = Bytes.encode(oldName);
    this.newBytes = Bytes.encode(newName);
    this.work = work;
  }

  private static String nameOf(ResolvedLabel label) {
    return label.label().profiles().stream()
        .map(ProfileName::name)
        .collect(Collectors.joining(Names.STACK));
  }

  private static boolean is(ResolvedLabel label, LoadedProfile profile) {
    return label.label().profiles().equals(List.of(profile.name()));
  }

  /**
   * Says what some profile lets pass between its tasks and {@code b} and not {@code a}, if any
   * does.
   */
  @Nullable String firstGain() {
    for (LoadedProfile outline : policies.now().tree().profiles()) {
      LoadedProfile earlier = policies.was().tree().find(outline.name());
      if (earlier == null || outline.isUnconfined()) {
        continue;
      }
      // An outline consents to all, so it shows whatever the two profiles' own rules let through.
      if (!mayFavour(earlier, outline) && signalOrPtrace(earlier, outline) == null) {
        continue;
      }
      LoadedProfile peer = policies.now().withPeerRules(outline);
      Question gained = signalOrPtrace(policies.was().withPeerRules(earlier), peer);
      if (gained != null) {
        return peer.name() + " consents to: " + QuestionPrinter.print(gained);
      }
      String kind = favouringClass(peer);
      if (kind != null) {
        return Simulation.UNPROVED
            + ("the " + kind + " rules of " + peer.name() + " allow more to that label");
      }
    }
    return null;
  }

  /** Besides names, it matters that an unconfined tracer needs no consent. */
  private boolean mayFavour(LoadedProfile earlier, LoadedProfile peer) {
    return b.confined().isEmpty()
        || b.profiles().stream().anyMatch(member -> !member.namespace().equals(peer.namespace()))
        || is(a, peer)
        || is(b, peer)
        || policies.now().outlines.mayFavour(earlier.rules(), peer.rules(), oldName, newName);
  }

  private @Nullable Question signalOrPtrace(LoadedProfile earlier, LoadedProfile peer) {
    Label label = new Label(List.of(peer.name()));
    List<Question> asked = new ArrayList<>();
    if (tellsApart(peer, ClassLayouts.SIGNAL.layouts().get(0).number(), false)) {
      for (String word : List.of("send", "receive")) {
        int bit = ClassLayouts.SIGNAL.permissions().bit(word);
        for (String signal : Linux.signalsByNumber()) {
          if (!signal.isEmpty() && !signal.equals("unused")) {
            asked.add(new Question.OfClass(ClassLayouts.SIGNAL, bit, Map.of("set", signal), label));
          }
        }
      }
    }
    for (String word : List.of("trace", "read", "tracedby", "readby")) {
      int bit = ClassLayouts.PTRACE.permissions().bit(word);
      asked.add(new Question.OfClass(ClassLayouts.PTRACE, bit, Map.of(), label));
    }
    work.spend(1000L * asked.size());
    Decider was = policies.was().asking(earlier);
    Decider now = policies.now().asking(peer);
    return asked.stream()
        .filter(one -> now.decide(b, one).error() == null)
        .filter(one -> was.decide(a, one).error() != null)
        .findFirst()
        .orElse(null);
  }

  /**
   * Names the rules of a peer that allow the new label more, if any do. The decider cannot be asked
   * about every address, member and queue, so this looks at the tables.
   */
  private @Nullable String favouringClass(LoadedProfile peer) {
    if (is(b, peer)) {
      return null;
    } else if (SOCKETS.stream()
        .anyMatch(number -> mayUse(number) && tellsApart(peer, number, true))) {
      return "socket";
    } else if (mayUse(DBUS) && tellsApart(peer, DBUS, true)) {
      return "dbus";
    } else if (ClassLayouts.MQUEUE.layouts().stream()
        .anyMatch(queues -> tellsApart(peer, queues.number(), true))) {
      return "mqueue";
    }
    // The label of the credentials is the only field, so it starts where the class does.
    int start = peer.rules().classStart(ClassLayouts.IO_URING.layouts().get(0).number());
    return start != 0 && tellsApartFrom(peer, start) ? "io_uring" : null;
  }

  private boolean mayUse(int mediationClass) {
    return b.profiles().stream().allMatch(member -> mayUse(member, mediationClass));
  }

  private boolean mayUse(LoadedProfile member, int mediationClass) {
    RuleTable table = member.rules().policy();
    int start = member.rules().classStart(mediationClass);
    if (table == null || start == 0 || !Transitions.enforces(member)) {
      return true;
    }
    return states(table, start, false).stream()
        .anyMatch(
            state ->
                (table.perms(state).allow() & (Access.SEND | Access.RECEIVE | Access.CONNECT))
                    != 0);
  }

  /**
   * Tells whether the new name leads to something that the old one does not, from some state of a
   * class: from any, or only from those that start a field.
   */
  private boolean tellsApart(LoadedProfile peer, int mediationClass, boolean afterNul) {
    RuleTable table = peer.rules().policy();
    return table != null
        && states(table, peer.rules().classStart(mediationClass), afterNul).stream()
            .anyMatch(state -> tellsApartFrom(peer, state));
  }

  private boolean tellsApartFrom(LoadedProfile peer, int state) {
    RuleTable table = Objects.requireNonNull(peer.rules().policy());
    TableSet tables = table.tables();
    int was = tables.match(state, oldBytes, 0, oldBytes.length);
    int now = tables.match(state, newBytes, 0, newBytes.length);
    Perms before = table.perms(was);
    Perms after = table.perms(now);
    int unsilenced = peer.mode() == Mode.COMPLAIN ? before.quiet() & ~after.quiet() : 0;
    int goesOn = tables.next(now, 0);
    return ((after.allow() & ~before.allow() & ~Access.LOCK) | unsilenced) != 0
        || (goesOn != 0 && goesOn != tables.next(was, 0));
  }

  /**
   * Returns the live states that follow {@code start}: all of them, or those that a NUL leads to.
   */
  private BitSet states(RuleTable table, int start, boolean afterNul) {
    BitSet seen = new BitSet();
    BitSet fields = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      int state = pending.pop();
      if (state != 0 && !seen.get(state)) {
        seen.set(state);
        fields.set(table.tables().next(state, 0));
        work.spend(256);
        for (int value = 0, last = 0; value < 256; value++) {
          int next = table.tables().next(state, value);
          if (next != last) {
            pending.push(next);
          }
          last = next;
        }
      }
    }
    fields.clear(0);
    return afterNul ? fields : seen;
  }
}
