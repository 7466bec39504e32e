package io.github.aamatch.match.table;

import io.github.aamatch.core.MalformedPolicyException;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.TableFault;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where the verifier puts faults. A kernel stops at the first, and so does {@link #refusing}; under
 * {@link #collect} the same checks go on.
 */
public final class FaultList {
  /** Stands for the state or index of a fault that has none. */
  public static final int NONE = -1;

  private record ListedFault(
      long offset,
      String reason,
      Optional<String> profile,
      Optional<String> automaton,
      Optional<String> table,
      OptionalInt state,
      OptionalInt index)
      implements TableFault {
    @Override
    public String toString() {
      return "offset " + offset + ": " + reason;
    }
  }

  /** Null if the first fault is thrown. */
  private final @Nullable List<TableFault> found;

  private final int most;
  private final String prefix;
  private @Nullable String profile;
  private @Nullable String automaton;
  private String context = "";

  private FaultList(@Nullable List<TableFault> found, int most, String prefix) {
    this.found = found;
    this.prefix = prefix;
    this.most = most;
  }

  /** Returns a list that throws its first fault. */
  public static FaultList refusing() {
    return new FaultList(null, 1, "");
  }

  /**
   * Runs a reader and returns up to {@code most} faults, in the order of the kernel's checks. A
   * refusal that the reader cannot go on from is the last.
   *
   * @param prefix what each reason begins with
   */
  public static List<TableFault> collect(int most, String prefix, Consumer<FaultList> reader) {
    if (most < 1) {
      throw new IllegalArgumentException("the number of faults to list must be 1 or more");
    }
    List<TableFault> found = new ArrayList<>();
    FaultList faults = new FaultList(found, most, prefix);
    try {
      reader.accept(faults);
    } catch (MalformedPolicyException last) {
      if (found.size() < most) {
        faults.automaton = null;
        found.add(faults.fault(last.offset(), last.reason(), null, NONE, NONE));
      }
    }
    return List.copyOf(found);
  }

  /** Names the profile that later faults are in. */
  public void inProfile(@Nullable String name) {
    profile = name;
  }

  /** Names the automaton that later faults are in: for programs, and as messages do. */
  public void inAutomaton(String name, String title) {
    automaton = name;
    context = "profile " + Bytes.printable(String.valueOf(profile)) + ": " + title + ": ";
  }

  /**
   * Adds a fault.
   *
   * @throws MalformedPolicyException if no more are wanted
   */
  public void add(long offset, String reason, @Nullable String table, int state, int index) {
    if (found != null) {
      found.add(fault(offset, context + reason, table, state, index));
    }
    if (found == null || found.size() >= most) {
      throw new MalformedPolicyException(offset, context + reason);
    }
  }

  /** Returns the number of faults so far. */
  int size() {
    return found == null ? 0 : found.size();
  }

  private TableFault fault(
      long offset, String reason, @Nullable String table, int state, int index) {
    return new ListedFault(
        offset,
        prefix + reason,
        Optional.ofNullable(profile),
        Optional.ofNullable(automaton),
        Optional.ofNullable(table),
        state < 0 ? OptionalInt.empty() : OptionalInt.of(state),
        index < 0 ? OptionalInt.empty() : OptionalInt.of(index));
  }
}
