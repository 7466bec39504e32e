package io.github.aamatch.analyze.input;

import io.github.aamatch.core.internal.WorkProgress;
import io.github.aamatch.pack.compile.Parallel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The threads that work on files or profiles. Closing stops whatever they are still doing. */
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
    List<R> results = new ArrayList<>();
    forEach(items, items.size(), step, (item, result) -> results.add(result));
    return results;
  }

  /**
   * Like {@link #map}, but hands each result to the calling thread, in order.
   *
   * @param ahead how many results may wait for that, which bounds their memory
   */
  public static <T, R> void forEach(
      List<T> items, int ahead, ItemWork<T, R> step, BiConsumer<T, R> use) {
    WorkProgress.report(0, items.size());
    if (items.size() <= 1) {
      items.forEach(item -> use.accept(item, step.run(item, null)));
      return;
    }
    try (Workers workers = new Workers(automatic())) {
      Deque<Future<R>> started = new ArrayDeque<>();
      for (int done = 0; done < items.size(); done++) {
        while (started.size() < Math.min(ahead, items.size() - done)) {
          T item = items.get(done + started.size());
          started.add(workers.executor.submit(() -> step.run(item, workers.executor)));
        }
        use.accept(items.get(done), Parallel.await(started.remove()));
        WorkProgress.report(done + 1, items.size());
      }
    }
  }

  /** Returns what gives each thread a value of its own, for one that is not thread-safe. */
  public static <T> Supplier<T> perThread(Supplier<T> maker) {
    Map<Thread, T> values = new ConcurrentHashMap<>();
    return () -> values.computeIfAbsent(Thread.currentThread(), thread -> maker.get());
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }
}
