package io.github.aamatch.pack.compile;

import io.github.aamatch.core.internal.LabelText;
import io.github.aamatch.match.profile.ExecIndex;
import io.github.aamatch.rules.Exec;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a task goes when it runs a file.
 *
 * @param mode the bits of {@link ExecIndex}, without an index
 * @param target the label, if {@code mode} is {@link ExecIndex#BY_TABLE}
 */
public record ExecTransition(int mode, @Nullable String target) {
  /** Stands for two different transitions of which neither overrides the other. */
  public static final ExecTransition CONFLICT = new ExecTransition(ExecIndex.TYPE_MASK, null);

  /** How many named targets the exec bits of a legacy accept word can tell apart. */
  static final int LEGACY_TARGETS = 12;

  private static final int FIRST_LEGACY_TARGET = 4;

  /** Returns the transition of a rule in the profile with the local name {@code owner}. */
  static ExecTransition of(Exec exec, String owner) {
    boolean namedUx = exec.mode() == Exec.Mode.UNCONFINED && exec.target().isPresent();
    int mode = namedUx ? 0 : ExecIndex.of(exec.mode());
    mode |= exec.isUnsafe() ? ExecIndex.UNSAFE : 0;
    if (exec.target().isEmpty()) {
      return new ExecTransition(mode, null);
    }
    String target = exec.target().get();
    boolean child = (mode & ExecIndex.CHILD) != 0 && LabelText.split(target) == null;
    return new ExecTransition(
        (mode & ~(ExecIndex.TYPE_MASK | ExecIndex.CHILD)) | ExecIndex.BY_TABLE,
        child ? owner + "//" + target : target);
  }

  /** Returns what two transitions of equal rank come to. Null is no transition. */
  static @Nullable ExecTransition merge(@Nullable ExecTransition a, @Nullable ExecTransition b) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return a.equals(b) ? a : CONFLICT;
  }

  boolean inherits() {
    return (mode & ExecIndex.INHERIT) != 0;
  }

  /** Returns the exec bits of a legacy accept word's low half, given the target's table index. */
  int legacyBits(int index) {
    int type = mode & ExecIndex.TYPE_MASK;
    boolean unconfined = (mode & ExecIndex.UNCONFINED) != 0;
    int number = unconfined ? 1 : 0;
    if (type == ExecIndex.BY_TABLE) {
      number = FIRST_LEGACY_TARGET + index;
    } else if (type == ExecIndex.BY_ATTACHMENT) {
      number = (mode & ExecIndex.CHILD) != 0 ? 3 : 2;
    }
    int flags =
        (unconfined && type != 0 ? 1 : 0)
            | ((mode & ExecIndex.UNSAFE) != 0 ? 2 : 0)
            | (inherits() ? 4 : 0);
    return (number << 3 | flags) << AcceptBits.FIELD_SHIFT;
  }

  /** Returns the mode as policy spells it, such as {@code Pix -> helper}. */
  @Override
  public String toString() {
    int type = mode & ExecIndex.TYPE_MASK;
    boolean unsafe = (mode & ExecIndex.UNSAFE) != 0;
    String letters = type == 0 ? "" : (mode & ExecIndex.CHILD) != 0 ? "C" : "P";
    letters += (mode & ExecIndex.UNCONFINED) != 0 ? "U" : inherits() ? "i" : "";
    if (letters.isEmpty()) {
      return unsafe ? "unsafe" : "safe";
    }
    return (unsafe ? letters.toLowerCase(Locale.ROOT) : letters)
        + (target == null ? "x" : "x -> " + target);
  }

  // Written out because a record's own methods are slow to link when the JVM starts.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ExecTransition that
        && mode == that.mode
        && Objects.equals(target, that.target);
  }

  @Override
  public int hashCode() {
    return (mode >>> 24) + 257 * Objects.hashCode(target);
  }
}
