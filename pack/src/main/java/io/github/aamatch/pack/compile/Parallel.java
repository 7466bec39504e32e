package io.github.aamatch.pack.compile;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.core.internal.WorkBudget;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;

/** Runs independent tasks on an executor and the calling thread. */
public final class Parallel {
  private Parallel() {}

  /**
   * Returns the results in the order of the tasks, or throws what the first failing task threw. The
   * caller runs every task that has not started yet, so a busy executor cannot make it wait in
   * vain, and tasks may call this in turn.
   *
   * @throws CancellationException if the thread is interrupted, which it stays
   */
  static <T> List<T> run(List<Callable<T>> tasks, Executor executor) {
    List<FutureTask<T>> futures = new ArrayList<>();
    for (Callable<T> task : tasks) {
      futures.add(new FutureTask<>(task));
    }
    Deque<FutureTask<T>> offered = new ConcurrentLinkedDeque<>(futures);
    try {
      offer(offered, futures.size() - 1, executor);
      for (FutureTask<T> future : futures) {
        WorkBudget.stopIfInterrupted();
        future.run();
        if (future.isDone()) {
          // A failure must not wait for the tasks after it.
          rethrowInOrder(futures, future);
        }
      }
      List<T> results = new ArrayList<>();
      for (FutureTask<T> future : futures) {
        results.add(await(future));
      }
      return results;
    } finally {
      offered.clear();
      for (FutureTask<T> future : futures) {
        future.cancel(true);
      }
    }
  }

  /**
   * Has helpers take tasks from the far end, so that the caller meets them late. A helper holds no
   * task of its own, since a busy executor would keep each result alive until it got there.
   */
  private static <T> void offer(Deque<FutureTask<T>> tasks, int helpers, Executor executor) {
    Runnable helper =
        () -> {
          FutureTask<T> task = tasks.pollLast();
          if (task != null) {
            task.run();
            if (task.isCancelled()) {
              // A ForkJoinPool would leave the interrupt that stopped this task for its next one.
              Thread.interrupted();
            }
          }
        };
    try {
      for (int i = 0; i < helpers; i++) {
        executor.execute(helper);
      }
    } catch (RejectedExecutionException e) {
      // The caller runs the rest.
    }
  }

  /** If {@code done} failed, throws the failure of the first task that fails. */
  private static <T> void rethrowInOrder(List<FutureTask<T>> futures, FutureTask<T> done) {
    try {
      await(done);
    } catch (PolicyException e) {
      for (FutureTask<T> earlier : futures.subList(0, futures.indexOf(done))) {
        await(earlier);
      }
      throw e;
    }
  }

  /** Returns a task's result or throws its failure. */
  public static <T> T await(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }
}
