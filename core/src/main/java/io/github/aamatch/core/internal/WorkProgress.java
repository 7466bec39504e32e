package io.github.aamatch.core.internal;

import org.jspecify.annotations.Nullable;

/**
 * How far one thread has come in its passes over files or profiles, for another thread to show.
 * Unless a thread is {@linkplain #watch watched} its reports go nowhere, and no answer depends on
 * them.
 */
public final class WorkProgress implements AutoCloseable {
  /** So many items of a pass are done. Passes count from 1. */
  public record Stage(int pass, int done, int total) {}

  private static final ThreadLocal<WorkProgress> WATCHED = new ThreadLocal<>();

  private volatile @Nullable Stage stage;

  private WorkProgress() {}

  /** Takes this thread's reports, until the same thread closes the result. */
  public static WorkProgress watch() {
    WorkProgress progress = new WorkProgress();
    WATCHED.set(progress);
    return progress;
  }

  /** Says that this thread has finished {@code done} items. With 0, it starts another pass. */
  public static void report(int done, int total) {
    WorkProgress progress = WATCHED.get();
    if (progress != null) {
      Stage last = progress.stage;
      progress.stage = new Stage(last == null ? 1 : last.pass + (done == 0 ? 1 : 0), done, total);
    }
  }

  /** Returns the last report, if there has been one. */
  public @Nullable Stage stage() {
    return stage;
  }

  @Override
  public void close() {
    WATCHED.remove();
  }
}
