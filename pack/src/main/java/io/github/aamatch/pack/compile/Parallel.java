package io.github.aamatch.pack.compile;

import io.github.aamatch.core.PolicyException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;

/** Runs independent tasks on an executor and the calling thread. */
final class Parallel {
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
    try {
      offer(futures, executor);
      for (FutureTask<T> future : futures) {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancellationException("interrupted");
        }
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
      for (FutureTask<T> future : futures) {
        future.cancel(true);
      }
    }
  }

  /** Offers all but the first task, from the far end, so that the caller meets the helpers late. */
  private static <T> void offer(List<FutureTask<T>> futures, Executor executor) {
    try {
      for (int i = futures.size() - 1; i > 0; i--) {
        executor.execute(futures.get(i));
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

  private static <T> T await(FutureTask<T> future) {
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
