package io.github.aamatch.analyze.wider;

import io.github.aamatch.core.Label;
import io.github.aamatch.core.Mode;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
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
import org.jspecify.annotations.Nullable;

/**
 * Finds what a task gains by its name alone: with {@code signal receive peer=new} in some profile,
 * a task that moves from "old" to "new" can signal it, whatever their own rules are. The same holds
 * the other way round, with {@code signal send peer=new}.
 */
final class PeerConsent {
  private static final int DBUS = ClassLayouts.DBUS.layouts().get(0).number();
  private static final List<Integer> SOCKETS =
      List.of(MediationClass.NETWORK_V7, MediationClass.NETWORK, MediationClass.NETWORK_V9);

  private final ComparedPolicies policies;
  private final LoadedProfile a;
  private final LoadedProfile b;
  private final WorkBudget work;

  PeerConsent(ComparedPolicies policies, LoadedProfile a, LoadedProfile b, WorkBudget work) {
    this.policies = policies;
    this.a = a;
    this.b = b;
    this.work = work;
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
      boolean byUnix = SOCKETS.stream().anyMatch(number -> favours(peer, number));
      if (byUnix || favours(peer, DBUS)) {
        return "cannot be proved no wider: the "
            + (byUnix ? "socket" : "dbus")
            + " rules of "
            + peer.name()
            + " allow more to that label";
      }
    }
    return null;
  }

  /** Besides names, it matters that an unconfined tracer needs no consent. */
  private boolean mayFavour(LoadedProfile earlier, LoadedProfile peer) {
    return b.isUnconfined()
        || !peer.namespace().equals(b.namespace())
        || List.of(a.name(), b.name()).contains(peer.name())
        || policies
            .now()
            .outlines
            .mayFavour(earlier.rules(), peer.rules(), a.name().name(), b.name().name());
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
        .filter(one -> now.decide(ResolvedLabel.of(b), one).error() == null)
        .filter(one -> was.decide(ResolvedLabel.of(a), one).error() != null)
        .findFirst()
        .orElse(null);
  }

  /** The decider cannot be asked about every address and member, so this looks at the tables. */
  private boolean favours(LoadedProfile peer, int mediationClass) {
    return !peer.name().equals(b.name())
        && mayUse(mediationClass)
        && tellsApart(peer, mediationClass, true);
  }

  private boolean mayUse(int mediationClass) {
    RuleTable table = b.rules().policy();
    if (table == null
        || b.rules().classStart(mediationClass) == 0
        || b.isUnconfined()
        || b.mode() == Mode.COMPLAIN) {
      return true;
    }
    return states(table, b.rules().classStart(mediationClass), false).stream()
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
    if (table == null) {
      return false;
    }
    byte[] oldName = Bytes.encode(a.name().name());
    byte[] newName = Bytes.encode(b.name().name());
    TableSet tables = table.tables();
    return states(table, peer.rules().classStart(mediationClass), afterNul).stream()
        .anyMatch(
            state -> {
              int was = tables.match(state, oldName, 0, oldName.length);
              int now = tables.match(state, newName, 0, newName.length);
              Perms before = table.perms(was);
              Perms after = table.perms(now);
              int unsilenced = peer.mode() == Mode.COMPLAIN ? before.quiet() & ~after.quiet() : 0;
              int goesOn = tables.next(now, 0);
              return ((after.allow() & ~before.allow() & ~Access.LOCK) | unsilenced) != 0
                  || (goesOn != 0 && goesOn != tables.next(was, 0));
            });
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
