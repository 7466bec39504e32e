package io.github.aamatch.pack;

import io.github.aamatch.match.table.TableSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the accept word of an ASCII string without copying it. Immutable.
 *
 * <p>This is a run form of its own because encoding the string and walking the tables takes 1.6
 * times as long among 10 URL patterns, 3.8 times among 1,000 and 8 times among 10,000.
 */
final class TextWalker {
  /** What {@link #accept} returns for a string that has to be encoded and walked as bytes. */
  static final int UNKNOWN = -1;

  /** Up to about here a full row for each state fits a processor's cache, and is fastest. */
  private static final int FEW_STATES = 4096;

  /** As {@link TextLayout} describes. */
  private final int[] code;

  /** The start of {@link #code}, apart, so that masking with its length needs no range check. */
  private final int[] columns;

  private final int start;
  private final int settledEnd;
  private final boolean hasRuns;

  private TextWalker(int[] code, TextLayout layout) {
    this.code = code;
    this.columns = Arrays.copyOf(code, TextLayout.ASCII);
    this.start = layout.node(TableSet.START);
    this.settledEnd = layout.settledEnd;
    this.hasRuns = layout.runs;
  }

  /** Returns a walker for {@code tables}, or null if it would take more than {@code maxBytes}. */
  static @Nullable TextWalker of(TableSet tables, long maxBytes) {
    TextLayout layout = new TextLayout(tables, tables.stateCount() > FEW_STATES);
    int[] code = layout.write(maxBytes / Integer.BYTES);
    return code == null ? null : new TextWalker(code, layout);
  }

  int accept(String input) {
    return hasRuns ? walkRuns(input) : walkRows(input);
  }

  /** Takes four steps between branches, since a mispredicted one costs about as much. */
  private int walkRows(String input) {
    int row = start;
    int at = 0;
    int seen = 0;
    while (at < input.length() - 3 && row >= settledEnd) {
      char a = input.charAt(at);
      char b = input.charAt(at + 1);
      char c = input.charAt(at + 2);
      char d = input.charAt(at + 3);
      seen |= a | b | c | d;
      row = step(step(step(step(row, a), b), c), d);
      at = (at + 4) & Integer.MAX_VALUE; // so that HotSpot does not split the loop in three
    }
    for (; at < input.length() && row >= settledEnd; at = (at + 1) & Integer.MAX_VALUE) {
      seen |= input.charAt(at);
      row = step(row, input.charAt(at));
    }
    return finish(row, input, at, seen);
  }

  private int walkRuns(String input) {
    int node = start;
    int at = 0;
    int seen = 0;
    while (at < input.length()) {
      if (node >= settledEnd) {
        // While a state loops, no step waits for the one before it.
        int row = node;
        do {
          char c = input.charAt(at++);
          seen |= c;
          node = step(row, c);
        } while (node == row && at < input.length());
      } else if (node < 0) {
        int cell = -node;
        int end = at + code[cell++];
        if (end > input.length()) {
          return finish(TextLayout.DEAD, input, at, seen);
        }
        node = code[cell++];
        for (int i = 0; at < end; at++, i++) {
          char c = input.charAt(at);
          if (c != (code[cell + (i >>> 2)] >>> (i << 3) & 0xFF)) {
            return finish(TextLayout.DEAD, input, at, seen);
          }
        }
      } else {
        break;
      }
    }
    return finish(node < 0 ? TextLayout.DEAD : node, input, at, seen);
  }

  private int step(int row, char c) {
    return code[row + columns[c & (columns.length - 1)]];
  }

  /** Ends a walk in a row that the rest of the input, from {@code at}, can leave only by a NUL. */
  private int finish(int row, String input, int at, int seen) {
    int accept = code[row];
    return seen > 0x7F || (accept != 0 && input.indexOf(0, at) >= 0) ? UNKNOWN : accept;
  }
}
