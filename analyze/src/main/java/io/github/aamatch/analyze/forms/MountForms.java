package io.github.aamatch.analyze.forms;

import static io.github.aamatch.match.question.MountFlags.BIND;
import static io.github.aamatch.match.question.MountFlags.MOVE;
import static io.github.aamatch.match.question.MountFlags.PROPAGATION;
import static io.github.aamatch.match.question.MountFlags.RECURSIVE;
import static io.github.aamatch.match.question.MountFlags.REMOUNT;
import static io.github.aamatch.match.question.MountFlags.SILENT;
import static io.github.aamatch.pack.automata.Field.DIRECTORY;
import static io.github.aamatch.pack.automata.Field.NAME;
import static io.github.aamatch.pack.automata.Field.NUL;
import static io.github.aamatch.pack.automata.Field.PATH;
import static io.github.aamatch.pack.automata.Field.TEXT;

import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.layout.PermissionWords;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Location;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.pack.automata.Field;
import io.github.aamatch.pack.automata.Input;
import java.util.ArrayList;
import java.util.List;

/** The requests of mount(2), umount(2) and pivot_root(2). */
public final class MountForms {
  /** The flags that reach AppArmor: the kernel clears its own four, and refuses the top one. */
  private static final int FROM_CALLERS = ~(1 << 22 | 0xF << 28);

  private static final Field EMPTY = Field.literal();

  /** The file system's options count only where the flags alone do not allow the mount. */
  private static final TwoStagePerms.Stages WITH_DATA =
      new TwoStagePerms.Stages() {
        @Override
        public boolean goesOn(Perms first) {
          return (first.allow() & (Access.MOUNT | Access.MOUNT_DATA)) == Access.MOUNT_DATA;
        }

        @Override
        public Perms combine(Perms first, Perms last, Perms alone) {
          return last;
        }
      };

  private MountForms() {}

  static List<RequestForm> all() {
    Field fresh = flags(0, FROM_CALLERS & ~(REMOUNT | BIND | MOVE | PROPAGATION));
    Field again = flags(REMOUNT, FROM_CALLERS);
    return List.of(
        mount(TEXT, TEXT, fresh, false),
        mount(TEXT, NAME, fresh, true),
        mount(EMPTY, EMPTY, again, false),
        mount(EMPTY, EMPTY, again, true),
        mount(PATH, EMPTY, flags(BIND, RECURSIVE), false),
        mount(PATH.orEmpty(), EMPTY, flags(MOVE, 0), false),
        mount(EMPTY, EMPTY, flags(PROPAGATION, RECURSIVE | SILENT), false),
        RequestForm.of(
            "umount",
            PermissionWords.MOUNT,
            Access.UMOUNT,
            List.of(PATH),
            MountForms::automaton,
            (input, bits, owner) -> new Question.Umount(Location.of(input.text(0)))),
        RequestForm.of(
            "pivot_root",
            PermissionWords.MOUNT,
            Access.PIVOT_ROOT,
            List.of(DIRECTORY, NUL, DIRECTORY),
            MountForms::automaton,
            (input, bits, owner) ->
                new Question.PivotRoot(Location.of(input.text(0)), Location.of(input.text(2)))));
  }

  private static PermsAutomaton automaton(ProfileAutomata automata) {
    return automata.inClass(MediationClass.MOUNT);
  }

  /**
   * Each flag is its bit's number plus one, in rising order. A state is twice the last byte, plus
   * one once a flag of {@code required} has come.
   */
  private static Field flags(int required, int optional) {
    return Field.of(
            2 * (Integer.SIZE + 1),
            (state, b) -> {
              int bit = b > state / 2 && b <= Integer.SIZE ? 1 << (b - 1) : 0;
              int met = (bit & required) != 0 ? 1 : state % 2;
              return (bit & (required | optional)) == 0 ? Field.NONE : 2 * b + met;
            },
            state -> required == 0 || state % 2 == 1)
        .asNumber(0);
  }

  private static RequestForm mount(Field source, Field type, Field flags, boolean data) {
    List<Field> fields = new ArrayList<>(List.of(PATH, NUL, source, NUL, type, NUL, flags));
    if (data) {
      fields.addAll(List.of(NUL, TEXT));
    }
    return new RequestForm(
        "mount",
        PermissionWords.MOUNT,
        Access.MOUNT,
        fields,
        data
            ? automata -> automata.staged(automaton(automata), flags, WITH_DATA)
            : MountForms::automaton,
        data
            ? automata -> automata.staged(automaton(automata), flags, TwoStagePerms.FIRST_ONLY)
            : null,
        (input, bits, owner) -> question(input, data));
  }

  /** Returns the flags that the kernel walks as these bytes, which may end in a NUL. */
  public static int decodeFlags(byte[] field) {
    int flags = 0;
    for (byte number : field) {
      flags |= number > 0 ? 1 << (number - 1) : 0;
    }
    return flags;
  }

  private static Question question(Input input, boolean data) {
    int flags = decodeFlags(input.bytes(6));
    // A move has no source only if what is moved is a detached mount.
    Location absent = flags == MOVE ? new Location("/", "", null, true, false) : null;
    return new Question.Mount(
        Location.of(input.text(0)),
        input.text(2).isEmpty() ? absent : Location.of(input.text(2)),
        input.text(4).isEmpty() ? null : input.text(4),
        flags,
        data ? input.text(8) : null);
  }
}
