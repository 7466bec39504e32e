package io.github.aamatch.analyze.input;

import io.github.aamatch.core.internal.WorkProgress;
import io.github.aamatch.pack.compile.Parallel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The threads that parse and compile files. Closing stops whatever they are still doing. */
public final class Workers implements AutoCloseable {
  /** What one automaton may claim under the default limits. */
  private static final long BYTES_PER_THREAD = 200L << 20;

  private final ExecutorService executor;

  public Workers(int threads) {
    executor = Executors.newFixedThreadPool(threads);
  }

  /** Returns one thread per core, or as many as the heap has room for. */
  public static int automatic() {
    Runtime runtime = Runtime.getRuntime();
    long room = Math.max(1, runtime.maxMemory() / BYTES_PER_THREAD);
    return (int) Math.min(runtime.availableProcessors(), room);
  }

  public ExecutorService executor() {
    return executor;
  }

  /**
   * The work for one item. It may hand work to {@code threads}, which is null if there are none.
   */
  public interface ItemWork<T, R> {
    R run(T item, @Nullable Executor threads);
  }

  /** Runs a step for each item, side by side if there are several, and keeps their order. */
  public static <T, R> List<R> map(List<T> items, ItemWork<T, R> step) {
    WorkProgress.report(0, items.size());
    if (items.size() <= 1) {
      return items.isEmpty() ? List.of() : List.of(step.run(items.get(0), null));
    }
    try (Workers workers = new Workers(automatic())) {
      List<Future<R>> tasks = new ArrayList<>();
      for (T item : items) {
        tasks.add(workers.executor.submit(() -> step.run(item, workers.executor)));
      }
      List<R> results = new ArrayList<>();
      for (Future<R> task : tasks) {
        results.add(Parallel.await(task));
        WorkProgress.report(results.size(), items.size());
      }
      return results;
    }
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }
}
