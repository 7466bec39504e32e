package io.github.aamatch.web.standin;

import io.github.aamatch.analyze.input.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;

/** The engine's methods that need threads or archives. A worker has one thread. */
public final class EngineMethods {
  private EngineMethods() {}

  @Replaces("io.github.aamatch.pack.compile.Parallel")
  public static <T> List<T> run(List<Callable<T>> tasks, Executor executor) throws Exception {
    List<T> results = new ArrayList<>();
    for (Callable<T> task : tasks) {
      results.add(task.call());
    }
    return results;
  }

  @Replaces("io.github.aamatch.analyze.input.Workers")
  public static <T, R> List<R> map(List<T> items, Workers.ItemWork<T, R> step) {
    List<R> results = new ArrayList<>();
    for (T item : items) {
      results.add(step.run(item, null));
    }
    return results;
  }

  /** No archive is read, so none needs to be told by its checksum. */
  @Replaces("io.github.aamatch.pack.input.TarReader")
  public static boolean isHeader(byte[] block) {
    return false;
  }

  /** The page ends a worker instead of interrupting it. */
  @Replaces("io.github.aamatch.core.internal.WorkBudget")
  public static void stopIfInterrupted() {}
}
