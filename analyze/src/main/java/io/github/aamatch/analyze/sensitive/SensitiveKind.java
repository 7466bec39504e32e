package io.github.aamatch.analyze.sensitive;

import io.github.aamatch.analyze.forms.FileForms;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Messages;

/** Why a path is sensitive, which says what access to it is dangerous. */
public enum SensitiveKind {
  SECRET(Access.READ | FileForms.WRITING, "a secret"),
  OTHER_USER(Access.READ | FileForms.WRITING, "another user's file"),
  AUTOSTART(FileForms.WRITING, "what runs at login or boot"),
  INTERPRETER(Access.EXEC, "a shell or interpreter"),
  POLICY(FileForms.WRITING, "AppArmor's own policy"),
  /** Connecting to a socket in the file system takes write permission. */
  ENGINE_SOCKET(Access.WRITE, "a container engine's socket"),
  RAW_DISK(Access.READ | Access.WRITE | Access.APPEND, "a raw disk or memory"),
  KERNEL_HELPER(FileForms.WRITING, "what the kernel runs or loads");

  private final int dangerous;
  private final String description;

  SensitiveKind(int dangerous, String description) {
    this.dangerous = dangerous;
    this.description = description;
  }

  /** Returns the {@link Access} bits that are dangerous for a task that owns the file, or not. */
  public int dangerous(boolean owner) {
    return owner && this == OTHER_USER ? 0 : dangerous;
  }

  /** Returns a noun phrase, such as "a secret". */
  public String description() {
    return description;
  }

  /** Returns the word in a list's first column, such as {@code other-user}. */
  @Override
  public String toString() {
    return Messages.word(this);
  }
}
