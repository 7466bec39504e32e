package io.github.aamatch.analyze.explain;

import io.github.aamatch.analyze.forms.MountForms;
import io.github.aamatch.core.internal.Bytes;
import io.github.aamatch.match.question.MountFlags;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.automata.NearestMatch;
import io.github.aamatch.pack.automata.Pattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fields in which a request differs from what a rule matches. A rule's pattern is one pattern
 * for each field, so a field differs if putting it into some match of the rule spoils the match.
 *
 * @param fields what messages call them
 * @param remark on the flags of a mount, or empty
 * @param flags how many flags of a mount differ
 */
record FieldDistance(List<String> fields, String remark, int flags) {
  private static final List<String> MOUNT_FIELDS =
      List.of("mount point", "source", "file system type", "set of options");

  private static final int FLAGS_FIELD = 3;

  /** The flags that pick what mount(2) does. */
  private static final int COMMANDS =
      MountFlags.REMOUNT | MountFlags.BIND | MountFlags.MOVE | MountFlags.PROPAGATION;

  /** Returns null if the rule is for another class or kind of request. */
  static @Nullable FieldDistance of(Question question, Pattern rule, byte[] input) {
    byte[] example = NearestMatch.example(rule);
    if (example.length == 0 || example[0] != input[0]) {
      return null;
    }
    List<byte[]> asked = split(question, input);
    List<byte[]> matched = split(question, example);
    if (asked.size() != matched.size() || !rule.matches(example)) {
      return null;
    }
    List<String> fields = new ArrayList<>();
    for (int i = 1; i < asked.size(); i++) {
      if (!matchesWith(rule, matched, i, asked.get(i))) {
        fields.add(noun(question, i - 1));
      }
    }
    return fields.contains(MOUNT_FIELDS.get(FLAGS_FIELD))
        ? withFlags(fields, rule, matched, asked.get(FLAGS_FIELD + 1))
        : new FieldDistance(fields, "", 0);
  }

  private static boolean matchesWith(Pattern rule, List<byte[]> match, int index, byte[] field) {
    List<byte[]> mixed = new ArrayList<>(match);
    mixed.set(index, field);
    return rule.matches(Bytes.join(mixed));
  }

  /** The shortest match has just the flags that the rule requires. */
  private static @Nullable FieldDistance withFlags(
      List<String> fields, Pattern rule, List<byte[]> matched, byte[] field) {
    int required = MountForms.decodeFlags(matched.get(FLAGS_FIELD + 1));
    int asked = MountForms.decodeFlags(field);
    int refused = 0;
    for (int rest = asked & ~required; rest != 0; rest &= rest - 1) {
      int flag = Integer.lowestOneBit(rest);
      refused |= matchesWith(rule, matched, FLAGS_FIELD + 1, bytes(required | flag)) ? 0 : flag;
    }
    int lacking = required & ~asked;
    if (kind(required | (asked & ~refused)) != kind(asked)) {
      return null;
    }
    String remark =
        (refused == 0 ? "" : "; it does not allow " + words(refused))
            + (lacking == 0 ? "" : "; it requires " + words(lacking));
    return new FieldDistance(fields, remark, Integer.bitCount(refused | lacking));
  }

  /** Tells remount, bind, propagation, move and a new mount apart, in the kernel's order. */
  private static int kind(int flags) {
    int command = Integer.lowestOneBit(flags & COMMANDS);
    return (command & MountFlags.PROPAGATION) != 0 ? MountFlags.PROPAGATION : command;
  }

  private static String words(int flags) {
    List<String> words = MountFlags.words(flags);
    return words.isEmpty() ? "recursion" : String.join(", ", words);
  }

  private static byte[] bytes(int flags) {
    byte[] field = new byte[Integer.bitCount(flags)];
    for (int i = 0, rest = flags; rest != 0; i++, rest &= rest - 1) {
      field[i] = (byte) (Integer.numberOfTrailingZeros(rest) + 1);
    }
    return field;
  }

  /** Returns the class's prefix, and then each field with the separator after it. */
  private static List<byte[]> split(Question question, byte[] input) {
    int[] starts;
    if (question instanceof Question.OfClass q) {
      starts = q.type().offsets(q.layout(), input);
    } else {
      starts =
          IntStream.rangeClosed(1, input.length)
              .filter(i -> i == 1 || input[i - 1] == 0)
              .limit(MOUNT_FIELDS.size())
              .toArray();
    }
    List<byte[]> fields = new ArrayList<>();
    for (int i = 0, from = 0; i <= starts.length; i++) {
      int to = Math.min(i < starts.length ? starts[i] : input.length, input.length);
      fields.add(Arrays.copyOfRange(input, from, to));
      from = to;
    }
    return fields;
  }

  private static String noun(Question question, int index) {
    if (question instanceof Question.OfClass q) {
      return q.layout().fields().get(index).noun();
    }
    return question instanceof Question.PivotRoot
        ? index == 0 ? "new root" : "old root"
        : MOUNT_FIELDS.get(index);
  }
}
