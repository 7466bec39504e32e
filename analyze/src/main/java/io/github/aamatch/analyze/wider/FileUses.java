package io.github.aamatch.analyze.wider;

import io.github.aamatch.analyze.forms.PermsAutomaton;
import io.github.aamatch.analyze.forms.ProfileAutomata;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.WorkBudget;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.profile.RuleTable;
import io.github.aamatch.match.tree.LoadedProfile;
import io.github.aamatch.pack.automata.RunAutomaton;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.stream.IntStream;

/**
 * The paths that one profile's rules let it run, map or write, and the labels that it may change
 * to. Each is the file automaton read in place, less the states from which no such path goes on, so
 * that a search never enters the much larger rest. It takes two bytes for each state. Threads may
 * share it, but not a set of paths.
 */
public final class FileUses {
  /** What is done with a file. */
  public enum Use {
    RUN,
    /** Running it by a rule that looks for an attachment. */
    ATTACH,
    MAP,
    WRITE,
    /** Writing it, or asking a prompting agent to. */
    WRITE_OR_PROMPT,
    CHANGE_PROFILE
  }

  /** The permissions of which either changes what a file holds. */
  public static final int WRITES = Access.WRITE | Access.APPEND;

  private static final int USES = Use.values().length;

  final PermsAutomaton files;

  /**
   * For each state, a bit for each use that is allowed there or further on; then for there alone.
   */
  private final char[] uses;

  /** Whether any name may be entered, now or on exec. */
  boolean changes;

  FileUses(LoadedProfile profile, WorkBudget work) {
    RuleTable table = profile.rules().file();
    this.files = new ProfileAutomata(profile.rules(), work).files();
    this.uses =
        new char[table == null ? 1 : Math.max(table.tables().stateCount(), files.start() + 1)];
    for (int state = 1; state < uses.length; state++) {
      int here =
          usesOf(profile, files.perms(state, true)) | usesOf(profile, files.perms(state, false));
      uses[state] = (char) (here << USES | here);
    }
    spreadBackward(work);
  }

  private int usesOf(LoadedProfile profile, Perms perms) {
    boolean runs = (perms.allow() & Access.EXEC) != 0;
    changes |= (perms.allow() & (Access.CHANGE_PROFILE | Access.ON_EXEC)) != 0;
    return (runs ? bit(Use.RUN) : 0)
        | (runs && ExecRule.of(profile, perms).attaches() ? bit(Use.ATTACH) : 0)
        | ((perms.allow() & Access.CHANGE_PROFILE) != 0 ? bit(Use.CHANGE_PROFILE) : 0)
        | ((perms.allow() & Access.MMAP_EXEC) != 0 ? bit(Use.MAP) : 0)
        | ((perms.allow() & WRITES) != 0 ? bit(Use.WRITE) : 0)
        | (((perms.allow() | perms.prompt()) & WRITES) != 0 ? bit(Use.WRITE_OR_PROMPT) : 0);
  }

  private static int bit(Use use) {
    return switch (use) {
      case RUN -> 1;
      case ATTACH -> 2;
      case MAP -> 4;
      case WRITE -> 8;
      case WRITE_OR_PROMPT -> 16;
      case CHANGE_PROFILE -> 32;
    };
  }

  /** Gives each state the uses of its successors, by a work list over the reversed edges. */
  private void spreadBackward(WorkBudget work) {
    BitSet classes = new BitSet();
    int[] values =
        IntStream.range(1, 256)
            .filter(
                value -> {
                  boolean fresh = !classes.get(files.classOf(value));
                  classes.set(files.classOf(value));
                  return fresh;
                })
            .toArray();
    work.spend((long) uses.length * values.length);
    // The edges into each state are a list, linked through pairs of a source and the next pair.
    int[] firstEdge = new int[uses.length];
    int[] lastSource = new int[uses.length];
    int[] edges = new int[16];
    int size = 2;
    for (int from = 1; from < uses.length; from++) {
      for (int value : values) {
        int to = files.next(from, value);
        if (to != 0 && lastSource[to] != from) {
          lastSource[to] = from;
          edges = size < edges.length ? edges : Arrays.copyOf(edges, 2 * size);
          work.hold(edges.length);
          edges[size] = from;
          edges[size + 1] = firstEdge[to];
          firstEdge[to] = size;
          size += 2;
        }
      }
    }
    Deque<Integer> changed = new ArrayDeque<>();
    IntStream.range(1, uses.length).filter(state -> uses[state] != 0).forEach(changed::push);
    while (!changed.isEmpty()) {
      int to = changed.pop();
      for (int edge = firstEdge[to]; edge != 0; edge = edges[edge + 1]) {
        int from = edges[edge];
        int gained = uses[to] & ~uses[from] & ((1 << USES) - 1);
        if (gained != 0) {
          uses[from] = (char) (uses[from] | gained);
          changed.push(from);
        }
      }
    }
  }

  /** Tells whether the profile has any such use of any file. */
  public boolean has(Use use) {
    return has(files.start(), use);
  }

  /** Tells whether it has that use of a name that goes through a state. */
  boolean has(int state, Use use) {
    return (uses[state] & bit(use)) != 0;
  }

  /** Returns the paths that the owner or others may use so. Its states are those of the rules. */
  public PathSet paths(Use use) {
    return new PathSets().of(use);
  }

  /** Returns the paths whose writing no deny rule forbids to both the owner and others. */
  public PathSet notDeniedWrites() {
    return PathSet.withDeadState(
        files,
        state ->
            (files.perms(state, true).deny() & files.perms(state, false).deny() & WRITES)
                != WRITES);
  }

  /** Makes sets that one search reads side by side, so that they share each step. */
  final class PathSets {
    private int lastFrom;
    private int lastValue;
    private int lastTo;

    private int step(int from, int value) {
      if (from != lastFrom || value != lastValue) {
        lastTo = files.next(from, value);
        lastFrom = from;
        lastValue = value;
      }
      return lastTo;
    }

    /** Like {@link #paths}. */
    PathSet of(Use use) {
      int bit = bit(use);
      RunAutomaton trimmed =
          new RunAutomaton() {
            @Override
            public int start() {
              return files.start();
            }

            @Override
            public int next(int state, int value) {
              int to = step(state, value);
              return (uses[to] & bit) != 0 ? to : 0;
            }

            @Override
            public int classOf(int value) {
              return files.classOf(value);
            }
          };
      return new PathSet(trimmed, state -> (uses[state] >> USES & bit) != 0);
    }
  }
}
