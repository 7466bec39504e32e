package io.github.aamatch.analyze.forms;

import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.profile.Perms;
import java.util.BitSet;

/** Gives one answer to one name, and another to every other. State n + 1 has read n bytes of it. */
public final class SingleNamePerms implements PermsAutomaton {
  private final byte[] name;
  private final BitSet used = new BitSet(256);
  private final Perms same;
  private final Perms different;

  public SingleNamePerms(String name, Perms same, Perms different) {
    this.name = Bytes.encode(name);
    this.same = same;
    this.different = different;
    for (byte value : this.name) {
      used.set(value & 0xFF);
    }
  }

  @Override
  public int start() {
    return 1;
  }

  @Override
  public int next(int state, int value) {
    return state > 0 && state <= name.length && (name[state - 1] & 0xFF) == value ? state + 1 : 0;
  }

  /** The bytes that the name lacks are one class, which spares a search most of the alphabet. */
  @Override
  public int classOf(int value) {
    return used.get(value) ? value : used.nextClearBit(0);
  }

  @Override
  public Perms perms(int state, boolean owner) {
    return state == name.length + 1 ? same : different;
  }
}
