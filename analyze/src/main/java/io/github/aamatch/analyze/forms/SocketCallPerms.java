package io.github.aamatch.analyze.forms;

import static io.github.aamatch.analyze.forms.SocketForms.ADDRESS_AT;
import static io.github.aamatch.core.internal.Access.CONNECT;
import static io.github.aamatch.core.internal.Access.RECEIVE;
import static io.github.aamatch.core.internal.Access.SEND;

import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.SocketAddresses;
import io.github.aamatch.pack.automata.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives the calls toward a peer that may go ahead on a check of something else than they name.
 *
 * <ul>
 *   <li>Connecting a unix datagram socket is checked as sending, in {@code apparmor_unix_may_send}.
 *   <li>Ubuntu's {@code af_inet.c} is given no peer for a receive, or for a send on a stream. So
 *       {@code network receive peer=(ip=none)} lets in what anyone sends.
 * </ul>
 *
 * <p>It keeps datagram sockets apart from the others, so that each kind gets an example. Nothing is
 * marked as quiet, since in complain mode a connection goes ahead if any of its three permissions
 * is logged. Only the decider can say which of these calls a kernel allows. Not thread-safe.
 */
public final class SocketCallPerms implements PermsAutomaton {
  /** The fields of an IP peer's port and address. */
  private static final int PEER_PORT_AT = ADDRESS_AT + 1;

  private static final int PEER_ADDRESS_AT = ADDRESS_AT + 2;

  /** The bytes of port 0 and of no address. */
  private static final int ZEROS_OF_NO_PEER = 3;

  /**
   * Where two walks stand, in one field.
   *
   * @param named follows the request
   * @param peerless follows it as if it named no IP peer
   */
  private record Walks(int field, boolean datagram, int named, int peerless) {}

  /** Takes the place of state 0, at which a search would stop. */
  private static final Walks UNUSED = new Walks(0, false, 0, 0);

  private final PermsAutomaton inner;
  private final List<Field> fields;
  private final boolean unix;
  private final List<Walks> states = new ArrayList<>(List.of(UNUSED));
  private final Map<Walks, Integer> numbers = new HashMap<>();
  private final int[] classes = new int[256];

  /** Takes an automaton of a form that this {@link #appliesTo}. */
  public SocketCallPerms(PermsAutomaton inner, RequestForm form) {
    this.inner = inner;
    this.fields = form.fields();
    this.unix = form.kind().equals("unix");
    Map<Integer, Integer> firstOfClass = new HashMap<>();
    Arrays.setAll(
        classes,
        value ->
            firstOfClass.computeIfAbsent(
                2 * inner.classOf(value) + (SocketAddresses.isDatagram(value) ? 1 : 0),
                fresh -> value));
  }

  /** Tells whether a form is of socket calls that name their peer. */
  public static boolean appliesTo(RequestForm form) {
    return (form.mask() & CONNECT) != 0 && form.fields().contains(SocketForms.OTHER_END);
  }

  /** Returns a form with a peer as this class reads it. */
  public static RequestForm callsOf(RequestForm form) {
    return RequestForm.of(
        form.kind(),
        form.words(),
        form.mask() & (CONNECT | SEND | RECEIVE),
        form.fields(),
        automata -> new SocketCallPerms(form.automaton().apply(automata), form),
        (input, bits, owner) -> {
          Question.Socket send = (Question.Socket) form.decoder().decode(input, SEND, owner);
          return new Question.Socket(
              form.words().first(bits),
              send.family(),
              send.type(),
              send.protocol(),
              send.local(),
              send.peer(),
              send.peerLabel());
        });
  }

  private int number(Walks walks) {
    return numbers.computeIfAbsent(
        walks,
        fresh -> {
          states.add(fresh);
          return states.size() - 1;
        });
  }

  @Override
  public int start() {
    return number(new Walks(0, false, inner.start(), inner.start()));
  }

  @Override
  public int next(int state, int value) {
    Walks at = states.get(state);
    boolean skips = !unix && (at.field == PEER_PORT_AT || at.field == PEER_ADDRESS_AT);
    return number(
        new Walks(
            at.field,
            fields.get(at.field) == SocketForms.TYPE
                ? SocketAddresses.isDatagram(value)
                : at.datagram,
            inner.next(at.named, value),
            skips ? at.peerless : inner.next(at.peerless, value)));
  }

  @Override
  public int endField(int state, Field field) {
    Walks at = states.get(state);
    int peerless = at.peerless;
    for (int i = 0; !unix && at.field == PEER_ADDRESS_AT && i < ZEROS_OF_NO_PEER; i++) {
      peerless = inner.next(peerless, 0);
    }
    return number(
        new Walks(
            at.field + 1,
            at.datagram,
            inner.endField(at.named, field),
            inner.endField(peerless, field)));
  }

  @Override
  public int classOf(int value) {
    return classes[value];
  }

  @Override
  public Perms perms(int state, boolean owner) {
    Walks at = states.get(state);
    int allow = allowed(at.named, owner);
    if (!unix) {
      allow |= allowed(at.peerless, owner) & (at.datagram ? RECEIVE : SEND | RECEIVE);
    } else if (at.datagram && (allow & SEND) != 0) {
      allow |= CONNECT;
    }
    return Perms.of(allow, 0, 0, 0);
  }

  private int allowed(int state, boolean owner) {
    Perms perms = inner.perms(state, owner);
    return perms.allow() & ~perms.deny();
  }
}
