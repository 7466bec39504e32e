package io.github.aamatch.match.table;

import org.jspecify.annotations.Nullable;

/**
 * The tables of one set, framed but not necessarily verified.
 *
 * @param flags the flags in the set's header
 */
record Tables(
    int flags,
    Table accept,
    @Nullable Table accept2,
    Table base,
    Table defaults,
    Table next,
    Table check,
    @Nullable Table equivalence) {

  /** Returns sound tables that have these accept entries, and no transitions. */
  static Tables withoutTransitions(Table accept, @Nullable Table accept2) {
    return new Tables(
        0,
        accept,
        accept2 != null && accept2.length == accept.length ? accept2 : null,
        Table.blank(TableKind.BASE, accept.length),
        Table.blank(TableKind.DEFAULT, accept.length),
        Table.blank(TableKind.NEXT, Format.ALPHABET),
        Table.blank(TableKind.CHECK, Format.ALPHABET),
        null);
  }

  int stateCount() {
    return base.length;
  }

  boolean isDiffEncoded(int state) {
    return (base.get(state) & Format.DIFF_ENCODED) != 0;
  }

  boolean hasOutOfBand(int state) {
    return (base.get(state) & Format.OUT_OF_BAND) != 0;
  }

  int firstSlot(int state) {
    return base.get(state) & Format.BASE_INDEX;
  }

  /** Returns the column that a slot serves, or -1 if removing the slot would change nothing. */
  int columnAt(int slot) {
    int state = check.get(slot);
    int column = slot - firstSlot(state);
    boolean matters =
        column >= 0
            && column < Format.ALPHABET
            && (isDiffEncoded(state) || next.get(slot) != defaults.get(state));
    return matters ? column : -1;
  }

  /** Returns the distance from a state's first slot at which an input byte is looked up. */
  int columnOf(int value) {
    return equivalence == null ? value : equivalence.get(value);
  }
}
