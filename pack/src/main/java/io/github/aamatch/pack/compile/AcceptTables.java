package io.github.aamatch.pack.compile;

import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.pack.automata.Automaton;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What each state of an automaton grants, in the form that the stream carries.
 *
 * @param accept2 null if the table is left out
 * @param perms the permission table, or null for legacy accept words
 * @param permsVersion set if {@code accept2} holds owner flags
 */
@SuppressWarnings("ArrayRecordComponent") // a short-lived bundle that is never compared
record AcceptTables(
    int[] accept,
    int @Nullable [] accept2,
    @Nullable List<Perms> perms,
    @Nullable Integer permsVersion) {

  private static final int VERSION_WITH_OWNER_FLAGS = 3;

  /** Returns two words per state that hold the permissions themselves. */
  static AcceptTables legacy(Automaton<StatePermissions> automaton, TransitionTable transitions) {
    List<StatePermissions> outcomes = automaton.labels();
    int[] words = new int[outcomes.size()];
    int[] logWords = new int[words.length];
    for (int i = 0; i < words.length; i++) {
      StatePermissions outcome = outcomes.get(i);
      words[i] =
          outcome.allow()
              | execBits(outcome.owner(), transitions)
              | execBits(outcome.other(), transitions) << AcceptBits.OTHER_SHIFT;
      logWords[i] = outcome.logWord();
    }
    return new AcceptTables(byState(automaton, words), byState(automaton, logWords), null, null);
  }

  private static int execBits(@Nullable ExecTransition exec, TransitionTable transitions) {
    return exec == null ? 0 : exec.legacyBits(transitions.index(exec));
  }

  /** Returns a permission table with one row per outcome, for the classes other than files. */
  static AcceptTables classRows(Automaton<StatePermissions> automaton) {
    List<Perms> rows = new ArrayList<>();
    int[] indexes = new int[automaton.labels().size()];
    for (StatePermissions outcome : automaton.labels()) {
      indexes[rows.size()] = rows.size();
      rows.add(outcome.classPerms());
    }
    return new AcceptTables(byState(automaton, indexes), null, rows, null);
  }

  /** Returns a permission table with an owner's row, and then one for others, per outcome. */
  static AcceptTables fileRows(
      Automaton<StatePermissions> automaton, TransitionTable transitions, boolean ownerFlags) {
    List<Perms> rows = new ArrayList<>();
    int[] indexes = new int[automaton.labels().size()];
    for (StatePermissions outcome : automaton.labels()) {
      indexes[rows.size() / 2] = rows.size();
      rows.add(outcome.filePerms(true, transitions.index(outcome.owner())));
      rows.add(outcome.filePerms(false, transitions.index(outcome.other())));
    }
    int[] accept = byState(automaton, indexes);
    // apparmor_parser grants nothing to the empty name in this form.
    if (accept[Automaton.START] != 0 && !automaton.isEntered(Automaton.START)) {
      accept[Automaton.START] = 0;
    }
    if (!ownerFlags) {
      return new AcceptTables(accept, null, rows, null);
    }
    int[] flags = new int[accept.length];
    for (int state = 0; state < flags.length; state++) {
      flags[state] = accept[state] == 0 ? 0 : RuleTable.OWNER_FLAG;
    }
    return new AcceptTables(accept, flags, rows, VERSION_WITH_OWNER_FLAGS);
  }

  private static int[] byState(Automaton<StatePermissions> automaton, int[] byLabel) {
    int[] values = new int[automaton.stateCount()];
    for (int state = 0; state < values.length; state++) {
      values[state] = byLabel[automaton.labelIndex(state)];
    }
    return values;
  }
}
