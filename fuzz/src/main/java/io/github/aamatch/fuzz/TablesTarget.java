package io.github.aamatch.fuzz;

import static io.github.aamatch.fuzz.Harness.requireEqual;
import static io.github.aamatch.fuzz.Harness.unlessRefused;

import io.github.aamatch.kernel.Kernel;
import io.github.aamatch.match.Dfa;
import io.github.aamatch.match.table.LeftMatch;
import io.github.aamatch.match.table.TableRequirements;
import io.github.aamatch.match.table.TableSet;
import io.github.aamatch.pack.GlobSet;
import java.util.Arrays;
import java.util.List;

/** Bare table sets, and the saved glob sets that are built on them. */
public final class TablesTarget {
  private static final int STATES_TRIED = 8;
  private static final int INPUT_LENGTH = 29;

  private TablesTarget() {}

  /** Reads the input, and walks what is accepted over the input's own last bytes. */
  public static void fuzzerTestOneInput(byte[] data) {
    byte[] input = Arrays.copyOfRange(data, Math.max(0, data.length - INPUT_LENGTH), data.length);
    unlessRefused(() -> TableSet.read(data, 0, data.length, TableRequirements.ANY))
        .ifPresent(
            tables -> {
              requireEqual(data, tables.toBytes(), "tables are written as they were read");
              walk(tables, input);
            });
    Kernel kernel = Harness.pick(Harness.KERNELS, data);
    requireEqual(
        unlessRefused(() -> Dfa.read(data, kernel, Harness.LIMITS)).isPresent(),
        Dfa.faults(data, kernel, StreamTarget.MOST_FAULTS).isEmpty(),
        "tables load if they have no fault");
    unlessRefused(() -> GlobSet.read(data, List.of(1, 2, 3)))
        .ifPresent(
            globs ->
                requireEqual(
                    globs.mostSpecific(input),
                    globs.matches(input).stream().findFirst(),
                    "the most specific glob comes first"));
  }

  private static void walk(TableSet tables, byte[] input) {
    tables.warnings();
    tables.prepare();
    for (int start = TableSet.START; start < STATES_TRIED; start++) {
      int state = start;
      for (byte value : input) {
        state = tables.next(state, value);
        tables.outOfBand(state);
      }
      if (start < tables.stateCount()) {
        requireEqual(state, tables.match(start, input, 0, input.length), "the walkers agree");
      }
      tables.matchUntilAccept(start, input, 0, input.length);
      for (LeftMatch way : LeftMatch.values()) {
        tables.leftMatch(start, input, 0, input.length, way);
      }
    }
  }
}
