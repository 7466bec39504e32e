package io.github.aamatch.web.standin;

import java.util.concurrent.Executor;

/** The common pool of a machine with one thread. */
public final class ForkJoinPoolStandIn implements Executor {
  private static final ForkJoinPoolStandIn COMMON = new ForkJoinPoolStandIn();

  private ForkJoinPoolStandIn() {}

  public static ForkJoinPoolStandIn commonPool() {
    return COMMON;
  }

  @Override
  public void execute(Runnable task) {
    task.run();
  }
}
